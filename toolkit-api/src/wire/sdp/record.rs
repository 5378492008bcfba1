//! A service record (Bluetooth Core, volume 3, part B, §2.2 and §5.1).

use alloc::{collections::BTreeMap, vec::Vec};

use super::{Element, Uuid};

/// The attributes of a service, by their identifiers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AttributeList(pub BTreeMap<u16, Element>);

impl AttributeList {
    /// The identifier of the record's handle, which the device that holds it assigns.
    pub const HANDLE: u16 = 0x0000;
    /// That of the classes that the service belongs to.
    pub const CLASSES: u16 = 0x0001;
    /// That of the protocols that reach it.
    pub const PROTOCOLS: u16 = 0x0004;
    /// That of its name, in the first language.
    pub const NAME: u16 = 0x0100;

    /// A service of this class.
    pub fn new(class: Uuid) -> Self {
        Self::default().with(Self::CLASSES, Element::from_iter([class]))
    }

    /// Sets any attribute.
    #[must_use]
    pub fn with(mut self, id: u16, value: impl Into<Element>) -> Self {
        self.0.insert(id, value.into());
        self
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        self.with(Self::NAME, name)
    }

    /// Says that RFCOMM reaches it on this channel. Zero leaves the choice to the terminal.
    #[must_use]
    pub fn with_rfcomm(mut self, channel: u8) -> Self {
        let rfcomm = Element::from_iter([Uuid::RFCOMM.into(), Element::U8(channel)]);
        let usual = || Element::from_iter([Element::from_iter([Uuid::L2CAP])]);
        if let Element::Sequence(stack) = self.0.entry(Self::PROTOCOLS).or_insert_with(usual) {
            match stack.iter_mut().find(|layer| layer.holds(Uuid::RFCOMM)) {
                Some(layer) => *layer = rfcomm,
                None => stack.push(rfcomm),
            }
        }
        self
    }

    /// The handle.
    pub fn handle(&self) -> Option<u32> {
        match self.0.get(&Self::HANDLE)? {
            Element::U32(handle) => Some(*handle),
            _ => None,
        }
    }

    /// The classes.
    pub fn classes(&self) -> impl Iterator<Item = Uuid> {
        let classes = self.0.get(&Self::CLASSES).into_iter().flat_map(Element::children);
        classes.filter_map(|class| match class {
            Element::Uuid(uuid) => Some(*uuid),
            _ => None,
        })
    }

    /// The name, if it is in UTF-8.
    pub fn name(&self) -> Option<&str> {
        match self.0.get(&Self::NAME)? {
            Element::Text(name) => str::from_utf8(name).ok(),
            _ => None,
        }
    }

    /// The RFCOMM channel.
    pub fn rfcomm_channel(&self) -> Option<u8> {
        self.0.get(&Self::PROTOCOLS)?.children().iter().find_map(|layer| match layer.children() {
            [Element::Uuid(Uuid::RFCOMM), Element::U8(channel), ..] => Some(*channel),
            _ => None,
        })
    }

    /// Whether a search finds it: it has each UUID of the pattern in some attribute (§2.5.2).
    pub fn matches(&self, pattern: impl IntoIterator<Item = Uuid>) -> bool {
        pattern.into_iter().all(|uuid| self.0.values().any(|value| value.holds(uuid)))
    }

    /// Its bytes: a sequence of identifiers and values in turn.
    pub fn encode(&self) -> Vec<u8> {
        self.0
            .iter()
            .flat_map(|(&id, value)| [Element::U16(id), value.clone()])
            .collect::<Element>()
            .encode()
    }

    /// Reads those.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let Element::Sequence(all) = Element::decode(bytes)? else { return None };
        let attributes = all.chunks(2).map(|pair| match pair {
            [Element::U16(id), value] => Some((*id, value.clone())),
            _ => None,
        });
        attributes.collect::<Option<_>>().map(Self)
    }
}
