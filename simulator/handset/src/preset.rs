//! Terminal profiles to choose from. They are our own, and no copy of any product's.

use stkit_api::{Facility, MeProfile};

/// A kind of terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// All that the handset can do.
    #[default]
    Full,
    /// Menus, text in the default alphabet and short messages, and nothing else.
    Minimal,
    /// No second card, AT commands, server mode or local bearers.
    Smartphone,
    /// A modem with no screen, keys, voice or browser.
    Iot,
}

/// What even `Full` lacks.
const NEVER: &[Facility] = {
    use Facility as F;
    &[
        F::NO_DISPLAY,
        F::NO_KEYPAD,
        F::CSD,
        F::USB,
        F::DIRECT_CHANNEL,
        F::GPRS_CONTROL,
        F::LOCAL_ESN,
        F::SOFT_KEYS_SELECT_ITEM,
        F::SOFT_KEYS_MENU,
    ]
};

const MINIMAL: &[Facility] = {
    use Facility as F;
    &[
        F::PROFILE_DOWNLOAD,
        F::SMS_PP_DOWNLOAD,
        F::MENU_SELECTION,
        F::COMMAND_RESULT,
        F::DISPLAY_TEXT,
        F::GET_INKEY,
        F::GET_INPUT,
        F::MORE_TIME,
        F::SELECT_ITEM,
        F::SEND_SHORT_MESSAGE,
        F::SET_UP_MENU,
    ]
};

const SECOND_CARD_AND_LOCAL_BEARERS: &[Facility] = {
    use Facility as F;
    &[
        F::POWER_ON_CARD,
        F::POWER_OFF_CARD,
        F::PERFORM_CARD_APDU,
        F::READER_STATUS,
        F::READER_IDENTIFIER,
        F::EVENT_READER_STATUS,
        F::SERVICE_SEARCH,
        F::GET_SERVICE_INFORMATION,
        F::DECLARE_SERVICE,
        F::EVENT_LOCAL_CONNECTION,
        F::BLUETOOTH,
        F::IRDA,
        F::RS232,
    ]
};

const NEEDS_A_USER: &[Facility] = {
    use Facility as F;
    &[
        F::MENU_SELECTION,
        F::DISPLAY_TEXT,
        F::GET_INKEY,
        F::GET_INPUT,
        F::PLAY_TONE,
        F::SELECT_ITEM,
        F::SET_UP_MENU,
        F::SET_UP_IDLE_MODE_TEXT,
        F::SET_UP_CALL,
        F::SEND_DTMF,
        F::LAUNCH_BROWSER,
        F::UCS2_ENTRY,
        F::UCS2_DISPLAY,
        F::YES_NO,
        F::EVENT_USER_ACTIVITY,
        F::EVENT_IDLE_SCREEN,
        F::EVENT_BROWSER_TERMINATION,
        F::EVENT_BROWSING_STATUS,
        F::EVENT_DISPLAY_PARAMETERS,
    ]
};

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[Self::Full, Self::Minimal, Self::Smartphone, Self::Iot];

    /// What scenarios and the command line call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Minimal => "minimal",
            Self::Smartphone => "smartphone",
            Self::Iot => "iot",
        }
    }
}

fn switched(profile: MeProfile, facilities: &[Facility], on: bool) -> MeProfile {
    facilities.iter().fold(profile, |profile, &facility| profile.with(facility, on))
}

impl From<Preset> for MeProfile {
    fn from(preset: Preset) -> Self {
        // Bytes 13 to 15: seven channels, and a screen of 12 rows and 40 columns.
        let mut numbers = [0; 15];
        numbers[12..].copy_from_slice(&[7 << 5, 12, 40]);
        let full = Self::new(&numbers).unwrap_or_default();
        let full = switched(switched(full, Facility::KNOWN, true), NEVER, false);
        let usual = switched(full.clone(), SECOND_CARD_AND_LOCAL_BEARERS, false);
        match preset {
            Preset::Full => full,
            Preset::Minimal => switched(Self::default(), MINIMAL, true),
            Preset::Smartphone => {
                switched(usual, &[Facility::RUN_AT_COMMAND, Facility::TCP_SERVER], false)
            }
            Preset::Iot => {
                let modem = switched(usual, NEEDS_A_USER, false);
                switched(modem, &[Facility::NO_DISPLAY, Facility::NO_KEYPAD], true)
            }
        }
    }
}
