//! What a terminal checks beyond the presence of mandatory objects.

use super::{ProactiveCommand, RefreshMode, TimerAction};
use crate::wire::object::{GeneralResult, Icon, OtherAddress, Protocol};
use crate::wire::sms::{Body, MAX_USER_DATA, Tpdu};
use crate::wire::{DecodeError, Tag};

impl DecodeError {
    /// The result that a terminal gives a command with this fault (TS 102 223 §6.10).
    pub const fn general_result(self) -> GeneralResult {
        match self {
            Self::UnknownType(_) => GeneralResult::TYPE_NOT_UNDERSTOOD,
            Self::Missing(_) => GeneralResult::VALUES_MISSING,
            _ => GeneralResult::DATA_NOT_UNDERSTOOD,
        }
    }
}

fn needs(present: bool, tag: Tag) -> Result<(), DecodeError> {
    if present { Ok(()) } else { Err(DecodeError::Missing(tag.label())) }
}

fn holds(condition: bool, rule: &'static str) -> Result<(), DecodeError> {
    if condition { Ok(()) } else { Err(DecodeError::Inconsistent(rule)) }
}

/// TS 102 223 §6.5.4.
fn labelled(icon: Option<Icon>, text: Option<&str>) -> Result<(), DecodeError> {
    let has_text = text.is_some_and(|text| !text.is_empty());
    holds(icon.is_none() || has_text, "an icon needs a text to go with it")
}

impl ProactiveCommand {
    /// Checks that each icon has a text (TS 102 223 §6.5.4).
    ///
    /// [`decode`](Self::decode) does this for every command but SEND SS and SEND USSD. Those are
    /// still read, as other decoders read them, and left for the terminal to refuse.
    pub fn check_icons(&self) -> Result<(), DecodeError> {
        macro_rules! check {
            ($($text:ident),*; $($alpha:ident),*) => {
                match self {
                    $(Self::$text(command) => labelled(command.icon, Some(&command.text)),)*
                    $(Self::$alpha(command) => labelled(command.icon, command.alpha.as_deref()),)*
                    Self::SetUpMenu(menu) => labelled(menu.icon, Some(&menu.title)),
                    Self::SelectItem(list) => labelled(list.icon, list.title.as_deref()),
                    Self::SetUpCall(call) => {
                        labelled(call.confirmation_icon, call.confirmation.as_deref())?;
                        labelled(call.icon, call.alpha.as_deref())
                    }
                    _ => Ok(()),
                }
            };
        }
        check!(
            DisplayText, GetInkey, GetInput, SetUpIdleModeText;
            Refresh, SendSs, SendUssd, SendShortMessage, SendDtmf, LaunchBrowser, PlayTone,
            RunAtCommand, OpenChannel, CloseChannel, ReceiveData, SendData, ServiceSearch,
            GetServiceInformation
        )
    }

    pub(super) fn check(&self) -> Result<(), DecodeError> {
        match self {
            Self::SendSs(_) | Self::SendUssd(_) => return Ok(()),
            Self::SelectItem(list) => needs(!list.items.is_empty(), Tag::ITEM)?,
            Self::SetUpMenu(menu) => {
                needs(!menu.items.is_empty(), Tag::ITEM)?;
                let alone = menu.items.len() == 1 || menu.items.iter().all(Option::is_some);
                holds(alone, "an empty item removes the menu, so it has to be the only one")?;
            }
            Self::GetInput(input) => {
                holds(input.length.min <= input.length.max, "the least length exceeds the most")?;
            }
            Self::Refresh(refresh) => {
                let by_name =
                    matches!(refresh.mode, RefreshMode::FILES | RefreshMode::INIT_AND_FILES);
                needs(!by_name || refresh.files.is_some(), Tag::FILE_LIST)?;
            }
            Self::TimerManagement(timer) => {
                needs(
                    timer.action != TimerAction::START || timer.value.is_some(),
                    Tag::TIMER_VALUE,
                )?;
                holds((1..=8).contains(&timer.timer.0), "timers are numbered 1 to 8")?;
            }
            Self::LanguageNotification(notice) => {
                needs(!notice.specific || notice.language.is_some(), Tag::LANGUAGE)?;
            }
            Self::SendShortMessage(send) => {
                holds(
                    !matches!(send.tpdu, Tpdu::Deliver(_)),
                    "a terminal cannot send an SMS-DELIVER",
                )?;
                if let Some(content) = send.tpdu.content().filter(|_| !send.packing_required)
                    && let Body::Data(data) = &content.body
                {
                    let header = content.header.iter().map(|element| 2 + element.data.len());
                    let len = usize::from(!content.header.is_empty())
                        + header.sum::<usize>()
                        + data.len();
                    holds(len <= MAX_USER_DATA, "a short message holds 140 bytes of data")?;
                }
            }
            Self::OpenChannel(open) => {
                let protocol = open.transport.map(|transport| transport.protocol);
                let is_remote = matches!(protocol, Some(Protocol::TCP | Protocol::UDP));
                needs(
                    open.bearer.is_some() || protocol.is_some() && !is_remote,
                    Tag::BEARER_DESCRIPTION,
                )?;
                needs(
                    !is_remote || matches!(open.host, Some(OtherAddress(Some(_)))),
                    Tag::OTHER_ADDRESS,
                )?;
            }
            _ => {}
        }
        self.check_icons()
    }
}
