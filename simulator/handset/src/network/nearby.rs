//! The devices around a phone. They are simulated: no radio is involved.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use stkit_api::wire::object::{
    ChannelProblem, ServiceId, ServiceRecord, Technology, Transport as Level,
};
use stkit_api::wire::sdp::{AttributeList, DeviceAddress, DeviceClass, Element, FoundService};

use super::memory::End;
use super::{Listener, Socket, Transport};

/// Handles below this are reserved (Bluetooth Core, volume 3, part B, §2.2).
const FIRST_HANDLE: u32 = 0x0001_0000;
/// How many links may wait for a device to take them.
const MAX_REQUESTS: usize = 8;

/// A device near the phone.
///
/// ```
/// # use stkit_api::wire::sdp::*;
/// # use stkit_handset::network::Device;
/// let printer = Device::new(DeviceAddress([2, 0, 0, 0, 0, 9]), "Printer")
///     .service(AttributeList::new(Uuid::SERIAL_PORT).with_rfcomm(1))
///     .password("0000");
/// ```
#[derive(Debug)]
pub struct Device {
    pub(crate) address: DeviceAddress,
    name: String,
    class: DeviceClass,
    password: Option<String>,
    pub(crate) services: BTreeMap<u32, Service>,
    pub(crate) requests: VecDeque<Request>,
}

#[derive(Clone, Debug)]
pub(crate) struct Service {
    pub record: ServiceRecord,
    /// What a card declared it with.
    pub level: Option<Level>,
}

/// A link that another device has asked for.
#[derive(Debug)]
pub(crate) struct Request {
    pub from: DeviceAddress,
    pub service: Service,
    pub socket: End,
}

/// The links that wait for it are not copied.
impl Clone for Device {
    fn clone(&self) -> Self {
        let Self { address, name, class, password, services, .. } = self;
        Self {
            class: *class,
            password: password.clone(),
            services: services.clone(),
            ..Self::new(*address, name)
        }
    }
}

impl Device {
    /// A computer with no services.
    pub fn new(address: DeviceAddress, name: &str) -> Self {
        let (password, services, requests) = Default::default();
        Self {
            address,
            name: name.into(),
            class: DeviceClass::COMPUTER,
            password,
            services,
            requests,
        }
    }

    /// Sets its class of device.
    #[must_use]
    pub fn class(self, class: DeviceClass) -> Self {
        Self { class, ..self }
    }

    /// Has it refuse links that do not give this password.
    #[must_use]
    pub fn password(self, password: &str) -> Self {
        Self { password: Some(password.into()), ..self }
    }

    /// Gives it a Bluetooth service.
    #[must_use]
    pub fn service(self, record: AttributeList) -> Self {
        self.opaque_service(Technology::BLUETOOTH, record.encode())
    }

    /// Gives it a service of any technology, with a record that is only ever compared as a whole.
    #[must_use]
    pub fn opaque_service(mut self, technology: Technology, record: impl Into<Vec<u8>>) -> Self {
        let record =
            ServiceRecord { technology, service: ServiceId::REMOTE, record: record.into() };
        self.register(Service { record, level: None });
        self
    }

    /// Gives a service its handle and its RFCOMM channel. Returns whether that changed what it had.
    pub(crate) fn register(&mut self, mut service: Service) -> bool {
        let handle = self.services.keys().next_back().map_or(FIRST_HANDLE, |last| last + 1);
        let mut is_modified = false;
        if let Some(mut list) = service.record.attributes() {
            let others = || self.services.values().filter_map(|other| other.record.attributes());
            let is_free = |&channel: &u8| {
                (1..=30).contains(&channel)
                    && others().all(|other| other.rfcomm_channel() != Some(channel))
            };
            is_modified = list.handle().is_some_and(|own| own != handle);
            if list.rfcomm_channel().is_some_and(|wish| !is_free(&wish)) {
                (list, is_modified) = (list.with_rfcomm((1..=30).find(is_free).unwrap_or(0)), true);
            }
            service.record.record = list.with(AttributeList::HANDLE, Element::U32(handle)).encode();
        }
        self.services.insert(handle, service);
        is_modified
    }

    /// Its Bluetooth services, each as a search reports it.
    pub(crate) fn offers(&self) -> impl Iterator<Item = (FoundService, AttributeList)> {
        self.services.iter().filter_map(|(&handle, service)| {
            let found = FoundService {
                address: self.address,
                handle,
                class: self.class,
                name: self.name.clone(),
            };
            Some((found, service.record.attributes()?))
        })
    }

    /// The service that a client means by this record.
    pub(crate) fn find(&self, record: &[u8]) -> Option<&Service> {
        let wanted = AttributeList::decode(record).filter(|wanted| !wanted.0.is_empty());
        self.services.values().find(|service| match (&wanted, service.record.attributes()) {
            (Some(wanted), Some(offered)) => {
                offered.matches(wanted.classes())
                    && wanted.handle().is_none_or(|handle| offered.handle() == Some(handle))
                    && wanted
                        .rfcomm_channel()
                        .is_none_or(|channel| offered.rfcomm_channel() == Some(channel))
            }
            _ => service.record.record == record,
        })
    }

    /// Makes a link to one of its services, which it has yet to take.
    pub(crate) fn call(
        &mut self,
        from: DeviceAddress,
        service: Option<Service>,
        password: Option<&str>,
    ) -> Result<End, ChannelProblem> {
        if self.password.is_some() && self.password.as_deref() != password {
            return Err(ChannelProblem::SECURITY);
        }
        let service = service
            .filter(|_| self.requests.len() < MAX_REQUESTS)
            .ok_or(ChannelProblem::SERVICE)?;
        let (near, socket) = End::pair(Transport::Tcp);
        self.requests.push_back(Request { from, service, socket });
        Ok(near)
    }
}

/// Devices that can reach each other. Clones are the same place.
#[derive(Clone, Default)]
pub(crate) struct Air(pub Rc<RefCell<BTreeMap<DeviceAddress, Device>>>);

impl Air {
    pub(crate) fn with<T>(
        &self,
        address: DeviceAddress,
        act: impl FnOnce(&mut Device) -> T,
    ) -> Option<T> {
        self.0.borrow_mut().get_mut(&address).map(act)
    }

    /// Takes the links to a device.
    pub(crate) fn listener(&self, address: DeviceAddress) -> Box<dyn Listener> {
        Box::new(Antenna(self.clone(), address))
    }
}

struct Antenna(Air, DeviceAddress);

impl Listener for Antenna {
    fn accept(&mut self) -> Option<Box<dyn Socket>> {
        Some(Box::new(self.0.with(self.1, |device| device.requests.pop_front())??.socket))
    }

    fn port(&self) -> u16 {
        0
    }
}
