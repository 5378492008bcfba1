//! Runs an operation of `docs/performance.md` many times, for a profiler to count.
//!
//! ```text
//! cargo build --release --example workload
//! valgrind --tool=callgrind target/release/examples/workload round 100000
//! ```

use std::hint::black_box;
use std::process::ExitCode;

use stkit_conformance::workloads;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (name, count) = match &arguments[..] {
        [name, count] => (name.as_str(), count.parse::<u64>()),
        _ => return usage(),
    };
    let (mut card, Ok(count)) = (workloads::teller(), count) else { return usage() };
    match name {
        "round" => (0..count).for_each(|_| workloads::round(&mut card)),
        "status" => (0..count).for_each(|_| workloads::status(&mut card)),
        "read" => (0..count).for_each(|_| workloads::read(&mut card)),
        "create" => (0..count).for_each(|_| drop(black_box(workloads::create()))),
        _ => return usage(),
    }
    println!("{name}: {count} times, each with the right answer");
    ExitCode::SUCCESS
}

fn usage() -> ExitCode {
    eprintln!("usage: workload round|status|read|create COUNT");
    ExitCode::from(2)
}
