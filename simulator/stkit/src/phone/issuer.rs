//! What the card's issuer does to it while it is in the phone: by hand, and over the air.

use stkit_api::AnyApplet;
use stkit_api::install::{Aid, InstallParameters, Tar};
use stkit_api::wire::secured::{CommandPacket, Keys, ResponsePacket};
use stkit_framework::{Card, CardError};
use stkit_handset::{Activity, Packet};

use super::{Phone, not_installed};
use crate::{Error, Result};

/// For a TAR that is no applet's, as those of remote file management are.
const DEFAULT_KEY_SET: u8 = 1;

/// How many packets of the card one action may lead to.
const MAX_ANSWERS: u32 = 1000;

impl Phone {
    /// Installs an applet on the running card.
    pub fn install(&mut self, applet: impl Into<AnyApplet>) -> Result<Aid> {
        self.administer(|card| card.install(applet))
    }

    /// Installs an applet on the running card, with these parameters.
    pub fn install_with(
        &mut self,
        applet: impl Into<AnyApplet>,
        parameters: InstallParameters,
    ) -> Result<Aid> {
        self.administer(|card| card.install_with(applet, parameters))
    }

    /// Deletes the applet with this name or AID.
    pub fn delete(&mut self, applet: &str) -> Result<()> {
        let aid = aid_of(&*self.emulated()?, applet)?;
        self.administer(|card| card.delete(&aid))
    }

    /// Locks the applet with this name or AID.
    pub fn lock(&mut self, applet: &str) -> Result<()> {
        let aid = aid_of(&*self.emulated()?, applet)?;
        self.administer(|card| card.lock(&aid))
    }

    /// Unlocks the applet with this name or AID.
    pub fn unlock(&mut self, applet: &str) -> Result<()> {
        let aid = aid_of(&*self.emulated()?, applet)?;
        self.administer(|card| card.unlock(&aid))
    }

    /// Changes the card as its issuer would, and then polls it so that the phone hears of that.
    pub fn administer<T>(
        &mut self,
        change: impl FnOnce(&mut Card) -> Result<T, CardError>,
    ) -> Result<T> {
        self.emulated()?;
        let value = change(&mut self.card.0.borrow_mut())?;
        self.brief_network();
        self.poll().map(|()| value)
    }

    /// Has the network send a secured packet, by default with the first key set granted for its TAR.
    ///
    /// ```
    /// # use stkit::{Phone, handset::Packet};
    /// let mut phone = Phone::builder().build()?;
    /// let read_iccid = b"\x00\xA4\x00\x0C\x02\x2F\xE2\x00\xB0\x00\x00\x02";
    /// phone.receive_packet(Packet::new("B00000".parse()?, *read_iccid))?;
    /// assert_eq!(phone.receipt().unwrap().data, [2, 0x90, 0x00, 0x98, 0x00]);
    /// # Ok::<(), stkit::Error>(())
    /// ```
    pub fn receive_packet(&mut self, mut packet: Packet) -> Result<()> {
        let owner = self
            .card()
            .applets()
            .into_iter()
            .find(|applet| applet.parameters.tars.contains(&packet.tar));
        let granted = owner
            .map_or(Some(DEFAULT_KEY_SET), |applet| applet.parameters.key_sets.first().copied());
        packet.key_set = packet.key_set.or(granted);
        self.brief_network();
        self.act(|handset| handset.receive_packet(packet))
    }

    /// Plays the server behind a TAR: it gets the data of each packet that the applet sends, and what
    /// it returns goes back in a packet.
    pub fn answer_packets(
        &mut self,
        tar: Tar,
        server: impl FnMut(&[u8]) -> Option<Vec<u8>> + 'static,
    ) {
        self.servers.insert(tar, Box::new(server));
    }

    pub(super) fn run_servers(&mut self) -> stkit_handset::Result<()> {
        for _ in 0..MAX_ANSWERS {
            let Some(CommandPacket { header, data, .. }) = self.journal.next_packet() else {
                return Ok(());
            };
            if let Some(answer) = self.servers.get_mut(&header.tar).and_then(|server| server(&data))
            {
                let mut packet = Packet::new(header.tar, answer);
                packet.key_set = header.key_set().ok().flatten();
                self.handset.receive_packet(packet)?;
                // The card may be showing a text to pass the time, and goes on only after that.
                self.handset.glance()?;
            }
        }
        Err(stkit_handset::Error::Endless(MAX_ANSWERS))
    }

    /// Tells the network a key set, which it then uses whatever the card has.
    pub fn set_key_set(&mut self, number: u8, keys: Keys, counter: u64) {
        self.told_key_sets.insert(number);
        self.handset.set_key_set(number, keys, counter);
    }

    /// The last proof of receipt that the network got during the last action.
    pub fn receipt(&self) -> Option<&ResponsePacket> {
        self.activity().iter().rev().find_map(|seen| match seen {
            Activity::Receipt(receipt) => Some(receipt),
            _ => None,
        })
    }

    /// The network is the issuer's, so it knows the card's keys and counters.
    pub(super) fn brief_network(&mut self) {
        let key_sets = self.card().key_sets();
        for key_set in
            key_sets.into_iter().filter(|key_set| !self.told_key_sets.contains(&key_set.number))
        {
            self.handset.set_key_set(key_set.number, key_set.keys, key_set.received);
        }
    }
}

/// Finds an applet by its name, or by its AID where there are several of a name.
pub(crate) fn aid_of(card: &Card, applet: &str) -> Result<Aid> {
    let (applets, aid) = (card.applets(), applet.parse().ok());
    let mut found = applets
        .into_iter()
        .filter(|info| info.name.eq_ignore_ascii_case(applet) || Some(&info.aid) == aid.as_ref());
    match (found.next(), found.next()) {
        (Some(info), None) => Ok(info.aid),
        (None, _) => Err(not_installed(applet)),
        _ => Err(Error::input(format_args!("`{applet}` is installed more than once"))
            .help("give its AID")),
    }
}
