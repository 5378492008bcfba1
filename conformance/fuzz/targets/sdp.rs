#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| stkit_fuzz::sdp(input));
