//! A card that says whatever the input does.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::net::Ipv4Addr;
use std::rc::Rc;
use std::time::Duration;

use stkit::api::install::Tar;
use stkit::api::wire::object::ServiceId;
use stkit::api::wire::sdp::{AttributeList, DeviceAddress, Uuid};
use stkit::api::wire::sms::Content;
use stkit::handset::network::{Device, Transport};
use stkit::handset::{Handset, Packet, Port, Result, Settings};

use super::{show, steps, tagged};

/// The objects of a command, which the card announces and hands over.
const COMMAND: u8 = 0xD0;
/// The response to the next APDU, as it is. Any other step is an action of the user's.
const RESPONSE: u8 = 0xFF;

type Steps = VecDeque<(u8, Vec<u8>)>;

#[derive(Clone)]
struct Script(Rc<RefCell<Steps>>);

impl Port for Script {
    fn reset(&mut self) -> Result<Vec<u8>> {
        Ok(vec![0x3B, 0x00])
    }

    fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>> {
        let mut steps = self.0.borrow_mut();
        Ok(match steps.front() {
            Some((COMMAND, list)) if apdu[1] != 0x12 => {
                vec![0x91, tagged(COMMAND, list).len() as u8]
            }
            Some((COMMAND, _)) => {
                [tagged(COMMAND, &steps.pop_front().unwrap().1), vec![0x90, 0x00]].concat()
            }
            Some((RESPONSE, _)) => steps.pop_front().unwrap().1,
            _ => vec![0x90, 0x00],
        })
    }
}

/// A card's replies, among the actions of a user. The network is in memory.
pub fn replies(input: &[u8]) {
    let steps = steps(input).map(|(kind, data)| (kind, data.to_vec()));
    let script = Script(Rc::new(RefCell::new(steps.collect())));
    let mut handset = Handset::new(script.clone(), Settings::default());
    handset.observe(|_, activity| show(activity));
    let (address, record) = (DeviceAddress([2; 6]), AttributeList::new(Uuid::SERIAL_PORT));
    let _device = handset.add_device(Device::new(address, "x").service(record.with_rfcomm(1)));
    let server = (Ipv4Addr::LOCALHOST, 80).into();
    let _servers = [Transport::Tcp, Transport::Udp].map(|on| handset.network().listen(on, server));
    let mut peers = Vec::new();
    handset.restart().ok();
    loop {
        let Some((kind, data)) = script.0.borrow_mut().pop_front() else { return };
        let text = String::from_utf8_lossy(&data);
        let number = data.first().copied().unwrap_or(0);
        let result = match kind {
            0 => handset.ok(),
            1 => handset.select(&text),
            2 => handset.input(&text),
            3 => handset.yes(),
            4 => handset.back(),
            5 => handset.help(),
            6 => handset.wait(Duration::from_secs(number.into())),
            7 => handset.dial(&text),
            8 => handset.hang_up(),
            9 => handset.send_sms("1", &text),
            10 => handset.receive_sms("1", Content::for_card(&data[..])),
            11 => handset.receive_packet(Packet::new(Tar::default(), &data[..])),
            12 => handset.receive_call("1").and_then(|()| handset.answer_call()),
            13 => handset.enter_pin(&text),
            14 => handset.insert_card(script.clone()),
            15 => handset.restart(),
            16 => handset.connect_from(address, ServiceId(number)).map(|peer| peers.push(peer)),
            17 => {
                peers.extend(handset.network().connect(Transport::Tcp, (server.ip(), 7).into()));
                peers.last_mut().map(|peer| peer.write(&data));
                handset.serve()
            }
            18 => handset.close_browser(),
            _ => handset.poll(),
        };
        result.unwrap_or_else(show);
        show(format_args!("{:?}", (&handset, handset.timers(), handset.channels())));
    }
}
