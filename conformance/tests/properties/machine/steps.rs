//! What can happen to a card, and how likely each thing is.

use proptest::prelude::*;
use proptest::sample::select;
use stkit_api::ToolkitRegistry;
use stkit_api::prelude::{Result, *};
use stkit_api::wire::object::{BearerType, ServiceRecord, Technology};
use stkit_conformance::hex;

/// The events that puppets set, with their codes in the event list.
pub(super) const EVENTS: [(Event, Option<u8>); 4] = [
    (Event::MtCall, Some(0x00)),
    (Event::LocationStatus, Some(0x03)),
    (Event::DataAvailable, Some(0x09)),
    (Event::CallControl, None),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Item,
    Timer,
    Channel,
    Service,
}

/// How a step chooses an identifier. Blind choice alone would hardly ever meet one that is in use.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pick {
    Own(usize),
    Held(usize),
    Blind(u8),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Quotas {
    pub items: u8,
    pub timers: u8,
    pub channels: u8,
    pub services: u8,
}

/// Applets are named by a number, which an applet that is installed later can have again.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Install(u8, Quotas),
    Lock(u8, bool),
    Delete(u8),
    Call(u8, Call, Pick),
    Send {
        applet: u8,
        command: Command,
        pick: Pick,
        raw: bool,
    },
    /// An envelope for the owner of an identifier.
    Address(Kind, Pick),
    /// An envelope for all who have set the event.
    Broadcast(Event),
    /// FETCH, if a command is pending, and else TERMINAL RESPONSE.
    Advance(Answer),
    /// The same until the session has ended.
    Finish(Answer),
    Profile,
    Reset,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    pub result: u8,
    /// For OPEN CHANNEL.
    pub channel: u8,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    Set(Event),
    Clear(Event),
    Allocate(Kind),
    Release(Kind),
    Show(bool),
    Rename(char),
    Poll(Option<u8>),
}

impl Call {
    /// What its identifier is of, if it uses one.
    pub(super) fn kind(self) -> Kind {
        if let Self::Release(kind) = self { kind } else { Kind::Item }
    }

    pub(super) fn make(self, registry: ToolkitRegistry<'_>, id: u8) -> Result<Option<u8>> {
        match self {
            Self::Allocate(Kind::Timer) => return registry.allocate_timer().map(|id| Some(id.0)),
            Self::Allocate(_) => {
                return registry.allocate_service_identifier().map(|id| Some(id.0));
            }
            Self::Release(Kind::Timer) => registry.release_timer(TimerId(id)),
            Self::Release(_) => registry.release_service_identifier(ServiceId(id)),
            Self::Set(event) => registry.set_event(event),
            Self::Clear(event) => registry.clear_event(event),
            Self::Show(true) => registry.enable_menu_entry(ItemId(id)),
            Self::Show(false) => registry.disable_menu_entry(ItemId(id)),
            Self::Rename(text) => registry.change_menu_entry(ItemId(id), text.to_string()),
            Self::Poll(seconds) => {
                registry.request_poll_interval(Duration::from_secs(seconds.unwrap_or(0).into()))
            }
        }
        .map(|()| None)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    MoreTime,
    System(u8),
    StopTimer,
    Open,
    Close,
    Receive,
    Transmit,
    Declare,
    Withdraw,
}

impl Command {
    /// What the sender has to own.
    pub(super) fn needs(self) -> Option<Kind> {
        match self {
            Self::MoreTime | Self::System(_) | Self::Open => None,
            Self::StopTimer => Some(Kind::Timer),
            Self::Close | Self::Receive | Self::Transmit => Some(Kind::Channel),
            Self::Declare | Self::Withdraw => Some(Kind::Service),
        }
    }

    pub(super) fn raw(self, id: u8) -> Vec<u8> {
        hex(&match self {
            Self::MoreTime => "8103010200 82028182".into(),
            Self::System(command) => format!("810301{command:02X}00 82028182"),
            Self::StopTimer => format!("8103012701 82028182 A401{id:02X}"),
            Self::Open => "8103014001 82028182 350103 39020578".into(),
            Self::Close => format!("8103014100 820281{:02X}", 0x20 + id),
            Self::Receive => format!("8103014200 820281{:02X} B70101", 0x20 + id),
            Self::Transmit => format!("8103014300 820281{:02X} B60100", 0x20 + id),
            Self::Declare => format!("8103014700 82028182 C10301{id:02X}00"),
            Self::Withdraw => format!("8103014701 82028182 C10301{id:02X}00"),
        })
    }

    pub(super) fn typed(self, id: u8) -> ProactiveCommand {
        use ProactiveCommand as P;
        let (technology, service) = (Technology::BLUETOOTH, ServiceId(id));
        match self {
            Self::MoreTime => P::MoreTime(MoreTime::default()),
            Self::System(0x03) => P::PollInterval(PollInterval::new(Duration::from_secs(1))),
            Self::System(0x04) => P::PollingOff(PollingOff::default()),
            Self::System(0x05) => P::SetUpEventList(SetUpEventList::default()),
            Self::System(_) => P::SetUpMenu(SetUpMenu::default()),
            Self::StopTimer => P::TimerManagement(TimerManagement::stop(TimerId(id))),
            Self::Open => P::OpenChannel(OpenChannel::on(BearerType::DEFAULT)),
            Self::Close => P::CloseChannel(CloseChannel::new(ChannelId(id))),
            Self::Receive => P::ReceiveData(ReceiveData::new(ChannelId(id), 1)),
            Self::Transmit => P::SendData(SendData::new(ChannelId(id), [0])),
            Self::Declare => P::DeclareService(DeclareService::new(ServiceRecord {
                technology,
                service,
                record: vec![0],
            })),
            Self::Withdraw => P::DeclareService(DeclareService::withdraw(technology, service)),
        }
    }
}

/// Three applets and a profile, and then anything.
pub(super) fn any_run() -> impl Strategy<Value = Vec<Step>> {
    let installs = [0, 1, 2].map(|n| quotas().prop_map(move |quotas| Step::Install(n, quotas)));
    (installs, prop::collection::vec(moves(), 1..100))
        .prop_map(|(installs, moves)| [&installs[..], &[Step::Profile], &moves.concat()].concat())
}

/// One step, or several that belong together.
fn moves() -> impl Strategy<Value = Vec<Step>> {
    let applet = || 0..3_u8;
    let kinds = select(&[Kind::Item, Kind::Timer, Kind::Channel, Kind::Service]);
    let events = select(&[Event::MtCall, Event::LocationStatus, Event::CallControl]);
    let send = (applet(), command(), pick(), any::<bool>())
        .prop_map(|(applet, command, pick, raw)| Step::Send { applet, command, pick, raw });
    let step = prop_oneof![
        8 => (applet(), quotas()).prop_map(|(n, quotas)| Step::Install(n, quotas)),
        6 => (applet(), prop::bool::weighted(0.3)).prop_map(|(n, locked)| Step::Lock(n, locked)),
        3 => applet().prop_map(Step::Delete),
        30 => (applet(), call(), pick()).prop_map(|(n, call, pick)| Step::Call(n, call, pick)),
        30 => send,
        12 => (kinds, pick()).prop_map(|(kind, pick)| Step::Address(kind, pick)),
        5 => events.prop_map(Step::Broadcast),
        8 => answer().prop_map(Step::Advance),
        4 => Just(Step::Profile),
        2 => Just(Step::Reset),
    ];
    // Most sessions end at once, or else the card would be busy nearly all of the time.
    prop_oneof![
        10 => step.clone().prop_map(|step| vec![step]),
        20 => (step, answer()).prop_map(|(step, answer)| vec![step, Step::Finish(answer)]),
        3 => (applet(), answer()).prop_flat_map(|(n, answer)| errand(n, answer)),
        2 => applet().prop_flat_map(interrupted_session),
    ]
}

/// What an applet does to get somewhere, in an order that chance would seldom find.
fn errand(n: u8, answer: Answer) -> impl Strategy<Value = Vec<Step>> {
    let (own, finish) = (Pick::Own(0), Step::Finish(answer));
    let call = |call| Step::Call(n, call, own);
    let send = |command| Step::Send { applet: n, command, pick: own, raw: true };
    let use_of = |kind, preparation, command| {
        vec![finish, call(preparation), finish, send(command), finish, Step::Address(kind, own)]
    };
    select(vec![
        vec![call(Call::Allocate(Kind::Timer)); 5],
        vec![call(Call::Allocate(Kind::Service)); 5],
        use_of(Kind::Timer, Call::Allocate(Kind::Timer), Command::StopTimer),
        use_of(Kind::Service, Call::Allocate(Kind::Service), Command::Declare),
        use_of(Kind::Channel, Call::Set(Event::DataAvailable), Command::Open),
    ])
}

/// A command of the applet's or of the framework's, and upheavals before it is answered.
fn interrupted_session(n: u8) -> impl Strategy<Value = Vec<Step>> {
    let send = Step::Send { applet: n, command: Command::Open, pick: Pick::Own(0), raw: true };
    let advance = Step::Advance(Answer { result: 0x00, channel: 1 });
    let upheavals = vec![Step::Lock(n, true), Step::Delete(n), Step::Profile, Step::Reset, advance];
    (select(vec![send, Step::Profile]), prop::collection::vec(select(upheavals), 1..=3))
        .prop_map(move |(start, upheavals)| [vec![start], upheavals, vec![Step::Profile]].concat())
}

fn quotas() -> impl Strategy<Value = Quotas> {
    let of_eight = || select(&[0, 1, 2, 8]);
    (0..=2_u8, of_eight(), select(&[0, 1, 1, 2, 7]), of_eight()).prop_map(
        |(items, timers, channels, services)| Quotas { items, timers, channels, services },
    )
}

fn pick() -> impl Strategy<Value = Pick> + Clone {
    prop_oneof![
        3 => (0..8_usize).prop_map(Pick::Own),
        2 => (0..8_usize).prop_map(Pick::Held),
        1 => (0..=9_u8).prop_map(Pick::Blind),
    ]
}

fn answer() -> impl Strategy<Value = Answer> + Clone {
    (select(&[0x00, 0x00, 0x07, 0x0F, 0x30]), select(&[0, 1, 1, 2, 3, 7]))
        .prop_map(|(result, channel)| Answer { result, channel })
}

fn call() -> impl Strategy<Value = Call> + Clone {
    let event = || select(&EVENTS).prop_map(|(event, _)| event);
    let kind = || select(&[Kind::Timer, Kind::Service]);
    prop_oneof![
        4 => event().prop_map(Call::Set),
        1 => event().prop_map(Call::Clear),
        3 => kind().prop_map(Call::Allocate),
        2 => kind().prop_map(Call::Release),
        2 => any::<bool>().prop_map(Call::Show),
        1 => prop::char::range('A', 'C').prop_map(Call::Rename),
        1 => prop::option::of(1..60_u8).prop_map(Call::Poll),
    ]
}

fn command() -> impl Strategy<Value = Command> + Clone {
    use Command::*;
    prop_oneof![
        1 => select(&[0x03, 0x04, 0x05, 0x25]).prop_map(System),
        3 => Just(Open),
        8 => select(&[MoreTime, StopTimer, Close, Receive, Transmit, Declare, Declare, Withdraw]),
    ]
}
