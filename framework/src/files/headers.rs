//! What SELECT and STATUS say of a file, in each class.

use alloc::vec::Vec;

use super::node::USIM;
use super::{Code, Condition, File, Files, Structure, USIM_AID};

impl Files {
    /// GSM 11.11 §9.2.1.
    #[inline(always)]
    pub(crate) fn with_sim_header<T>(&self, place: u16, use_it: impl FnOnce(&[u8]) -> T) -> T {
        let (file, [id_high, id_low]) = (self.at(place), self.node(place).id.0.to_be_bytes());
        if file.is_directory() {
            return use_it(&self.directory_header(place, [id_high, id_low]));
        }
        let [size_high, size_low] = (file.content.len() as u16).to_be_bytes();
        let pair = |high: Condition, low: Condition| (high as u8) << 4 | low as u8;
        let (structure, record_len) = match file.structure {
            Structure::Linear(len) => (1, len),
            Structure::Cyclic(len) => (3, len),
            _ => (0, 0),
        };
        let may_increase = u8::from(structure == 3 && file.increase != Condition::Never) << 6;
        #[rustfmt::skip]
        let header = [
            0, 0, size_high, size_low, id_high, id_low, 0x04, may_increase,
            pair(file.read, file.update), pair(file.increase, Condition::Never), pair(file.invalidate, file.invalidate),
            u8::from(!file.invalidated), 2, structure, record_len,
        ];
        use_it(&header)
    }

    fn directory_header(&self, place: u16, [id_high, id_low]: [u8; 2]) -> [u8; 22] {
        let count = |directories: bool| {
            let children = self.children(place).filter(|&child| child != USIM);
            children.filter(|&child| self.at(child).is_directory() == directories).take(255).count()
                as u8
        };
        // The clock may stop, and the card runs on 3 V and 1.8 V: phones reject one that does not.
        let characteristics = 0x33 | u8::from(!self.codes.is_chv1_enabled) << 7;
        let [chv1, unblock1, chv2, unblock2] =
            [Code::Chv1, Code::Unblock1, Code::Chv2, Code::Unblock2]
                .map(|code| 0x80 | self.codes.attempts_left(code));
        #[rustfmt::skip]
        let header = [
            0, 0, 0xFF, 0xFF, id_high, id_low, if place == 0 { 0x01 } else { 0x02 }, 0, 0, 0, 0, 0,
            9, characteristics, count(true), count(false), 5, 0, chv1, unblock1, chv2, unblock2,
        ];
        header
    }

    /// TS 102 221 §11.1.1.3: the file control parameters.
    pub(crate) fn uicc_header(&self, place: u16) -> Vec<u8> {
        let (file, id) = (self.at(place), tlv(0x83, &self.node(place).id.0.to_be_bytes()));
        let count = file.records().len() as u8;
        let descriptor: &[u8] = match file.structure {
            Structure::Directory => &[0x78, 0x21],
            Structure::Transparent => &[0x41, 0x21],
            Structure::Linear(len) => &[0x42, 0x21, 0, len, count],
            Structure::Cyclic(len) => &[0x46, 0x21, 0, len, count],
        };
        let mut objects = [tlv(0x82, descriptor), id].concat();
        match place {
            // The clock may stop, and the supply may be of class A, B or C.
            0 => objects.extend([0xA5, 3, 0x80, 1, 0x71]),
            USIM => objects.extend(tlv(0x84, USIM_AID)),
            _ => {}
        }
        objects.extend([0x8A, 1, if file.invalidated { 0x04 } else { 0x05 }]);
        objects.extend(tlv(0xAB, &access_rules(file)));
        if file.is_directory() {
            let enabled = 0x60 | u8::from(self.codes.is_chv1_enabled) << 7;
            objects.extend(tlv(
                0xC6,
                &[0x90, 1, enabled, 0x83, 1, 0x01, 0x83, 1, 0x81, 0x83, 1, 0x0A],
            ));
        } else {
            objects.extend(tlv(0x80, &(file.content.len() as u16).to_be_bytes()));
            objects.extend(tlv(0x88, file.short_id.map(|id| id << 3).as_slice()));
        }
        tlv(0x62, &objects)
    }

    /// TS 102 221 §11.1.2.2: what STATUS says of the current application.
    pub(crate) fn application_name(&self, mut directory: u16) -> Option<Vec<u8>> {
        while directory > USIM {
            directory = self.node(directory).parent;
        }
        (directory == USIM).then(|| tlv(0x84, USIM_AID))
    }
}

/// No header reaches 128 bytes, so a length has one.
fn tlv(tag: u8, value: &[u8]) -> Vec<u8> {
    [&[tag, value.len() as u8], value].concat()
}

/// TS 102 221 §9.2.6: the expanded format. Each rule is an access mode, and its condition.
fn access_rules(file: &File) -> Vec<u8> {
    let rule = |mode: [u8; 3], condition| {
        let key = |reference| tlv(0xA4, &[0x83, 1, reference, 0x95, 1, 0x08]);
        let condition = match condition {
            Condition::Always => tlv(0x90, &[]),
            Condition::Chv1 => key(0x01),
            Condition::Chv2 => key(0x81),
            Condition::Adm => key(0x0A),
            Condition::Never => tlv(0x97, &[]),
        };
        [&mode[..], &condition].concat()
    };
    if file.is_directory() {
        return rule([0x80, 1, 0x7F], Condition::Never);
    }
    let mut rules = [(0x01, file.read), (0x02, file.update), (0x18, file.invalidate)]
        .map(|(mode, condition)| rule([0x80, 1, mode], condition))
        .concat();
    if matches!(file.structure, Structure::Cyclic(_)) {
        rules.extend(rule([0x84, 1, 0x32], file.increase));
    }
    rules
}
