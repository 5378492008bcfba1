//! The twelve byte codes (§8). Those that talk to the terminal are in `commands`.

use alloc::vec::Vec;

use stkit_api::prelude::{CommandType, GeneralResult};
use stkit_api::wire::Tlvs;

use super::{Flow, Machine};
use crate::code::{Conversion, List, Tag, Tlv, ber_length, take};
use crate::error::{ErrorCode, Result};
use crate::{Value, limits};

impl Machine<'_> {
    pub(super) async fn execute(&mut self, code: &Tlv) -> Result<Flow> {
        self.count_bytes(code.value.len());
        match code.tag {
            Tag::SET_VARIABLE => self.set_variables(code)?,
            Tag::EXTRACT => self.extract(code)?,
            Tag::GET_LENGTH => self.get_length(code)?,
            Tag::GET_TLV_VALUE => self.get_tlv_value(code)?,
            // §8.6.
            Tag::GO_BACK if code.has(1) => return Ok(Flow::Enter(self.unit)),
            Tag::GO_BACK => return self.go_back(),
            Tag::BRANCH_ON_VALUE => return self.branch_on_value(code),
            Tag::EXIT => return self.exit(code),
            Tag::ASSIGN_AND_BRANCH => return self.assign_and_branch(code).await,
            Tag::NATIVE_COMMAND => return self.native_command(code).await,
            Tag::USAT_COMMAND => return self.usat_command(code).await,
            Tag::DISPLAY_TEXT => return self.display_text(code).await,
            Tag::GET_INPUT => return self.get_input(code).await,
            _ => {}
        }
        Ok(Flow::Next)
    }

    /// §8.1.
    fn set_variables(&mut self, code: &Tlv) -> Result<()> {
        let mut pairs = &code.value[..];
        loop {
            let id = take(&mut pairs)?;
            let value = self.evaluate(&Tlv::read(&mut pairs)?)?;
            self.set(id, value)?;
            if pairs.is_empty() {
                return Ok(());
            }
        }
    }

    /// §8.2.
    async fn assign_and_branch(&mut self, code: &Tlv) -> Result<Flow> {
        let ([destination], list) = code.split()?;
        let cases = list.all(Tag::ORDERED).map(Tlv::list).collect::<Result<Vec<_>>>()?;
        let is_void = |case: &List| {
            [Tag::INLINE_2, Tag::INLINE, Tag::PAGE_REFERENCE]
                .iter()
                .all(|&tag| case.find(tag).is_none())
        };
        if cases.is_empty() || cases.iter().any(is_void) {
            return Err(ErrorCode::Syntax);
        }
        let items: Vec<_> =
            cases.iter().filter_map(|case| Some((case.find(Tag::INLINE_2)?, case))).collect();
        if items.is_empty() {
            for case in &cases {
                if let Some(reference) = self.assign(destination, case)? {
                    return Ok(Flow::Follow(reference));
                }
            }
            return Ok(Flow::Next);
        }
        self.check_allowed(CommandType::SELECT_ITEM)?;
        let (result, chosen) =
            self.select(list.find(Tag::INLINE), items.iter().map(|item| item.0), 0x00).await?;
        let reference = chosen.map(|index| self.assign(destination, items[index].1)).transpose()?;
        Ok(Flow::Result(result, reference.flatten()))
    }

    /// Carries out the assignment of a case, and returns its branch.
    fn assign(&mut self, destination: u8, case: &List) -> Result<Option<Tlv>> {
        if let Some(value) = case.find(Tag::INLINE) {
            let value = self.evaluate(value)?;
            self.set(destination, value)?;
        }
        Ok(case.find(Tag::PAGE_REFERENCE).cloned())
    }

    /// §8.3.
    fn extract(&mut self, code: &Tlv) -> Result<()> {
        let ([destination, source, start, most], _) = code.split()?;
        let Value { kind, bytes } = self.get(source)?;
        let rest = bytes
            .get(start.into()..)
            .filter(|rest| start == 0 || !rest.is_empty())
            .ok_or(ErrorCode::OutOfRange)?;
        let len = if most == 0 { rest.len() } else { rest.len().min(most.into()) };
        self.set(destination, Value { kind, bytes: rest[..len].into() })
    }

    /// §8.7. Texts are equal whichever of the two alphabets they are in.
    fn branch_on_value(&mut self, code: &Tlv) -> Result<Flow> {
        let ([id], list) = code.split()?;
        list.need(Tag::ORDERED)?;
        let value = self.get(id)?;
        for case in list.all(Tag::ORDERED) {
            let case = case.list()?;
            let (other, reference) =
                (self.first_variable(case.need(Tag::VARIABLES)?)?, case.need(Tag::PAGE_REFERENCE)?);
            let kind = Value::common_type([&value, &other]);
            if value.clone().converted(kind).is_ok_and(|value| other.converted(kind) == Ok(value)) {
                return Ok(Flow::Follow(reference.clone()));
            }
        }
        Ok(list.find(Tag::PAGE_REFERENCE).cloned().map_or(Flow::Next, Flow::Follow))
    }

    /// §8.8.
    fn exit(&mut self, code: &Tlv) -> Result<Flow> {
        self.returned = code
            .list()?
            .find(Tag::VARIABLES)
            .map_or(Ok(Vec::new()), |list| self.variables(list))?;
        Ok(if code.has(1) { Flow::Quit } else { Flow::Result(GeneralResult::QUIT, None) })
    }

    /// §8.10.
    async fn native_command(&mut self, code: &Tlv) -> Result<Flow> {
        let (identifier, list) = code.split()?;
        let mut arguments = Vec::new();
        for input in
            list.find(Tag::INPUTS).map(Tlv::list).transpose()?.iter().flat_map(|inputs| &inputs.0)
        {
            match input.tag {
                Tag::VARIABLES => arguments.extend(self.variables(input)?),
                Tag::INLINE => arguments.push(self.evaluate(input)?),
                _ => {}
            }
            if arguments.iter().map(|value| 1 + value.bytes.len()).sum::<usize>()
                > 2 * limits::TEMPORARY
            {
                return Err(ErrorCode::Memory);
            }
        }
        let identifier = u16::from_be_bytes(identifier);
        let outputs = match (Conversion::of(identifier), self.interpreter.plugins.get(&identifier))
        {
            (Some(conversion), _) => {
                [Value::binary(conversion.apply(&arguments).map_err(|_| ErrorCode::Syntax)?)].into()
            }
            (None, Some(plugin)) => plugin.call(self.cx, &arguments).await?,
            (None, None) => return Err(ErrorCode::JumpToUndefined),
        };
        if code.has(1) {
            return Ok(Flow::Quit);
        }
        let ids = list.find(Tag::VARIABLES).map_or(&[][..], |ids| &ids.value);
        if outputs.len() < ids.len() {
            return Err(ErrorCode::Syntax);
        }
        ids.iter()
            .zip(outputs)
            .try_for_each(|(&id, value)| self.set(id, value))
            .map(|()| Flow::Next)
    }

    /// §8.11.
    fn get_length(&mut self, code: &Tlv) -> Result<()> {
        let ([destination], list) = code.split()?;
        let len =
            self.variables(list.need(Tag::VARIABLES)?)?.iter().map(|value| value.bytes.len()).sum();
        self.set(destination, Value::binary(ber_length(len)))
    }

    /// §8.12.
    fn get_tlv_value(&mut self, code: &Tlv) -> Result<()> {
        let ([destination, tag], list) = code.split()?;
        let (sources, tag) =
            (self.variables(list.need(Tag::VARIABLES)?)?, stkit_api::wire::Tag(tag).plain());
        let found = sources.iter().find_map(|source| Tlvs::new(&source.bytes).first(tag));
        self.set(destination, Value::binary(found.unwrap_or_default()))
    }
}
