//! Commands for a second card, in an additional reader of the terminal.

use alloc::vec::Vec;

use crate::wire::object::*;

commands! {
    /// Sends an APDU to the second card (TS 102 223 §6.4.17).
    PerformCardApdu = PERFORM_CARD_APDU to READER
    qualifier {}
    objects {
        /// The command APDU.
        must apdu: Vec<u8> = C_APDU,
    }

    /// Powers the second card, or resets it (TS 102 223 §6.4.19).
    PowerOnCard = POWER_ON_CARD to READER
    qualifier {}
    objects {}

    /// Ends the session with the second card (TS 102 223 §6.4.18).
    PowerOffCard = POWER_OFF_CARD to READER
    qualifier {}
    objects {}

    /// Asks for the state of every additional reader (TS 102 223 §6.4.20).
    GetReaderStatus = GET_READER_STATUS to TERMINAL_OR_READER
    qualifier {
        /// Ask for the identifier of the destination reader instead.
        identifier: bool & 0x01,
    }
    objects {}
}

impl PerformCardApdu {
    /// Sends this APDU to the card in a reader, such as [`Device::READER_1`].
    pub fn new(reader: Device, apdu: impl Into<Vec<u8>>) -> Self {
        Self { destination: reader, apdu: apdu.into() }
    }
}

impl PowerOnCard {
    /// Powers the card in a reader, such as [`Device::READER_1`].
    pub fn new(reader: Device) -> Self {
        Self { destination: reader }
    }
}

impl PowerOffCard {
    /// Switches off the card in a reader, such as [`Device::READER_1`].
    pub fn new(reader: Device) -> Self {
        Self { destination: reader }
    }
}
