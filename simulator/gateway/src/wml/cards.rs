//! What is in a card, as byte codes (annex B.4.3).

use base64::Engine;
use roxmltree::Node;
use stkit_api::wire::Tag as Object;
use stkit_api::wire::alphabet::Alphabet;
use stkit_api::wire::object::{CommandType, Device};
use stkit_interpreter::code::{Conversion, Tag, Tlv, attributes};
use stkit_interpreter::{Value, ValueType};

use super::branch::SCRATCH;
use super::deck::Deck;
use super::elements::{Located, attribute, choice, flag, mandatory, tag_span};
use super::error::{CompileError, Result};
use super::services::Command;
use super::text::{Template, plain};

/// What a SELECT ITEM has room for, after its details and its devices.
const ROOM_FOR_ITEMS: usize = 244;

/// The byte codes of a card so far, and the text that is yet to be displayed.
#[derive(Default)]
struct Flow {
    codes: Vec<Tlv>,
    text: Template,
}

fn text_of(node: Node<'_, '_>) -> Located {
    let pieces = node.descendants().filter(Node::is_text).filter_map(|piece| piece.text());
    Located { text: pieces.collect::<String>().replace(['\n', '\t'], " "), span: node.range() }
}

impl Deck<'_> {
    pub(super) fn content(&mut self, card: Node<'_, '_>) -> Result<Vec<Tlv>> {
        let mut flow = Flow::default();
        card.children().try_for_each(|node| self.add(node, &mut flow))?;
        self.display(&mut flow);
        Ok(flow.codes)
    }

    fn display(&self, flow: &mut Flow) {
        let text = std::mem::take(&mut flow.text).tidied();
        flow.codes.extend((!text.0.is_empty()).then(|| self.display_text(&text)));
    }

    pub(super) fn display_text(&self, text: &Template) -> Tlv {
        Tlv::of(Tag::DISPLAY_TEXT, &[], [text.inline(Tag::INLINE, &self.scope)])
    }

    fn add(&mut self, node: Node<'_, '_>, flow: &mut Flow) -> Result<()> {
        let name = node.tag_name().name();
        if matches!(name, "p" | "input" | "select" | "do" | "setvar") {
            self.display(flow);
        }
        match name {
            _ if node.is_text() => flow.text.append(self.template(&text_of(node))?),
            "br" => flow.text.push("\n"),
            "input" => flow.codes.extend(self.input(node)?),
            "select" => flow.codes.push(self.select(node)?),
            "setvar" => flow.codes.push(self.setvar(node)?),
            "do" => flow.codes.extend(self.task(node)?),
            _ => node.children().try_for_each(|child| self.add(child, flow))?,
        }
        if name == "p" {
            self.display(flow);
        }
        Ok(())
    }

    /// Makes the variables known that an element sets. Its faults are found when it is compiled.
    pub(super) fn define_variables_of(&mut self, node: Node<'_, '_>) -> Result<()> {
        let (name, is_ucs2) = match node.tag_name().name() {
            "input" => (attribute(node, "name"), self.is_ucs2_input(node)?),
            "setvar" => (attribute(node, "name"), fixed_value(node)?.kind == ValueType::Ucs2),
            "select" => {
                let values = options(node).filter_map(|option| {
                    self.template(&attribute(option, "value").unwrap_or_else(|| text_of(option)))
                        .ok()
                });
                let is_ucs2 = !node.has_attribute("iname")
                    && values.into_iter().any(|value| value.needs_ucs2(&self.scope));
                (attribute(node, "iname").or(attribute(node, "name")), is_ucs2)
            }
            "go" => (self.output_of(node), false),
            _ => return Ok(()),
        };
        name.map_or(Ok(()), |name| self.scope.define(&name, is_ucs2).map(drop))
    }

    /// Digits need no UCS2, and a hidden entry has nothing else.
    fn is_ucs2_input(&self, input: Node<'_, '_>) -> Result<bool> {
        let class = choice(input, "class", &[("SMSDefault", false), ("UCS2", true)])?;
        Ok(class.unwrap_or(self.source.is_unicode && !is_numeric(input)? && !is_hidden(input)?))
    }

    /// Annex B.4.3.5.
    fn input(&mut self, input: Node<'_, '_>) -> Result<Vec<Tlv>> {
        let (name, is_ucs2, is_hidden) =
            (mandatory(input, "name"), self.is_ucs2_input(input)?, is_hidden(input)?);
        let (id, has_letters) =
            (self.scope.define(&name, is_ucs2)?, !is_numeric(input)? && !is_hidden);
        let title = attribute(input, "title").unwrap_or(name);
        let default = attribute(input, "value")
            .map(|value| self.template(&value).map(|template| (template, value)))
            .transpose()?;
        let least = u8::from(!flag(input, "emptyok")?);
        let most = attribute(input, "maxlength").map(|most| {
            most.text
                .trim()
                .parse()
                .ok()
                .filter(|&most: &u8| most > 0)
                .ok_or_else(|| most.error("`maxlength` is a number from 1 to 255"))
        });
        if most.is_none() && !is_hidden {
            let texts = [(Tag::INLINE, self.template(&title)?)]
                .into_iter()
                .chain(default.map(|default| (Tag::INLINE_2, default.0)));
            let bits = (attributes::UCS2_INPUT * u8::from(is_ucs2))
                | (attributes::ALPHABET_INPUT * u8::from(has_letters))
                | least << 2;
            return Ok(vec![
                Tlv::of(
                    Tag::GET_INPUT,
                    &[id],
                    texts.map(|(tag, text)| text.inline(tag, &self.scope)),
                )
                .with(bits),
            ]);
        }
        // §8.14: Get Input has no more parameters than those.
        let qualifier = u8::from(has_letters) | u8::from(is_ucs2) << 1 | u8::from(is_hidden) << 2;
        let mut command = Command::new(CommandType::GET_INPUT, qualifier, Device::TERMINAL);
        command.convert(
            &self.scope,
            Object::TEXT_STRING.required(),
            Conversion::TextString,
            &[self.template(&title)?],
            &title,
        )?;
        command
            .add(Object::RESPONSE_LENGTH.required(), &[least, most.transpose()?.unwrap_or(0xFF)]);
        if let Some((default, place)) = default {
            command.convert(
                &self.scope,
                Object::DEFAULT_TEXT,
                Conversion::TextString,
                &[default],
                &place,
            )?;
        }
        command.codes(Some(id), &title)
    }

    /// Annex B.4.3.6, B.4.3.7.
    fn select(&mut self, select: Node<'_, '_>) -> Result<Tlv> {
        if let (Some(_), Some(index)) = (attribute(select, "name"), attribute(select, "iname")) {
            return Err(index.error("a `<select>` has `name` or `iname`, and not both"));
        }
        let variable = attribute(select, "name").or(attribute(select, "iname"));
        let id = variable.map(|name| self.scope.define(&name, false)).transpose()?;
        let title = attribute(select, "title").map(|title| self.template(&title)).transpose()?;
        let size = |text: &Template| {
            text.constant().and_then(|text| {
                Conversion::Alpha
                    .apply(&[Value::text(&plain(text))])
                    .map_or(Some(0xFF), |bytes| Some(bytes.len()))
            })
        };
        let mut used = title.as_ref().map_or(0, |title| 2 + size(title).unwrap_or(0));
        let mut parts = Vec::from_iter(title.map(|title| title.inline(Tag::INLINE, &self.scope)));
        for (option, number) in options(select).zip(1..) {
            let label = self.template(&text_of(option))?.tidied();
            used += 3 + size(&label).unwrap_or(0);
            if label.0.is_empty() {
                return Err(CompileError::new(tag_span(option), "an `<option>` needs a text"));
            }
            if used > ROOM_FOR_ITEMS {
                return Err(CompileError::new(
                    tag_span(option),
                    "this option no longer fits in the phone's list",
                )
                .help("shorten the texts, or split the list"));
            }
            let value = match attribute(option, "value") {
                _ if select.has_attribute("iname") => Template::from(&*format!("{number}")),
                Some(value) => self.template(&value)?,
                None => label.clone(),
            };
            let value = id.map(|_| value.inline(Tag::INLINE, &self.scope));
            let target =
                self.href(option, "onpick").map(|href| self.reference(&href, None)).transpose()?;
            parts.push(Tlv::of(
                Tag::ORDERED,
                &[],
                [label.inline(Tag::INLINE_2, &self.scope)].into_iter().chain(value).chain(target),
            ));
        }
        if options(select).next().is_none() {
            return Err(CompileError::new(tag_span(select), "a `<select>` needs an `<option>`"));
        }
        Ok(Tlv::of(Tag::ASSIGN_AND_BRANCH, &[id.unwrap_or(SCRATCH)], parts))
    }

    /// Annex B.4.3.9.
    fn setvar(&mut self, setvar: Node<'_, '_>) -> Result<Tlv> {
        let id = self.scope.define(&mandatory(setvar, "name"), false)?;
        Ok(Tlv::of(Tag::SET_VARIABLE, &[id], [Tlv::constant(Tag::INLINE, fixed_value(setvar)?)]))
    }

    /// Annex B.4.3.11: the task is always carried out, and at once.
    fn task(&mut self, element: Node<'_, '_>) -> Result<Vec<Tlv>> {
        choice(element, "type", &[("accept", ()), ("vnd.3gpp.org", ())])?;
        let mut codes = Vec::new();
        for task in element.children().filter(Node::is_element) {
            for setvar in task.children().filter(|child| child.has_tag_name("setvar")) {
                codes.push(self.setvar(setvar)?);
            }
            match task.tag_name().name() {
                "go" => codes.extend(self.go(task)?),
                "prev" => codes.push(Tlv::new(Tag::GO_BACK, [])),
                _ => {}
            }
        }
        Ok(codes)
    }
}

fn options<'a, 'x>(select: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    select.children().filter(Node::is_element)
}

fn is_numeric(input: Node<'_, '_>) -> Result<bool> {
    Ok(choice(input, "format", &[("*M", false), ("*N", true)])? == Some(true))
}

fn is_hidden(input: Node<'_, '_>) -> Result<bool> {
    Ok(choice(input, "type", &[("text", false), ("password", true)])? == Some(true))
}

/// The value of a `setvar`.
fn fixed_value(setvar: Node<'_, '_>) -> Result<Value> {
    use ValueType as T;
    let value = mandatory(setvar, "value");
    if value.text.replace("$$", "").contains('$') {
        return Err(value
            .error("the value of a `<setvar>` is fixed text")
            .help("write `$$` for a dollar sign"));
    }
    let text = plain(&value.text.replace("$$", "$"));
    let classes = [
        ("SMSDefault", T::Default),
        ("SMSDefault.packed", T::Packed),
        ("UCS2", T::Ucs2),
        ("binary.base64", T::Binary),
    ];
    let (kind, bytes) = match choice(setvar, "class", &classes)? {
        None => return Ok(Value::text(&text)),
        Some(T::Ucs2) => return Ok(Value::ucs2(&text)),
        Some(T::Binary) => {
            let bytes = base64::engine::general_purpose::STANDARD_NO_PAD
                .decode(text.replace(' ', "").trim_end_matches('='));
            (T::Binary, bytes.map_err(|_| value.error("this is not base64"))?)
        }
        Some(kind) => {
            let bytes =
                if kind == T::Packed { Alphabet::Packed } else { Alphabet::Unpacked }.encode(&text);
            (kind, bytes.map_err(|error| value.error(error).help("use class=\"UCS2\""))?)
        }
    };
    Ok(Value { kind, bytes })
}
