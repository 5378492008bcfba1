//! ENVELOPE: from its receivers to its response.

use alloc::rc::Rc;

use stkit_api::handler::Acknowledgement;
use stkit_api::host::RawEnvelope;
use stkit_api::wire::apdu::{Class, Status};
use stkit_api::wire::envelope::EnvelopeType;
use stkit_api::wire::object::ItemId;
use stkit_api::wire::split_ber;
use stkit_api::{Event, Facility};

use super::Card;
use super::messages::Way;
use super::reply::Reply;
use crate::refusal::Refusal;
use crate::registry::Receivers;
use crate::request::Manner;
use crate::route::Subject;
use crate::{Observation, Unheard, availability};

impl Card {
    #[inline(always)]
    pub(super) fn envelope(&mut self, envelope: &[u8], manner: Manner) -> Result<Reply, Refusal> {
        // A plain menu selection has one layout, and no response (TS 102 223 §7.2.1).
        let [0xD3, 7, 0x02 | 0x82, 2, _, _, 0x10 | 0x90, 1, item] = *envelope else {
            return self.any_envelope(envelope, manner);
        };
        let subject = Subject::Item { id: ItemId(item), help: false };
        self.dispatch(subject, EnvelopeType::MENU_SELECTION, &envelope[2..]).map(|()| Reply::EMPTY)
    }

    #[inline(never)]
    fn any_envelope(&mut self, envelope: &[u8], manner: Manner) -> Result<Reply, Refusal> {
        let (tag, list) = split_ber(envelope).map_err(|_| Refusal::MALFORMED)?;
        let tag = EnvelopeType(tag);
        match (Subject::of(tag, list)?, tag) {
            (_, EnvelopeType::SMS_PP_DOWNLOAD) => self.short_message(list, Way::Envelope)?,
            (_, EnvelopeType::CELL_BROADCAST_DOWNLOAD) => self.broadcast(list)?,
            (subject, _) => self.dispatch(subject, tag, list)?,
        }
        let is_answered = self.runtime.posted.borrow().is_some();
        Ok(if is_answered { self.respond(tag, manner) } else { Reply::EMPTY })
    }

    /// Triggers the applets that an envelope is for, or says why there are none (TRG-11).
    #[inline(always)]
    pub(super) fn dispatch(
        &mut self,
        subject: Subject,
        tag: EnvelopeType,
        list: &[u8],
    ) -> Result<(), Refusal> {
        let (event, receivers) = subject.route(&self.runtime.registry.borrow());
        let (event, receivers) = match (event, receivers) {
            (Some(event), Ok(receivers)) => (event, receivers),
            (_, Ok(_)) => return self.ignore(subject, None, None),
            (event, Err(why)) => return self.ignore(subject, event, Some(why)),
        };
        self.check_busy(Some(event), Some(receivers))?;
        subject.note(&self.runtime.registry);
        self.hand_over(event, receivers, tag, list);
        Ok(())
    }

    #[cold]
    fn ignore(
        &self,
        subject: Subject,
        event: Option<Event>,
        why: Option<Unheard>,
    ) -> Result<(), Refusal> {
        self.check_busy(event, None)?;
        subject.note(&self.runtime.registry);
        why.into_iter().for_each(|why| self.runtime.observe(|| Observation::Unheard(why)));
        Ok(())
    }

    /// BSY-1 to BSY-5. An event that has no row in Table 1 is an event download all the same.
    #[inline(always)]
    pub(super) fn check_busy(
        &self,
        event: Option<Event>,
        receivers: Option<Receivers>,
    ) -> Result<(), Refusal> {
        if self.is_idle() { Ok(()) } else { self.check_nested(event, receivers) }
    }

    fn check_nested(
        &self,
        event: Option<Event>,
        receivers: Option<Receivers>,
    ) -> Result<(), Refusal> {
        if event.is_some_and(|event| !availability::of(event).may_be_busy) {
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
        Err(Refusal::BUSY)
    }

    /// Triggers the receivers with this envelope.
    #[inline(always)]
    pub(super) fn hand_over(
        &mut self,
        event: Event,
        receivers: Receivers,
        tag: EnvelopeType,
        list: &[u8],
    ) {
        // REE-5: if a suspended applet still has the last envelope, this makes another.
        match Rc::get_mut(&mut self.envelope) {
            Some(kept) => {
                kept.tag = tag.0;
                if kept.list.len() != list.len() {
                    kept.list.resize(list.len(), 0);
                }
                kept.list.copy_from_slice(list);
            }
            None => self.envelope = Rc::new(RawEnvelope { tag: tag.0, list: list.into() }),
        }
        self.deliver(event, receivers, Some(self.envelope.clone()));
    }

    /// ERP-3 to ERP-8: answers with what has been posted.
    #[inline(never)]
    fn respond(&mut self, tag: EnvelopeType, manner: Manner) -> Reply {
        let Some((acknowledgement, data)) = self.runtime.posted.take() else { return Reply::EMPTY };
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
        reply.ending(status)
    }
}
