//! Short messages and cell broadcast, in both directions (TS 31.111 §6.4.10, §7.1, §7.3.2).

use stkit_api::Facility;
use stkit_api::wire::Value;
use stkit_api::wire::alphabet::{Alphabet, Dcs};
use stkit_api::wire::command::SendShortMessage;
use stkit_api::wire::envelope::{CellBroadcastDownload, Decision, MoSmsControl, SmsPpDownload};
use stkit_api::wire::object::{Address, GeneralResult};
use stkit_api::wire::sms::{Body, BroadcastPage, Content, Deliver, ProtocolId, Submit, Tpdu};

use super::Handset;
use super::perform::{Outcome, performed, reject};
use crate::link::Reply;
use crate::{Activity, Result};

/// From a range that is set aside for fiction.
const SERVICE_CENTRE: &str = "+447700900000";
/// How many messages the outbox holds, and the inbox.
const MAX_KEPT: usize = 20_000;

#[derive(Default)]
pub(super) struct Messages {
    outbox: Vec<Submit>,
    inbox: Vec<Deliver>,
    /// The reference of the last concatenated message from the network.
    reference: u8,
    /// That of the next message to go out.
    next_out: u8,
}

/// Half of a full box goes at once, so that a message costs the same however long the run.
fn keep<T>(messages: &mut Vec<T>, message: T) {
    if messages.len() == MAX_KEPT {
        messages.drain(..MAX_KEPT / 2);
    }
    messages.push(message);
}

impl Handset {
    /// The short messages that have gone out, the user's and the card's. In a long run the oldest give way.
    pub fn outbox(&self) -> &[Submit] {
        &self.messages.outbox
    }

    /// The short messages that have come in for the user. In a long run the oldest give way.
    pub fn inbox(&self) -> &[Deliver] {
        &self.messages.inbox
    }

    /// Has the user send a text. It is no error if the card bars it.
    pub fn send_sms(&mut self, to: impl Into<Address>, text: &str) -> Result<()> {
        let message = Submit::new(to, Content::text(text));
        Tpdu::Submit(message.clone()).to_bytes()?;
        let outcome = self.submit(message, None);
        self.end_users_request(outcome)
    }

    /// Has a short message come in; data that is too long for one comes in parts.
    ///
    /// It goes to the card if it is [for the card](Content::for_card), and else to the inbox.
    /// One of class 2 is then also stored in EF_SMS.
    pub fn receive_sms(&mut self, from: impl Into<Address>, content: Content) -> Result<()> {
        let from = from.into();
        self.messages.reference = self.messages.reference.wrapping_add(1);
        for part in content.split(self.messages.reference)? {
            let mut message = Deliver::new(from.clone(), part);
            message.time = self.date_time();
            self.deliver(message)?;
        }
        Ok(())
    }

    /// Has a broadcast page come in. Its content is filled up to a page with zeros.
    pub fn receive_broadcast(&mut self, identifier: u16, content: &[u8]) -> Result<()> {
        let limit = BroadcastPage::CONTENT_LEN;
        if content.len() > limit {
            return Err(stkit_api::wire::EncodeError::TooLong { limit }.into());
        }
        if !self.offers(Facility::CELL_BROADCAST_DOWNLOAD) {
            let why =
                "the page does not go to the card, since the profile lacks cell broadcast download";
            self.link.note(Activity::Withheld(why.into()));
            return Ok(());
        }
        let mut content = content.to_vec();
        content.resize(limit, 0);
        let mut download = CellBroadcastDownload::default();
        download.page =
            BroadcastPage { serial: 0, identifier, dcs: Dcs::SIM_DATA, page: 0x11, content };
        self.report(download)
    }

    fn deliver(&mut self, message: Deliver) -> Result<()> {
        let Content { protocol, dcs, .. } = message.content;
        let tpdu = Tpdu::Deliver(message.clone());
        let bytes = tpdu.to_bytes()?;
        let why = if protocol != ProtocolId::SIM_DOWNLOAD || dcs.class() != Some(2) {
            let class = dcs.class().map_or("no class".into(), |class| format!("class {class}"));
            format!(
                "it has PID {:02X} and {class}. The card gets only those with PID 7F and class 2, \
                 and never runs their content: it hands a secured packet to the applet with its \
                 TAR, and any other to the applets that are registered for unformatted messages",
                protocol.0
            )
        } else if self.offers(Facility::SMS_PP_DOWNLOAD) {
            let mut download = SmsPpDownload::default().centre(SERVICE_CENTRE);
            download.tpdu = tpdu;
            return self.report(download);
        } else {
            "the profile lacks SMS-PP download".into()
        };
        self.link.note(Activity::Withheld(format!("the SMS is not downloaded to the card: {why}")));
        self.link.note(Activity::SmsReceived(message.clone()));
        keep(&mut self.messages.inbox, message);
        // GSM 03.38 §4.
        if dcs.class() == Some(2) {
            self.store_message(&SERVICE_CENTRE.into(), &bytes)?;
        }
        self.settle()
    }

    pub(super) fn acknowledge_sms(&mut self, reply: Reply) -> Result<()> {
        let accepted = reply.status.is_ok() && !reply.is_negative;
        self.link.note(Activity::SmsAcknowledged { accepted, data: reply.data.clone() });
        self.inspect_report(&reply.data);
        Ok(())
    }

    pub(super) fn send_short_message(&mut self, command: SendShortMessage<'_>) -> Outcome {
        let Tpdu::Submit(mut message) = command.tpdu else {
            return reject(GeneralResult::BEYOND_CAPABILITIES, "it sends nothing but SMS-SUBMIT");
        };
        if command.packing_required {
            let Content { dcs, body, .. } = &mut message.content;
            let Body::Data(unpacked) = body else {
                return reject(
                    GeneralResult::DATA_NOT_UNDERSTOOD,
                    "only eight-bit data can be packed",
                );
            };
            *body = Body::Text(Alphabet::Unpacked.decode(unpacked));
            dcs.0 &= !Dcs::UNPACKED.0;
        }
        self.submit(message, command.centre)
    }

    fn submit(&mut self, mut message: Submit, centre: Option<Address>) -> Outcome {
        self.check_service()?;
        let mut control = MoSmsControl::default().location(self.local.location);
        (control.centre, control.to) =
            (centre.unwrap_or(SERVICE_CENTRE.into()), message.to.clone());
        let verdict =
            self.ask_leave(Facility::MO_SMS_CONTROL, control.into(), message.to.to_string())?;
        if let Some(to) = verdict.sms_to.filter(|_| verdict.decision == Decision::MODIFIED) {
            message.to = to;
        }
        message.reference = self.messages.next_out;
        self.messages.next_out = message.reference.wrapping_add(1);
        self.link.note(Activity::SmsSent(message.clone()));
        self.inspect_message(&message);
        keep(&mut self.messages.outbox, message);
        Ok(performed())
    }
}
