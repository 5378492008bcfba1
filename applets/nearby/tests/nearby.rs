//! The applet's scenarios.

use stkit::{Phone, Result};
use stkit_nearby::Nearby;

#[test]
fn client() -> Result<()> {
    Phone::with_applet(Nearby)?.play_file("scenarios/client.stk")
}

#[test]
fn server() -> Result<()> {
    Phone::with_applet(Nearby)?.play_file("scenarios/server.stk")
}

#[test]
fn one_card_finds_the_other_and_they_talk() -> Result<()> {
    let (mut server, mut client) = (Phone::with_applet(Nearby)?, Phone::with_applet(Nearby)?);
    server.meet(&mut client);
    let search = "select Nearby \n select Find a device";
    server.play("select Nearby \n select Be visible \n ok")?;
    client.play(search)?;
    client.select("stkit phone")?;
    assert_eq!(client.text(), "Message to SIM chat");
    client.input("Hello")?;

    server.serve()?;
    assert_eq!(server.text(), "Message: Hello");
    client.serve()?;
    assert_eq!(client.text(), "Reply: Got it");
    server.play("ok \n expect channels \n select Nearby \n select Hide")?;
    client.ok()?;
    client.play(search)?;
    assert_eq!(client.text(), "Nobody is near");
    Ok(())
}
