//! The scripted card, in a handset.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::time::Duration;

use stkit_api::MeProfile;
use stkit_api::wire::{Hex, parse_hex};
use stkit_handset::{Activity, Handset, Port, Preset, Result, Settings};

pub(crate) fn hex(text: &str) -> Vec<u8> {
    parse_hex(text).unwrap()
}

pub(crate) fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// A command from its type, its qualifier, its destination and its objects: `21 80 02 8D00`.
pub(crate) fn command(short: &str) -> Vec<u8> {
    let short = hex(short);
    let list = [&[0x81, 3, 1], &short[..2], &[0x82, 2, 0x81], &short[2..]].concat();
    [vec![0xD0, list.len() as u8], list].concat()
}

#[derive(Default)]
pub(crate) struct Script {
    /// To be announced and fetched, one after another.
    pub commands: VecDeque<Vec<u8>>,
    /// The responses to the next APDUs with these instructions, in place of the usual ones.
    pub replies: Vec<(u8, Vec<u8>)>,
    /// Every APDU, whole.
    pub apdus: Vec<Vec<u8>>,
    /// The toolkit's traffic: `RESET`, `STATUS`, an envelope, or `TR` and a response from its result on.
    heard: Vec<String>,
    in_flight: Option<Vec<u8>>,
}

/// Clones share one script.
#[derive(Clone, Default)]
pub(crate) struct Card(pub Rc<RefCell<Script>>);

impl Port for Card {
    fn reset(&mut self) -> Result<Vec<u8>> {
        let script = &mut *self.0.borrow_mut();
        script.in_flight = None;
        script.heard.push("RESET".into());
        Ok(hex("3B 00"))
    }

    fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>> {
        let script = &mut *self.0.borrow_mut();
        let (instruction, data) = (apdu[1], apdu.get(5..).unwrap_or_default());
        script.apdus.push(apdu.to_vec());
        match instruction {
            0x14 => script.hear_response(data),
            0xC2 => script.heard.push(Hex(data).to_string()),
            0xF2 => script.heard.push("STATUS".into()),
            _ => {}
        }
        if let Some(index) = script.replies.iter().position(|reply| reply.0 == instruction) {
            return Ok(script.replies.remove(index).1);
        }
        Ok(match (instruction, script.commands.front()) {
            (0x12, _) => {
                let command = script.commands.pop_front().expect("nothing was announced");
                assert_eq!(usize::from(apdu[4]), command.len());
                [script.in_flight.insert(command), &[0x90, 0][..]].concat()
            }
            (0xA4, _) => hex("6A 82"),
            (_, Some(next)) if script.in_flight.is_none() => vec![0x91, next.len() as u8],
            _ => hex("90 00"),
        })
    }
}

impl Script {
    /// A response that does not start as it should is noted whole.
    fn hear_response(&mut self, data: &[u8]) {
        let command = self.in_flight.take().expect("no command waits for a response");
        let start = [command.get(2..7).unwrap_or_default(), &hex("8202 8281")].concat();
        self.heard.push(format!("TR {}", Hex(data.strip_prefix(&*start).unwrap_or(data))));
    }
}

impl Card {
    pub(crate) fn reply(&self, instruction: u8, response: &str) {
        self.0.borrow_mut().replies.push((instruction, hex(response)));
    }

    /// Takes the APDUs so far.
    pub(crate) fn apdus(&self) -> Vec<String> {
        self.0.borrow_mut().apdus.drain(..).map(|apdu| format!("{:X}", Hex(&apdu))).collect()
    }
}

pub(crate) struct Bench {
    handset: Handset,
    pub card: Card,
    seen: Rc<RefCell<Vec<Activity>>>,
}

impl Bench {
    pub(crate) fn new() -> Self {
        Self::with_profile(Preset::Full)
    }

    pub(crate) fn with_profile(profile: impl Into<MeProfile>) -> Self {
        let mut settings = Settings::default();
        settings.profile = profile.into();
        Self::with(settings)
    }

    pub(crate) fn with(settings: Settings) -> Self {
        let (card, seen) = (Card::default(), Rc::<RefCell<Vec<_>>>::default());
        let mut handset = Handset::new(card.clone(), settings);
        let log = seen.clone();
        handset.observe(move |_, activity| log.borrow_mut().push(activity));
        handset.restart().unwrap();
        card.0.take();
        Self { handset, card, seen }
    }

    /// Has the card issue a [`command`] in answer to a poll. What it heard before is forgotten.
    pub(crate) fn issue(&mut self, short: &str) -> &mut Self {
        self.issue_bytes(command(short))
    }

    pub(crate) fn issue_bytes(&mut self, command: Vec<u8>) -> &mut Self {
        self.card.0.borrow_mut().heard.clear();
        self.card.0.borrow_mut().commands.push_back(command);
        self.poll().unwrap();
        assert_eq!(self.card.0.borrow_mut().heard.remove(0), "STATUS");
        self
    }

    /// The card has heard just this since the last look. Spaces do not count.
    #[track_caller]
    pub(crate) fn hears(&mut self, expected: &[&str]) -> &mut Self {
        let heard: Vec<_> =
            self.card.0.borrow_mut().heard.drain(..).map(|it| it.replace(' ', "")).collect();
        assert_eq!(heard, expected.iter().map(|it| it.replace(' ', "")).collect::<Vec<_>>());
        self
    }

    /// Takes what a user would have noticed so far.
    pub(crate) fn noticed(&self) -> Vec<String> {
        self.seen.take().iter().filter(|seen| !seen.is_detail()).map(Activity::to_string).collect()
    }
}

impl Deref for Bench {
    type Target = Handset;

    fn deref(&self) -> &Handset {
        &self.handset
    }
}

impl DerefMut for Bench {
    fn deref_mut(&mut self) -> &mut Handset {
        &mut self.handset
    }
}
