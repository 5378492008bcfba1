//! The files of the default card: what a phone reads at start-up (GSM 11.11 §10, TS 31.102 §4).

use alloc::borrow::Cow;

use stkit_api::wire::object::FileId;

use super::node::{Body, GSM, MF, Node, TELECOM, USIM};
use super::{Condition, File, Structure};

/// TS 101 220 annex E.
pub(crate) const USIM_AID: &[u8] = APPLICATION.split_at(4).1.split_at(16).0;

/// The record of EF_DIR: the AID, and a label.
const APPLICATION: &[u8] =
    b"\x61\x18\x4F\x10\xA0\x00\x00\x00\x87\x10\x02\xFF\xFF\xFF\xFF\x89\x00\x00\x01\x00\x50\x04USIM";

/// GSM 11.11 §10.3.7: two bits for each service, "allocated" and "activated".
const SST: [u8; 10] =
    services(2, &[1, 2, 4, 5, 7, 9, 10, 12, 13, 14, 15, 17, 25, 26, 27, 28, 29, 37, 38]);
/// TS 31.102 §4.2.8.
const UST: [u8; 11] = services(1, &[10, 12, 13, 19, 21, 28, 29, 30, 31, 32, 85]);

const fn services<const N: usize>(width: usize, mut numbers: &[usize]) -> [u8; N] {
    let mut table = [0; N];
    while let [number, rest @ ..] = numbers {
        let bit = (*number - 1) * width;
        table[bit / 8] |= ((1 << width) - 1) << (bit % 8);
        numbers = rest;
    }
    table
}

/// Records that start with `head`, and are `FF` from there on.
const fn filled<const N: usize>(record_len: usize, head: &[u8]) -> [u8; N] {
    let (mut content, mut i) = ([0xFF; N], 0);
    while i < N {
        if i % record_len < head.len() {
            content[i] = head[i % record_len];
        }
        i += 1;
    }
    content
}

const fn file(
    structure: Structure,
    content: &'static [u8],
    [read, update]: [Condition; 2],
    short_id: u8,
) -> Body {
    let mut file = File::new(structure, Cow::Borrowed(content));
    (file.read, file.update) = (read, update);
    file.short_id = if short_id == 0 { None } else { Some(short_id) };
    Body::File(file)
}

/// The size, or the structure and the count of records; reading and updating; the short
/// identifier, or 0; and how the content, or each record, starts.
macro_rules! body {
    (directory) => { Body::File(File::directory()) };
    (as in $directory:ident) => { Body::Link($directory) };
    ($size:literal, $read:ident $update:ident, $short:literal, $head:expr) => {
        body!(@ Structure::Transparent, 1, $size, $read $update, $short, $head)
    };
    ($count:literal $kind:ident $len:literal, $read:ident $update:ident, $short:literal, $head:expr) => {
        body!(@ Structure::$kind($len), $count, $len, $read $update, $short, $head)
    };
    (@ $structure:expr, $count:literal, $len:literal, $read:ident $update:ident, $short:literal, $head:expr) => {
        file($structure, &const { filled::<{ $count * $len }>($len, $head) }, [Condition::$read, Condition::$update], $short)
    };
}

macro_rules! table {
    ($($parent:ident $id:literal $name:literal ($($body:tt)*),)*) => {
        pub(super) static NODES: &[Node] =
            &[$(Node { parent: $parent, id: FileId($id), body: body!($($body)*) }),*];
        /// In the same order.
        pub(super) static NAMES: &[&str] = &[$($name),*];
    };
}

table! {
    MF      0x3F00 "MF"           (directory),
    MF      0x7F10 "DF_TELECOM"   (directory),
    MF      0x7F20 "DF_GSM"       (directory),
    MF      0x7FFF "ADF_USIM"     (directory),
    MF      0x2FE2 "EF_ICCID"     (10, Always Never, 0x02, b"\x98\x00\x01\x00\x00\x00\x00\x00\x00\xF2"),
    MF      0x2F00 "EF_DIR"       (1 Linear 38, Always Adm, 0x1E, APPLICATION),
    MF      0x2F05 "EF_PL"        (10, Always Chv1, 0x05, b"en"),
    TELECOM 0x6F3A "EF_ADN"       (10 Linear 28, Chv1 Chv1, 0, b""),
    TELECOM 0x6F3B "EF_FDN"       (5 Linear 28, Chv1 Chv2, 0, b""),
    TELECOM 0x6F3C "EF_SMS"       (10 Linear 176, Chv1 Chv1, 0, b"\0"),
    TELECOM 0x6F40 "EF_MSISDN"    (2 Linear 28, Chv1 Chv1, 0, b""),
    TELECOM 0x6F42 "EF_SMSP"      (1 Linear 40, Chv1 Chv1, 0, b""),
    TELECOM 0x6F43 "EF_SMSS"      (2, Chv1 Chv1, 0, b"\0"),
    TELECOM 0x6F44 "EF_LND"       (5 Cyclic 28, Chv1 Chv1, 0, b""),
    TELECOM 0x6F4A "EF_EXT1"      (2 Linear 13, Chv1 Chv1, 0, b"\0"),
    GSM     0x6F05 "EF_LP"        (4, Always Chv1, 0, b"\x01"),
    GSM     0x6F07 "EF_IMSI"      (9, Chv1 Adm, 0x07, b"\x08\x09\x10\x10\x10\x32\x54\x76\x98"),
    GSM     0x6F20 "EF_Kc"        (9, Chv1 Chv1, 0, b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x07"),
    GSM     0x6F30 "EF_PLMNsel"   (24, Chv1 Chv1, 0, b""),
    GSM     0x6F31 "EF_HPPLMN"    (1, Chv1 Adm, 0x12, b"\x05"),
    GSM     0x6F37 "EF_ACMmax"    (3, Chv1 Chv2, 0, b"\0\0\0"),
    GSM     0x6F38 "EF_SST"       (10, Chv1 Adm, 0, &SST),
    GSM     0x6F39 "EF_ACM"       (5 Cyclic 3, Chv1 Chv2, 0, b"\0\0\0"),
    GSM     0x6F3E "EF_GID1"      (4, Chv1 Adm, 0, b""),
    GSM     0x6F41 "EF_PUCT"      (5, Chv1 Chv2, 0, b"\xFF\xFF\xFF\0\0"),
    GSM     0x6F45 "EF_CBMI"      (10, Chv1 Chv1, 0, b""),
    GSM     0x6F46 "EF_SPN"       (17, Always Adm, 0, b"\0stkit"),
    GSM     0x6F48 "EF_CBMID"     (10, Chv1 Adm, 0x0E, b"\x10\x80"),
    GSM     0x6F52 "EF_KcGPRS"    (9, Chv1 Chv1, 0, b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x07"),
    GSM     0x6F53 "EF_LOCIGPRS"  (14, Chv1 Chv1, 0, b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x00\xF1\x10\0\0\xFF\x01"),
    GSM     0x6F54 "EF_SUME"      (40, Adm Adm, 0, crate::registry::DEFAULT_TITLE),
    GSM     0x6F74 "EF_BCCH"      (16, Chv1 Chv1, 0, b""),
    GSM     0x6F78 "EF_ACC"       (2, Chv1 Adm, 0x06, b"\x02\x00"),
    GSM     0x6F7B "EF_FPLMN"     (12, Chv1 Chv1, 0x0D, b""),
    GSM     0x6F7E "EF_LOCI"      (11, Chv1 Chv1, 0x0B, b"\xFF\xFF\xFF\xFF\x00\xF1\x10\0\0\xFF\x01"),
    GSM     0x6FAD "EF_AD"        (4, Always Adm, 0x03, b"\0\0\0\x02"),
    GSM     0x6FAE "EF_Phase"     (1, Always Adm, 0, b"\x03"),
    GSM     0x6FB7 "EF_ECC"       (6, Always Adm, 0, b"\x11\xF2"),
    USIM    0x6F05 "EF_LI"        (10, Always Chv1, 0x02, b"en"),
    USIM    0x6F07 "EF_IMSI"      (as in GSM),
    USIM    0x6F08 "EF_Keys"      (33, Chv1 Chv1, 0x08, b"\x07"),
    USIM    0x6F09 "EF_KeysPS"    (33, Chv1 Chv1, 0x09, b"\x07"),
    USIM    0x6F31 "EF_HPPLMN"    (as in GSM),
    USIM    0x6F37 "EF_ACMmax"    (as in GSM),
    USIM    0x6F38 "EF_UST"       (11, Chv1 Adm, 0x04, &UST),
    USIM    0x6F39 "EF_ACM"       (as in GSM),
    USIM    0x6F3C "EF_SMS"       (as in TELECOM),
    USIM    0x6F40 "EF_MSISDN"    (as in TELECOM),
    USIM    0x6F41 "EF_PUCT"      (as in GSM),
    USIM    0x6F42 "EF_SMSP"      (as in TELECOM),
    USIM    0x6F43 "EF_SMSS"      (as in TELECOM),
    USIM    0x6F46 "EF_SPN"       (as in GSM),
    USIM    0x6F48 "EF_CBMID"     (as in GSM),
    USIM    0x6F56 "EF_EST"       (1, Chv1 Chv2, 0x05, b"\0"),
    USIM    0x6F5B "EF_START-HFN" (6, Chv1 Chv1, 0x0F, b"\xF0\0\0\xF0\0\0"),
    USIM    0x6F5C "EF_THRESHOLD" (3, Chv1 Adm, 0x10, b""),
    USIM    0x6F73 "EF_PSLOCI"    (14, Chv1 Chv1, 0x0C, b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x00\xF1\x10\0\0\xFF\x01"),
    USIM    0x6F78 "EF_ACC"       (as in GSM),
    USIM    0x6F7B "EF_FPLMN"     (as in GSM),
    USIM    0x6F7E "EF_LOCI"      (as in GSM),
    USIM    0x6FAD "EF_AD"        (as in GSM),
    USIM    0x6FB7 "EF_ECC"       (1 Linear 4, Always Adm, 0x01, b"\x11\xF2\xFF\0"),
    USIM    0x6FC4 "EF_NETPAR"    (46, Chv1 Chv1, 0, b""),
    USIM    0x6FE3 "EF_EPSLOCI"   (18, Chv1 Chv1, 0x1E, b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x00\xF1\x10\0\0\x01"),
    USIM    0x6FE4 "EF_EPSNSC"    (1 Linear 54, Chv1 Chv1, 0x18, b""),
}
