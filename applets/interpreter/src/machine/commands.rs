//! Proactive commands: those of three byte codes, and the interpreter's own (§8.9, §8.13, §8.14).

use alloc::vec::Vec;

use stkit_api::prelude::{
    CommandType, Device, EditHandler, Error, Facility, GeneralResult, Tag as Object,
};
use stkit_api::prelude::{ToolkitError, ViewHandler};
use stkit_api::wire::Tlvs;

use super::{Flow, Machine, Origin};
use crate::code::{Conversion, Tag, Tlv, attributes, counted, take, take_counted};
use crate::error::{ErrorCode, Result};
use crate::{Value, ValueType, limits};

/// Qualifiers of DISPLAY TEXT, both with high priority.
pub(super) const WAIT_FOR_USER: u8 = 0x81;
pub(super) const CLEAR_AFTER_DELAY: u8 = 0x01;
/// The most bytes of text in one DISPLAY TEXT that are whole characters of UCS2.
const MAX_TEXT: usize = 238;
/// The bytes of a command's objects, after its details and its device identities.
const MAX_OBJECTS: usize = 244;

impl Machine<'_> {
    /// The issuer's lists apply to what a page asks for, and not to the interpreter's own commands.
    pub(super) fn check_allowed(&self, command: CommandType) -> Result<()> {
        let memory = self.cx.state();
        let is_allowed = memory.commands.as_ref().is_none_or(|allowed| allowed.contains(&command))
            && (self.origin == Origin::Local || memory.push_commands.contains(&command));
        if is_allowed { Ok(()) } else { Err(ErrorCode::CommandNotAllowed) }
    }

    async fn send(
        &mut self,
        command: CommandType,
        qualifier: u8,
        to: Device,
        objects: &[(Object, Vec<u8>)],
    ) -> Result<GeneralResult> {
        let sent = async {
            let mut handler = self.cx.proactive()?;
            handler.init(command, qualifier, to);
            objects.iter().try_for_each(|(tag, value)| handler.append_tlv(*tag, value))?;
            handler.send().await
        };
        let result =
            sent.await.map_err(|error: Error| match error == ToolkitError::CommandNotAllowed {
                true => ErrorCode::CommandNotAllowed,
                false => ErrorCode::CommandFailed,
            });
        self.count_command();
        let waits_for_user = match command {
            // With "immediate response" the terminal answers for the user.
            CommandType::DISPLAY_TEXT => qualifier & 0x80 != 0 && objects.len() == 1,
            _ => matches!(
                command,
                CommandType::GET_INKEY | CommandType::GET_INPUT | CommandType::SELECT_ITEM
            ),
        };
        if waits_for_user
            && result.is_ok_and(|result| {
                result.is_success() || matches!(result, GeneralResult::BACK | GeneralResult::HELP)
            })
        {
            self.steps = 0;
        }
        result
    }

    pub(super) fn count_command(&mut self) {
        (self.steps, self.silent_steps) = (self.steps + limits::STEPS_PER_COMMAND, 0);
        self.has_sent = true;
    }

    pub(super) async fn more_time(&mut self) {
        self.silent_steps = 0;
        if self.cx.profile().is_ok_and(|profile| profile.check(Facility::MORE_TIME)) {
            self.send(CommandType::MORE_TIME, 0, Device::TERMINAL, &[]).await.ok();
        }
    }

    /// A text that is too long for one command is shown in several.
    pub(super) async fn display(&mut self, text: &Value, qualifier: u8) -> Result<GeneralResult> {
        let is_long = text.bytes.len() > MAX_TEXT + usize::from(text.kind != ValueType::Ucs2);
        let mut rest = if is_long && text.kind == ValueType::Packed {
            Value::text(&text.to_text())
        } else {
            text.clone()
        };
        loop {
            let len = if is_long { screenful(&rest) } else { rest.bytes.len() };
            let part = Value { kind: rest.kind, bytes: rest.bytes.drain(..len).collect() };
            let objects = [(Object::TEXT_STRING.required(), part.to_text_string())];
            let result =
                self.send(CommandType::DISPLAY_TEXT, qualifier, Device::DISPLAY, &objects).await?;
            if rest.bytes.is_empty() || !result.is_success() {
                return Ok(result);
            }
        }
    }

    /// Offers Inline Values as items, and returns the result with the place of the one that was chosen.
    pub(super) async fn select(
        &mut self,
        title: Option<&Tlv>,
        items: impl Iterator<Item = &Tlv>,
        qualifier: u8,
    ) -> Result<(GeneralResult, Option<usize>)> {
        let mut alpha = |text| {
            Conversion::Alpha.apply(&[self.evaluate(text)?]).map_err(|_| ErrorCode::CommandFailed)
        };
        let mut objects = Vec::from_iter(
            title
                .map(&mut alpha)
                .transpose()?
                .map(|title| (Object::ALPHA_IDENTIFIER.required(), title)),
        );
        let first = objects.len();
        for (item, id) in items.zip(1..=u8::MAX) {
            objects.push((Object::ITEM.required(), [&[id], &alpha(item)?[..]].concat()));
        }
        let result =
            self.send(CommandType::SELECT_ITEM, qualifier, Device::TERMINAL, &objects).await?;
        if !result.is_success() {
            return Ok((result, None));
        }
        let id = self.cx.proactive_response().and_then(|response| response.item_identifier());
        let index = id
            .ok()
            .and_then(|id| usize::from(id.0).checked_sub(1))
            .filter(|index| first + index < objects.len());
        Ok((result, Some(index.ok_or(ErrorCode::CommandFailed)?)))
    }

    /// §8.13.
    pub(super) async fn display_text(&mut self, code: &Tlv) -> Result<Flow> {
        self.check_allowed(CommandType::DISPLAY_TEXT)?;
        let text = self.evaluate(code.list()?.need(Tag::INLINE)?)?;
        let result = self
            .display(&text, if code.has(1) { CLEAR_AFTER_DELAY } else { WAIT_FOR_USER })
            .await?;
        Ok(Flow::Result(result, None))
    }

    /// §8.14.
    pub(super) async fn get_input(&mut self, code: &Tlv) -> Result<Flow> {
        self.check_allowed(CommandType::GET_INPUT)?;
        let ([destination], list) = code.split()?;
        let least = code.attributes.unwrap_or(0) >> 2 & 0x0F;
        let mut objects = Vec::from([
            (
                Object::TEXT_STRING.required(),
                self.evaluate(list.need(Tag::INLINE)?)?.to_text_string(),
            ),
            (Object::RESPONSE_LENGTH.required(), [least, 0xFF].into()),
        ]);
        if let Some(default) = list.find(Tag::INLINE_2) {
            let default = self.evaluate(default)?;
            objects.push((Object::DEFAULT_TEXT, default.to_text_string()));
            // Else a long answer, offered as the default, could never be changed.
            let len: usize = objects.iter().map(|(_, value)| 1 + counted(value).len()).sum();
            if len > MAX_OBJECTS
                || default.kind == ValueType::Ucs2 && self.lacks(Facility::UCS2_DISPLAY)
            {
                objects.pop();
            }
        }
        // A phone without UCS2 can still take an answer in the default alphabet.
        let in_ucs2 = code.has(attributes::UCS2_INPUT) && !self.lacks(Facility::UCS2_ENTRY);
        let qualifier = u8::from(code.has(attributes::ALPHABET_INPUT)) | u8::from(in_ucs2) << 1;
        let result =
            self.send(CommandType::GET_INPUT, qualifier, Device::TERMINAL, &objects).await?;
        if result.is_success() {
            let answer = Value::of_text_string(
                Tlvs::new(self.response()).first(Object::TEXT_STRING).unwrap_or_default(),
            );
            self.set(destination, answer)?;
        }
        Ok(Flow::Result(result, None))
    }

    fn lacks(&self, facility: Facility) -> bool {
        self.cx.profile().is_ok_and(|profile| !profile.check(facility))
    }

    fn response(&self) -> &[u8] {
        self.cx.proactive_response().map_or(&[], |response| response.bytes())
    }

    /// §8.9.
    pub(super) async fn usat_command(&mut self, code: &Tlv) -> Result<Flow> {
        let (mut rest, behaviour) = (&code.value[..], code.attributes.unwrap_or(0) >> 1 & 3);
        let result_id = (behaviour != 0).then(|| take(&mut rest)).transpose()?;
        let output_id = code.has(attributes::HAS_OUTPUT).then(|| take(&mut rest)).transpose()?;
        let (command, qualifier, to) =
            (CommandType(take(&mut rest)?), take(&mut rest)?, Device(take(&mut rest)?));
        if behaviour == 3 {
            return Err(ErrorCode::Syntax);
        }
        self.check_allowed(command)?;
        let objects = self.objects(rest)?;
        let result = self.send(command, qualifier, to, &objects).await?;

        let output = match code.has(attributes::WHOLE_RESPONSE) {
            true => Value::binary(self.response()),
            // §8.9.5.2.
            false => match Tlvs::new(self.response())
                .flatten()
                .skip_while(|tlv| tlv.tag != Object::RESULT)
                .nth(1)
            {
                Some(tlv) if tlv.tag == Object::TEXT_STRING => Value::of_text_string(tlv.value),
                tlv => Value::binary(tlv.map_or(&[][..], |tlv| tlv.value)),
            },
        };
        result_id.map_or(Ok(()), |id| self.set(id, Value::binary([result.0])))?;
        output_id.map_or(Ok(()), |id| self.set(id, output))?;
        Ok(match (behaviour, result.0) {
            (1, _) | (2, 0x20..0x30) => Flow::Next,
            _ => Flow::Result(result, None),
        })
    }

    /// §8.9.3, §8.9.4.
    fn objects(&mut self, mut rest: &[u8]) -> Result<Vec<(Object, Vec<u8>)>> {
        let (mut objects, mut len) = (Vec::new(), 0);
        while !rest.is_empty() {
            let (tag, value) = match (take(&mut rest)?, take_counted(&mut rest)?) {
                (0, mut indicator) => {
                    (take(&mut indicator)?, self.substitute(ValueType::Binary, indicator)?.bytes)
                }
                (tag, value) => (tag, value.into()),
            };
            len += value.len();
            match Object(tag).plain() {
                // A terminal might go by the second details, which the issuer's lists have not seen.
                Object::COMMAND_DETAILS | Object::DEVICE_IDENTITIES => {
                    return Err(ErrorCode::CommandNotAllowed);
                }
                Object(0x00 | 0x7F) => return Err(ErrorCode::Syntax),
                _ if len > u8::MAX.into() => return Err(ErrorCode::CommandFailed),
                _ => objects.push((Object(tag), value)),
            }
        }
        Ok(objects)
    }
}

/// How much of a long text goes into the next command: whole characters, and if it can whole words.
fn screenful(text: &Value) -> usize {
    let Some(fitting) = text.bytes.get(..MAX_TEXT).filter(|_| text.bytes.len() > MAX_TEXT) else {
        return text.bytes.len();
    };
    let width = if text.kind == ValueType::Ucs2 { 2 } else { 1 };
    let last_gap =
        fitting.chunks(width).rposition(|c| matches!(c, [b' ' | b'\n'] | [0, b' ' | b'\n']));
    // GSM 03.38 §6.2.1.1: an escape belongs to the byte after it.
    let whole = MAX_TEXT - usize::from(width == 1 && fitting.ends_with(&[0x1B]));
    last_gap.map(|index| (index + 1) * width).filter(|&len| len > MAX_TEXT / 2).unwrap_or(whole)
}
