//! Commands that use the network.

use alloc::{string::String, vec::Vec};

use crate::wire::object::*;
use crate::wire::sms::{Content, Submit, Tpdu};

commands! {
    /// Makes a call, once the user has agreed (TS 102 223 §6.4.13).
    SetUpCall<'a> = SET_UP_CALL to NETWORK
    qualifier {
        /// Try again if the call fails.
        redial: bool & 0x01,
        /// What to do about a call that is in progress.
        other_calls: OtherCalls & 0xFE,
    }
    objects {
        /// What to ask the user.
        may confirmation: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The number.
        must address: Address = ADDRESS,
        /// The bearer capabilities.
        may capability: Vec<u8> = CAPABILITY,
        /// The called party's subaddress.
        may subaddress: Vec<u8> = SUBADDRESS,
        /// How long to keep redialling.
        may duration: Interval = DURATION,
        /// An icon to go with the question.
        may confirmation_icon: Icon = ICON,
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the question.
        may confirmation_attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Uses a supplementary service (TS 31.111 §6.4.11).
    SendSs<'a> = SEND_SS to NETWORK
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The control string, such as `*#21#`.
        must string: Address = SS_STRING,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Sends a USSD string (TS 31.111 §6.4.12).
    SendUssd<'a> = SEND_USSD to NETWORK
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The string, such as `*100#`.
        must string: UssdString = USSD_STRING,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Sends a short message (TS 31.111 §6.4.10).
    SendShortMessage<'a> = SEND_SHORT_MESSAGE to NETWORK
    qualifier {
        /// The user data is unpacked text, which the terminal is to pack.
        packing_required: bool & 0x01,
    }
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The service centre, if not the terminal's own.
        may centre: Address = ADDRESS,
        /// The message.
        must tpdu: Tpdu = SMS_TPDU,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Sends keys in a call (TS 102 223 §6.4.24).
    SendDtmf<'a> = SEND_DTMF to NETWORK
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The keys.
        must keys: Digits = DTMF_STRING,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Opens a page in the terminal's browser, once the user has agreed (TS 102 223 §6.4.26).
    LaunchBrowser<'a> = LAUNCH_BROWSER to TERMINAL
    qualifier {
        /// What to do about a browser that is open.
        mode: BrowserMode & 0xFF,
    }
    objects {
        /// Which browser; 0 is the default one.
        may browser: u8 = BROWSER_IDENTITY,
        /// The page. Empty means the browser's home page.
        must url: String = URL,
        /// The bearers to try, in order: 0 SMS, 1 CSD, 2 USSD, 3 packet service.
        may bearers: Vec<u8> = BEARER,
        /// Files that hold the browser's settings.
        many provisioning_files: FilePath = PROVISIONING_FILE,
        /// The gateway or proxy.
        may proxy: Text<'a> = TEXT_STRING,
        /// What to ask the user.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
        /// The access point.
        may access_name: AccessName = NETWORK_ACCESS_NAME,
        /// The login there.
        may login: Text<'a> = TEXT_STRING,
        /// The password there.
        may password: Text<'a> = TEXT_STRING,
    }
}

codes! {
    /// What a [`SetUpCall`] does about a call that is in progress.
    OtherCalls {
        0x00 GIVE_WAY "only if there is no other call",
        0x02 HOLD "putting other calls on hold",
        0x04 DISCONNECT "disconnecting other calls",
    }
}

codes! {
    /// What a [`LaunchBrowser`] does about a browser that is open.
    BrowserMode {
        0x00 IF_CLOSED "only if no browser is open",
        0x02 USE_EXISTING "in the browser that is open",
        0x03 REPLACE "closing the browser that is open",
    }
}

impl SetUpCall<'_> {
    /// Calls this number, unless there is a call already.
    pub fn new(number: impl Into<Address>) -> Self {
        Self { address: number.into(), ..Self::default() }
    }
}

impl SendSs<'_> {
    /// Sends this control string.
    pub fn new(string: impl Into<Address>) -> Self {
        Self { string: string.into(), ..Self::default() }
    }
}

impl SendUssd<'_> {
    /// Sends this string.
    pub fn new(string: impl Into<UssdString>) -> Self {
        Self { string: string.into(), ..Self::default() }
    }
}

impl SendShortMessage<'_> {
    /// Sends a text: up to 160 characters of the default alphabet, or else up to 70 of UCS2.
    pub fn new(to: impl Into<Address>, text: impl Into<String>) -> Self {
        Submit::new(to, Content::text(text)).into()
    }
}

impl From<Submit> for SendShortMessage<'_> {
    fn from(message: Submit) -> Self {
        Self { tpdu: Tpdu::Submit(message), ..Self::default() }
    }
}

impl SendDtmf<'_> {
    /// Sends these keys.
    pub fn new(keys: impl Into<Digits>) -> Self {
        Self { keys: keys.into(), ..Self::default() }
    }
}

impl LaunchBrowser<'_> {
    /// Opens this page, unless the browser is open already.
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), ..Self::default() }
    }
}
