//! Commands that talk to the user.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::wire::object::*;

commands! {
    /// Shows a text (TS 102 223 §6.4.1).
    DisplayText<'a> = DISPLAY_TEXT to DISPLAY
    qualifier {
        /// Show it even if the screen is in use.
        high_priority: bool & 0x01,
        /// Keep it until the user clears it, and not just for a short while.
        wait_for_user: bool & 0x80,
    }
    objects {
        /// The text: up to 239 characters unpacked, 273 packed or 119 in UCS2.
        must text: Text<'a> = TEXT_STRING,
        /// An icon to go with it.
        may icon: Icon = ICON,
        /// Answer at once, and leave the text on the screen.
        flag immediate_response: () = IMMEDIATE_RESPONSE,
        /// How long to show it.
        may duration: Interval = DURATION,
        /// The look of the text.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Asks for one key (TS 102 223 §6.4.2).
    GetInkey<'a> = GET_INKEY to TERMINAL
    qualifier {
        /// Accept any character, and not just `0`-`9`, `*`, `#` and `+`.
        any_character: bool & 0x01,
        /// Accept characters outside the default alphabet.
        ucs2: bool & 0x02,
        /// Ask for yes or no, in the terminal's own way.
        yes_or_no: bool & 0x04,
        /// Answer on the key press, without a confirmation.
        immediate: bool & 0x08,
        /// Offer help.
        help: bool & 0x80,
    }
    objects {
        /// The question.
        must text: Text<'a> = TEXT_STRING,
        /// An icon to go with it.
        may icon: Icon = ICON,
        /// How long to wait.
        may duration: Interval = DURATION,
        /// The look of the question.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Asks for a line of text (TS 102 223 §6.4.3).
    GetInput<'a> = GET_INPUT to TERMINAL
    qualifier {
        /// Accept any character, and not just `0`-`9`, `*`, `#` and `+`.
        any_character: bool & 0x01,
        /// Accept characters outside the default alphabet.
        ucs2: bool & 0x02,
        /// Do not show what is typed. It can then only be `0`-`9`, `*` and `#`.
        hidden: bool & 0x04,
        /// Have the answer packed.
        packed: bool & 0x08,
        /// Offer help.
        help: bool & 0x80,
    }
    objects {
        /// The question.
        must text: Text<'a> = TEXT_STRING,
        /// How long the answer may be.
        must length: ResponseLength = RESPONSE_LENGTH,
        /// An answer for the user to accept or edit.
        may default_text: Text<'a> = DEFAULT_TEXT,
        /// An icon to go with the question.
        may icon: Icon = ICON,
        /// The look of the question.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
        /// How long to wait.
        may duration: Interval = DURATION,
    }

    /// Asks the user to pick from a list (TS 102 223 §6.4.9).
    SelectItem<'a> = SELECT_ITEM to TERMINAL
    qualifier {
        /// What kind of list it is.
        presentation: Presentation & 0x03,
        /// Prefer soft keys.
        soft_keys: bool & 0x04,
        /// Offer help.
        help: bool & 0x80,
    }
    objects {
        /// The title.
        may title: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The choices: one at least.
        many items: Item<'a> = ITEM,
        /// The command that each choice leads to.
        may next_actions: Vec<CommandType> = NEXT_ACTIONS,
        /// The choice to start on.
        may default_item: ItemId = ITEM_IDENTIFIER,
        /// An icon for the title.
        may icon: Icon = ICON,
        /// An icon for each choice.
        may item_icons: ItemIcons = ITEM_ICONS,
        /// The look of the title.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The look of each choice.
        may item_attributes: Vec<TextAttribute> = ITEM_TEXT_ATTRIBUTES,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Gives the terminal the card's menu (TS 102 223 §6.4.8). Only the framework may send it.
    SetUpMenu<'a> = SET_UP_MENU to TERMINAL
    qualifier {
        /// Prefer soft keys.
        soft_keys: bool & 0x01,
        /// Offer help.
        help: bool & 0x80,
    }
    objects {
        /// The title.
        must title: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The entries. A single `None` removes the menu.
        many items: Option<Item<'a>> = ITEM,
        /// The command that each entry leads to.
        may next_actions: Vec<CommandType> = NEXT_ACTIONS,
        /// An icon for the title.
        may icon: Icon = ICON,
        /// An icon for each entry.
        may item_icons: ItemIcons = ITEM_ICONS,
        /// The look of the title.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The look of each entry.
        may item_attributes: Vec<TextAttribute> = ITEM_TEXT_ATTRIBUTES,
    }

    /// Plays a tone (TS 102 223 §6.4.5).
    PlayTone<'a> = PLAY_TONE to EARPIECE
    qualifier {
        /// Vibrate as well.
        vibrate: bool & 0x01,
    }
    objects {
        /// What to show meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The tone; a beep if there is none.
        may tone: Tone = TONE,
        /// How long to play it.
        may duration: Interval = DURATION,
        /// An icon to go with the text.
        may icon: Icon = ICON,
        /// The look of the text.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Puts a text on the idle screen (TS 102 223 §6.4.22).
    SetUpIdleModeText<'a> = SET_UP_IDLE_MODE_TEXT to TERMINAL
    qualifier {}
    objects {
        /// The text. An empty one removes it.
        must text: Text<'a> = TEXT_STRING,
        /// An icon to go with it.
        may icon: Icon = ICON,
        /// The look of the text.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }
}

codes! {
    /// What kind of list a [`SelectItem`] is.
    Presentation {
        0x00 UNSPECIFIED "any presentation",
        0x01 VALUES "a choice of values",
        0x03 NAVIGATION "a choice of ways to go",
    }
}

impl<'a> DisplayText<'a> {
    /// A text that stays until the user clears it.
    #[inline]
    pub fn new(text: impl Into<Text<'a>>) -> Self {
        Self::brief(text).wait_for_user()
    }

    /// A text that goes away by itself.
    #[inline]
    pub fn brief(text: impl Into<Text<'a>>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl<'a> GetInkey<'a> {
    /// Asks for any character of the default alphabet.
    pub fn new(text: impl Into<Text<'a>>) -> Self {
        Self { text: text.into(), any_character: true, ..Self::default() }
    }

    /// Accept only `0`-`9`, `*`, `#` and `+`.
    #[must_use]
    pub fn digits(self) -> Self {
        Self { any_character: false, ..self }
    }
}

impl<'a> GetInput<'a> {
    /// Asks for text of any length, in the default alphabet.
    pub fn new(text: impl Into<Text<'a>>) -> Self {
        Self { text: text.into(), any_character: true, ..Self::default() }.length(0..=255)
    }

    /// How many characters the answer may have.
    #[must_use]
    pub fn length(self, length: RangeInclusive<u8>) -> Self {
        Self { length: ResponseLength { min: *length.start(), max: *length.end() }, ..self }
    }

    /// Accept only `0`-`9`, `*`, `#` and `+`.
    #[must_use]
    pub fn digits(self) -> Self {
        Self { any_character: false, ..self }
    }
}

impl<'a> SelectItem<'a> {
    /// A list whose items are numbered from 1.
    pub fn new(
        title: impl Into<Alpha<'a>>,
        items: impl IntoIterator<Item: Into<Alpha<'a>>>,
    ) -> Self {
        // More than 255 items are more than a command holds, so the excess is not lost unnoticed.
        let numbered = items.into_iter().zip(1..=255);
        numbered.fold(Self::default().title(title), |list, (text, id)| list.item(ItemId(id), text))
    }

    /// Adds an item with an identifier of your choice.
    #[must_use]
    pub fn item(mut self, id: ItemId, text: impl Into<Alpha<'a>>) -> Self {
        self.items.push(Item { id, text: text.into() });
        self
    }
}

impl PlayTone<'_> {
    /// Plays this tone.
    pub fn new(tone: Tone) -> Self {
        Self::default().tone(tone)
    }
}

impl<'a> SetUpIdleModeText<'a> {
    /// Puts up this text, or with `""` takes the old one down.
    pub fn new(text: impl Into<Text<'a>>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}
