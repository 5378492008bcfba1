//! `--reader`: somebody else's card, which a few wrong codes would block for good.

#[cfg(feature = "pcsc")]
mod pcsc;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use stkit_api::wire::apdu::{Apdu, Instruction, Status};
use stkit_handset::{Error, Port, Result};

#[cfg(feature = "pcsc")]
use self::pcsc::connect;

#[cfg(not(feature = "pcsc"))]
fn connect(_: &str) -> crate::Result<Box<dyn Port>> {
    Err(crate::Error::input("--reader needs PC/SC, and this program is built without it").help(
        "build it with `--features pcsc`; on Debian and Ubuntu, install libpcsclite-dev and pcscd first",
    ))
}

/// A code, and which of the card's it was presented as.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Attempt {
    reference: u8,
    is_unblocking: bool,
    code: Vec<u8>,
}

impl Attempt {
    /// TS 102 221 §11.1.9-11.1.13: the data of each of these starts with the code that is checked.
    fn of(apdu: &[u8]) -> Option<Self> {
        use Instruction as I;
        let Apdu { instruction, p2, data, .. } = Apdu::parse(apdu)?;
        let presents =
            [I::VERIFY_CHV, I::CHANGE_CHV, I::DISABLE_CHV, I::ENABLE_CHV, I::UNBLOCK_CHV];
        (presents.contains(&instruction) && !data.is_empty()).then(|| Self {
            // A SIM unblocks CHV1 as 00.
            reference: p2.max(1),
            is_unblocking: instruction == I::UNBLOCK_CHV,
            code: data.iter().take(8).copied().collect(),
        })
    }
}

/// The codes that the card has refused in this run, whichever scenario gave them.
#[derive(Clone, Default)]
pub(super) struct RefusedCodes(Rc<RefCell<BTreeSet<Attempt>>>);

/// A card that is never given a wrong code twice.
pub(super) struct Guarded {
    card: Box<dyn Port>,
    refused: RefusedCodes,
}

impl Guarded {
    pub(super) fn open(reader: &str, refused: RefusedCodes) -> crate::Result<Self> {
        connect(reader).map(|card| Self { card, refused })
    }
}

impl Port for Guarded {
    fn reset(&mut self) -> Result<Vec<u8>> {
        self.card.reset()
    }

    fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>> {
        let Some(attempt) = Attempt::of(apdu) else { return self.card.transmit(apdu) };
        let mut refused = self.refused.0.borrow_mut();
        if refused.contains(&attempt) {
            return Err(Error::Impossible(
                "the card has not accepted this code before, so it is not presented again".into(),
            ));
        }
        let response = self.card.transmit(apdu);
        // If the answer is lost, the attempt may still have counted.
        let status =
            response.as_deref().ok().and_then(Status::split).map(|(_, status)| status.bytes());
        if matches!(status, None | Some([0x63, _] | [0x69, 0x82 | 0x83] | [0x98, 0x04 | 0x40])) {
            refused.insert(attempt);
        }
        response
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes only the code 1234, and counts what it is sent.
    struct Picky(Rc<RefCell<u32>>);

    impl Port for Picky {
        fn reset(&mut self) -> Result<Vec<u8>> {
            Ok(vec![0x3B, 0x00])
        }

        fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>> {
            *self.0.borrow_mut() += 1;
            Ok(if apdu[5..].starts_with(b"1234") { vec![0x90, 0x00] } else { vec![0x63, 0xC2] })
        }
    }

    #[test]
    fn a_wrong_code_reaches_the_card_once() {
        let (sent, refused) = (Rc::<RefCell<u32>>::default(), RefusedCodes::default());
        let connect = || Guarded { card: Box::new(Picky(sent.clone())), refused: refused.clone() };
        assert_eq!(
            connect().transmit(b"\x00\x20\x00\x01\x080000\xFF\xFF\xFF\xFF"),
            Ok(vec![0x63, 0xC2])
        );
        connect().transmit(b"\x00\x20\x00\x01\x080000\xFF\xFF\xFF\xFF").unwrap_err();
        connect().transmit(b"\xA0\x26\x00\x01\x080000\xFF\xFF\xFF\xFF").unwrap_err();
        assert_eq!(*sent.borrow(), 1);

        // The right code, and asking how many attempts are left, can be repeated.
        for _ in 0..2 {
            connect().transmit(b"\x00\x20\x00\x01\x081234\xFF\xFF\xFF\xFF").unwrap();
            connect().transmit(b"\x00\x20\x00\x01\x00").unwrap();
        }
        assert_eq!(*sent.borrow(), 5);
    }
}
