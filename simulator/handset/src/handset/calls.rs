//! Calls, supplementary services and USSD, and the card's control of them (TS 31.111 §7.3.1).

use std::collections::BTreeMap;

use stkit_api::Facility;
use stkit_api::wire::alphabet::{self, Dcs};
use stkit_api::wire::apdu::{Instruction, Status};
use stkit_api::wire::command::{OtherCalls, SetUpCall};
use stkit_api::wire::envelope::{CallConnected, CallControl, CallDisconnected, MtCall};
use stkit_api::wire::envelope::{Decision, Envelope, Verdict};
use stkit_api::wire::object::{Address, ControlProblem, Device, Digits, GeneralResult};
use stkit_api::wire::object::{TerminalProblem, Text, UssdString};
use stkit_api::wire::{Tag, TerminalResponse, Value, Writer};

use super::Handset;
use super::perform::{Outcome, Stop, performed, reject, response};
use crate::{Activity, Error, Result};

/// TS 22.101 §10.1.1. The card has no say in these.
const EMERGENCY: [&str; 2] = ["112", "911"];

/// TS 22.030 annex B. Any other string that ends in `#` is USSD.
const SERVICE_CODES: &[&str] = &[
    "002", "004", "03", "21", "30", "31", "33", "35", "43", "61", "62", "67", "76", "77", "330",
    "331", "332", "333", "351", "353",
];

/// A call that is under way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The other party.
    pub number: Address,
    /// Whether the other party made it.
    pub is_incoming: bool,
    /// How far it has got.
    pub state: CallState,
    /// The value of its transaction identifier, 0 to 6.
    transaction: u8,
}

/// How far a [`Call`] has got. The other party answers a call at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallState {
    /// It waits for the user to answer.
    Ringing,
    /// The two parties can talk.
    Active,
    /// It is on hold.
    Held,
}

impl Call {
    /// TS 24.007 §11.2.3.1.3: the flag is set in a message to the side that began the call.
    fn identifier(&self, sender: Device) -> Vec<u8> {
        let to_originator = self.is_incoming == (sender == Device::TERMINAL);
        vec![u8::from(to_originator) << 7 | self.transaction << 4]
    }
}

#[derive(Default)]
pub(super) struct Calls {
    pub current: Vec<Call>,
    ussd_answers: BTreeMap<String, String>,
}

/// What the user or the card wants of the network.
enum Request {
    Call(Address),
    Ss(Address),
    Ussd(UssdString),
}

impl Request {
    fn dialled(keys: &str) -> Self {
        let code = keys.trim_start_matches(['*', '#']).split(['*', '#']).next().unwrap_or_default();
        match keys.ends_with('#') {
            true if SERVICE_CODES.contains(&code) => Self::Ss(keys.into()),
            true => Self::Ussd(keys.into()),
            false => Self::Call(keys.into()),
        }
    }

    fn keys(&self) -> String {
        match self {
            Self::Call(number) | Self::Ss(number) => number.to_string(),
            Self::Ussd(string) => string.text.clone(),
        }
    }

    fn envelope(&self) -> CallControl {
        match self {
            Self::Call(number) => CallControl::default().address(number.clone()),
            Self::Ss(string) => CallControl::default().ss(string.clone()),
            Self::Ussd(string) => CallControl::default().ussd(string.clone()),
        }
    }

    /// The request as a data object.
    fn object(&self) -> Result<Vec<u8>> {
        Ok(Writer::collect::<255>(|out| match self {
            Self::Call(number) => out.tlv(Tag::ADDRESS.required(), |out| number.write(out)),
            Self::Ss(string) => out.tlv(Tag::SS_STRING.required(), |out| string.write(out)),
            Self::Ussd(string) => out.tlv(Tag::USSD_STRING.required(), |out| string.write(out)),
        })?)
    }
}

impl Handset {
    /// The calls that are under way.
    pub fn calls(&self) -> &[Call] {
        &self.calls.current
    }

    /// Dials a number, a supplementary service such as `*#21#`, or USSD such as `*100#`.
    ///
    /// It is no error if the card bars it.
    pub fn dial(&mut self, keys: &str) -> Result<()> {
        let request = Request::dialled(keys);
        if matches!(&request, Request::Call(number) if number.digits.is_empty()) {
            return Err(Error::impossible("there is no number to dial"));
        }
        request.object()?;
        let outcome = self.request(request, OtherCalls::HOLD);
        self.end_users_request(outcome)
    }

    /// Has a call come in, which rings until it is answered or ended.
    pub fn receive_call(&mut self, from: impl Into<Address>) -> Result<()> {
        let number = from.into();
        number.to_bytes()?;
        self.check_service().map_err(|_| Error::impossible("no call comes in without service"))?;
        let call = self.new_call(number, CallState::Ringing);
        let call = call.ok_or_else(|| Error::impossible("the phone has seven calls already"))?;
        let mut event = MtCall::default().address(call.number.clone());
        event.transaction = call.identifier(Device::NETWORK);
        self.calls.current.push(call);
        self.report(event)
    }

    /// Answers the call that is ringing.
    pub fn answer_call(&mut self) -> Result<()> {
        let ringing = self.calls().iter().position(|call| call.state == CallState::Ringing);
        let index = ringing.ok_or_else(|| Error::impossible("no call is ringing"))?;
        let call = self.calls.current.remove(index);
        self.connect(call, Device::TERMINAL);
        self.settle()
    }

    /// Has the user end the latest call.
    pub fn hang_up(&mut self) -> Result<()> {
        self.end_latest_call(Device::TERMINAL)
    }

    /// Has the other party end the latest call.
    pub fn drop_call(&mut self) -> Result<()> {
        self.end_latest_call(Device::NETWORK)
    }

    /// Says what the network answers to a USSD string. Any other gets a return error.
    pub fn set_ussd_answer(&mut self, string: &str, answer: &str) {
        self.calls.ussd_answers.insert(string.into(), answer.into());
    }

    fn end_latest_call(&mut self, by: Device) -> Result<()> {
        let call = self.calls.current.pop().ok_or_else(|| Error::impossible("there is no call"))?;
        self.disconnect(call, by);
        self.settle()
    }

    pub(super) fn drop_all_calls(&mut self, by: Device) {
        for call in std::mem::take(&mut self.calls.current) {
            self.disconnect(call, by);
        }
    }

    fn disconnect(&mut self, call: Call, by: Device) {
        let mut event = CallDisconnected::default();
        (event.source, event.transaction) = (by, call.identifier(by));
        self.link.note(Activity::CallEnded(call.number));
        self.queue(event);
    }

    fn new_call(&self, number: Address, state: CallState) -> Option<Call> {
        let transaction =
            (0..7).find(|&id| self.calls().iter().all(|call| call.transaction != id))?;
        Some(Call { number, is_incoming: state == CallState::Ringing, state, transaction })
    }

    fn connect(&mut self, call: Call, by: Device) {
        for other in self.calls.current.iter_mut().filter(|other| other.state == CallState::Active)
        {
            other.state = CallState::Held;
        }
        let mut event = CallConnected::default();
        (event.source, event.transaction) = (by, call.identifier(by));
        self.link.note(Activity::CallConnected(call.number.clone()));
        self.calls.current.push(Call { state: CallState::Active, ..call });
        self.queue(event);
    }

    pub(super) fn check_can_call(&self, other_calls: OtherCalls) -> Outcome<()> {
        match other_calls {
            OtherCalls::GIVE_WAY if !self.calls().is_empty() => {
                reject(TerminalProblem::BUSY_ON_CALL, "there is a call already")
            }
            _ if other_calls.name().is_none() => {
                reject(GeneralResult::DATA_NOT_UNDERSTOOD, "the qualifier is reserved")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn set_up_call(&mut self, call: SetUpCall<'_>) -> Outcome {
        // A call may have come in while the user was asked.
        self.check_can_call(call.other_calls)?;
        if let Some(alpha) = call.alpha.filter(|alpha| !alpha.is_empty()) {
            self.link.note(Activity::Notice(alpha.to_string()));
        }
        self.request(Request::Call(call.address), call.other_calls)
    }

    pub(super) fn send_ss(&mut self, string: Address) -> Outcome {
        self.request(Request::Ss(string), OtherCalls::HOLD)
    }

    pub(super) fn send_ussd(&mut self, string: UssdString) -> Outcome {
        self.request(Request::Ussd(string), OtherCalls::HOLD)
    }

    pub(super) fn send_dtmf(&mut self, keys: Digits) -> Outcome {
        if self.calls().iter().all(|call| call.state != CallState::Active) {
            return reject(TerminalProblem::NOT_IN_CALL, "there is no call");
        }
        self.link.note(Activity::Dtmf(keys.0));
        Ok(performed())
    }

    fn request(&mut self, request: Request, other_calls: OtherCalls) -> Outcome {
        if matches!(&request, Request::Call(number) if EMERGENCY.contains(&&*number.digits)) {
            return self.carry_out(request, other_calls);
        }
        self.check_service()?;
        let envelope = request.envelope().location(self.local.location);
        let verdict = self.ask_leave(Facility::CALL_CONTROL, envelope.into(), request.keys())?;
        let changed = verdict.address.map(Request::Call);
        let changed = changed.or(verdict.ss.map(Request::Ss)).or(verdict.ussd.map(Request::Ussd));
        match changed.filter(|_| verdict.decision == Decision::MODIFIED) {
            None => self.carry_out(request, other_calls),
            Some(changed)
                if std::mem::discriminant(&changed) == std::mem::discriminant(&request) =>
            {
                self.carry_out(changed, other_calls)
            }
            // TS 102 223 §6.8.11: the response also says what was done instead, and how that went.
            Some(changed) => {
                let action = changed.object()?;
                let instead = self.carry_out(changed, other_calls)?;
                let mut response = response(ControlProblem::TYPE_CHANGED).control_action(action);
                response.second_text = instead.text;
                Ok(response.second_result(instead.result))
            }
        }
    }

    fn carry_out(&mut self, request: Request, other_calls: OtherCalls) -> Outcome {
        match request {
            Request::Call(number) => {
                if other_calls == OtherCalls::DISCONNECT {
                    self.drop_all_calls(Device::TERMINAL);
                }
                let Some(call) = self.new_call(number, CallState::Active) else {
                    return reject(TerminalProblem::BUSY_ON_CALL, "it has seven calls already");
                };
                self.connect(call, Device::NETWORK);
            }
            Request::Ss(string) => self.link.note(Activity::Ss(string.to_string())),
            Request::Ussd(string) => return Ok(self.ask_network(string.text)),
        }
        Ok(performed())
    }

    fn ask_network(&mut self, string: String) -> TerminalResponse {
        let answer = self.calls.ussd_answers.get(&string).cloned();
        self.link.note(Activity::Ussd(string, answer.clone()));
        let Some(answer) = answer else { return response(GeneralResult::USSD_ERROR) };
        let dcs = if alphabet::is_default(&answer) { Dcs::PACKED } else { Dcs::UCS2 };
        performed().text(Text::coded(answer, dcs))
    }

    /// Asks the card about a call or a message, if the profile has that kind of control.
    pub(super) fn ask_leave(
        &mut self,
        control: Facility,
        envelope: Envelope,
        target: String,
    ) -> Outcome<Verdict<'static>> {
        if !self.offers(control) {
            return Ok(Verdict::allow());
        }
        let Ok(envelope) = envelope.to_bytes() else {
            return reject(
                GeneralResult::BEYOND_CAPABILITIES,
                "the number is too long for the card's control",
            );
        };
        let reply = self.link.put(Instruction::ENVELOPE, &envelope)?;
        if reply.status == Status::BUSY {
            return reject(GeneralResult::CONTROL_TEMPORARY, "the card is too busy to give leave");
        }
        // Whatever the card has made of the envelope, its own command still needs a response.
        let verdict =
            reply.accepted(Instruction::ENVELOPE).and_then(|data| Ok(Verdict::decode(&data)?));
        let verdict =
            verdict.or_else(|error| reject(ControlProblem::UNSPECIFIED, error.to_string()))?;
        if let Some(alpha) = verdict.alpha.as_deref().filter(|alpha| !alpha.is_empty()) {
            self.link.note(Activity::Notice(alpha.into()));
        }
        if verdict.decision == Decision::BARRED {
            self.link.note(Activity::Barred(target));
            return reject(ControlProblem::NOT_ALLOWED, "the card has barred it");
        }
        Ok(verdict)
    }

    /// Finishes what the user asked for. The card's bar is no error, but any other refusal is.
    pub(super) fn end_users_request(&mut self, outcome: Outcome) -> Result<()> {
        self.settle()?;
        match outcome {
            Err(Stop::Failed(error)) => Err(error),
            Err(Stop::Rejected(result, why)) if result != ControlProblem::NOT_ALLOWED.into() => {
                Err(Error::impossible(format!("the phone cannot do that, because {why}")))
            }
            _ => Ok(()),
        }
    }
}
