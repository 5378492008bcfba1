//! What the user sees, and what they may answer.

use std::fmt;

use stkit_api::wire::alphabet;
use stkit_api::wire::command::{ProactiveCommand, SetUpMenu};
use stkit_api::wire::object::{Alpha, Item, ItemId};

use crate::{Error, Result};

/// What is on the phone's screen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screen {
    /// What the phone is waiting for.
    pub prompt: Prompt,
    /// The text, the question, or the title of a list.
    pub text: String,
    /// The choices, in a menu or a list.
    pub items: Vec<Choice>,
    /// Whether the user can ask for help.
    pub has_help: bool,
}

/// An item of a menu or a list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// What the card calls it.
    pub id: ItemId,
    /// What the user reads.
    pub text: String,
}

/// What the phone is waiting for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prompt {
    /// Nothing: no dialogue is under way, and the screen has the card's menu, if there is one.
    #[default]
    Menu,
    /// That the user has read a text.
    Text,
    /// A choice from a list, which may start on a default.
    List(Option<ItemId>),
    /// A key, or a line of text.
    Input(InputRules),
    /// Yes or no.
    YesNo,
    /// The user's consent to a call, a page or a channel.
    Consent,
}

/// Which characters the user may type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Characters {
    /// `0`-`9`, `*`, `#`, and unless the input is hidden `+`.
    Digits,
    /// The default alphabet of GSM 03.38.
    Default,
    /// Any of UCS2.
    Ucs2,
}

/// What the user may type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputRules {
    /// Which characters.
    pub characters: Characters,
    /// The fewest.
    pub min: u8,
    /// The most.
    pub max: u8,
    /// The phone does not show them.
    pub hidden: bool,
    /// What is there to start with.
    pub default: String,
}

impl InputRules {
    /// Refuses what the keypad would not let the user enter.
    pub fn check(&self, text: &str) -> Result<()> {
        let is_allowed = |c: char| match self.characters {
            Characters::Digits => matches!(c, '0'..='9' | '*' | '#') || c == '+' && !self.hidden,
            Characters::Default => alphabet::is_default(c.encode_utf8(&mut [0; 4])),
            Characters::Ucs2 => u16::try_from(c).is_ok(),
        };
        if let Some(c) = text.chars().find(|&c| !is_allowed(c)) {
            return Err(Error::impossible(format!(
                "{c:?} cannot be typed: the card asks for {self}"
            )));
        }
        match text.chars().count() {
            len if (self.min.into()..=self.max.into()).contains(&len) => Ok(()),
            len => Err(Error::impossible(format!("the card asks for {self}, and not {len}"))),
        }
    }
}

impl fmt::Display for InputRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (0, 255) => {}
            (min, 255) => write!(f, "at least {min} ")?,
            (min, max) if min == max => write!(f, "{min} ")?,
            (min, max) => write!(f, "{min} to {max} ")?,
        }
        let plural = if self.max == 1 || (self.min, self.max) == (1, 255) { "" } else { "s" };
        match self.characters {
            Characters::Digits => write!(f, "digit{plural}"),
            Characters::Default => write!(f, "character{plural} of the GSM alphabet"),
            Characters::Ucs2 => write!(f, "character{plural}"),
        }
    }
}

fn characters(any: bool, ucs2: bool) -> Characters {
    match (any, ucs2) {
        (false, _) => Characters::Digits,
        (true, false) => Characters::Default,
        (true, true) => Characters::Ucs2,
    }
}

fn choices<'a>(items: impl IntoIterator<Item = &'a Item<'static>>) -> Vec<Choice> {
    items.into_iter().map(|item| Choice { id: item.id, text: item.text.to_string() }).collect()
}

impl Screen {
    fn new(prompt: Prompt, text: &str, has_help: bool) -> Self {
        Self { prompt, text: text.into(), items: Vec::new(), has_help }
    }

    pub(crate) fn of_menu(menu: &SetUpMenu<'static>) -> Self {
        match choices(menu.items.iter().flatten()) {
            items if items.is_empty() => Self::default(),
            items => Self { items, ..Self::new(Prompt::Menu, &menu.title, menu.help) },
        }
    }

    /// What a command shows, if it has to wait for the user.
    pub(crate) fn of(command: &ProactiveCommand) -> Option<Self> {
        use ProactiveCommand as C;
        let consent = |alpha: &Option<Alpha<'_>>| {
            let question = alpha.as_deref().filter(|question| !question.is_empty())?;
            Some(Self::new(Prompt::Consent, question, false))
        };
        Some(match command {
            C::DisplayText(show) => Self::new(Prompt::Text, &show.text, false),
            C::GetInkey(ask) if ask.yes_or_no => Self::new(Prompt::YesNo, &ask.text, ask.help),
            C::GetInkey(ask) => {
                let characters = characters(ask.any_character, ask.ucs2);
                let rules =
                    InputRules { characters, min: 1, max: 1, hidden: false, default: "".into() };
                Self::new(Prompt::Input(rules), &ask.text, ask.help)
            }
            C::GetInput(ask) => {
                let rules = InputRules {
                    // TS 102 223 §6.4.3: hidden entry is for digits only.
                    characters: characters(ask.any_character && !ask.hidden, ask.ucs2),
                    min: ask.length.min,
                    max: ask.length.max,
                    hidden: ask.hidden,
                    default: ask.default_text.as_deref().unwrap_or_default().into(),
                };
                Self::new(Prompt::Input(rules), &ask.text, ask.help)
            }
            C::SelectItem(list) => {
                let title = list.title.as_deref().unwrap_or_default();
                let default =
                    list.default_item.filter(|&id| list.items.iter().any(|item| item.id == id));
                let screen = Self::new(Prompt::List(default), title, list.help);
                Self { items: choices(&list.items), ..screen }
            }
            // TS 102 223 §6.4.13: a call always needs consent.
            C::SetUpCall(call) => consent(&call.confirmation).unwrap_or_else(|| {
                Self::new(Prompt::Consent, &format!("Call {}?", call.address), false)
            }),
            C::LaunchBrowser(launch) => consent(&launch.alpha)?,
            C::OpenChannel(open) => consent(&open.alpha)?,
            _ => return None,
        })
    }

    /// The item with this text, in any case if none has it exactly, or else with this number from 1.
    pub fn find(&self, item: &str) -> Option<&Choice> {
        let folded = |text: &str| text.trim().to_lowercase();
        let by_text =
            |same: &dyn Fn(&str) -> bool| self.items.iter().find(|choice| same(&choice.text));
        by_text(&|text| text == item)
            .or_else(|| by_text(&|text| folded(text) == folded(item)))
            .or_else(|| self.items.get(item.parse::<usize>().ok()?.checked_sub(1)?))
    }

    /// Why an action does not suit this screen.
    pub(crate) fn refuses(&self, action: &str) -> Error {
        Error::impossible(format!("cannot {action}: the screen shows {self}"))
    }
}

impl fmt::Display for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { text, .. } = self;
        let items: Vec<_> = self.items.iter().map(|choice| &choice.text).collect();
        match &self.prompt {
            Prompt::Menu if items.is_empty() => f.write_str("no menu and no dialogue"),
            Prompt::Menu => write!(f, "the card's menu, with {items:?}"),
            Prompt::Text => write!(f, "the text {text:?}"),
            Prompt::List(_) => write!(f, "the list {text:?}, with {items:?}"),
            Prompt::Input(rules) => write!(f, "{text:?}, which asks for {rules}"),
            Prompt::YesNo | Prompt::Consent => write!(f, "{text:?}, which asks for yes or no"),
        }
    }
}
