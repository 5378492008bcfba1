//! The card's files: what the phone stores, and what it reads at start-up and for REFRESH (TS 102 223 §6.4.7).

use stkit_api::wire::Value;
use stkit_api::wire::apdu::{Apdu, Class, Instruction};
use stkit_api::wire::command::{Refresh, RefreshMode};
use stkit_api::wire::object::{Address, FileId, GeneralResult, Imsi, TerminalProblem};

use super::Handset;
use super::perform::{Outcome, Stop, performed, reject};
use crate::{Activity, Error, Result};

/// TS 101 220 annex E: what the AID of every USIM starts with.
const USIM: [u8; 7] = [0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02];
const SMS_RECORD_LEN: u8 = 176;
const CHUNK_LEN: usize = 255;
/// TS 102 221 §11.1.3: an offset has 15 bits.
const MAX_OFFSET: usize = 0x7FFF;

impl Handset {
    /// The IMSI as the phone last read it. It reads it at start-up, and when REFRESH says to.
    pub fn imsi(&self) -> Option<&str> {
        self.session.imsi.as_deref()
    }

    /// Has the user enter the card's PIN, after which the phone reads the IMSI. It never does that
    /// unasked, or twice.
    pub fn enter_pin(&mut self, pin: &str) -> Result<()> {
        if !(4..=8).contains(&pin.len()) || !pin.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(Error::impossible("a PIN has 4 to 8 digits"));
        }
        let mut data = pin.as_bytes().to_vec();
        data.resize(8, 0xFF);
        let verify = Apdu { p2: 0x01, data: &data, ..self.link.apdu(Instruction::VERIFY_CHV) };
        self.link.exchange(verify)?.accepted(Instruction::VERIFY_CHV)?;
        self.read_identity()?;
        self.settle()
    }

    /// Reads the start of a transparent file, with the phone's rights. The path starts at the MF.
    pub fn read_file(&mut self, path: &[FileId], len: usize) -> Result<Vec<u8>> {
        self.select_path(path, len)?;
        let mut content = Vec::new();
        for offset in (0..len).step_by(CHUNK_LEN) {
            let expected = Some(CHUNK_LEN.min(len - offset) as u8);
            let read = Apdu { expected, ..self.at_offset(Instruction::READ_BINARY, offset) };
            content.extend(self.link.exchange(read)?.accepted(read.instruction)?);
        }
        self.settle().map(|()| content)
    }

    /// Overwrites the start of a transparent file, in the same way.
    pub fn write_file(&mut self, path: &[FileId], data: &[u8]) -> Result<()> {
        self.select_path(path, data.len())?;
        for (data, offset) in data.chunks(CHUNK_LEN).zip((0..).step_by(CHUNK_LEN)) {
            let update = Apdu { data, ..self.at_offset(Instruction::UPDATE_BINARY, offset) };
            self.link.exchange(update)?.accepted(update.instruction)?;
        }
        self.settle()
    }

    fn at_offset(&self, instruction: Instruction, offset: usize) -> Apdu<'static> {
        let [p1, p2] = (offset as u16).to_be_bytes();
        Apdu { p1, p2, ..self.link.apdu(instruction) }
    }

    fn select_path(&mut self, path: &[FileId], len: usize) -> Result<()> {
        if len > MAX_OFFSET {
            return Err(Error::impossible(format!("APDUs reach {MAX_OFFSET} bytes of a file")));
        }
        for &step in path {
            if !self.select_file(step)? {
                return Err(Error::impossible(format!("the card has no file {:04X}", step.0)));
            }
        }
        Ok(())
    }

    /// A card that has no such file, or wants a PIN for it, can still run its toolkit.
    pub(super) fn read_identity(&mut self) -> Result<()> {
        self.session.imsi = None;
        if self.select_in_application(FileId::DF_GSM, FileId::EF_IMSI)? {
            let read = Apdu { expected: Some(9), ..self.link.apdu(Instruction::READ_BINARY) };
            self.session.imsi =
                Imsi::from_bytes(&self.link.exchange(read)?.data).map(|imsi| imsi.0);
        }
        Ok(())
    }

    /// GSM 11.11 §10.5.3: writes a message into the first free record of EF_SMS, as unread.
    pub(super) fn store_message(&mut self, centre: &Address, tpdu: &[u8]) -> Result<()> {
        let centre = centre.to_bytes()?;
        let mut data = [&[0x03, centre.len() as u8][..], &centre, tpdu].concat();
        data.resize(SMS_RECORD_LEN.into(), 0xFF);
        let has_file = self.select_in_application(FileId::DF_TELECOM, FileId::EF_SMS)?;
        for p1 in (1..u8::MAX).take_while(|_| has_file) {
            let read = Apdu {
                p1,
                p2: 0x04,
                expected: Some(SMS_RECORD_LEN),
                ..self.link.apdu(Instruction::READ_RECORD)
            };
            let Some(status) = self.link.exchange(read)?.data.first().copied() else { break };
            if status & 1 == 0 {
                let update = Apdu {
                    instruction: Instruction::UPDATE_RECORD,
                    data: &data,
                    expected: None,
                    ..read
                };
                return self.link.exchange(update)?.accepted(update.instruction).map(drop);
            }
        }
        let why = "the SMS is not stored on the card: EF_SMS is full, or cannot be read";
        self.link.note(Activity::Withheld(why.into()));
        Ok(())
    }

    /// Selects a file of the USIM, or on a SIM one of this directory.
    fn select_in_application(&mut self, directory: FileId, file: FileId) -> Result<bool> {
        let in_application = match self.link.class {
            Class::Sim => self.select_file(FileId::MF)? && self.select_file(directory)?,
            Class::Uicc => self.send_select(0x04, &USIM)?,
        };
        Ok(in_application && self.select_file(file)?)
    }

    fn select_file(&mut self, file: FileId) -> Result<bool> {
        self.send_select(0x00, &file.0.to_be_bytes())
    }

    /// Returns whether the card has the file. The phone does not ask for its header.
    fn send_select(&mut self, p1: u8, data: &[u8]) -> Result<bool> {
        let p2 = if self.link.class == Class::Sim { 0x00 } else { 0x0C };
        let select = Apdu { p1, p2, data, ..self.link.apdu(Instruction::SELECT) };
        let (_, status) = self.link.transmit(&select.to_bytes().unwrap_or_default())?;
        Ok(status.is_ok() || matches!(status.bytes(), [0x61 | 0x9F, _]))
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
        if interrupts || paths.any(|path| path.0.last() == Some(&FileId::EF_IMSI)) {
            self.read_identity()?;
        }
        if interrupts {
            // TS 102 223 §6.4.22.
            self.session.idle_text.clear();
        }
        Ok(performed())
    }
}
