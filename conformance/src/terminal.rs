use stkit_api::AnyApplet;
use stkit_api::install::{Aid, InstallParameters};
use stkit_api::wire::apdu::Class;
use stkit_api::wire::{Hex, parse_hex};
use stkit_framework::{Card, CardError, Observation};

use crate::Log;

/// The bytes of a hex literal.
#[track_caller]
pub fn hex(text: &str) -> Vec<u8> {
    parse_hex(text).expect("a hex literal")
}

/// Drives a card with literal APDUs.
///
/// The card hides an applet's panics, a failed assertion among them. So a terminal that is dropped
/// with failures that the test has not [taken](Self::take_failures) fails the test.
pub struct Terminal {
    /// The card.
    pub card: Card,
    /// The class of the APDUs that the methods here make.
    pub class: Class,
    /// All that the card has reported.
    pub observations: Log<Observation>,
    failures: Log<String>,
    installed: u16,
}

impl Terminal {
    /// A terminal with a new card, which has had no APDU.
    pub fn new(class: Class) -> Self {
        Self::with_card(class, Card::new())
    }

    /// A terminal with this card.
    pub fn with_card(class: Class, mut card: Card) -> Self {
        let (observations, failures) = (Log::default(), Log::default());
        let (all, failed) = (observations.clone(), failures.clone());
        card.observe(move |observation| {
            if observation.is_failure() {
                failed.push(observation.to_string());
            }
            all.push(observation);
        });
        Self { card, class, observations, failures, installed: 0 }
    }

    /// Runs a test with a new terminal in each class.
    pub fn in_both_classes(test: impl Fn(Self)) {
        for class in [Class::Sim, Class::Uicc] {
            println!("class: {class:?}");
            test(Self::new(class));
        }
    }

    /// Installs an applet with the default parameters, under an AID of its own.
    #[track_caller]
    pub fn install(&mut self, applet: impl Into<AnyApplet>) -> Aid {
        self.install_with(applet, InstallParameters::default()).expect("the applet installs")
    }

    /// Installs an applet, under an AID of its own unless the parameters have one.
    pub fn install_with(
        &mut self,
        applet: impl Into<AnyApplet>,
        mut parameters: InstallParameters,
    ) -> Result<Aid, CardError> {
        self.installed += 1;
        let [high, low] = self.installed.to_be_bytes();
        parameters.aid.get_or_insert(Aid::new(&[0xF0, 0, 0, 0, high, low])?);
        self.card.install_with(applet, parameters)
    }

    /// The failures of applets and the refusals of the filter since the last call, as text.
    pub fn take_failures(&self) -> Vec<String> {
        self.failures.take()
    }

    /// Sends a whole APDU, and checks the data and status word that come back.
    #[track_caller]
    pub fn apdu(&mut self, apdu: &str, expected: &str) {
        let response = self.card.transmit(&hex(apdu)).to_vec();
        assert_eq!(Hex(&response), Hex(&hex(expected)), "to {apdu}; {:?}", self.failures.take());
    }

    /// Sends a toolkit instruction with this data, and returns the response.
    #[track_caller]
    pub fn put(&mut self, instruction: u8, data: &[u8]) -> Vec<u8> {
        let len = u8::try_from(data.len()).expect("the data fits in an APDU");
        self.card
            .transmit(&[&[self.toolkit_class(), instruction, 0, 0, len], data].concat())
            .to_vec()
    }

    /// Sends TERMINAL PROFILE, and checks the status word.
    #[track_caller]
    pub fn profile(&mut self, profile: &str, expected: &str) {
        self.check_put(0x10, &hex(profile), expected);
    }

    /// Sends a profile with every facility, performs the commands that follow, and returns them.
    #[track_caller]
    pub fn boot(&mut self) -> Vec<Vec<u8>> {
        let status = self.put(0x10, &[0xFF; 20]);
        self.perform_all(status)
    }

    /// Answers "performed" to each command for as long as `91 xx` announces one, and returns them.
    #[track_caller]
    pub fn perform_all(&mut self, mut status: Vec<u8>) -> Vec<Vec<u8>> {
        let mut commands = Vec::new();
        while let [0x91, len] = status[..] {
            assert!(commands.len() < 1000, "the card never stops sending commands");
            let fetch = [self.toolkit_class(), 0x12, 0, 0, len];
            let command = self.card.transmit(&fetch).data.to_vec();
            let details = &command[if command[1] == 0x81 { 3 } else { 2 }..][..5];
            status = self.put(0x14, &[details, &hex("82028281 830100")].concat());
            commands.push(command);
        }
        assert_eq!(Hex(&status), Hex(&[0x90, 0x00]));
        commands
    }

    /// Sends ENVELOPE with this data, and checks the response.
    #[track_caller]
    pub fn envelope(&mut self, envelope: &str, expected: &str) {
        self.check_put(0xC2, &hex(envelope), expected);
    }

    /// Sends FETCH, and checks that it returns this command and `90 00`.
    #[track_caller]
    pub fn fetch(&mut self, command: &str) {
        let (class, len) = (self.toolkit_class(), hex(command).len() as u8);
        self.apdu(&format!("{class:02X} 12 0000 {len:02X}"), &format!("{command} 9000"));
    }

    /// Sends TERMINAL RESPONSE with this data, and checks the status word.
    #[track_caller]
    pub fn respond(&mut self, response: &str, expected: &str) {
        self.check_put(0x14, &hex(response), expected);
    }

    /// Sends GET RESPONSE, and checks the data and status word that come back.
    #[track_caller]
    pub fn get_response(&mut self, expected: &str) {
        let class = if self.class == Class::Sim { "A0" } else { "00" };
        self.apdu(&format!("{class} C0 0000 {:02X}", (hex(expected).len() - 2) as u8), expected);
    }

    /// Sends a file command, written without its class byte, and checks the response.
    #[track_caller]
    pub fn file_command(&mut self, command: &str, expected: &str) {
        let class = match (self.class, hex(command)[0]) {
            (Class::Sim, _) => "A0",
            (Class::Uicc, 0x32 | 0xF2) => "80",
            (Class::Uicc, _) => "00",
        };
        self.apdu(&format!("{class} {command}"), expected);
    }

    /// Selects the MF, and then each of these identifiers.
    #[track_caller]
    pub fn select(&mut self, path: &str) {
        let (head, sw1) =
            if self.class == Class::Sim { ("A0A40000", 0x9F) } else { ("00A4000C", 0x90) };
        for id in ["3F00"].into_iter().chain(path.split_whitespace()) {
            let status = self.card.transmit(&hex(&format!("{head} 02 {id}"))).status;
            assert_eq!(status.bytes()[0], sw1, "to the SELECT of {id}");
        }
    }

    /// Sends STATUS, and checks the status word alone.
    #[track_caller]
    pub fn status(&mut self, expected: &str) {
        let apdu = if self.class == Class::Sim { "A0F2000016" } else { "80F2000C00" };
        let status = self.card.transmit(&hex(apdu)).status.bytes();
        assert_eq!(Hex(&status), Hex(&hex(expected)), "to STATUS");
    }

    #[track_caller]
    fn check_put(&mut self, instruction: u8, data: &[u8], expected: &str) {
        let response = self.put(instruction, data);
        assert_eq!(
            Hex(&response),
            Hex(&hex(expected)),
            "to {}; {:?}",
            Hex(data),
            self.failures.take()
        );
    }

    fn toolkit_class(&self) -> u8 {
        if self.class == Class::Sim { 0xA0 } else { 0x80 }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let failures = self.failures.take();
        assert!(failures.is_empty() || std::thread::panicking(), "unexpected: {failures:#?}");
    }
}
