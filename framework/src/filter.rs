//! The command filter (GSM 03.19 §6.4). It reads the final bytes, however they were written.
//!
//! Terminals differ in what they make of an odd list: one takes the first of two objects and
//! another the last, one skips padding and another gives up. So a command that the framework guards
//! has to be plain enough to have one reading.

use stkit_api::host::AppletId;
use stkit_api::wire::object::{ChannelId, CommandType, Device, Protocol, ServiceId, TimerId};
use stkit_api::wire::{Tag, Tlv, Tlvs};

use crate::Forbidden;
use crate::registry::{Effect, Registry};

const fn is_guarded(command: CommandType) -> bool {
    use CommandType as C;
    matches!(
        command,
        C::SET_UP_MENU
            | C::SET_UP_EVENT_LIST
            | C::POLL_INTERVAL
            | C::POLLING_OFF
            | C::TIMER_MANAGEMENT
            | C::DECLARE_SERVICE
            | C::OPEN_CHANNEL
            | C::CLOSE_CHANNEL
            | C::RECEIVE_DATA
            | C::SEND_DATA
    )
}

/// Decides whether `applet` may send `list`, and what the registry does if the terminal performs it.
#[inline(always)]
pub(crate) fn check(
    registry: &Registry,
    applet: AppletId,
    list: &[u8],
) -> Result<Effect, Forbidden> {
    match *list {
        // What nearly every list is: details, devices, and plain objects of other kinds.
        [0x81, 3, _, command, _, 0x82, 2, _, _, ref rest @ ..]
            if !is_guarded(CommandType(command)) && is_all_content(rest) =>
        {
            Ok(Effect::None)
        }
        _ => check_closely(registry, applet, list),
    }
}

#[inline(always)]
fn is_all_content(mut objects: &[u8]) -> bool {
    loop {
        let (tag, len, rest) = match objects {
            [tag, len @ ..=0x7F, rest @ ..] | [tag, 0x81, len @ 0x80..=0xFF, rest @ ..] => {
                (tag, len, rest)
            }
            _ => return objects.is_empty(),
        };
        match rest.get(usize::from(*len)..) {
            Some(rest) if matches!(tag & 0x7F, 0x02..=0x7E) => objects = rest,
            _ => return false,
        }
    }
}

#[inline(never)]
fn check_closely(registry: &Registry, applet: AppletId, list: &[u8]) -> Result<Effect, Forbidden> {
    let (details, odd) = split_plain(list);
    match details.filter(|&(command, _)| is_guarded(command)) {
        Some((command, qualifier)) if odd.is_empty() => {
            check_guarded(registry, applet, list, command, qualifier)
        }
        Some((command, _)) => Err(Forbidden::Unclear(command)),
        None => match any_guarded_reading(odd) {
            Some(command) => Err(Forbidden::Unclear(command)),
            // FLT-6.
            None => Ok(Effect::None),
        },
    }
}

/// Reads as far as all terminals agree. Returns the type and qualifier if they were in that part,
/// and the rest: from the first object that is not plain, or that is a second command details.
fn split_plain(list: &[u8]) -> (Option<(CommandType, u8)>, &[u8]) {
    let (mut details, mut end) = (None, 0);
    for tlv in Tlvs::new(list).map_while(Result::ok).take_while(is_plain) {
        if tlv.tag == Tag::COMMAND_DETAILS {
            let (None, &[_, command, qualifier]) = (details, tlv.value) else { break };
            details = Some((CommandType(command), qualifier));
        }
        end = tlv.end();
    }
    (details, &list[end..])
}

/// Tags `00` and `FF` pass for padding, and only later terminals know three-byte tags.
#[inline]
fn is_plain(tlv: &Tlv<'_>) -> bool {
    matches!(tlv.tag.0, 0x01..=0x7E) && tlv.has_shortest_length()
}

/// Looks for the details of a guarded command at every offset, with every coding of tag and length.
#[inline]
fn any_guarded_reading(odd: &[u8]) -> Option<CommandType> {
    (0..odd.len()).find_map(|offset| {
        let [0x01 | 0x81, length, rest @ ..] = &odd[offset..] else { return None };
        // From 81 up, that byte counts the bytes of the length, unless a terminal takes it for the
        // length itself.
        let values = [rest.get(length.saturating_sub(0x80).into()..), Some(rest)];
        // The command's number comes before its type.
        let types = values.into_iter().filter_map(|value| value?.get(1));
        types.map(|&code| CommandType(code)).find(|&command| is_guarded(command))
    })
}

fn check_guarded(
    registry: &Registry,
    applet: AppletId,
    list: &[u8],
    command: CommandType,
    qualifier: u8,
) -> Result<Effect, Forbidden> {
    // The byte at `index` of the object that decides. Copies of the object have to agree on it.
    let deciding = |tag, index: usize| {
        let mut bytes = Tlvs::new(list).tagged(tag).map(|tlv| tlv.value.get(index).copied());
        let first = bytes.next().flatten();
        first.filter(|_| bytes.all(|byte| byte == first)).ok_or(Forbidden::Unclear(command))
    };
    let first_bit = qualifier & 1 == 1;
    match command {
        // FLT-2.
        CommandType::TIMER_MANAGEMENT => match TimerId(deciding(Tag::TIMER_IDENTIFIER, 0)?) {
            timer if registry.timers.owner(timer.0) == Some(applet) => Ok(Effect::None),
            timer => Err(Forbidden::Timer(timer)),
        },
        // FLT-3.
        CommandType::SEND_DATA | CommandType::RECEIVE_DATA | CommandType::CLOSE_CHANNEL => {
            let device = Device(deciding(Tag::DEVICE_IDENTITIES, 1)?);
            let owned =
                ChannelId::of(device).filter(|id| registry.channels.owner(id.0) == Some(applet));
            let channel = owned.ok_or(Forbidden::Channel(device))?;
            Ok(match command {
                CommandType::CLOSE_CHANNEL => Effect::Close { channel, keep_listening: first_bit },
                _ => Effect::None,
            })
        }
        // FLT-4.
        CommandType::OPEN_CHANNEL => {
            let quota = registry.applet(applet).parameters.channels;
            if !registry.channels.is_below(applet, quota) {
                return Err(Forbidden::ChannelQuota(quota));
            }
            // SVC-2. A local bearer names the service whose caller it takes (TS 102 223 §8.52).
            for bearer in Tlvs::new(list).tagged(Tag::BEARER_DESCRIPTION) {
                if let &[0x04..=0x07 | 0x10, service @ ..=0xFE, ..] = bearer.value
                    && registry.services.owner(service) != Some(applet)
                {
                    return Err(Forbidden::Service(ServiceId(service)));
                }
            }
            Ok(Effect::Open {
                server: deciding(Tag::TRANSPORT_LEVEL, 0) == Ok(Protocol::TCP_SERVER.0),
            })
        }
        // SVC-2.
        CommandType::DECLARE_SERVICE => match ServiceId(deciding(Tag::SERVICE_RECORD, 1)?) {
            service if registry.services.owner(service.0) == Some(applet) => {
                Ok(Effect::Declare { service, add: !first_bit })
            }
            service => Err(Forbidden::Service(service)),
        },
        // FLT-1.
        _ => Err(Forbidden::SystemCommand(command)),
    }
}
