//! The card's files, as an applet sees them: `sim.access` of GSM 03.19.

use alloc::{vec, vec::Vec};
use core::fmt;

pub use crate::error::SimViewError;
use crate::host::{AppletId, Cursor, FileOperation, Host};
pub use crate::modes::{Record, Seek};
use crate::wire::object::FileId;
use crate::{Error, Result};

macro_rules! file_ids {
    ($($id:literal $name:ident $what:literal,)*) => {
        /// The files of GSM 11.11 §10 and TS 31.102 §4 that applets most often use.
        impl FileId {
            $(
                #[doc = concat!("`", stringify!($id), "`: ", $what, ".")]
                pub const $name: Self = Self($id);
            )*
        }
    };
}

file_ids! {
    0x2F00 EF_DIR "the card's applications",
    0x2FE2 EF_ICCID "the card's serial number",
    0x7F10 DF_TELECOM "the directory of the phone book and the messages",
    0x6F3A EF_ADN "the phone book",
    0x6F3C EF_SMS "short messages",
    0x6F40 EF_MSISDN "the user's own numbers",
    0x6F42 EF_SMSP "settings for short messages",
    0x7F20 DF_GSM "the directory of the SIM application",
    0x7FFF ADF_USIM "the directory of the USIM application",
    0x6F07 EF_IMSI "the subscriber's identity",
    0x6F20 EF_KC "the ciphering key",
    0x6F38 EF_SST "the service table",
    0x6F39 EF_ACM "the call meter",
    0x6F46 EF_SPN "the provider's name",
    0x6F48 EF_CBMID "the broadcast channels for the card",
    0x6F54 EF_SUME "the title of the menu",
    0x6F74 EF_BCCH "broadcast control channels",
    0x6F78 EF_ACC "the access control class",
    0x6F7B EF_FPLMN "forbidden networks",
    0x6F7E EF_LOCI "location information",
    0x6FAD EF_AD "administrative data",
}

/// The card's files, with the applet's own rights and its own place among them.
///
/// A call that fails changes nothing.
///
/// ```
/// # use stkit_api::prelude::*;
/// # fn imsi(cx: &mut Context<()>) -> Result<Vec<u8>> {
/// let mut files = cx.files();
/// files.select_path(&[FileId::DF_GSM, FileId::EF_IMSI])?;
/// files.read()
/// # }
/// ```
#[doc(alias = "SIMView")]
pub struct SimView<'a> {
    pub(crate) host: &'a dyn Host,
    pub(crate) applet: AppletId,
    pub(crate) cursor: &'a mut Cursor,
}

impl SimView<'_> {
    fn operate(&mut self, operation: FileOperation<'_>) -> Result<usize> {
        Ok(self.host.operate(self.applet, self.cursor, operation)?)
    }

    /// Selects the MF, [`FileId::ADF_USIM`], a child of the current directory, its parent, or a
    /// directory beside it (GSM 11.11 §6.5).
    pub fn select(&mut self, file: FileId) -> Result<()> {
        self.operate(FileOperation::Select(file)).map(drop)
    }

    /// Selects a file by its path from the MF.
    pub fn select_path(&mut self, path: &[FileId]) -> Result<()> {
        let before = core::mem::take(self.cursor);
        path.iter().try_for_each(|&step| self.select(step)).inspect_err(|_| *self.cursor = before)
    }

    /// Selects a file, copies as much of its header as fits, and returns how much that is.
    #[doc(alias = "select")]
    pub fn select_with_header(&mut self, file: FileId, header: &mut [u8]) -> Result<usize> {
        self.select(file)?;
        self.operate(FileOperation::Header { of_directory: false, into: header })
    }

    /// Copies as much of the current directory's header as fits, and returns how much that is.
    pub fn status(&mut self, header: &mut [u8]) -> Result<usize> {
        self.operate(FileOperation::Header { of_directory: true, into: header })
    }

    /// All of a transparent file.
    pub fn read(&mut self) -> Result<Vec<u8>> {
        let header = self.header()?;
        let mut content = vec![0; u16::from_be_bytes([header[2], header[3]]).into()];
        self.read_binary(0, &mut content).map(|()| content)
    }

    /// Fills `destination` from a transparent file.
    #[doc(alias = "readBinary")]
    pub fn read_binary(&mut self, offset: usize, destination: &mut [u8]) -> Result<()> {
        self.operate(FileOperation::ReadBinary { offset, into: destination }).map(drop)
    }

    /// Writes into a transparent file.
    #[doc(alias = "updateBinary")]
    pub fn update_binary(&mut self, offset: usize, data: &[u8]) -> Result<()> {
        self.operate(FileOperation::UpdateBinary { offset, data }).map(drop)
    }

    /// Fills `destination` from a record.
    #[doc(alias = "readRecord")]
    pub fn read_record(
        &mut self,
        record: Record,
        offset: usize,
        destination: &mut [u8],
    ) -> Result<()> {
        self.operate(FileOperation::ReadRecord { record, offset, into: destination }).map(drop)
    }

    /// Writes into a record. In a cyclic file that is the oldest, which becomes the newest.
    #[doc(alias = "updateRecord")]
    pub fn update_record(&mut self, record: Record, offset: usize, data: &[u8]) -> Result<()> {
        self.operate(FileOperation::UpdateRecord { record, offset, data }).map(drop)
    }

    /// Finds a record of a linear file that starts with `pattern`, makes it the current one, and
    /// returns its number.
    pub fn seek(&mut self, from: Seek, pattern: &[u8]) -> Result<u8> {
        self.operate(FileOperation::Seek { from, pattern }).map(|number| number as u8)
    }

    /// Adds a number of three bytes to the newest record of a cyclic file, and stores the sum as a
    /// new one. It copies that into `destination`, and returns its length.
    pub fn increase(&mut self, by: [u8; 3], destination: &mut [u8]) -> Result<usize> {
        if destination.len() < self.header()?[14].into() {
            return Err(Error::Bounds);
        }
        self.operate(FileOperation::Increase { by: &by, into: destination })
    }

    /// Makes the current file unusable.
    pub fn invalidate(&mut self) -> Result<()> {
        self.operate(FileOperation::SetInvalidated(true)).map(drop)
    }

    /// Makes it usable again.
    pub fn rehabilitate(&mut self) -> Result<()> {
        self.operate(FileOperation::SetInvalidated(false)).map(drop)
    }

    /// The header of the current EF: its size is in bytes 3 and 4, that of a record in byte 15.
    fn header(&mut self) -> Result<[u8; 15]> {
        self.cursor.file.ok_or(SimViewError::NoEfSelected)?;
        let mut header = [0; 15];
        self.operate(FileOperation::Header { of_directory: false, into: &mut header })
            .map(|_| header)
    }
}

impl fmt::Debug for SimView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimView").finish_non_exhaustive()
    }
}
