//! A card as firmware would hold it. `.ci/checks/no-std` builds this, and nothing runs it.
//!
//! If any crate below pulls in `std`, that brings a second panic handler and the build fails.

#![no_std]
#![deny(unsafe_code)]

mod heap;

use stkit_api::AnyApplet;
use stkit_framework::Card;

/// Keeps the card's code in the library, although nothing calls it.
#[used]
static ENTRY: fn(&[u8]) -> Option<[u8; 2]> = status_of;

/// The status word that a card with every applet gives to an APDU.
fn status_of(apdu: &[u8]) -> Option<[u8; 2]> {
    // Cargo builds a crate that is not named here, but the compiler does not link it.
    let applets: [AnyApplet; 9] = [
        stkit_call_guard::CallGuard.into(),
        stkit_hello::Hello.into(),
        stkit_http_client::HttpClient.into(),
        stkit_interpreter::Interpreter::new().into(),
        stkit_multi_imsi::MultiImsi.into(),
        stkit_nearby::Nearby.into(),
        stkit_reminder::Reminder.into(),
        stkit_wallet::Wallet.into(),
        stkit_web_server::WebServer.into(),
    ];
    let mut card = Card::new();
    for applet in applets {
        card.install(applet).ok()?;
    }
    Some(card.transmit(apdu).status.bytes())
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
