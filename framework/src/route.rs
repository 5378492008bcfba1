//! Which event an envelope is, and whom it is for. Each answer is a look-up in a table.

use core::cell::RefCell;

use stkit_api::Event;
use stkit_api::wire::envelope::EnvelopeType;
use stkit_api::wire::object::ServiceId;
use stkit_api::wire::object::{
    ChannelId, ChannelState, EventCode, ItemId, Link, ServiceRecord, TimerId,
};
use stkit_api::wire::{Tag, Tlvs, Value};

use crate::Unheard;
use crate::refusal::Refusal;
use crate::registry::{Receivers, Registry};

/// What decides an envelope's receivers.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    /// All who are registered.
    Event(Event),
    UnknownEvent(EventCode),
    Item {
        id: ItemId,
        help: bool,
    },
    Timer(TimerId),
    ChannelData(ChannelId),
    ChannelStatus(ChannelState),
    Service(ServiceId),
}

impl Subject {
    /// Reads an envelope, and refuses one that is malformed or lacks the object that routes it.
    #[inline(always)]
    pub(crate) fn of(tag: EnvelopeType, list: &[u8]) -> Result<Self, Refusal> {
        use EnvelopeType as E;
        if !(E::SMS_PP_DOWNLOAD..=E::TIMER_EXPIRATION).contains(&tag) {
            // TRG-9. Its content need not be TLVs.
            return Ok(Self::Event(Event::UnrecognizedEnvelope));
        }
        let mut help = false;
        for tlv in Tlvs::new(list) {
            help |= tlv.map_err(|_| Refusal::MALFORMED)?.tag == Tag::HELP_REQUEST;
        }
        Ok(match tag {
            E::MENU_SELECTION => Self::Item { id: get(list, Tag::ITEM_IDENTIFIER)?, help },
            E::TIMER_EXPIRATION => Self::Timer(get(list, Tag::TIMER_IDENTIFIER)?),
            E::CALL_CONTROL => Self::Event(Event::CallControl),
            E::MO_SMS_CONTROL => Self::Event(Event::MoSmsControl),
            E::SMS_PP_DOWNLOAD => Self::Event(Event::UnformattedSmsPpEnv),
            E::CELL_BROADCAST_DOWNLOAD => Self::Event(Event::UnformattedSmsCb),
            _ => Self::of_download(list)?,
        })
    }

    fn of_download(list: &[u8]) -> Result<Self, Refusal> {
        Ok(match get(list, Tag::EVENT_LIST)? {
            EventCode::DATA_AVAILABLE => {
                Self::ChannelData(ChannelId::in_status(get(list, Tag::CHANNEL_STATUS)?))
            }
            EventCode::CHANNEL_STATUS => Self::ChannelStatus(get(list, Tag::CHANNEL_STATUS)?),
            EventCode::LOCAL_CONNECTION => {
                Self::Service(get::<ServiceRecord>(list, Tag::SERVICE_RECORD)?.service)
            }
            code => Event::from_code(code).map_or(Self::UnknownEvent(code), Self::Event),
        })
    }

    /// The event, and the active applets that it goes to.
    #[inline(always)]
    pub(crate) fn route(self, registry: &Registry) -> (Option<Event>, Result<Receivers, Unheard>) {
        let (event, owner) = match self {
            Self::Event(event) => return (Some(event), registry.receivers(event)),
            Self::UnknownEvent(code) => return (None, Err(Unheard::UnknownEvent(code))),
            // TRG-4, TRG-5.
            Self::Item { id, help: false } => {
                (Event::MenuSelection, registry.menu.owner(id, false))
            }
            Self::Item { id, help: true } => {
                (Event::MenuSelectionHelpRequest, registry.menu.owner(id, true))
            }
            // TMR-3.
            Self::Timer(id) => {
                (Event::TimerExpiration, registry.timers.owner(id.0).ok_or(Unheard::FreeTimer(id)))
            }
            // CHN-3, CHN-6.
            Self::ChannelData(id) => (Event::DataAvailable, registry.channel_owner(id, false)),
            Self::ChannelStatus(state) => {
                let is_up = state.link != Link::CLOSED;
                (Event::ChannelStatus, registry.channel_owner(state.channel, is_up))
            }
            // SVC-3.
            Self::Service(id) => (Event::LocalConnection, registry.service_owner(id)),
        };
        match owner {
            Ok(owner) => (Some(event), registry.receiver(owner, event)),
            Err(why) => (Some(event), Err(why)),
        }
    }

    /// Records what the terminal has reported, once the card has accepted the envelope.
    #[inline(always)]
    pub(crate) fn note(self, registry: &RefCell<Registry>) {
        match self {
            Self::ChannelStatus(state) => registry.borrow_mut().note_link(state),
            Self::Event(event) => registry.borrow_mut().note_report(event),
            _ => {}
        }
    }
}

#[inline]
fn get<T: Value>(list: &[u8], tag: Tag) -> Result<T, Refusal> {
    Tlvs::new(list).first(tag).and_then(T::from_bytes).ok_or(Refusal::MALFORMED)
}
