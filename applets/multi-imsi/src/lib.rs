//! One card with several identities: it reacts to location, writes files, and sends REFRESH.
//!
//! A real one would switch the authentication key as well. stkit's card has none.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::format;

use serde::{Deserialize, Serialize};
use stkit_api::prelude::*;
use stkit_api::wire::Value;
use stkit_api::wire::object::{Imsi, Plmn};

const IMSI: [FileId; 3] = [FileId::MF, FileId::DF_GSM, FileId::EF_IMSI];
const LOCI: [FileId; 3] = [FileId::MF, FileId::DF_GSM, FileId::EF_LOCI];

/// The applet.
pub struct MultiImsi;

/// Whose subscriber the card is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Identity {
    #[default]
    Home,
    Europe,
    World,
}

impl Identity {
    const ALL: [Self; 3] = [Self::Home, Self::Europe, Self::World];
}

/// What the applet keeps on the card.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Identities {
    /// What the issuer put into EF_IMSI.
    home: Imsi,
    /// The user's choice. Without one, the country decides.
    fixed: Option<Identity>,
    /// What suits the last network that the phone was in.
    local: Identity,
    /// What the phone has read.
    in_use: Identity,
}

impl Identities {
    fn imsi(&self, identity: Identity) -> Imsi {
        match identity {
            Identity::Home => self.home.clone(),
            Identity::Europe => Imsi("001020123456789".into()),
            Identity::World => Imsi("001030123456789".into()),
        }
    }

    fn suited_to(&self, network: Plmn) -> Identity {
        match network.mcc() {
            mcc if self.home.0.starts_with(&format!("{mcc:03}")) => Identity::Home,
            200..300 => Identity::Europe,
            _ => Identity::World,
        }
    }
}

type Cx = Context<Identities>;

impl Applet for MultiImsi {
    const NAME: &str = "multi-imsi";
    type State = Identities;

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.files().select_path(&IMSI)?;
        let content = cx.files().read()?;
        cx.state_mut().home =
            Imsi::from_bytes(&content).ok_or(Error::other("EF_IMSI holds no IMSI"))?;
        cx.registry().init_menu_entry("IMSI")?;
        cx.registry().set_event(Event::LocationStatus)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        let can_switch = cx.profile()?.check(Facility::REFRESH);
        match event {
            Event::MenuSelection if !can_switch => {
                return cx.send(DisplayText::new("This phone cannot change its IMSI")).await;
            }
            _ if !can_switch => return Ok(()),
            Event::MenuSelection => return choose(cx).await,
            Event::LocationStatus => {
                let status: envelope::LocationStatus = cx.envelope()?.decode()?;
                if let Some(location) = status.location {
                    cx.state_mut().local = cx.state().suited_to(location.network);
                }
            }
            _ => {}
        }
        switch(cx).await.map(drop)
    }
}

async fn choose(cx: &mut Cx) -> Result<()> {
    let title = format!("In use: {:?}", cx.state().in_use);
    let choice = cx.send(SelectItem::new(title, ["Home", "Europe", "World", "Automatic"])).await?;
    cx.state_mut().fixed = Identity::ALL.get(choice.index()).copied();
    let text = match switch(cx).await? {
        true => format!("IMSI {}", cx.state().imsi(cx.state().in_use).0),
        false => "The phone is busy. The IMSI changes later.".into(),
    };
    cx.send(DisplayText::new(text)).await
}

/// Brings the files and the phone into line with the identity that is wanted, if the phone agrees.
async fn switch(cx: &mut Cx) -> Result<bool> {
    let Identities { fixed, local, in_use, .. } = *cx.state();
    let wanted = fixed.unwrap_or(local);
    if wanted != in_use {
        write_identity(cx, wanted)?;
        // Set first: a reset before the phone's answer makes it read the new files, too.
        cx.state_mut().in_use = wanted;
        let refresh = Refresh::new(RefreshMode::INIT_AND_FILES).file(IMSI).file(LOCI);
        if cx.send(refresh).await.is_err() {
            // The phone goes on with the old identity, so the files must. It is probably in a call.
            write_identity(cx, in_use)?;
            cx.state_mut().in_use = in_use;
            return cx.registry().set_event(Event::CallDisconnected).map(|()| false);
        }
    }
    cx.registry().clear_event(Event::CallDisconnected).map(|()| true)
}

fn write_identity(cx: &mut Cx, identity: Identity) -> Result<()> {
    let imsi = cx.state().imsi(identity).to_bytes()?;
    let mut files = cx.files();
    files.select_path(&IMSI)?;
    files.update_binary(0, &imsi)?;
    // GSM 11.11 §10.3.17: the temporary identity belonged to the other IMSI.
    files.select(FileId::EF_LOCI)?;
    files.update_binary(0, &[0xFF; 4])
}
