//! Literal bytes, with only the lengths left to the machine.

/// Reads hex digits, `'ASCII'`, and `(...)`, which puts a BER length before what it holds.
pub(crate) fn bytes(text: &str) -> Vec<u8> {
    let (mut outer, mut out, mut rest) = (Vec::new(), Vec::new(), text.bytes());
    while let Some(next) = rest.next() {
        match next {
            b' ' | b'\n' => {}
            b'\'' => out.extend(rest.by_ref().take_while(|&byte| byte != b'\'')),
            b'(' => outer.push(std::mem::take(&mut out)),
            b')' => {
                let inner = std::mem::replace(&mut out, outer.pop().expect(text));
                match u16::try_from(inner.len()).unwrap().to_be_bytes() {
                    [0, low @ ..0x80] => out.push(low),
                    [0, low] => out.extend([0x81, low]),
                    [high, low] => out.extend([0x82, high, low]),
                }
                out.extend(inner);
            }
            high => {
                let digit = |byte| char::from(byte).to_digit(16).expect(text) as u8;
                out.push(digit(high) << 4 | digit(rest.next().expect(text)));
            }
        }
    }
    assert!(outer.is_empty(), "a bracket is left open in {text}");
    out
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// The page `p`, with one unit of these byte codes.
pub(crate) fn page(codes: &str) -> String {
    format!("01(02('p') 09({codes}))")
}

/// Display Text, with a constant.
pub(crate) fn say(text: &str) -> String {
    format!("20(0D(('{text}')))")
}

/// Assign and Branch, as a "Direct Go".
pub(crate) fn go(anchor: &str) -> String {
    format!("15(80 10(11(0B('{anchor}'))))")
}

/// Execute Native Command, with the plug-in that puts these variables into the transcript.
pub(crate) fn probe(ids: &str) -> String {
    format!("1D(8000 0F(0C({ids})))")
}
