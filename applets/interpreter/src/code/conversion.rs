//! Native commands that every interpreter of ours has. They code what a user has typed as the value
//! of a data object, which no byte code can.

use alloc::{string::String, vec::Vec};

use stkit_api::wire::alphabet::{Alphabet, Dcs};
use stkit_api::wire::object::{Address, Alpha, FileId, Text, UssdString};
use stkit_api::wire::sms::{Body, Content, ProtocolId, Submit, Tpdu};
use stkit_api::wire::{Value as _, parse_hex};

use crate::{Value, ValueType};

/// Turns texts into one binary value. Its number is its native code identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conversion {
    /// Each argument is a decimal number, and gives a byte.
    Decimal = 0xFF00,
    /// Hex digits.
    Hex,
    /// ASCII, as in a URL or an AT command.
    Ascii,
    /// An alpha identifier.
    Alpha,
    /// A text string.
    TextString,
    /// A telephone number.
    Address,
    /// A USSD string.
    Ussd,
    /// A file list: the paths in hex, and their number or nothing.
    FileList,
    /// An SMS-SUBMIT: the number, the text, the PID in decimal, and the DCS in decimal or nothing.
    ShortMessage,
}

impl Conversion {
    pub(crate) fn of(identifier: u16) -> Option<Self> {
        use Conversion::*;
        let all = [Decimal, Hex, Ascii, Alpha, TextString, Address, Ussd, FileList, ShortMessage];
        all.into_iter().find(|&conversion| conversion as u16 == identifier)
    }

    /// Converts, or says what the arguments have to be.
    pub fn apply(self, arguments: &[Value]) -> Result<Vec<u8>, &'static str> {
        let texts: Vec<String> = arguments.iter().map(Value::to_text).collect();
        let byte =
            |text: &String| text.trim().parse::<u8>().map_err(|_| "a decimal number from 0 to 255");
        let hex = |text: &str| parse_hex(text).map_err(|_| "bytes in hex");
        const FITTING: &str = "a text that fits in one command";
        match (self, &texts[..]) {
            (Self::Decimal, [_, ..]) => texts.iter().map(byte).collect(),
            (Self::Hex | Self::Ascii, [_]) if arguments[0].kind == ValueType::Binary => {
                Ok(arguments[0].bytes.clone())
            }
            (Self::Hex, [text]) => hex(text),
            (Self::Ascii, [text]) => {
                text.is_ascii().then(|| text.as_bytes().into()).ok_or("a text in ASCII")
            }
            (Self::Alpha, [text]) => Alpha::from(&**text).to_bytes().map_err(|_| FITTING),
            (Self::TextString, [text]) if text.is_empty() => Ok(Vec::new()),
            (Self::TextString, [text]) => Text::from(&**text).to_bytes().map_err(|_| FITTING),
            (Self::Address, [number]) => address(number)?.to_bytes().map_err(|_| NUMBER),
            (Self::Ussd, [text]) => UssdString::from(&**text).to_bytes().map_err(|_| FITTING),
            (Self::FileList, [paths, count]) => {
                let paths = hex(paths)?;
                let starts =
                    paths.chunks(2).filter(|id| **id == FileId::MF.0.to_be_bytes()).count();
                let is_sound = paths.starts_with(&[0x3F, 0x00]) && paths.len().is_multiple_of(2);
                match u8::try_from(starts) {
                    Ok(starts) if is_sound && (count.is_empty() || byte(count)? == starts) => {
                        Ok([&[starts], &paths[..]].concat())
                    }
                    _ => Err("as many paths as `numberOfFiles` says, each starting with 3F00"),
                }
            }
            (Self::ShortMessage, [number, text, protocol, dcs]) => {
                // Annex B.5.1.7: class 2 by default.
                let usual = if stkit_api::wire::alphabet::is_default(text) { 0xF2 } else { 0x1A };
                let dcs = Dcs(if dcs.is_empty() { usual } else { byte(dcs)? });
                let body = match (dcs.alphabet(), &arguments[1]) {
                    (Alphabet::Unpacked, Value { kind: ValueType::Binary, bytes }) => {
                        Body::Data(bytes.clone())
                    }
                    _ => Body::Text(text.clone()),
                };
                let content = Content {
                    protocol: ProtocolId(byte(protocol)?),
                    dcs,
                    header: Vec::new(),
                    body,
                };
                Tpdu::Submit(Submit::new(address(number)?, content))
                    .to_bytes()
                    .map_err(|_| "a number, and a text that fits in one message")
            }
            _ => Err("another number of arguments"),
        }
    }
}

const NUMBER: &str = "a telephone number";

fn address(number: &str) -> Result<Address, &'static str> {
    Some(Address::from(number)).filter(|address| !address.digits.is_empty()).ok_or(NUMBER)
}
