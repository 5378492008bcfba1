//! An applet's state in the hands of a program whose type for it has changed.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_conformance::Terminal;
use stkit_framework::{Card, Dormancy};

use crate::{SELECTION, visitor};

/// Starts with this state.
struct Keeper<S>(S);

impl<S: Default + Clone + Serialize + DeserializeOwned + 'static> Applet for Keeper<S> {
    const NAME: &str = "keeper";
    type State = S;

    fn install(&self, cx: &mut Context<S>) -> Result<()> {
        *cx.state_mut() = self.0.clone();
        Ok(())
    }

    async fn process_toolkit(&self, _: Event, _: &mut Context<S>) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct First {
    count: u32,
    owner: Option<String>,
}

/// Opens an image of [`First`] with `S` as the type. What does not fit has to be kept as it is.
fn reopened<S: Default + Clone + Serialize + DeserializeOwned + 'static>() -> Result<S, String> {
    let mut card = Card::new();
    card.install(Keeper(First { count: 5, owner: Some("Ann".into()) })).unwrap();
    let image = card.to_image().unwrap();
    let card = Card::from_image(&image, &[Keeper(S::default()).into()]).unwrap();
    card.state::<Keeper<S>>().ok_or_else(|| {
        assert_eq!(card.to_image().unwrap(), image);
        card.applets().remove(0).dormant.unwrap().to_string()
    })
}

#[test]
fn new_fields_come_from_the_default_state() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Grown {
        count: u32,
        owner: Option<String>,
        limit: u8,
        pin: Option<u16>,
    }
    impl Default for Grown {
        fn default() -> Self {
            Self { count: 0, owner: None, limit: 3, pin: Some(1234) }
        }
    }
    assert_eq!(reopened(), Ok(Grown { count: 5, owner: Some("Ann".into()), ..Grown::default() }));
}

#[test]
fn a_renamed_field_needs_an_alias() {
    #[derive(Clone, Debug, Default, Serialize, Deserialize)]
    struct Renamed {
        count: u32,
        holder: Option<String>,
    }
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Aliased {
        #[serde(alias = "count")]
        visits: u32,
        owner: Option<String>,
        limit: u8,
    }
    assert!(reopened::<Renamed>().unwrap_err().contains("the field `owner` is gone"));
    assert_eq!(reopened::<Aliased>().unwrap().visits, 5);
}

#[test]
fn a_field_may_go_but_a_state_of_another_type_is_kept() {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Shrunk {
        count: u32,
    }
    assert_eq!(reopened::<Shrunk>().unwrap().count, 5);
    assert!(reopened::<String>().unwrap_err().starts_with("its state cannot be read"));
}

#[test]
fn an_absent_applet_sleeps_and_wakes_with_all_that_it_had() {
    let mut first = Terminal::new(Class::Uicc);
    first.install(visitor());
    first.boot();
    first.envelope(SELECTION, "9110");
    let image = first.card.to_image().unwrap();

    let mut without = Terminal::with_card(Class::Uicc, Card::from_image(&image, &[]).unwrap());
    assert_eq!(without.card.applets()[0].dormant, Some(Dormancy::Absent));
    without.boot();
    without.envelope(SELECTION, "9000");
    assert_eq!(without.card.to_image().unwrap(), image);
    without.apdu("00A4000C02 2F05", "9000");
    without.apdu("00D6000002 6465", "9000");

    let woken = Card::from_image(&without.card.to_image().unwrap(), &[visitor()]).unwrap();
    assert_eq!(woken.applets(), first.card.applets());
    assert_eq!(woken.state::<crate::Visits>(), Some(vec![7]));
}

#[test]
fn a_failed_save_keeps_the_reason_why_an_applet_is_dormant() {
    let mut card = Card::new();
    card.install(Keeper(5u8)).unwrap();
    let later = [Keeper(String::new()).into()];
    let mut card = Card::from_image(&card.to_image().unwrap(), &later).unwrap();
    card.save_with(|_| Err("disk full".into())).unwrap();
    card.set_chv1_enabled(true).unwrap_err();
    assert!(matches!(card.applets()[0].dormant, Some(Dormancy::State(_))));
}
