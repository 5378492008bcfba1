//! Commands for bearer independent channels and local services.

use alloc::vec::Vec;
use core::net::SocketAddr;

use crate::wire::object::*;

commands! {
    /// Opens a channel, on any bearer or as a TCP server (TS 102 223 §6.4.27).
    OpenChannel<'a> = OPEN_CHANNEL to TERMINAL
    qualifier {
        /// Make the link now, and not when data is first sent.
        immediate: bool & 0x01,
        /// Make it again whenever it drops.
        reconnect: bool & 0x02,
        /// Answer at once, and report the link with a channel status event.
        background: bool & 0x04,
        /// Ask for the addresses of DNS servers.
        dns_servers: bool & 0x08,
    }
    objects {
        /// What to ask the user.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The number to call, for CSD.
        may number: Address = ADDRESS,
        /// Its subaddress.
        may subaddress: Vec<u8> = SUBADDRESS,
        /// How long to keep trying.
        may retry_time: Interval = DURATION,
        /// How long the link may be idle before it is released.
        may idle_time: Interval = DURATION,
        /// The bearer. Only a server channel has none.
        may bearer: Bearer = BEARER_DESCRIPTION,
        /// The size that the card wants for each of the terminal's two buffers.
        must buffer_size: u16 = BUFFER_SIZE,
        /// The access point.
        may access_name: AccessName = NETWORK_ACCESS_NAME,
        /// The terminal's own address.
        may local_address: OtherAddress = OTHER_ADDRESS,
        /// The login; on a local bearer, which has none, the password.
        may login: Text<'a> = TEXT_STRING,
        /// The password.
        may password: Text<'a> = TEXT_STRING,
        /// The protocol and the port.
        may transport: Transport = TRANSPORT_LEVEL,
        /// The host to talk to.
        may host: OtherAddress = OTHER_ADDRESS,
        /// The device to talk to, on a local bearer.
        may remote: RemoteAddress = REMOTE_ADDRESS,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Closes a channel (TS 102 223 §6.4.28).
    CloseChannel<'a> = CLOSE_CHANNEL to CHANNEL
    qualifier {
        /// For a server channel: only drop the connection, and listen for the next.
        keep_listening: bool & 0x01,
    }
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Takes data out of a channel's receive buffer (TS 102 223 §6.4.29).
    ReceiveData<'a> = RECEIVE_DATA to CHANNEL
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// How many bytes are wanted.
        must length: u8 = CHANNEL_DATA_LENGTH,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Puts data into a channel's send buffer (TS 102 223 §6.4.30).
    SendData<'a> = SEND_DATA to CHANNEL
    qualifier {
        /// Send the buffer now. On UDP that ends the datagram.
        immediate: bool & 0x01,
    }
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The data.
        must data: Vec<u8> = CHANNEL_DATA,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Asks for the state of every channel (TS 102 223 §6.4.31).
    GetChannelStatus = GET_CHANNEL_STATUS to TERMINAL
    qualifier {}
    objects {}

    /// Looks for a service on the devices nearby (TS 102 223 §6.4.32).
    ServiceSearch<'a> = SERVICE_SEARCH to TERMINAL
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The service.
        must pattern: LocalQuery = SERVICE_SEARCH,
        /// The kinds of device to ask.
        may filter: LocalQuery = DEVICE_FILTER,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Reads the record of a service that a search found (TS 102 223 §6.4.33).
    GetServiceInformation<'a> = GET_SERVICE_INFORMATION to TERMINAL
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The device, the record and the attributes.
        must request: LocalQuery = ATTRIBUTE_INFORMATION,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Adds a service of the card to the terminal's database (TS 102 223 §6.4.34).
    DeclareService = DECLARE_SERVICE to TERMINAL
    qualifier {
        /// Take it out instead.
        delete: bool & 0x01,
    }
    objects {
        /// The service, whose identifier the applet has to have allocated.
        must service: ServiceRecord = SERVICE_RECORD,
        /// The protocol that connections to it use.
        may transport: Transport = TRANSPORT_LEVEL,
    }
}

impl OpenChannel<'_> {
    /// The buffer size that the constructors ask for.
    const BUFFER_SIZE: u16 = 1400;

    /// A TCP connection on the default bearer, made at once.
    pub fn tcp(server: SocketAddr) -> Self {
        Self::client(Protocol::TCP, server)
    }

    /// A UDP channel on the default bearer, made at once.
    pub fn udp(server: SocketAddr) -> Self {
        Self::client(Protocol::UDP, server)
    }

    /// Has the terminal listen on a TCP port of its loopback: UICC server mode.
    pub fn server(port: u16) -> Self {
        let transport = Transport { protocol: Protocol::TCP_SERVER, port };
        Self::default().buffer_size(Self::BUFFER_SIZE).transport(transport)
    }

    /// A channel on this bearer with no transport level, made at once.
    pub fn on(bearer: impl Into<Bearer>) -> Self {
        Self::default().buffer_size(Self::BUFFER_SIZE).bearer(bearer).immediate()
    }

    /// The size that the card wants for each of the terminal's two buffers.
    #[must_use]
    pub fn buffer_size(self, buffer_size: u16) -> Self {
        Self { buffer_size, ..self }
    }

    /// Make the link only when data is first sent.
    #[must_use]
    pub fn on_demand(self) -> Self {
        Self { immediate: false, ..self }
    }

    fn client(protocol: Protocol, server: SocketAddr) -> Self {
        let transport = Transport { protocol, port: server.port() };
        Self::on(BearerType::DEFAULT).transport(transport).host(server.ip())
    }
}

impl CloseChannel<'_> {
    /// Closes this channel.
    pub fn new(channel: ChannelId) -> Self {
        Self { destination: channel.into(), ..Self::default() }
    }
}

impl ReceiveData<'_> {
    /// Asks for up to `length` bytes.
    pub fn new(channel: ChannelId, length: u8) -> Self {
        Self { destination: channel.into(), length, ..Self::default() }
    }
}

impl SendData<'_> {
    /// Buffers this data. Add [`immediate`](Self::immediate()) to send it.
    pub fn new(channel: ChannelId, data: impl Into<Vec<u8>>) -> Self {
        Self { destination: channel.into(), data: data.into(), ..Self::default() }
    }
}

impl ServiceSearch<'_> {
    /// Searches for this pattern.
    pub fn new(pattern: impl Into<LocalQuery>) -> Self {
        Self { pattern: pattern.into(), ..Self::default() }
    }
}

impl GetServiceInformation<'_> {
    /// Makes this request.
    pub fn new(request: impl Into<LocalQuery>) -> Self {
        Self { request: request.into(), ..Self::default() }
    }
}

impl DeclareService {
    /// Adds this service.
    pub fn new(service: ServiceRecord) -> Self {
        Self { service, ..Self::default() }
    }

    /// Takes this service out.
    pub fn withdraw(technology: Technology, service: ServiceId) -> Self {
        Self::new(ServiceRecord { technology, service, record: alloc::vec![0] }).delete()
    }
}
