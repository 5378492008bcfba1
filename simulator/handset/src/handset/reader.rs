//! The additional card reader, which is reader 1 (TS 102 223 §6.4.17 to §6.4.20).

use stkit_api::wire::apdu::Apdu;
use stkit_api::wire::command::{GetReaderStatus, PerformCardApdu};
use stkit_api::wire::envelope::CardReaderStatus;
use stkit_api::wire::object::{Device, ReaderProblem, ReaderStatus};

use super::Handset;
use super::perform::{Outcome, performed, reject};
use crate::{Error, Port, Result};

#[derive(Default)]
pub(super) struct Reader {
    card: Option<Box<dyn Port>>,
    pub is_powered: bool,
}

impl Handset {
    /// Puts a second card into the additional reader, in place of any other.
    pub fn insert_card(&mut self, card: impl Port + 'static) -> Result<()> {
        self.change_second_card(Some(Box::new(card)))
    }

    /// Takes the second card out.
    pub fn remove_card(&mut self) -> Result<()> {
        self.reader.card.as_ref().ok_or_else(|| Error::impossible("the second reader is empty"))?;
        self.change_second_card(None)
    }

    fn change_second_card(&mut self, card: Option<Box<dyn Port>>) -> Result<()> {
        self.reader = Reader { card, is_powered: false };
        let mut event = CardReaderStatus::default();
        event.status = self.reader.status();
        self.report(event)
    }
}

impl Reader {
    pub(super) fn power_on(&mut self, reader: Device) -> Outcome {
        let atr = self
            .card(reader)?
            .reset()
            .or_else(|error| reject(ReaderProblem::MUTE, error.to_string()))?;
        self.is_powered = true;
        Ok(performed().atr(atr))
    }

    pub(super) fn power_off(&mut self, reader: Device) -> Outcome {
        self.card(reader)?;
        self.is_powered = false;
        Ok(performed())
    }

    pub(super) fn perform(&mut self, command: &PerformCardApdu) -> Outcome {
        let is_powered = self.is_powered;
        let card = self.card(command.destination)?;
        if !is_powered {
            return reject(ReaderProblem::POWERED_OFF, "the second card is not powered");
        }
        if Apdu::parse(&command.apdu).is_none() {
            return reject(ReaderProblem::APDU_FORMAT, "the lengths of the APDU disagree");
        }
        match card.transmit(&command.apdu) {
            Ok(response) => Ok(performed().response_apdu(response)),
            Err(error) => reject(ReaderProblem::TRANSMISSION, error.to_string()),
        }
    }

    pub(super) fn describe(&self, command: &GetReaderStatus) -> Outcome {
        if command.identifier {
            return check_exists(command.destination)
                .map(|()| performed().reader_identifier(*b"stkit"));
        }
        let mut response = performed();
        response.readers.push(self.status());
        Ok(response)
    }

    fn status(&self) -> ReaderStatus {
        ReaderStatus {
            reader: 1,
            removable: false,
            present: true,
            full_size: true,
            card_present: self.card.is_some(),
            card_powered: self.is_powered,
        }
    }

    fn card(&mut self, reader: Device) -> Outcome<&mut Box<dyn Port>> {
        check_exists(reader)?;
        self.card.as_mut().map_or_else(|| reject(ReaderProblem::NO_CARD, "the reader is empty"), Ok)
    }
}

fn check_exists(reader: Device) -> Outcome<()> {
    match reader {
        Device::READER_1 => Ok(()),
        _ => reject(ReaderProblem::INVALID_READER, "its only additional reader is reader 1"),
    }
}
