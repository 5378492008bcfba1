use stkit_api::ToolkitRegistry;
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_api::wire::object::{Icon, IconUse};
use stkit_conformance::{Probe, Terminal, hex};

use crate::support::assert_fails;

const INDIRECT: [Event; 5] = [
    Event::MenuSelection,
    Event::MenuSelectionHelpRequest,
    Event::TimerExpiration,
    Event::StatusCommand,
    Event::LocalConnection,
];

/// A card on which each applet makes its calls while it is installed.
struct Bench(Terminal);

impl Bench {
    fn new() -> Self {
        Self(Terminal::new(Class::Sim))
    }

    fn applet(self, calls: impl Fn(ToolkitRegistry<'_>) -> Result<()> + 'static) -> Self {
        self.applet_with(InstallParameters::default(), calls)
    }

    fn applet_with(
        mut self,
        parameters: InstallParameters,
        calls: impl Fn(ToolkitRegistry<'_>) -> Result<()> + 'static,
    ) -> Self {
        let applet = Probe::new(move |cx| calls(cx.registry()), async |_, _| Ok(()));
        self.0.install_with(applet, parameters).unwrap();
        self
    }

    /// Checks the one command that the terminal gets after its profile.
    #[track_caller]
    fn announces(mut self, command: &str) {
        assert_eq!(self.0.boot(), [hex(command)]);
    }

    /// Checks the menu's qualifier, and the objects after its title.
    #[track_caller]
    fn shows(mut self, qualifier: u8, objects: &str) {
        let [menu] = &self.0.boot()[..] else { panic!("the menu is the only command") };
        assert_eq!(menu[2..12], hex(&format!("81030125{qualifier:02X} 82028182 85")));
        assert_eq!(menu[13 + usize::from(menu[12])..], hex(objects));
    }
}

fn entries(count: u8) -> InstallParameters {
    InstallParameters::default().menu_entries(count)
}

#[test]
fn events_have_the_numbers_of_the_standard() {
    use Event::*;
    #[rustfmt::skip]
    let from_one = [
        ProfileDownload, FormattedSmsPpEnv, FormattedSmsPpUpd, UnformattedSmsPpEnv,
        UnformattedSmsPpUpd, UnformattedSmsCb, MenuSelection, MenuSelectionHelpRequest, CallControl,
        MoSmsControl, TimerExpiration, MtCall, CallConnected, CallDisconnected, LocationStatus,
        UserActivity, IdleScreenAvailable, CardReaderStatus, StatusCommand, LanguageSelection,
        BrowserTermination, DataAvailable, ChannelStatus, FormattedSmsCb, AccessTechnologyChange,
        DisplayParametersChanged, LocalConnection,
    ];
    let apart = [(127, FirstCommandAfterSelect), (-1, UnrecognizedEnvelope)];
    for (number, event) in (1..).zip(from_one).chain(apart) {
        assert_eq!((event.number(), Event::try_from(number)), (number, Ok(event)));
    }
    for unknown in [0, 28, 126, -2, -128] {
        assert_eq!(Event::try_from(unknown), Err(ToolkitError::EventNotSupported));
    }
}

#[test]
fn each_direct_event_is_set_and_cleared_alone_and_twice_is_no_error() {
    Bench::new().applet_with(InstallParameters::default().tar(Tar([1, 2, 3])), |registry| {
        let set = || Vec::from_iter(Event::ALL.iter().filter(|&&e| registry.is_event_set(e)));
        assert!(set().is_empty());
        for event in Event::ALL.iter().filter(|event| !INDIRECT.contains(event)) {
            registry.set_event(*event)?;
            registry.set_event(*event)?;
            assert_eq!(set(), [event]);
            registry.clear_event(*event)?;
            registry.clear_event(*event)?;
            assert!(set().is_empty());
        }
        Ok(())
    });
}

#[test]
fn indirect_events_cannot_be_set_or_cleared() {
    Bench::new().applet(|registry| {
        for event in INDIRECT {
            assert_fails!(registry.set_event(event), EventNotAllowed);
            assert_fails!(registry.set_event_list(&[event]), EventNotAllowed);
            assert_fails!(registry.clear_event(event), EventNotAllowed);
        }
        Ok(())
    });
}

#[test]
fn a_control_event_has_one_owner() {
    const CONTROL: [Event; 2] = [Event::CallControl, Event::MoSmsControl];
    Bench::new().applet(|first| first.set_event_list(&CONTROL)).applet(|second| {
        for event in CONTROL {
            // This is no way to take it from the first.
            second.clear_event(event)?;
            assert_fails!(second.set_event(event), EventAlreadyRegistered);
            assert!(!second.is_event_set(event));
        }
        Ok(())
    });
}

#[test]
fn a_formatted_event_needs_a_tar() {
    Bench::new().applet(|registry| {
        for event in [Event::FormattedSmsPpEnv, Event::FormattedSmsPpUpd, Event::FormattedSmsCb] {
            assert_fails!(registry.set_event(event), TarNotDefined);
        }
        Ok(())
    });
}

#[test]
fn set_event_list_sets_all_or_none() {
    let bench = Bench::new().applet(|registry| {
        let spoilt = [Event::CallConnected, Event::MenuSelection];
        assert_fails!(registry.set_event_list(&spoilt), EventNotAllowed);
        registry.set_event_list(&[])?;
        registry.set_event_list(&[Event::LocationStatus, Event::MtCall, Event::MtCall])
    });
    bench.announces("D00D 8103010500 82028182 99020003");
}

#[test]
fn init_menu_entry_fills_the_reserved_slots_in_order() {
    let bench = Bench::new().applet_with(entries(2), |registry| {
        assert_eq!(registry.init_menu_entry("A")?, ItemId(0x80));
        assert_eq!(registry.init_menu_entry("")?, ItemId(0x81));
        assert_fails!(registry.init_menu_entry("C"), RegistryError);
        Ok(())
    });
    bench.shows(0x00, "8F028041 8F0181");
}

#[test]
fn an_entry_can_have_help_a_next_action_and_an_icon() {
    let bench = Bench::new().applet(|registry| {
        let icon = Icon { shown: IconUse::WITH_TEXT, record: 7 };
        let entry = MenuEntry::new("A").help().next_action(CommandType::SELECT_ITEM).icon(icon);
        registry.init_menu_entry(entry).map(drop)
    });
    bench.shows(0x80, "8F028041 180124 1F020107");
}

#[test]
fn next_action_zero_and_icon_zero_mean_none() {
    let bench = Bench::new().applet(|registry| {
        let icon = Icon { shown: IconUse::WITH_TEXT, record: 0 };
        let entry = MenuEntry::new("A").next_action(CommandType(0)).icon(icon);
        registry.init_menu_entry(entry).map(drop)
    });
    bench.shows(0x00, "8F028041");
}

#[test]
fn a_menu_text_is_limited_in_bytes_and_never_cut_short() {
    let bench = Bench::new().applet_with(entries(1).menu_text_len(3), |registry| {
        for long in ["ABCD", "Да", &"A".repeat(300)] {
            assert_fails!(registry.init_menu_entry(long), AllowedLengthExceeded);
        }
        // The limit is that of the installation, and not the length of the first text.
        let id = registry.init_menu_entry("A")?;
        registry.change_menu_entry(id, "Д")?;
        assert_fails!(registry.change_menu_entry(id, "ABCD"), AllowedLengthExceeded);
        Ok(())
    });
    bench.shows(0x00, "8F0480 800414");
}

#[test]
fn a_menu_has_to_fit_in_one_command() {
    Bench::new().applet_with(entries(2).menu_text_len(200), |registry| {
        registry.init_menu_entry("A".repeat(200))?;
        assert_fails!(registry.init_menu_entry("B".repeat(50)), RegistryError);
        let second = registry.init_menu_entry("B")?;
        assert_fails!(registry.change_menu_entry(second, "B".repeat(50)), RegistryError);
        Ok(())
    });
}

#[test]
fn change_menu_entry_replaces_every_attribute_and_enables() {
    let bench = Bench::new().applet(|registry| {
        let id =
            registry.init_menu_entry(MenuEntry::new("A").help().next_action(CommandType(1)))?;
        registry.disable_menu_entry(id)?;
        registry.change_menu_entry(id, "B")?;
        assert!(!registry.is_event_set(Event::MenuSelectionHelpRequest));
        Ok(())
    });
    bench.shows(0x00, "8F028042");
}

#[test]
fn disabling_hides_an_entry_and_keeps_its_events() {
    let bench = Bench::new().applet_with(entries(2), |registry| {
        let first = registry.init_menu_entry("A")?;
        assert!(!registry.is_event_set(Event::MenuSelectionHelpRequest));
        let second = registry.init_menu_entry(MenuEntry::new("B").help())?;
        registry.disable_menu_entry(first)?;
        registry.disable_menu_entry(second)?;
        assert!(registry.is_event_set(Event::MenuSelection));
        assert!(registry.is_event_set(Event::MenuSelectionHelpRequest));
        registry.enable_menu_entry(first)
    });
    bench.shows(0x00, "8F028041");
}

#[test]
fn only_an_entry_of_the_applets_own_is_found() {
    let bench = Bench::new().applet(|first| first.init_menu_entry("A").map(drop));
    let bench = bench.applet(|second| {
        // The first applet's, a slot that is still empty, and identifiers that nobody has.
        for id in [0x80, 0x81, 0x00, 0xFF].map(ItemId) {
            assert_fails!(second.change_menu_entry(id, "B"), MenuEntryNotFound);
            assert_fails!(second.enable_menu_entry(id), MenuEntryNotFound);
            assert_fails!(second.disable_menu_entry(id), MenuEntryNotFound);
        }
        Ok(())
    });
    bench.shows(0x00, "8F028041");
}

#[test]
fn the_timer_event_is_set_while_a_timer_is_held() {
    Bench::new().applet_with(InstallParameters::default().timers(2), |registry| {
        let timers = [registry.allocate_timer()?, registry.allocate_timer()?];
        assert_fails!(registry.allocate_timer(), NoTimerAvailable);
        for timer in timers {
            assert!(registry.is_event_set(Event::TimerExpiration));
            registry.release_timer(timer)?;
            assert_fails!(registry.release_timer(timer), InvalidTimerId);
        }
        assert!(!registry.is_event_set(Event::TimerExpiration));
        Ok(())
    });
}

#[test]
fn the_card_has_timers_1_to_8() {
    let bench = Bench::new().applet_with(InstallParameters::default().timers(8), |first| {
        (1..=8).for_each(|id| assert_eq!(first.allocate_timer(), Ok(TimerId(id))));
        Ok(())
    });
    bench.applet(|second| {
        (0..=255).for_each(|id| assert_fails!(second.release_timer(TimerId(id)), InvalidTimerId));
        assert_fails!(second.allocate_timer(), NoTimerAvailable);
        Ok(())
    });
}

#[test]
fn the_local_connection_event_is_set_while_a_service_is_held() {
    Bench::new().applet(|registry| {
        let service = registry.allocate_service_identifier()?;
        assert_fails!(registry.allocate_service_identifier(), NoServiceIdAvailable);
        assert!(registry.is_event_set(Event::LocalConnection));
        registry.release_service_identifier(service)?;
        assert_fails!(registry.release_service_identifier(service), InvalidServiceId);
        assert!(!registry.is_event_set(Event::LocalConnection));
        Ok(())
    });
}

#[test]
fn the_card_has_services_0_to_7() {
    let bench = Bench::new().applet_with(InstallParameters::default().services(8), |first| {
        (0..=7).for_each(|id| assert_eq!(first.allocate_service_identifier(), Ok(ServiceId(id))));
        Ok(())
    });
    bench.applet(|second| {
        for id in (0..=255).map(ServiceId) {
            assert_fails!(second.release_service_identifier(id), InvalidServiceId);
        }
        assert_fails!(second.allocate_service_identifier(), NoServiceIdAvailable);
        Ok(())
    });
}

#[test]
fn a_poll_interval_registers_and_no_duration_deregisters() {
    Bench::new().applet(|registry| {
        for off in [Polling::Off, Duration::ZERO.into()] {
            registry.request_poll_interval(Polling::System)?;
            assert!(registry.is_event_set(Event::StatusCommand));
            assert!(registry.poll_interval().is_some());
            registry.request_poll_interval(off)?;
            assert!(!registry.is_event_set(Event::StatusCommand));
            assert_eq!(registry.poll_interval(), None);
        }
        Ok(())
    });
}

#[test]
fn a_poll_interval_is_15300_seconds_at_most() {
    let bench = Bench::new().applet(|registry| {
        registry.request_poll_interval(Duration::from_secs(15_300))?;
        assert_fails!(registry.request_poll_interval(Duration::from_secs(15_301)), RegistryError);
        Ok(())
    });
    bench.announces("D00D 8103010300 82028182 840200FF");
}

#[test]
fn poll_interval_is_the_shortest_that_was_asked_for() {
    let bench = Bench::new().applet(|first| first.request_poll_interval(Duration::from_secs(20)));
    bench.applet(|second| {
        for (wish, granted) in [(50, 20), (1, 1)] {
            second.request_poll_interval(Duration::from_secs(wish))?;
            assert_eq!(second.poll_interval(), Some(Duration::from_secs(granted)));
        }
        Ok(())
    });
}
