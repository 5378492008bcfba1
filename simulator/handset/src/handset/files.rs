//! What the phone reads from the card: at start-up, and again for REFRESH (TS 102 223 §6.4.7).

use stkit_api::wire::Value;
use stkit_api::wire::apdu::{Apdu, Class, Instruction};
use stkit_api::wire::command::{Refresh, RefreshMode};
use stkit_api::wire::object::{Digits, FileId, GeneralResult, TerminalProblem};

use super::Handset;
use super::perform::{Outcome, Stop, performed, reject};
use crate::{Activity, Result};

/// TS 101 220 annex E: what the AID of every USIM starts with.
const USIM: [u8; 7] = [0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02];
const DF_GSM: FileId = FileId(0x7F20);
const EF_IMSI: FileId = FileId(0x6F07);

impl Handset {
    /// The IMSI as the phone last read it. It reads it at start-up, and when REFRESH says to.
    pub fn imsi(&self) -> Option<&str> {
        self.session.imsi.as_deref()
    }

    /// A card that has no such file, or wants a PIN for it, can still run its toolkit.
    pub(super) fn read_identity(&mut self) -> Result<()> {
        self.session.imsi = None;
        let in_application = match self.link.class {
            Class::Sim => self.select_file(FileId::MF)? && self.select_file(DF_GSM)?,
            Class::Uicc => self.send_select(0x04, &USIM)?,
        };
        if in_application && self.select_file(EF_IMSI)? {
            let read = Apdu { expected: Some(9), ..self.link.apdu(Instruction::READ_BINARY) };
            let content = self.link.exchange(read)?.data;
            // GSM 11.11 §10.3.2: a length, and a half-byte of parity before the digits.
            let digits = content.get(1..).and_then(Digits::from_bytes);
            self.session.imsi = digits.and_then(|digits| Some(digits.0.get(1..)?.to_owned()));
        }
        Ok(())
    }

    fn select_file(&mut self, file: FileId) -> Result<bool> {
        self.send_select(0x00, &file.0.to_be_bytes())
    }

    /// Returns whether the card has the file. The phone does not ask for its header.
    fn send_select(&mut self, p1: u8, data: &[u8]) -> Result<bool> {
        let p2 = if self.link.class == Class::Sim { 0x00 } else { 0x0C };
        let select = Apdu { p1, p2, data, ..self.link.apdu(Instruction::SELECT) };
        let (_, status) = self.link.transmit(&select.to_bytes().unwrap_or_default())?;
        Ok(status.is_ok() || status.bytes()[0] == 0x9F)
    }

    pub(super) fn refresh(&mut self, refresh: &Refresh<'_>) -> Outcome {
        use RefreshMode as M;
        let is_known = match refresh.mode {
            M::APPLICATION_RESET | M::SESSION_RESET => self.link.class == Class::Uicc,
            mode => mode.name().is_some(),
        };
        if !is_known {
            return reject(
                GeneralResult::BEYOND_CAPABILITIES,
                "this kind of card has no such mode",
            );
        }
        let interrupts = !matches!(refresh.mode, M::FILES | M::STEERING);
        if interrupts && !self.calls().is_empty() {
            return reject(TerminalProblem::BUSY_ON_CALL, "it would end the user's call");
        }
        self.link.note(Activity::Refreshed(refresh.mode));
        if refresh.mode == M::RESET {
            self.start_card_session()?;
            return Err(Stop::CardReset);
        }
        let mut paths = refresh.files.iter().flat_map(|files| &files.0);
        if interrupts || paths.any(|path| path.0.last() == Some(&EF_IMSI)) {
            self.read_identity()?;
        }
        if interrupts {
            // TS 102 223 §6.4.22.
            self.session.idle_text.clear();
        }
        Ok(performed())
    }
}
