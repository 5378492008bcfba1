//! Replays what the fuzzers start from, which includes each input with which they found a fault.

pub mod targets;

use std::path::Path;

use stkit_conformance::hex;

/// A `.hex` file has an input on each line, and any other file is one input.
fn replay(target: &str, run: fn(&[u8])) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(target);
    let mut inputs = Vec::new();
    for file in folder.read_dir().unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "hex") {
            let text = std::fs::read_to_string(path).unwrap();
            inputs.extend(text.lines().filter(|line| !line.starts_with('#')).map(hex));
        } else {
            inputs.push(std::fs::read(path).unwrap());
        }
    }
    assert!(!inputs.is_empty(), "{target} has no seeds");
    for input in inputs {
        println!("{input:02X?}");
        run(&input);
    }
}

macro_rules! replays {
    ($($target:ident),*) => {$(
        #[test]
        fn $target() {
            replay(stringify!($target), targets::$target);
        }
    )*};
}

replays!(apdus, images, install, messages, packets, pages, replies, scenarios, sdp, wml);
