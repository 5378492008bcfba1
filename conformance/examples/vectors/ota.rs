//! Secured packets from pySim and from real cards.

use serde_json::Value;
use stkit_api::wire::Value as _;
use stkit_api::wire::secured::{
    Algorithm, CommandPacket, Header, Keys, PacketError, ResponsePacket,
};

use crate::{Verdict, bytes, ensure};

pub(crate) fn check(vector: &Value) -> Verdict {
    let fields = ["spi", "kic", "kid", "tar"].map(|field| bytes(vector, field));
    let header = Header::from_bytes(&fields.into_iter().collect::<Verdict<Vec<_>>>()?.concat())
        .ok_or("no header")?;
    let algorithm = if header.kic & 0x0F == 2 { Algorithm::Aes } else { Algorithm::TripleDes };
    let keys = Keys::new(algorithm, &bytes(vector, "kic_key")?, &bytes(vector, "kid_key")?)?;
    let number = |field: &str| vector[field].as_u64().ok_or(format!("it has no `{field}`"));

    if vector["command"].is_string() {
        let packet =
            CommandPacket { header, counter: number("counter")?, data: bytes(vector, "data")? };
        let mut sealed = bytes(vector, "command")?;
        ensure(packet.seal(Some(&keys))? == sealed, "the command is not reproduced")?;
        ensure(CommandPacket::open(&mut sealed, Some(&keys))? == packet, "the command is misread")?;
    }
    if vector["response"].is_string() {
        let response = bytes(vector, "response")?;
        let sealed =
            response.strip_prefix(&ResponsePacket::USER_DATA_HEADER).ok_or("no 02 71 00")?;
        let opened = ResponsePacket::open(sealed, &header, Some(&keys));
        if vector["bad_checksum"] == true {
            return ensure(opened == Err(PacketError::Checksum), "the bad checksum is not refused");
        }
        let packet = opened?;
        let expected = (
            number("response_status")?,
            number("response_counter")?,
            bytes(vector, "response_data")?,
        );
        ensure(
            (packet.status.0.into(), packet.counter, packet.data.clone()) == expected,
            "the response is misread",
        )?;
        let security =
            if vector["response_unsecured"] == true { Header::default() } else { header };
        ensure(packet.seal(&security, Some(&keys))? == sealed, "the response is not reproduced")?;
    }
    Ok(())
}
