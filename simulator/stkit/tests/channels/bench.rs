//! A phone with two applets that do as the test says.

use std::cell::{Cell, RefCell};
use std::net::{Ipv4Addr, SocketAddr};
use std::pin::Pin;
use std::rc::Rc;

use stkit::api::prelude::*;
use stkit::handset::network::Transport;
use stkit::{Builder, Peer, Phone, Sockets};

pub(crate) const ANY_PORT: SocketAddr =
    SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 0);
/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const NAMES: [&str; 2] = ["first", "second"];

type Cx = Context<()>;
type Job = Box<dyn for<'a> FnOnce(&'a mut Cx) -> Pin<Box<dyn Future<Output = ()> + 'a>>>;

#[derive(Default)]
pub(crate) struct Strings {
    job: Cell<Option<Job>>,
    events: RefCell<Vec<String>>,
    /// If there is one, the applet reads into it at each event, and does not note the event.
    pub sink: RefCell<Option<Vec<u8>>>,
}

struct Puppet<const N: usize>(Rc<Strings>);

impl<const N: usize> Applet for Puppet<N> {
    const NAME: &str = NAMES[N];
    type State = ();

    fn parameters(&self) -> InstallParameters {
        InstallParameters::default().channels(7)
    }

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.registry().set_event_list(&[Event::DataAvailable, Event::ChannelStatus])?;
        cx.registry().init_menu_entry(Self::NAME).map(drop)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        let note = match event {
            Event::MenuSelection => {
                self.0.job.take().unwrap()(cx).await;
                return Ok(());
            }
            Event::DataAvailable if self.0.sink.borrow().is_some() => {
                let data = Channel::of_event(cx)?.read(cx).await?;
                self.0.sink.borrow_mut().as_mut().unwrap().extend(data);
                return Ok(());
            }
            Event::DataAvailable => {
                let event: envelope::DataAvailable = cx.envelope()?.decode()?;
                format!("{} has {}", event.status.channel, event.length)
            }
            Event::ChannelStatus => {
                let status = cx.envelope()?.decode::<envelope::ChannelStatus>()?.status;
                format!(
                    "{} {}",
                    status.channel,
                    if status.dropped { "dropped".into() } else { status.link.to_string() }
                )
            }
            _ => format!(
                "call for {}",
                cx.envelope()?.decode::<envelope::LocalConnection>()?.service.service
            ),
        };
        self.0.events.borrow_mut().push(note);
        Ok(())
    }
}

pub(crate) struct Bench {
    pub phone: Phone,
    applets: [Rc<Strings>; 2],
    /// The applet that acts and hears.
    pub actor: usize,
}

impl Bench {
    pub(crate) fn new(builder: Builder) -> stkit::Result<Self> {
        let applets: [Rc<Strings>; 2] = Default::default();
        let builder =
            builder.applet(Puppet::<0>(applets[0].clone())).applet(Puppet::<1>(applets[1].clone()));
        Ok(Self { phone: builder.build()?, applets, actor: 0 })
    }

    pub(crate) fn on_sockets() -> stkit::Result<Self> {
        Self::new(Phone::builder().sockets(Sockets::new()?))
    }

    pub(crate) fn applet(&self) -> Rc<Strings> {
        self.applets[self.actor].clone()
    }

    /// Fails if the card hides a failure, such as a command that its filter refuses.
    pub(crate) fn try_run<T: 'static>(
        &mut self,
        job: impl AsyncFnOnce(&mut Cx) -> T + 'static,
    ) -> stkit::Result<T> {
        let value = Rc::new(Cell::new(None));
        let place = value.clone();
        let job: Job = Box::new(move |cx| Box::pin(async move { place.set(Some(job(cx).await)) }));
        self.applet().job.set(Some(job));
        self.phone.select(NAMES[self.actor]).map(|()| value.take().unwrap())
    }

    #[track_caller]
    pub(crate) fn run<T: 'static>(
        &mut self,
        job: impl AsyncFnOnce(&mut Cx) -> Result<T> + 'static,
    ) -> T {
        self.try_run(job).unwrap().unwrap()
    }

    #[track_caller]
    pub(crate) fn open(&mut self, command: OpenChannel<'static>) -> Channel {
        self.run(async move |cx| Channel::open(cx, command).await)
    }

    #[track_caller]
    pub(crate) fn read(&mut self, channel: Channel) -> Vec<u8> {
        self.run(async move |cx| channel.read(cx).await)
    }

    #[track_caller]
    pub(crate) fn write(&mut self, channel: Channel, data: &[u8]) {
        let data = data.to_vec();
        self.run(async move |cx| channel.write(cx, &data).await);
    }

    /// The terminal answers the command with this result, in hex.
    #[track_caller]
    pub(crate) fn answers(&mut self, command: impl stkit::api::Command + 'static, result: &str) {
        self.try_run(async move |cx| drop(cx.send(command).await)).unwrap();
        self.phone.play(&format!("expect result {result}")).unwrap();
    }

    /// The applet gets just these events.
    #[track_caller]
    pub(crate) fn hears(&mut self, expected: &[&str]) {
        let applet = self.applet();
        self.until(|_| applet.events.borrow().len() >= expected.len());
        assert_eq!(applet.events.take(), expected);
    }

    #[track_caller]
    pub(crate) fn until(&mut self, is_done: impl FnMut(&mut Phone) -> bool) {
        self.phone.serve_until(PATIENCE, is_done).unwrap();
    }

    /// A server on a free port.
    pub(crate) fn server(&self, transport: Transport) -> (Peer, SocketAddr) {
        let peer = self.phone.listen(transport, ANY_PORT).unwrap();
        let at = SocketAddr::new(ANY_PORT.ip(), peer.port());
        (peer, at)
    }

    /// An address where nobody listens.
    pub(crate) fn vacant(&self) -> SocketAddr {
        self.server(Transport::Tcp).1
    }
}

/// Bytes in which a lost, doubled or swapped chunk shows.
pub(crate) fn pattern(len: usize) -> Vec<u8> {
    (0_u32..).flat_map(u32::to_le_bytes).take(len).collect()
}
