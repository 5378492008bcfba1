//! ENVELOPE: from its receivers to its response.

use alloc::{borrow::ToOwned, rc::Rc};

use stkit_api::handler::Acknowledgement;
use stkit_api::host::RawEnvelope;
use stkit_api::wire::apdu::{Class, Status};
use stkit_api::wire::envelope::EnvelopeType;
use stkit_api::wire::split_ber;
use stkit_api::{Event, Facility};

use super::Card;
use super::messages::Way;
use super::reply::Reply;
use crate::refusal::Refusal;
use crate::registry::Receivers;
use crate::request::Manner;
use crate::route::Subject;
use crate::runtime::Posted;
use crate::{Observation, Unheard, availability};

impl Card {
    #[inline]
    pub(super) fn envelope(&mut self, envelope: &[u8], manner: Manner) -> Result<Reply, Refusal> {
        let (tag, list) = split_ber(envelope).map_err(|_| Refusal::Malformed)?;
        let tag = EnvelopeType(tag);
        let subject = Subject::of(tag, list)?;
        let posted = match tag {
            EnvelopeType::SMS_PP_DOWNLOAD => self.short_message(list, Way::Envelope)?,
            EnvelopeType::CELL_BROADCAST_DOWNLOAD => self.broadcast(list)?,
            _ => self.dispatch(subject, tag, list)?,
        };
        Ok(posted.map_or(Reply::EMPTY, |posted| self.respond(tag, posted, manner)))
    }

    /// Triggers the applets that an envelope is for, and returns what they posted.
    #[inline]
    pub(super) fn dispatch(
        &mut self,
        subject: Subject,
        tag: EnvelopeType,
        list: &[u8],
    ) -> Result<Option<Posted>, Refusal> {
        let (event, receivers) = subject.route(&self.runtime.registry.borrow());
        self.check_busy(event, receivers.as_ref().ok())?;
        subject.note(&mut self.runtime.registry.borrow_mut());
        self.hand_over(event, receivers, tag, list);
        Ok(self.runtime.posted.take())
    }

    /// BSY-1 to BSY-5. An event that has no row in Table 1 is an event download all the same.
    #[inline]
    pub(super) fn check_busy(
        &self,
        event: Option<Event>,
        receivers: Option<&Receivers>,
    ) -> Result<(), Refusal> {
        if self.is_idle() || event.is_some_and(|event| !availability::of(event).may_be_busy) {
            return Ok(());
        }
        let registry = self.runtime.registry.borrow();
        if receivers
            .zip(event)
            .is_some_and(|(receivers, event)| registry.all_allow_nested(receivers, event))
        {
            return Ok(());
        }
        self.runtime.observe(|| Observation::Unheard(Unheard::Busy));
        Err(Refusal::Busy)
    }

    /// Triggers the receivers with this envelope, or says why there are none (TRG-11).
    #[inline]
    pub(super) fn hand_over(
        &mut self,
        event: Option<Event>,
        receivers: Result<Receivers, Unheard>,
        tag: EnvelopeType,
        list: &[u8],
    ) {
        match (event, receivers) {
            (Some(event), Ok(receivers)) => {
                // REE-5: if a suspended applet still has the last envelope, this makes another.
                let RawEnvelope { tag: kept_tag, list: kept_list } =
                    Rc::make_mut(&mut self.envelope);
                *kept_tag = tag.0;
                list.clone_into(kept_list);
                self.deliver(event, receivers, Some(self.envelope.clone()));
            }
            (_, Err(reason)) => self.runtime.observe(|| Observation::Unheard(reason)),
            (None, Ok(_)) => {}
        }
    }

    /// ERP-3 to ERP-8.
    fn respond(
        &mut self,
        tag: EnvelopeType,
        (acknowledgement, data): Posted,
        manner: Manner,
    ) -> Reply {
        let can_fail = match manner.class {
            Class::Sim => {
                let profile = self.runtime.profile.borrow();
                let is_known =
                    profile.as_ref().is_some_and(|known| known.check(Facility::DOWNLOAD_ERROR));
                tag == EnvelopeType::SMS_PP_DOWNLOAD && is_known
            }
            Class::Uicc => {
                !matches!(tag, EnvelopeType::CALL_CONTROL | EnvelopeType::MO_SMS_CONTROL)
            }
        };
        let reply = self.out.offer(&data, manner);
        if acknowledgement == Acknowledgement::Ack || !can_fail {
            return reply;
        }
        let status = match manner.class {
            Class::Sim => Status::new(0x9E, data.len() as u8),
            Class::Uicc => Status(0x6200),
        };
        Reply { status: Some(status), ..reply }
    }
}
