//! Who holds which channel and which declared service. The terminal's responses decide that.

use stkit_api::host::AppletId;
use stkit_api::wire::object::{ChannelId, ChannelState, Link, ServiceId};
use stkit_api::wire::{Tag, Tlvs};

use super::Registry;
use crate::Unheard;

#[derive(Default)]
pub(crate) struct ChannelUse {
    server: bool,
    dropped: bool,
}

#[derive(Default)]
pub(crate) struct ServiceUse {
    pub declared: bool,
}

/// What a command changes in the registry if the terminal performs it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Effect {
    #[default]
    None,
    Open {
        server: bool,
    },
    Close {
        channel: ChannelId,
        keep_listening: bool,
    },
    Declare {
        service: ServiceId,
        add: bool,
    },
}

impl Registry {
    /// Applies the effect of a command that the terminal has performed.
    pub(crate) fn apply(&mut self, applet: AppletId, effect: Effect, response: &[u8]) {
        match effect {
            Effect::None => {}
            // CHN-1.
            Effect::Open { server } => {
                if let Some(&[status, ..]) = Tlvs::new(response).first(Tag::CHANNEL_STATUS) {
                    let channel = ChannelId::in_status(status);
                    self.channels.assign(channel.0, applet, ChannelUse { server, dropped: false });
                }
            }
            // CHN-5, CHN-9.
            Effect::Close { channel, keep_listening } => {
                let is_server = self.channels.get(channel.0).is_some_and(|(_, how)| how.server);
                if !(is_server && keep_listening) {
                    self.channels.release(channel.0, applet);
                }
            }
            // SVC-3, SVC-4. A nested triggering may have released the identifier meanwhile.
            Effect::Declare { service, add } => {
                if self.services.owner(service.0) == Some(applet) {
                    self.services.assign(service.0, applet, ServiceUse { declared: add });
                }
            }
        }
    }

    /// CHN-6, CHN-10: once the link has dropped, only the news that it is up again reaches the owner.
    pub(crate) fn channel_owner(
        &self,
        id: ChannelId,
        is_up_again: bool,
    ) -> Result<AppletId, Unheard> {
        match self.channels.get(id.0) {
            Some((_, how)) if how.dropped && !is_up_again => Err(Unheard::DroppedLink(id)),
            Some((owner, _)) => Ok(*owner),
            None => Err(Unheard::FreeChannel(id)),
        }
    }

    pub(crate) fn note_link(&mut self, state: ChannelState) {
        if let Some(channel) = self.channels.use_mut(state.channel.0) {
            channel.dropped = state.link == Link::CLOSED;
        }
    }

    pub(crate) fn service_owner(&self, id: ServiceId) -> Result<AppletId, Unheard> {
        let declared = self.services.get(id.0).filter(|(_, how)| how.declared);
        declared.map(|(owner, _)| *owner).ok_or(Unheard::UndeclaredService(id))
    }
}
