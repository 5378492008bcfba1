//! Mobile money: nested menus with back and help, a hidden PIN, and orders by short message.
//!
//! The PIN starts as `1234`. It guards the phone's end only, and is never sent. The bank's
//! replies are secured packets, so the wallet shows nothing that somebody else has written.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String, vec::Vec};

use serde::{Deserialize, Serialize};
use stkit_api::prelude::*;
use stkit_api::wire::alphabet;

/// The bank's short code.
const BANK: &str = "7001";
const ATTEMPTS: u8 = 3;
/// So many characters fit one DISPLAY TEXT, in any alphabet.
const PAGE_LEN: usize = 100;

/// The main menu, with the help for each item.
const MENU: [(&str, &str); 3] = [
    ("Balance", "Asks the bank how much you have"),
    ("Send money", "Pays to any phone number"),
    ("Settings", "Changes your PIN"),
];

/// The wallet.
pub struct Wallet;

/// What the wallet keeps on the card.
#[derive(Clone, Serialize, Deserialize)]
pub struct Account {
    pin: String,
    attempts_left: u8,
}

impl Default for Account {
    fn default() -> Self {
        Self { pin: "1234".into(), attempts_left: ATTEMPTS }
    }
}

type Cx = Context<Account>;

impl Applet for Wallet {
    const NAME: &str = "wallet";
    type State = Account;

    fn parameters(&self) -> InstallParameters {
        InstallParameters::default()
            .tar(Tar([0xC0, 0x00, 0x01]))
            .key_set(3)
            .minimum_security(Spi::AUTHENTIC)
    }

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.registry().init_menu_entry(MenuEntry::new("Wallet").help())?;
        cx.registry().set_event(Event::FormattedSmsPpEnv)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        match event {
            Event::MenuSelectionHelpRequest => show(cx, "Pay by text message").await,
            Event::FormattedSmsPpEnv => show_reply(cx).await,
            _ => main_menu(cx).await,
        }
    }
}

/// The card has checked the packet. Its data is a text in UTF-8.
async fn show_reply(cx: &mut Cx) -> Result<()> {
    let reply = String::from_utf8_lossy(cx.envelope()?.secured_data()?);
    let profile = cx.profile()?;
    // Even UCS2 has no room for emoji.
    let can_show = |c: char| match profile.check(Facility::UCS2_DISPLAY) {
        true => c.len_utf16() == 1,
        false => alphabet::is_default(c.encode_utf8(&mut [0; 4])),
    };
    let reply: Vec<char> = reply.chars().map(|c| if can_show(c) { c } else { '?' }).collect();
    for page in reply.chunks(PAGE_LEN).filter(|_| profile.check(Facility::DISPLAY_TEXT)) {
        match cx.send(DisplayText::new(String::from_iter(page)).high_priority()).await {
            // The user can ask for the balance again.
            Err(Error::Terminal(_)) => break,
            shown => shown?,
        }
    }
    Ok(())
}

async fn main_menu(cx: &mut Cx) -> Result<()> {
    let help =
        |item: Option<ItemId>| item.and_then(|item| MENU.get(item.index())).map_or("", |row| row.1);
    loop {
        let menu = SelectItem::new("Wallet", MENU.map(|row| row.0));
        let done = match cx.send_with_help(menu, help).await? {
            ItemId(1) => order(cx, "BAL").await,
            ItemId(2) => send_money(cx).await,
            _ => settings(cx).await,
        };
        // Going back from the first question of a branch leads here.
        if done.or_back()?.is_some() {
            return Ok(());
        }
    }
}

/// Each question is in a loop of its own, so that going back asks the one before.
async fn send_money(cx: &mut Cx) -> Result<()> {
    loop {
        let number = GetInput::new("Phone number").digits().length(3..=20);
        let payee = cx.send_with_help(number, |_| "The number of the person to pay").await?;
        while let Some(amount) = ask_amount(cx).await.or_back()? {
            let question = format!("Send {amount} to {payee}?");
            let sent = match cx.send(SelectItem::new(question, ["Send", "Cancel"])).await {
                Ok(ItemId(1)) => order(cx, &format!("PAY {amount} {payee}")).await,
                other => other.map(drop),
            };
            if sent.or_back()?.is_some() {
                return Ok(());
            }
        }
    }
}

async fn ask_amount(cx: &mut Cx) -> Result<u32> {
    loop {
        match cx.send(GetInput::new("Amount").digits().length(1..=6)).await?.parse() {
            Ok(amount @ 1..) => return Ok(amount),
            _ => show(cx, "The amount is a whole number above 0").await?,
        }
    }
}

async fn settings(cx: &mut Cx) -> Result<()> {
    loop {
        let done = match cx.send(SelectItem::new("Settings", ["Change PIN", "About"])).await? {
            ItemId(1) => change_pin(cx).await,
            _ => show(cx, "An example for stkit. No money is involved.").await,
        };
        if done.or_back()?.is_some() {
            return Ok(());
        }
    }
}

async fn change_pin(cx: &mut Cx) -> Result<()> {
    if !unlock(cx).await? {
        return Ok(());
    }
    let pin = ask_pin(cx, "New PIN").await?;
    if ask_pin(cx, "New PIN again").await? != pin {
        return show(cx, "The two PINs differ").await;
    }
    cx.state_mut().pin = pin;
    show(cx, "PIN changed").await
}

/// Sends an order to the bank, once the user has given the PIN.
async fn order(cx: &mut Cx, text: &str) -> Result<()> {
    if !unlock(cx).await? {
        return Ok(());
    }
    let outcome = match cx.send(SendShortMessage::new(BANK, text).alpha("Sending...")).await {
        Ok(()) => "Sent. The bank will reply.",
        Err(Error::Terminal(_)) => "Could not send. Try again later.",
        Err(other) => return Err(other),
    };
    // Going back from here must not lead to a second payment.
    show(cx, outcome).await.or_back().map(drop)
}

/// Returns whether the user knew the PIN.
async fn unlock(cx: &mut Cx) -> Result<bool> {
    while cx.state().attempts_left > 0 {
        let pin = ask_pin(cx, "PIN").await?;
        let account = cx.state_mut();
        if pin == account.pin {
            account.attempts_left = ATTEMPTS;
            return Ok(true);
        }
        account.attempts_left -= 1;
        if let left @ 1.. = account.attempts_left {
            show(cx, &format!("Wrong PIN. Attempts left: {left}")).await?;
        }
    }
    show(cx, "The wallet is blocked").await.map(|()| false)
}

async fn ask_pin(cx: &mut Cx, prompt: &str) -> Result<String> {
    cx.send(GetInput::new(prompt).digits().hidden().length(4..=8)).await
}

async fn show(cx: &mut Cx, text: &str) -> Result<()> {
    cx.send(DisplayText::new(text)).await
}
