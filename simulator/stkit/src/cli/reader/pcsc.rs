//! A card in a reader of the system's PC/SC service.

use std::ffi::CString;

use pcsc::{Card, Context, Disposition, Protocols, Scope, ShareMode};
use stkit_api::wire::apdu::Apdu;
use stkit_handset::Port;

use crate::{Error, Result};

/// Another program's APDUs would upset a proactive session.
const SHARING: ShareMode = ShareMode::Exclusive;

struct Physical {
    card: Card,
    is_t0: bool,
}

/// Opens the reader with this name, or the only one with this in its name.
pub(super) fn connect(name: &str) -> Result<Box<dyn Port>> {
    let no_service = |error| {
        Error::input(format_args!("PC/SC cannot be used: {error}")).help("is pcscd running?")
    };
    let context = Context::establish(Scope::User).map_err(no_service)?;
    let reader = find(name, context.list_readers_owned().map_err(no_service)?)?;
    let card = context.connect(&reader, SHARING, Protocols::ANY).map_err(|error| {
        Error::input(format_args!("the reader {reader:?} cannot be used: {error}"))
    })?;
    Ok(Box::new(Physical { card, is_t0: true }))
}

fn find(name: &str, readers: Vec<CString>) -> Result<CString> {
    let has_it =
        |reader: &&CString| reader.to_string_lossy().to_lowercase().contains(&name.to_lowercase());
    let exact = readers.iter().find(|reader| reader.as_bytes() == name.as_bytes());
    let count = match (exact, &readers.iter().filter(has_it).collect::<Vec<_>>()[..]) {
        (Some(reader), _) | (None, &[reader]) => return Ok(reader.clone()),
        (None, []) => "no",
        (None, _) => "more than one",
    };
    Err(Error::input(format_args!("{count} reader has `{name}` in its name"))
        .help(format_args!("the readers are {readers:?}")))
}

fn lost(error: pcsc::Error) -> stkit_handset::Error {
    stkit_handset::Error::Port(error.to_string())
}

impl Port for Physical {
    fn reset(&mut self) -> stkit_handset::Result<Vec<u8>> {
        self.card.reconnect(SHARING, Protocols::ANY, Disposition::ResetCard).map_err(lost)?;
        let status = self.card.status2_owned().map_err(lost)?;
        self.is_t0 = status.protocol2() == Some(pcsc::Protocol::T0);
        Ok(status.atr().into())
    }

    fn transmit(&mut self, apdu: &[u8]) -> stkit_handset::Result<Vec<u8>> {
        // ISO/IEC 7816-3 §12.2.5: T=0 has no Le behind data. The card answers `61 xx` instead.
        let has_both =
            Apdu::parse(apdu).is_some_and(|apdu| !apdu.data.is_empty() && apdu.expected.is_some());
        let apdu = &apdu[..apdu.len() - usize::from(self.is_t0 && has_both)];
        self.card.transmit(apdu, &mut [0; pcsc::MAX_BUFFER_SIZE]).map(<[u8]>::to_vec).map_err(lost)
    }
}
