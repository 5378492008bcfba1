//! What the tests of files and secured packets add to the bench.

use crate::support::*;

pub(crate) const TAR: Tar = Tar([0xB2, 0x00, 0x01]);

impl Bench {
    /// Installs an actor with all six events of messages and pages.
    pub(crate) fn addressee(&mut self, name: char, parameters: InstallParameters) -> Actor {
        self.actor_with(name, parameters, |registry| {
            [2, 3, 4, 5, 6, 24]
                .into_iter()
                .try_for_each(|n| registry.set_event(Event::try_from(n)?))
        })
    }

    /// Checks the data that an envelope has for a positive delivery report.
    #[track_caller]
    pub(crate) fn assert_report(&mut self, envelope: &str, data: &str) {
        self.envelope(envelope, &format!("{} {:02X}", self.by_class("9F", "61"), hex(data).len()));
        self.get_response(&format!("{data} 9000"));
    }

    /// Checks that a packet triggers nobody, is reported once, and gets this negative receipt.
    #[track_caller]
    pub(crate) fn assert_rejects(&mut self, packet: &str, receipt: &str) {
        let error = format!("9E {:02X}", 3 + hex(receipt).len());
        let status = self.by_class(&error, "6200").to_owned();
        assert_eq!(self.put(0xC2, &hex(&secured(packet))), hex(&status), "to {packet}");
        assert_eq!(self.take_failures().len(), 1);
        self.get_response(&format!("027100 {receipt} 9000"));
        self.assert_triggered("");
    }
}

impl Actor {
    /// Checks that `then` brings the actor a packet with this data.
    pub(crate) fn will_read(&self, data: &str, bench: &mut Bench, then: impl FnOnce(&mut Bench)) {
        let data = hex(data);
        self.will(async move |cx| {
            assert_eq!(cx.envelope()?.secured_data()?, data);
            Ok(())
        });
        then(bench);
    }
}
