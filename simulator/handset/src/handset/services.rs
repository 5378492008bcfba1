//! Local services: the card's own, and those of the devices nearby (TS 102 223 §6.4.32 to §6.4.34).

use std::time::Duration;

use stkit_api::wire::Value;
use stkit_api::wire::command::{DeclareService, GetServiceInformation, ServiceSearch};
use stkit_api::wire::envelope::LocalConnection;
use stkit_api::wire::object::{
    ChannelProblem as Problem, GeneralResult, LocalQuery, RemoteAddress,
};
use stkit_api::wire::object::{ServiceId, ServiceRecord, Technology, TerminalProblem};
use stkit_api::wire::sdp::{DeviceAddress, DeviceClass, Element, FoundService};

use super::Handset;
use super::channel::Target;
use super::perform::{Outcome, performed, reject, response};
use crate::network::{Air, Device, Listener, Request, Service, Socket};
use crate::{Error, Result};

/// The room for the records of the card's services.
const DATABASE_LEN: usize = 512;
/// The most that one response holds: services found, and bytes of a record.
const MAX_FOUND: usize = 7;
const MAX_RECORD: usize = 238;
/// How long a device waits for the card to take its link.
const RINGING: Duration = Duration::from_secs(30);

/// The phone among its neighbours.
pub(super) struct Nearby {
    air: Air,
    address: DeviceAddress,
    /// Links that the card has been told of, and when each gives up.
    ringing: Vec<(Request, Duration)>,
}

impl Default for Nearby {
    fn default() -> Self {
        // A locally administered address, which no real device has.
        let (air, address) = (Air::default(), DeviceAddress([0x02, 0x53, 0x54, 0x4B, 0x00, 0x01]));
        air.0
            .borrow_mut()
            .insert(address, Device::new(address, "stkit phone").class(DeviceClass::PHONE));
        Self { air, address, ringing: Vec::new() }
    }
}

impl Nearby {
    fn own<T: Default>(&self, act: impl FnOnce(&mut Device) -> T) -> T {
        self.air.with(self.address, act).unwrap_or_default()
    }

    /// The card's services end with its session.
    pub(super) fn reset(&mut self) {
        self.ringing.clear();
        self.own(|phone| (phone.services, phone.requests) = Default::default());
    }

    /// When the next link stops ringing.
    pub(super) fn next_deadline(&self) -> Option<Duration> {
        self.ringing.iter().map(|ringing| ringing.1).min()
    }

    pub(super) fn expire(&mut self, now: Duration) {
        self.ringing.retain(|ringing| ringing.1 > now);
    }
}

impl Drop for Nearby {
    fn drop(&mut self) {
        self.air.0.borrow_mut().remove(&self.address);
    }
}

fn of_bluetooth(query: &LocalQuery) -> Outcome<&[u8]> {
    match query.technology {
        Technology::BLUETOOTH => Ok(&query.query),
        other => reject(
            GeneralResult::BEYOND_CAPABILITIES,
            format!("it discovers no services over {other}"),
        ),
    }
}

fn understood<T>(value: Option<T>, what: &str) -> Outcome<T> {
    value.map_or_else(
        || reject(GeneralResult::DATA_NOT_UNDERSTOOD, format!("{what} is malformed")),
        Ok,
    )
}

impl Handset {
    /// The phone's own Bluetooth address.
    pub fn device_address(&self) -> DeviceAddress {
        self.nearby.address
    }

    /// The services that the card has declared, as the phone has registered them.
    pub fn services(&self) -> Vec<ServiceRecord> {
        self.nearby
            .own(|phone| phone.services.values().map(|service| service.record.clone()).collect())
    }

    /// Puts a device near the phone. The listener has the links that the card makes to it.
    pub fn add_device(&mut self, device: Device) -> Result<Box<dyn Listener>> {
        let address = device.address;
        if address == self.nearby.address {
            return Err(Error::impossible(format!("{address} is the phone's own address")));
        }
        self.nearby.air.0.borrow_mut().insert(address, device);
        self.review_links(|_| false);
        self.settle().map(|()| self.nearby.air.listener(address))
    }

    /// Takes a device out of reach, which drops the links that the card made to it.
    pub fn remove_device(&mut self, address: DeviceAddress) -> Result<()> {
        if address == self.nearby.address
            || self.nearby.air.0.borrow_mut().remove(&address).is_none()
        {
            return Err(Error::impossible(format!("no device {address} is nearby")));
        }
        self.review_links(|target| matches!(target, Target::Device { reached, .. } if reached.get() == Some(address)));
        self.settle()
    }

    /// Brings another phone near this one and its devices. That phone gets a new address.
    pub fn meet(&self, other: &mut Self) {
        let Some(mut phone) = other.nearby.air.0.borrow_mut().remove(&other.nearby.address) else {
            return;
        };
        let mut devices = self.nearby.air.0.borrow_mut();
        while devices.contains_key(&phone.address) {
            let [.., high, low] = &mut phone.address.0;
            [*high, *low] = u16::from_be_bytes([*high, *low]).wrapping_add(1).to_be_bytes();
        }
        (other.nearby.air, other.nearby.address) = (self.nearby.air.clone(), phone.address);
        devices.insert(phone.address, phone);
    }

    /// Has a device ask for a link to one of the card's services, and returns the device's end.
    pub fn connect_from(
        &mut self,
        from: DeviceAddress,
        service: ServiceId,
    ) -> Result<Box<dyn Socket>> {
        let link = self.nearby.own(|phone| {
            let declared = phone
                .services
                .values()
                .find(|declared| declared.record.service == service)
                .cloned();
            phone.call(from, declared, None).ok()
        });
        let link = link.ok_or_else(|| {
            Error::impossible(format!("the card has declared no service {service}"))
        })?;
        self.settle().map(|()| Box::new(link) as _)
    }

    pub(super) fn declare_service(&mut self, command: DeclareService) -> Outcome {
        let (record, id) = (&command.service, command.service.service);
        if !self.calls().is_empty() {
            return reject(TerminalProblem::BUSY_ON_CALL, "it is in a call");
        }
        let (same, others): (Vec<_>, Vec<_>) =
            self.services().into_iter().partition(|known| known.service == id);
        if id.0 > 7 || command.delete && same.is_empty() {
            return reject(Problem::UNKNOWN_SERVICE, format!("it has no service {id}"));
        }
        if !command.delete {
            if matches!(*record.record, [] | [0]) {
                return reject(GeneralResult::VALUES_MISSING, "a new service needs a record");
            }
            if record.technology == Technology::BLUETOOTH {
                understood(record.attributes(), "the SDP record")?;
            }
            if others.iter().chain([record]).map(|known| known.record.len()).sum::<usize>()
                > DATABASE_LEN
            {
                return reject(
                    Problem::BUFFER_SIZE,
                    format!("its service database holds {DATABASE_LEN} bytes"),
                );
            }
        }
        self.nearby.ringing.retain(|ringing| ringing.0.service.record.service != id);
        let is_modified = self.nearby.own(|phone| {
            phone.services.retain(|_, known| known.record.service != id);
            !command.delete
                && phone.register(Service { record: command.service, level: command.transport })
        });
        Ok(if is_modified { response(GeneralResult::MODIFIED) } else { performed() })
    }

    pub(super) fn search_services(&self, command: &ServiceSearch<'_>) -> Outcome {
        let pattern = Element::decode(of_bluetooth(&command.pattern)?).and_then(|pattern| {
            let uuids = pattern.children().iter().map(|element| match element {
                Element::Uuid(uuid) => Some(*uuid),
                _ => None,
            });
            // Bluetooth Core, volume 3, part B, §4.5.1.
            uuids.collect::<Option<Vec<_>>>().filter(|uuids| (1..=12).contains(&uuids.len()))
        });
        let pattern = understood(pattern, "the pattern of 1 to 12 UUIDs")?;
        let filter = command.filter.as_ref().map_or(Ok(&[][..]), of_bluetooth)?;
        let (filter, rest) = filter.as_chunks::<6>();
        understood(rest.is_empty().then_some(()), "the device filter")?;
        let passes = |class: DeviceClass| {
            let mut pairs = filter
                .iter()
                .map(|&[a, b, c, x, y, z]| (DeviceClass([a, b, c]), DeviceClass([x, y, z])));
            filter.is_empty() || pairs.any(|(wanted, mask)| class.matches(wanted, mask))
        };

        let devices = self.nearby.air.0.borrow();
        let offers = devices
            .values()
            .filter(|device| device.address != self.nearby.address)
            .flat_map(Device::offers);
        let offers = offers.filter(|(found, record)| {
            passes(found.class) && record.matches(pattern.iter().copied())
        });
        let found: Vec<FoundService> = offers.map(|offer| offer.0).take(MAX_FOUND).collect();
        Ok(performed().services(found.to_bytes().map_err(Error::from)?))
    }

    pub(super) fn service_information(&self, command: &GetServiceInformation<'_>) -> Outcome {
        let mut request = of_bluetooth(&command.request)?;
        let (address, handle) =
            (DeviceAddress::read(&mut request), Value::read(&mut request).map(u32::from_be_bytes));
        let ranges = Element::decode(request).and_then(|list| {
            let ranges = list.children().iter().map(|element| match *element {
                Element::U16(id) => Some(id..=id),
                Element::U32(both) => Some((both >> 16) as u16..=both as u16),
                _ => None,
            });
            ranges.collect::<Option<Vec<_>>>().filter(|ranges| !ranges.is_empty())
        });
        let ((address, handle), ranges) =
            understood(address.zip(handle).zip(ranges), "the request")?;
        let offer = self.with_neighbour(Some(address), |device| {
            device.offers().find(|offer| offer.0.handle == handle)
        })?;
        let Some((_, mut list)) = offer else {
            return reject(Problem::SERVICE, format!("{address} has no record {handle:08X}"));
        };
        list.0.retain(|id, _| ranges.iter().any(|range| range.contains(id)));
        match list.encode() {
            record if record.len() > MAX_RECORD => reject(
                Problem::BUFFER_SIZE,
                format!("a response holds {MAX_RECORD} bytes of a record"),
            ),
            record => Ok(performed().service_record(ServiceRecord {
                technology: Technology::BLUETOOTH,
                service: ServiceId::REMOTE,
                record,
            })),
        }
    }

    fn with_neighbour<T>(
        &self,
        address: Option<DeviceAddress>,
        act: impl FnOnce(&mut Device) -> T,
    ) -> Outcome<T> {
        let value = address
            .filter(|&address| address != self.nearby.address)
            .and_then(|address| self.nearby.air.with(address, act));
        value.map_or_else(|| reject(Problem::UNREACHABLE, "no such device is nearby"), Ok)
    }

    /// Without an address, as on a serial line, it is the first device that has the service.
    pub(super) fn call_device(
        &self,
        address: Option<&RemoteAddress>,
        record: &[u8],
        password: Option<&str>,
    ) -> Outcome<(DeviceAddress, Box<dyn Socket>)> {
        let own = self.nearby.address;
        let is_it = |device: &&Device| match address {
            // An address of IrDA is the last four bytes.
            Some(remote) => {
                remote.address.len() >= 4 && device.address.0.ends_with(&remote.address)
            }
            None => device.find(record).is_some(),
        };
        let found = self
            .nearby
            .air
            .0
            .borrow()
            .values()
            .filter(|device| device.address != own)
            .find(is_it)
            .map(|device| device.address);
        match self.with_neighbour(found, |device| {
            device
                .call(own, device.find(record).cloned(), password)
                .map(|link| (device.address, link))
        })? {
            Ok((device, link)) => Ok((device, Box::new(link))),
            Err(Problem::SECURITY) => {
                reject(Problem::SECURITY, "the device wants another password")
            }
            Err(problem) => reject(problem, "the device does not offer the service"),
        }
    }

    /// TS 102 223 §7.5.14: tells the card of a link that a device asks for, if one does.
    pub(super) fn report_callers(&mut self) -> bool {
        let Some(request) = self.nearby.own(|phone| phone.requests.pop_front()) else {
            return false;
        };
        let mut event = LocalConnection::default().remote(request.from);
        event.service = ServiceRecord { record: vec![0], ..request.service.record };
        event.transport = request.service.level;
        self.queue(event);
        // As many as the card could ever take. The oldest gives up.
        self.nearby.ringing.drain(..self.nearby.ringing.len().saturating_sub(6));
        self.nearby.ringing.push((request, self.link.now + RINGING));
        true
    }

    pub(super) fn accept_caller(&mut self, service: ServiceId) -> Outcome<Box<dyn Socket>> {
        if self.services().iter().all(|known| known.service != service) {
            return reject(Problem::UNKNOWN_SERVICE, format!("it has no service {service}"));
        }
        match self
            .nearby
            .ringing
            .iter()
            .position(|ringing| ringing.0.service.record.service == service)
        {
            Some(index) => Ok(Box::new(self.nearby.ringing.remove(index).0.socket)),
            None => reject(Problem::UNREACHABLE, "no device is asking for the service"),
        }
    }
}
