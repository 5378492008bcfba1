//! The bank example, against its own server on a free port.

#[path = "../examples/bank/server.rs"]
mod server;

use std::net::TcpListener;

use stkit::gateway::{Gateway, Http};
use stkit::handset::Prompt;
use stkit::{Phone, Result, Sockets};
use stkit_interpreter::Interpreter;

fn log_in(name: &str, pin: &str) -> Result<Phone> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let web = Http::new(&Sockets::new().unwrap()).stand_in(listener.local_addr().unwrap());
    std::thread::spawn(move || server::serve(&listener));

    let mut phone = Phone::with_applet(Interpreter::new())?;
    phone.set_gateway(Gateway::new(web));
    phone.store_page("bank", include_bytes!("../examples/bank/bank.wml"))?;
    phone.select("bank")?;
    phone.input(name)?;
    assert!(matches!(&phone.screen().prompt, Prompt::Input(rules) if rules.hidden));
    phone.input(pin).map(|()| phone)
}

#[test]
fn a_customer_sees_the_balance_of_each_account() -> Result<()> {
    let mut phone = log_in("Ada", "1234")?;
    phone.play("expect text Accounts of Ada \n expect items Current Savings \n select Current")?;
    assert_eq!(phone.text(), "Current\nBalance: 1637.51 EUR");
    phone.play("back \n expect text Accounts of Ada \n select Savings")?;
    assert_eq!(phone.text(), "Savings\nBalance: 5012.50 EUR");
    phone.play("ok \n expect idle")
}

#[test]
fn another_customer_sees_only_their_own() -> Result<()> {
    let mut phone = log_in("Bob", "4321")?;
    phone.play("expect items \"Rent & bills\" \n select 1")?;
    assert_eq!(phone.text(), "Rent & bills\nBalance: -0.75 EUR");
    Ok(())
}

#[test]
fn a_wrong_pin_leads_back_to_the_login() -> Result<()> {
    let mut phone = log_in("Ada", "4321")?;
    assert_eq!(phone.text(), "Wrong name or PIN for Ada");
    phone.play("ok \n expect text Name \n input Ada \n input 1234 \n expect item Savings")
}

#[test]
fn a_name_is_never_taken_for_markup_or_a_field() -> Result<()> {
    for name in ["<b>$(pin)</b>", "Ada&pin=1234", "Zoé \"+%41\""] {
        assert_eq!(log_in(name, "0000")?.text(), format!("Wrong name or PIN for {name}"));
    }
    Ok(())
}
