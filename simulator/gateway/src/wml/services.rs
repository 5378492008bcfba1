//! Explicit calls: `efi://vnd.3gpp.interpreter/...` (annex B.2, B.5).

use std::collections::BTreeMap;

use roxmltree::Node;
use stkit_api::wire::Tag as Object;
use stkit_api::wire::object::{CommandType, Device};
use stkit_interpreter::Value;
use stkit_interpreter::code::{Conversion, Piece, Tag, Tlv, attributes, counted, variable};

use super::branch::SCRATCH;
use super::deck::Deck;
use super::elements::Located;
use super::error::Result;
use super::text::{Part, Template, id_of, plain, unescaped};
use crate::submission::Scope;

const CLASS: &str = "vnd.3gpp.interpreter";
const OUTPUT: &str = "outputVar";
const DISPLAY_TEXT: &str = "atk/displayText";
const GET_VERSION: &str = "ipi/getInterpreterVersion";

/// A service that is one proactive command.
struct Service {
    name: &'static str,
    command: CommandType,
    device: Device,
    /// `name!` is mandatory, and `name=x` has a default. `qualifier` and `card` are the command's
    /// own, and `outputVar` takes its answer.
    arguments: &'static str,
    /// An object none of whose arguments is given is left out. Digits stand for themselves.
    objects: &'static [(Object, Conversion, &'static str)],
}

#[rustfmt::skip]
const SERVICES: &[Service] = {
    use {CommandType as C, Conversion::*, Device as D, Object as O};
    const TEXT: (Object, Conversion, &str) = (O::ALPHA_IDENTIFIER.required(), Alpha, "text");
    const DURATION: (Object, Conversion, &str) = (O::DURATION.required(), Decimal, "timeUnit duration");
    const fn service(name: &'static str, command: C, device: D, arguments: &'static str, objects: &'static [(O, Conversion, &'static str)]) -> Service {
        Service { name, command, device, arguments, objects }
    }
    &[
        service("atk/launchBrowser", C::LAUNCH_BROWSER, D::TERMINAL, "qualifier=0 URL!", &[(O::URL, Ascii, "URL")]),
        service("atk/playTone", C::PLAY_TONE, D::EARPIECE, "toneId! timeUnit! duration! text",
            &[TEXT, (O::TONE.required(), Decimal, "toneId"), DURATION]),
        service("atk/provideLocalInfo", C::PROVIDE_LOCAL_INFORMATION, D::TERMINAL, "qualifier! outputVar!", &[]),
        service("atk/refresh", C::REFRESH, D::TERMINAL, "qualifier! numberOfFiles fileList",
            &[(O::FILE_LIST.required(), FileList, "fileList numberOfFiles")]),
        service("atk/runATCommand", C::RUN_AT_COMMAND, D::TERMINAL, "command! text iconId",
            &[TEXT, (O::AT_COMMAND.required(), Ascii, "command"), (O::ICON, Decimal, "0 iconId")]),
        service("atk/sendUSSD", C::SEND_USSD, D::NETWORK, "text ussd!", &[TEXT, (O::USSD_STRING.required(), Ussd, "ussd")]),
        service("atk/sendSM", C::SEND_SHORT_MESSAGE, D::NETWORK, "userData pid=0 dcs bNumber! smscAddress",
            &[(O::ADDRESS.required(), Address, "smscAddress"), (O::SMS_TPDU.required(), ShortMessage, "bNumber userData pid dcs")]),
        service("atk/setupCall", C::SET_UP_CALL, D::NETWORK, "qualifier! text capability timeUnit duration bNumber!",
            &[TEXT, (O::ADDRESS.required(), Address, "bNumber"), (O::CAPABILITY.required(), Hex, "capability"), DURATION]),
        service("atk/setIdleModeText", C::SET_UP_IDLE_MODE_TEXT, D::TERMINAL, "text=", &[(O::TEXT_STRING.required(), TextString, "text")]),
        service("atk/powerOnCard", C::POWER_ON_CARD, D::READER_0, "card! outputVar", &[]),
        service("atk/powerOffCard", C::POWER_OFF_CARD, D::READER_0, "card!", &[]),
    ]
};

/// An Execute USAT Command, and the byte codes that make its objects.
pub(super) struct Command {
    head: [u8; 3],
    preparations: Vec<Tlv>,
    objects: Vec<u8>,
}

impl Command {
    pub(super) fn new(command: CommandType, qualifier: u8, to: Device) -> Self {
        Self { head: [command.0, qualifier, to.0], preparations: Vec::new(), objects: Vec::new() }
    }

    pub(super) fn add(&mut self, tag: Object, value: &[u8]) {
        self.objects.extend([tag.0].into_iter().chain(counted(value)));
    }

    /// Adds an object: now if it can be coded now, and else when the page runs.
    pub(super) fn convert(
        &mut self,
        scope: &Scope,
        tag: Object,
        conversion: Conversion,
        inputs: &[Template],
        place: &Located,
    ) -> Result<()> {
        let constants: Option<Vec<_>> =
            inputs.iter().map(|input| Some(Value::text(&plain(input.constant()?)))).collect();
        if let Some(constants) = constants {
            let name = tag.plain().name().unwrap_or_default();
            let value = conversion
                .apply(&constants)
                .map_err(|wanted| place.error(format_args!("the {name} needs {wanted}")))?;
            self.add(tag, &value);
            return Ok(());
        }
        let scratch = SCRATCH + self.preparations.len() as u8;
        self.preparations.push(native(conversion as u16, inputs, Some(scratch), scope));
        // §8.9.3.
        self.add(
            Object(0),
            &[&[tag.0], &Piece::encode_all([Piece::Variable(scratch, None)])[..]].concat(),
        );
        Ok(())
    }

    pub(super) fn codes(mut self, output: Option<u8>, place: &Located) -> Result<Vec<Tlv>> {
        if self.objects.len() > 244 {
            return Err(place.error("this does not fit in one command"));
        }
        let code =
            Tlv::new(Tag::USAT_COMMAND, [output.as_slice(), &self.head, &self.objects].concat());
        self.preparations.push(code.with(attributes::HAS_OUTPUT * u8::from(output.is_some())));
        Ok(self.preparations)
    }
}

/// §8.10. A variable on its own goes as it is, whatever its type.
fn native(identifier: u16, inputs: &[Template], output: Option<u8>, scope: &Scope) -> Tlv {
    let inputs = inputs.iter().map(|input| match input.0[..] {
        [Part::Variable(place)] => Tlv::new(Tag::VARIABLES, [id_of(place)]),
        _ => input.inline(Tag::INLINE, scope),
    });
    let lists = [Tlv::of(Tag::INPUTS, &[], inputs), Tlv::new(Tag::VARIABLES, output.as_slice())];
    Tlv::of(
        Tag::NATIVE_COMMAND,
        &identifier.to_be_bytes(),
        lists.into_iter().filter(|list| !list.value.is_empty()),
    )
}

pub(super) fn is_call(href: &str) -> bool {
    href.get(..4).is_some_and(|scheme| scheme.eq_ignore_ascii_case("efi:"))
}

/// The names and values of a query, in their order. `+` and `#` are characters like any other.
fn query(href: &str) -> impl Iterator<Item = (&str, &str)> {
    let pairs =
        href.split_once('?').map_or("", |parts| parts.1).split('&').filter(|pair| !pair.is_empty());
    pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")))
}

type Arguments<'a> = BTreeMap<&'a str, Template>;

impl Deck<'_> {
    /// The variable that a `go` element's service sets.
    pub(super) fn output_of(&self, go: Node<'_, '_>) -> Option<Located> {
        self.href(go, "href").filter(|href| is_call(&href.text)).and_then(|href| self.output(&href))
    }

    fn output(&self, href: &Located) -> Option<Located> {
        query(&href.text).find(|pair| pair.0 == OUTPUT).map(|pair| self.part(href, pair.1))
    }

    /// A part of a link, with its own place.
    fn part(&self, href: &Located, text: &str) -> Located {
        let start = self
            .source
            .xml
            .get(href.span.clone())
            .and_then(|raw| raw.find(text))
            .filter(|_| !text.is_empty());
        let span = start.map_or(href.span.clone(), |start| {
            href.span.start + start..href.span.start + start + text.len()
        });
        Located { text: text.into(), span }
    }

    fn argument(&self, href: &Located, value: &str) -> Result<Template> {
        Ok(self.template(&self.part(href, value))?.map_text(unescaped))
    }

    pub(super) fn call(&mut self, href: &Located) -> Result<Vec<Tlv>> {
        let path = href.text[4..].split('?').next().unwrap_or_default().trim_start_matches('/');
        let (class, name) = path.split_once('/').unwrap_or((path, ""));
        if class != CLASS {
            return Err(self
                .part(href, class)
                .error(format_args!("unknown class `{class:.40}`"))
                .suggest(class, [CLASS]));
        }
        let output = self.output(href).map(|name| self.scope.define(&name, false)).transpose()?;
        if let Some(service) = SERVICES.iter().find(|service| service.name == name) {
            return self.command(service, href)?.codes(output, href);
        }
        Ok(vec![match (name, self.plugins.get(name)) {
            (DISPLAY_TEXT, _) => self.display_text(&self.arguments(href, "text!")?["text"]),
            (GET_VERSION, _) => {
                self.arguments(href, "outputVar!")?;
                Tlv::of(
                    Tag::SET_VARIABLE,
                    output.as_slice(),
                    [Tlv::new(Tag::VARIABLES, [variable::VERSION])],
                )
            }
            (_, Some(&identifier)) => {
                native(identifier, &self.plugin_inputs(href)?, output, &self.scope)
            }
            _ => {
                let error =
                    self.part(href, name).error(format_args!("unknown service `{name:.40}`"));
                let plugins = self.plugins.keys().map(String::as_str);
                return Err(match name.split('/').next() {
                    Some("cpi" | "ssp") => error
                        .help(format_args!(
                            "give its native code identifier, as in `--plugin {name:.40}=8001`"
                        ))
                        .suggest(name, plugins),
                    _ => error.suggest(
                        name,
                        SERVICES
                            .iter()
                            .map(|service| service.name)
                            .chain([DISPLAY_TEXT, GET_VERSION])
                            .chain(plugins),
                    ),
                });
            }
        }])
    }

    /// Annex B.5.3: `a1`, `a2` and so on by their numbers, and then any others as they are written.
    fn plugin_inputs(&self, href: &Located) -> Result<Vec<Template>> {
        let mut inputs: Vec<_> = query(&href.text).filter(|pair| pair.0 != OUTPUT).collect();
        inputs.sort_by_key(|(name, _)| {
            name.strip_prefix('a').and_then(|number| number.parse().ok()).unwrap_or(u32::MAX)
        });
        inputs.into_iter().map(|(_, value)| self.argument(href, value)).collect()
    }

    fn arguments<'s>(&self, href: &Located, known: &'s str) -> Result<Arguments<'s>> {
        let names = || known.split(' ').filter_map(|argument| argument.split(['!', '=']).next());
        let mut given = Arguments::new();
        for (name, value) in query(&href.text) {
            let place = self.part(href, name);
            let name = names().find(|known| *known == name).ok_or_else(|| {
                place
                    .error(format_args!("the service has no argument `{name:.40}`"))
                    .suggest(name, names())
            })?;
            if given.insert(name, self.argument(href, value)?).is_some() {
                return Err(place.error(format_args!("`{name}` is given twice")));
            }
        }
        // An argument without a value counts as left out.
        given.retain(|_, value| !value.0.is_empty());
        for (name, argument) in names().zip(known.split(' ')) {
            match argument.split_once('=') {
                _ if given.contains_key(name) => {}
                Some((_, default)) => drop(given.insert(name, default.into())),
                None if argument.ends_with('!') => {
                    return Err(href
                        .error(format_args!("the service needs the argument `{name}`"))
                        .help(format_args!("add `{name}=...` to the query")));
                }
                None => {}
            }
        }
        Ok(given)
    }

    fn command(&self, service: &Service, href: &Located) -> Result<Command> {
        let given = self.arguments(href, service.arguments)?;
        // These are bytes of the byte code itself, where no variable can stand.
        let fixed = |name, most: u8| {
            let number =
                given.get(name).map_or(Some(0), |value: &Template| value.constant()?.parse().ok());
            number.filter(|&number| number <= most).ok_or_else(|| {
                self.part(href, name)
                    .error(format_args!("`{name}` is a fixed decimal number up to {most}"))
            })
        };
        let mut command = Command::new(
            service.command,
            fixed("qualifier", u8::MAX)?,
            Device(service.device.0 + fixed("card", 7)?),
        );
        for &(tag, conversion, inputs) in service.objects {
            let is_literal = |name: &str| name.starts_with(|c: char| c.is_ascii_digit());
            let named: Vec<_> = inputs.split(' ').filter(|name| !is_literal(name)).collect();
            let Some(present) = named.iter().find(|name| given.contains_key(*name)) else {
                continue;
            };
            let place = self.part(href, present);
            // The others may be empty, unless each has to give a byte.
            let needed = if conversion == Conversion::Decimal { &named[..] } else { &named[..1] };
            match needed.iter().find(|name| !given.contains_key(*name)) {
                Some(_)
                    if given[present].constant() == Some("0")
                        && conversion == Conversion::FileList =>
                {
                    continue;
                }
                Some(missing) => {
                    return Err(
                        place.error(format_args!("`{present}` needs the argument `{missing}`"))
                    );
                }
                None => {}
            }
            let inputs = inputs.split(' ').map(|name| {
                if is_literal(name) {
                    name.into()
                } else {
                    given.get(name).cloned().unwrap_or_default()
                }
            });
            command.convert(&self.scope, tag, conversion, &inputs.collect::<Vec<_>>(), &place)?;
        }
        Ok(command)
    }
}
