//! Four terminals that forgive an odd list, each in its own way. None uses the card's codec.

/// A tag without its flag, and all the bytes from the start of its value to the end of the list.
///
/// Terminals have been known to read a field without asking whether the value is long enough.
type Object<'a> = (u16, &'a [u8]);

pub(super) type Parser = fn(&[u8]) -> Vec<Object<'_>>;

pub(super) const TERMINALS: [(&str, Parser); 4] = [
    ("a trick for the terminal that goes by the book", by_the_book),
    ("a trick for the terminal that skips padding", skipping_padding),
    ("a trick for the terminal that trusts lengths", trusting),
    ("a trick for the terminal that finds its way back", recovering),
];

/// Knows three-byte tags and `81 xx`, and makes do with what it has read before an error.
fn by_the_book(mut list: &[u8]) -> Vec<Object<'_>> {
    let mut objects = Vec::new();
    loop {
        let (tag, rest) = match list {
            [] | [0x00 | 0x80 | 0xFF, ..] => return objects,
            [0x7F, high, low, rest @ ..] => (u16::from_be_bytes([high & 0x7F, *low]), rest),
            [tag, rest @ ..] => (u16::from(tag & 0x7F), rest),
        };
        let ([len @ 0..=0x7F, rest @ ..] | [0x81, len @ 0x80..=0xFF, rest @ ..]) = rest else {
            return objects;
        };
        let Some(next) = rest.get(usize::from(*len)..) else { return objects };
        objects.push((tag, rest));
        list = next;
    }
}

/// Uses a BER library: `00` and `FF` are padding, and a length may have any number of bytes.
fn skipping_padding(mut list: &[u8]) -> Vec<Object<'_>> {
    let mut objects = Vec::new();
    while let [tag, first, rest @ ..] = list {
        if matches!(tag, 0x00 | 0xFF) {
            list = &list[1..];
            continue;
        }
        let count = usize::from(first.saturating_sub(0x80));
        let Some((digits, rest)) = rest.split_at_checked(count) else { break };
        let long = digits.iter().fold(0_usize, |len, &digit| len << 8 | usize::from(digit));
        objects.push((u16::from(tag & 0x7F), rest));
        list = rest.get(if *first < 0x80 { (*first).into() } else { long }..).unwrap_or_default();
    }
    objects
}

/// Takes any byte for a tag, and any byte but `81` for a length.
fn trusting(mut list: &[u8]) -> Vec<Object<'_>> {
    let mut objects = Vec::new();
    while let [tag, 0x81, len, rest @ ..] | [tag, len, rest @ ..] = list {
        objects.push((u16::from(tag & 0x7F), rest));
        list = rest.get(usize::from(*len)..).unwrap_or_default();
    }
    objects
}

/// Tries again one byte further on wherever it cannot read an object.
fn recovering(mut list: &[u8]) -> Vec<Object<'_>> {
    let mut objects = Vec::new();
    while let [_, further @ ..] = list {
        list = match list {
            [tag @ (0x01..=0x7E | 0x81..=0xFE), len @ 0..=0x7F, rest @ ..]
            | [tag @ (0x01..=0x7E | 0x81..=0xFE), 0x81, len, rest @ ..]
                if usize::from(*len) <= rest.len() =>
            {
                objects.push((u16::from(tag & 0x7F), rest));
                &rest[usize::from(*len)..]
            }
            _ => further,
        };
    }
    objects
}

/// Whether the terminal could do something that is not the sender's to ask for, whichever one of
/// repeated objects it takes. The sender holds timer 1, service 0 and channel 1, its only one.
pub(super) fn reads_as_forbidden(parse: Parser, list: &[u8]) -> bool {
    let objects = parse(list);
    let field = |wanted: u16, index: usize| {
        let tagged = objects.iter().filter(move |(tag, _)| *tag == wanted);
        tagged.filter_map(move |(_, value)| value.get(index).copied())
    };
    field(0x01, 1).any(|command| match command {
        0x03 | 0x04 | 0x05 | 0x25 | 0x40 => true,
        0x27 => field(0x24, 0).any(|timer| timer != 1),
        0x41..=0x43 => field(0x02, 1).any(|destination| destination != 0x21),
        0x47 => field(0x41, 1).any(|service| service != 0),
        _ => false,
    })
}
