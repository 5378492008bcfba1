//! Devices, and the toolkit's commands for their services.

use alloc::{string::String, vec::Vec};
use core::{fmt, ops::RangeInclusive};

use super::{AttributeList, Element, Uuid};
use crate::wire::command::{DeclareService, GetServiceInformation, OpenChannel, ServiceSearch};
use crate::wire::object::{Bearer, BearerType, LocalQuery, RemoteAddress, RemoteAddressType};
use crate::wire::object::{ServiceId, ServiceRecord, Technology};
use crate::wire::{EncodeError, Value, Writer};

/// The address of a Bluetooth device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeviceAddress(pub [u8; 6]);
newtype_value!(DeviceAddress);

impl fmt::Display for DeviceAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X}", self.0[0])?;
        self.0[1..].iter().try_for_each(|byte| write!(f, ":{byte:02X}"))
    }
}

impl From<DeviceAddress> for RemoteAddress {
    fn from(address: DeviceAddress) -> Self {
        Self { kind: RemoteAddressType::IEEE_802, address: address.0.into() }
    }
}

/// What kind of thing a Bluetooth device is: its class of device, with the highest byte first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DeviceClass(pub [u8; 3]);
newtype_value!(DeviceClass);

impl DeviceClass {
    /// The major class of computers.
    pub const COMPUTER: Self = Self([0, 0x01, 0]);
    /// The major class of phones.
    pub const PHONE: Self = Self([0, 0x02, 0]);
    /// The mask for the major class.
    pub const MAJOR: Self = Self([0, 0x1F, 0]);

    /// Whether it agrees with `class` in the bits of `mask`.
    pub fn matches(self, class: Self, mask: Self) -> bool {
        (0..3).all(|i| (self.0[i] ^ class.0[i]) & mask.0[i] == 0)
    }
}

impl fmt::Display for DeviceClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X}", crate::wire::Hex(&self.0))
    }
}

/// A service that [`ServiceSearch`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FoundService {
    /// The device that has it.
    pub address: DeviceAddress,
    /// Its record's handle on that device.
    pub handle: u32,
    /// The device's class.
    pub class: DeviceClass,
    /// The device's name, as far as it fits in 20 bytes.
    pub name: String,
}

const NAME_LEN: usize = 20;

impl Value for FoundService {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (address, handle, class) =
            (Value::read(bytes)?, Value::read(bytes)?, Value::read(bytes)?);
        let name = bytes.split_off(..NAME_LEN)?.split(|&byte| byte == 0).next()?;
        Some(Self {
            address,
            handle: u32::from_be_bytes(handle),
            class,
            name: String::from_utf8_lossy(name).into(),
        })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let name = (0..=NAME_LEN)
            .rev()
            .find_map(|len| self.name.get(..len))
            .unwrap_or_default()
            .as_bytes();
        let fields = [
            &self.address.0[..],
            &self.handle.to_be_bytes(),
            &self.class.0,
            name,
            &[0; NAME_LEN][name.len()..],
        ];
        fields.into_iter().try_for_each(|field| out.bytes(field))
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {}, record {:08X}", self.name, self.address, self.handle)
    }
}

fn query(query: Vec<u8>) -> LocalQuery {
    LocalQuery { technology: Technology::BLUETOOTH, query }
}

impl ServiceSearch<'_> {
    /// Searches for Bluetooth services that have all these UUIDs.
    pub fn bluetooth(pattern: impl IntoIterator<Item = Uuid>) -> Self {
        Self::new(query(Element::from_iter(pattern).encode()))
    }

    /// Asks only devices that agree with `class` in the bits of `mask`, or with another such pair.
    #[must_use]
    pub fn device_class(mut self, class: DeviceClass, mask: DeviceClass) -> Self {
        self.filter
            .get_or_insert_with(|| query(Vec::new()))
            .query
            .extend([class.0, mask.0].concat());
        self
    }
}

impl GetServiceInformation<'_> {
    /// Asks for all the attributes of a service.
    pub fn of(service: &FoundService) -> Self {
        Self::of_attributes(service, [0..=u16::MAX])
    }

    /// Asks for those with these identifiers.
    pub fn of_attributes(
        service: &FoundService,
        ids: impl IntoIterator<Item = RangeInclusive<u16>>,
    ) -> Self {
        let ranges = ids
            .into_iter()
            .map(|ids| Element::U32(u32::from(*ids.start()) << 16 | u32::from(*ids.end())));
        let list = Element::from_iter(ranges).encode();
        Self::new(query([&service.address.0[..], &service.handle.to_be_bytes(), &list].concat()))
    }
}

impl DeclareService {
    /// Adds a Bluetooth service.
    pub fn bluetooth(service: ServiceId, record: &AttributeList) -> Self {
        Self::new(ServiceRecord {
            technology: Technology::BLUETOOTH,
            service,
            record: record.encode(),
        })
    }
}

impl ServiceRecord {
    /// Its attributes, if it is a sound record of Bluetooth.
    pub fn attributes(&self) -> Option<AttributeList> {
        AttributeList::decode(&self.record).filter(|_| self.technology == Technology::BLUETOOTH)
    }
}

impl OpenChannel<'_> {
    /// A link to the service with this record, on another device.
    pub fn to_device(device: impl Into<RemoteAddress>, service: &ServiceRecord) -> Self {
        Self::local(service.technology, ServiceId::REMOTE, &service.record).remote(device)
    }

    /// Takes the link that a [local connection](crate::Event::LocalConnection) has asked for.
    pub fn accept(service: &ServiceRecord) -> Self {
        Self::local(service.technology, service.service, &[0])
    }

    fn local(technology: Technology, service: ServiceId, record: &[u8]) -> Self {
        let kind = match technology {
            Technology::BLUETOOTH => BearerType::BLUETOOTH,
            Technology::IRDA => BearerType::IRDA,
            Technology::RS232 => BearerType::RS232,
            Technology::USB => BearerType::USB,
            _ => BearerType::LOCAL,
        };
        Self::on(Bearer { kind, parameters: [&[service.0], record].concat() })
    }
}
