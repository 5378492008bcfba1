use alloc::{string::String, vec::Vec};

use super::{Decode, DecodeError, Encode, EncodeError, Tag, Tlvs, Writer, object::*};

message! {
    /// The terminal's answer to a proactive command (TS 102 223 §6.8).
    TerminalResponse after [] {} {
        /// The command that this answers.
        must details: CommandDetails = COMMAND_DETAILS,
        /// From the terminal to the card.
        must devices: DeviceIdentities = DEVICE_IDENTITIES,
        /// How it went.
        must result: CommandResult = RESULT,
        /// The poll interval in force, or how long GET INKEY was shown.
        may duration: Interval = DURATION,
        /// What the user entered, or the network's answer to USSD.
        may text: Text<'static> = TEXT_STRING,
        /// The item that the user picked, or wants help with.
        may item: ItemId = ITEM_IDENTIFIER,
        /// Local information: the cell.
        may location: Location = LOCATION,
        /// Local information: the IMEI.
        may imei: Imei = IMEI,
        /// Local information: network measurements.
        may measurements: Vec<u8> = MEASUREMENTS,
        /// Local information: the BCCH channels that go with the measurements.
        may bcch_channels: Vec<u8> = BCCH_CHANNEL_LIST,
        /// Local information: the clock.
        may date_time: DateTime = DATE_TIME,
        /// Local information: the language.
        may language: Language = LANGUAGE,
        /// Local information: the timing advance.
        may timing_advance: TimingAdvance = TIMING_ADVANCE,
        /// Local information: the radio technology.
        may access_technology: Vec<AccessTechnology> = ACCESS_TECHNOLOGY,
        /// Local information: the ESN.
        may esn: [u8; 4] = ESN,
        /// Local information: the IMEISV.
        may imeisv: Imei = IMEISV,
        /// Local information: the MEID.
        may meid: Vec<u8> = MEID,
        /// Local information: who picks the network.
        may search_mode: SearchMode = SEARCH_MODE,
        /// Local information: the battery, from 0 (very low) to 4 (full).
        may battery: u8 = BATTERY_STATE,
        /// What call control made of the request, if it changed its type.
        may control_action: Vec<u8> = CONTROL_ACTION,
        /// How that other request went.
        may second_result: CommandResult = RESULT,
        /// The additional card readers.
        many readers: ReaderStatus = READER_STATUS,
        /// The identifier of one reader.
        may reader_identifier: Vec<u8> = READER_IDENTIFIER,
        /// The ATR of the card that was powered on.
        may atr: Vec<u8> = CARD_ATR,
        /// That card's response APDU.
        may response_apdu: Vec<u8> = R_APDU,
        /// The timer.
        may timer: TimerId = TIMER_IDENTIFIER,
        /// The time that is left on it.
        may timer_value: TimerValue = TIMER_VALUE,
        /// The answer to an AT command.
        may at_response: String = AT_RESPONSE,
        /// The network's answer, if call control turned the request into USSD.
        may second_text: Text<'static> = TEXT_STRING,
        /// The bytes that RECEIVE DATA asked for.
        may channel_data: Vec<u8> = CHANNEL_DATA,
        /// The channel that was opened, or every channel.
        many channels: ChannelState = CHANNEL_STATUS,
        /// Bytes still waiting, or room still left; 255 stands for any more.
        may channel_data_length: u8 = CHANNEL_DATA_LENGTH,
        /// The bearer that the terminal chose.
        may bearer: Bearer = BEARER_DESCRIPTION,
        /// The buffer size that it granted.
        may buffer_size: u16 = BUFFER_SIZE,
        /// The services that a search found.
        may services: Vec<u8> = SERVICE_AVAILABILITY,
        /// The attributes of a remote service.
        may service_record: ServiceRecord = SERVICE_RECORD,
        /// The terminal's own address on the channel.
        may local_address: OtherAddress = OTHER_ADDRESS,
        /// The frames that the screen is divided into.
        may frames: Vec<u8> = FRAMES_INFORMATION,
    }
}

impl TerminalResponse {
    /// A response with a result and nothing more.
    pub fn new(details: CommandDetails, result: impl Into<CommandResult>) -> Self {
        let devices = DeviceIdentities { from: Device::TERMINAL, to: Device::CARD };
        Self { details, devices, result: result.into(), ..Self::default() }
    }

    /// The data of the TERMINAL RESPONSE APDU.
    pub fn to_bytes(&self) -> Result<Vec<u8>, EncodeError> {
        Writer::collect::<255>(|out| out.fitting(|out| self.encode(out)))
    }
}

impl GeneralResult {
    /// The one in the data of a TERMINAL RESPONSE.
    #[inline]
    #[doc(hidden)]
    pub fn in_response(list: &[u8]) -> Option<Self> {
        match *list {
            // Where TS 102 223 §6.8 puts it.
            [0x81, 3, _, _, _, 0x82, 2, _, _, 0x83, 1, result, ..] => Some(Self(result)),
            _ => Tlvs::new(list).first(Tag::RESULT)?.first().copied().map(Self),
        }
    }
}

impl Encode for TerminalResponse {
    fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.write_objects(out)
    }
}

impl Decode for TerminalResponse {
    fn decode(list: &[u8]) -> Result<Self, DecodeError> {
        Ok(Self::read_objects(list)?.0)
    }
}
