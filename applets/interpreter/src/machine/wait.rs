//! Submit, and the wait state (§4.2, §7.9.2).

use stkit_api::prelude::{CommandType, Event, GeneralResult};

use super::commands::CLEAR_AFTER_DELAY;
use super::{Flow, Machine};
use crate::code::{Tag, Tlv, attributes};
use crate::error::{ErrorCode, Result};
use crate::memory::Volatile;
use crate::transport::{Kind, Message};
use crate::{Cx, Value, limits};

/// Says which page is awaited. Only then does the card take packets in the middle of a session; at
/// other times it is busy, and the phone brings a push again later.
pub(crate) fn set_waiting(cx: &mut Cx, request: Option<u8>) -> stkit_api::Result<()> {
    let Volatile { awaited, reply, .. } = cx.transient();
    (*awaited, *reply) = (request, None);
    cx.registry().allow_nested(Event::FormattedSmsPpEnv, request.is_some());
    match request {
        Some(_) => cx.registry().set_event(Event::FirstCommandAfterSelect),
        None => cx.registry().clear_event(Event::FirstCommandAfterSelect),
    }
}

impl Machine<'_> {
    pub(super) async fn submit(&mut self, submit: &Tlv) -> Result<Flow> {
        let list = submit.list()?;
        let parameter = Tlv::new(
            Tag::SUBMIT_PARAMETER,
            self.substitute_marked(&list.need(Tag::SUBMIT_PARAMETER)?.value)?,
        );
        let referer =
            submit.has(attributes::SEND_REFERER).then(|| Tlv::new(Tag::PAGE_ID, &*self.page.id));
        let sent = Tlv {
            attributes: submit.attributes,
            ..Tlv::of(Tag::SUBMIT, &[], [parameter].into_iter().chain(referer))
        };
        if submit.has(attributes::NO_WAIT) {
            return self.transmit(Kind::Post, &sent).await.map(|()| Flow::Next);
        }
        let may_display = self.check_allowed(CommandType::DISPLAY_TEXT).is_ok();
        let text = match list.find(Tag::INLINE).filter(|_| may_display) {
            Some(text) => self.evaluate(text)?,
            None => Value::text(&self.cx.state().wait_text),
        };
        let request = self.cx.state().request_id.wrapping_add(1);
        self.cx.state_mut().request_id = request;
        // Before it is sent: the page may come before the terminal's last response does.
        set_waiting(self.cx, Some(request)).map_err(|_| ErrorCode::General)?;
        let transmitted = self.transmit(Kind::Request, &sent).await;
        self.waiting = Some(text);
        transmitted.map(|()| Flow::Again)
    }

    async fn transmit(&mut self, kind: Kind, submit: &Tlv) -> Result<()> {
        let (memory, tlv) = (self.cx.state(), submit.encode());
        let data = Message { kind, request: memory.request_id, tlv }.encode();
        let parts = self.cx.key_set().and_then(|keys| self.cx.secure(keys, &memory.gateway, &data));
        for part in parts.map_err(|_| ErrorCode::Transmission)? {
            self.count_command();
            // An empty alpha identifier keeps the phone from announcing each part.
            self.cx.send(part.alpha("")).await.map_err(|_| ErrorCode::Transmission)?;
        }
        Ok(())
    }

    /// Keeps the session alive until the page has come, or the user does something.
    pub(super) async fn wait(&mut self, text: Value) -> Result<Flow> {
        self.waiting = Some(text.clone());
        for _ in 0..limits::WAIT_TEXTS {
            if let Some(page) = self.cx.transient::<Volatile>().reply.take() {
                return self.enter_received(&page);
            }
            match self.display(&text, CLEAR_AFTER_DELAY).await? {
                result if result.is_success() || result == GeneralResult::NO_RESPONSE => {}
                result => return Ok(Flow::Result(result, None)),
            }
        }
        let page = self.cx.transient::<Volatile>().reply.take();
        self.enter_received(&page.ok_or(ErrorCode::Transmission)?)
    }
}
