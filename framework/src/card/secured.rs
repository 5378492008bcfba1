//! Secured packets: their checks, their receivers and their proofs of receipt (GSM 03.48).

use alloc::vec::Vec;
use core::ops::Range;

use stkit_api::handler::Acknowledgement;
use stkit_api::wire::apdu::Class;
use stkit_api::wire::command::SendShortMessage;
use stkit_api::wire::secured::{CommandPacket, Header, Integrity, Keys, PacketError};
use stkit_api::wire::secured::{CounterMode, ReceiptStatus, ResponsePacket, Spi};
use stkit_api::wire::sms::{Content, Element, Submit, Tpdu};
use stkit_api::wire::{Tag, Tlvs, Value};
use stkit_api::{Event, wire::alphabet::Dcs};

use super::messages::Way;
use super::{Card, remote};
use crate::refusal::Refusal;
use crate::registry::Receivers;
use crate::registry::remote_class_of;
use crate::runtime::Posted;
use crate::{Dropped, Observation, Unheard};

/// The most that GET RESPONSE returns.
const MAX_REPORT: usize = 256;

/// An application that takes packets, and on what terms.
struct Receiver {
    application: Application,
    minimum_security: u8,
    key_sets: Vec<u8>,
}

enum Application {
    Applet(Receivers),
    RemoteFiles(Class),
}

/// A packet that has failed a check.
struct Rejection {
    error: PacketError,
    /// Its counter and its keys, if it has proved who sent it.
    authentic: Option<(u64, Keys)>,
}

impl From<PacketError> for Rejection {
    fn from(error: PacketError) -> Self {
        Self { error, authentic: None }
    }
}

/// A proof of receipt, yet to be secured.
struct Receipt {
    command: Header,
    keys: Option<Keys>,
    packet: ResponsePacket,
    acknowledgement: Acknowledgement,
}

impl Card {
    /// SMS-3: handles the packet at this place in the objects of an envelope.
    pub(super) fn secured_packet(
        &mut self,
        list: &[u8],
        packet: Range<usize>,
        way: Way,
    ) -> Result<(), Refusal> {
        let (event, header) = (way.event(true), Header::of(&list[packet.clone()]));
        let receiver = header.map(|header| (header, self.receiver_of(header, event)));
        // Before the counter moves, so that the terminal can send the packet again.
        self.check_busy(
            Some(event),
            match &receiver {
                Ok((_, Ok(Receiver { application: Application::Applet(receivers), .. }))) => {
                    Some(*receivers)
                }
                _ => None,
            },
        )?;
        let (header, receiver) = match receiver {
            Ok(addressed) => addressed,
            Err(error) => {
                self.runtime.observe(|| Observation::Rejected { tar: None, error });
                return Ok(());
            }
        };

        // SMS-4.
        let mut plain = list.to_vec();
        let receiver = receiver.map_err(|reason| {
            self.runtime.observe(|| Observation::Unheard(reason));
            PacketError::UnknownTar.into()
        });
        let admitted = receiver.and_then(|receiver| {
            Ok((self.admit(&receiver, header, &mut plain[packet])?, receiver))
        });
        let receipt = match admitted {
            Ok(((command, keys), receiver)) => {
                let (acknowledgement, data) = self.run(receiver.application, &command, &plain, way);
                let packet = ResponsePacket {
                    tar: header.tar,
                    counter: command.counter,
                    status: ReceiptStatus::OK,
                    data,
                };
                Receipt { command: header, keys, packet, acknowledgement }
            }
            Err(rejection) => self.reject(header, rejection),
        };
        // SMS-6.
        let is_wanted = header.spi.wants_receipt(receipt.packet.status != ReceiptStatus::OK);
        if is_wanted && way != Way::Broadcast {
            self.runtime.posted.replace(self.send_receipt(receipt, list, way));
        }
        Ok(())
    }

    fn receiver_of(&self, header: Header, event: Event) -> Result<Receiver, Unheard> {
        if let Some(class) = remote_class_of(header.tar) {
            let application = Application::RemoteFiles(class);
            return Ok(Receiver {
                application,
                minimum_security: Spi::AUTHENTIC,
                key_sets: remote::KEY_SETS.into(),
            });
        }
        let registry = self.runtime.registry.borrow();
        let applet = registry.with_tar(header.tar).ok_or(Unheard::UnknownTar(header.tar))?;
        let parameters = &registry.applet(applet).parameters;
        Ok(Receiver {
            application: Application::Applet(registry.receiver(applet, event)?),
            minimum_security: parameters.minimum_security,
            key_sets: parameters.key_sets.clone(),
        })
    }

    /// SEC-1: makes every check, and only then stores the counter.
    fn admit(
        &self,
        receiver: &Receiver,
        header: Header,
        packet: &mut [u8],
    ) -> Result<(CommandPacket, Option<Keys>), Rejection> {
        let is_signed = header.spi.integrity() >= Integrity::Checksum;
        // INS-13.
        if !header.spi.meets(receiver.minimum_security) {
            return Err(PacketError::SecurityTooLow(receiver.minimum_security).into());
        }
        // SEC-4.
        if header.spi.is_receipt_secured() && !is_signed {
            return Err(PacketError::ReceiptWithoutChecksum.into());
        }
        let Some(number) = header.key_set()? else {
            return Ok((CommandPacket::open(packet, None)?, None));
        };
        let mut key_sets = self.runtime.key_sets.borrow_mut();
        let granted = key_sets.get_mut(number).filter(|_| receiver.key_sets.contains(&number));
        let key_set = granted.ok_or(PacketError::KeySet(number))?;
        let command = CommandPacket::open(packet, Some(&key_set.keys))?;
        let keys = key_set.keys.clone();
        // SEC-2: or anybody could use up a counter that other applications share.
        let counts =
            is_signed || Spi([receiver.minimum_security, 0]).counter() >= CounterMode::Higher;
        match key_set.accept(header.spi.counter(), command.counter, counts) {
            Ok(()) => Ok((command, Some(keys))),
            Err(error) => {
                Err(Rejection { error, authentic: is_signed.then_some((command.counter, keys)) })
            }
        }
    }

    fn run(
        &mut self,
        application: Application,
        command: &CommandPacket,
        list: &[u8],
        way: Way,
    ) -> Posted {
        let posted = match application {
            Application::Applet(receivers) => {
                self.hand_over(way.event(true), receivers, way.tag(), list);
                self.runtime.posted.take()
            }
            Application::RemoteFiles(class) => {
                Some((Acknowledgement::Ack, remote::run(&self.runtime, class, &command.data)))
            }
        };
        posted.unwrap_or((Acknowledgement::Ack, Vec::new()))
    }

    /// SEC-3: a sender who has proved nothing gets an answer without security.
    fn reject(&self, header: Header, Rejection { error, authentic }: Rejection) -> Receipt {
        self.runtime.observe(|| Observation::Rejected { tar: Some(header.tar), error });
        let (counter, keys) = authentic.unzip();
        let command = if keys.is_some() { header } else { Header::default() };
        let (counter, status) = (counter.unwrap_or(0), error.status());
        let packet = ResponsePacket { tar: header.tar, counter, status, data: Vec::new() };
        Receipt { command, keys, packet, acknowledgement: Acknowledgement::Error }
    }

    /// SMS-7, SMS-8: returns what goes into the delivery report.
    fn send_receipt(&self, receipt: Receipt, list: &[u8], way: Way) -> Option<Posted> {
        let Receipt { command, keys, packet, acknowledgement } = receipt;
        let seal = |packet: &ResponsePacket| {
            let sealed = packet.seal(&command, keys.as_ref());
            sealed
                .inspect_err(|&error| {
                    self.runtime.observe(|| Observation::Rejected { tar: Some(packet.tar), error })
                })
                .ok()
        };
        let report =
            |sealed: &[u8]| (acknowledgement, [&ResponsePacket::USER_DATA_HEADER, sealed].concat());
        let (sealed, is_submitted) = (seal(&packet)?, command.spi.is_receipt_submitted());
        let has_report = way == Way::Envelope && !is_submitted;
        if has_report && report(&sealed).1.len() <= MAX_REPORT {
            return Some(report(&sealed));
        }
        if (has_report || is_submitted)
            && self.submit_receipt(sealed, packet.counter as u8, list).is_none()
        {
            self.runtime.observe(|| Observation::Dropped(Dropped::Receipt));
        }
        // SEC-5.
        let notice = ResponsePacket { status: ReceiptStatus::FOLLOWS, data: Vec::new(), ..packet };
        has_report.then(|| Some(report(&seal(&notice)?)))?
    }

    /// Queues the short messages that take a receipt back to the sender of `list`.
    fn submit_receipt(&self, sealed: Vec<u8>, reference: u8, list: &[u8]) -> Option<()> {
        let object = |tag| Tlvs::new(list).first(tag);
        let Tpdu::Deliver(command) = Tpdu::from_bytes(object(Tag::SMS_TPDU)?)? else { return None };
        let content = Content {
            dcs: Dcs::SIM_DATA,
            header: [Element::RESPONSE_PACKET].into(),
            ..Content::data(sealed)
        };
        let parts = content.split(reference).ok()?.into_iter().map(|part| {
            let mut send = SendShortMessage::from(Submit::new(command.from.clone(), part));
            send.centre = object(Tag::ADDRESS).and_then(Value::from_bytes);
            send
        });
        self.runtime.registry.borrow_mut().queue_messages(parts)
    }
}
