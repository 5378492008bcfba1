//! Cell broadcast.

use alloc::vec::Vec;

use crate::wire::alphabet::Dcs;

record! {
    /// A cell broadcast page (GSM 03.41 §9.3).
    BroadcastPage {
        /// Tells the versions of a message apart.
        serial: u16,
        /// The message identifier, which users know as the channel.
        identifier: u16,
        /// The coding of the content.
        dcs: Dcs,
        /// The number of this page in the high four bits, the count of pages in the low four.
        page: u8,
        /// [`Self::CONTENT_LEN`] bytes.
        content: Vec<u8>,
    }
}

impl BroadcastPage {
    /// The size of a page's content.
    pub const CONTENT_LEN: usize = 82;
    /// The size of the fields before the content.
    pub const HEADER_LEN: usize = 6;

    /// Whether pages with this identifier carry a GSM 03.48 command packet.
    pub const fn is_formatted(identifier: u16) -> bool {
        matches!(identifier, 0x1080..=0x109F)
    }
}
