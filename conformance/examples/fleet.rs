//! Holds many cards in one process, on all cores, and sends each a secured short message.
//!
//! ```text
//! cargo run --release --example fleet -- 100000
//! ```

use std::process::ExitCode;
use std::sync::Barrier;
use std::time::Instant;

use stkit_conformance::workloads;

fn main() -> ExitCode {
    let Ok(count) = std::env::args().nth(1).map_or(Ok(100_000), |count| count.parse::<usize>())
    else {
        eprintln!("usage: fleet [COUNT]");
        return ExitCode::from(2);
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let (envelope, all_alive, start) =
        (workloads::secured_envelope(), Barrier::new(threads), Instant::now());
    // A card stays on the thread that made it, so each thread makes its own share.
    let run = |thread| {
        let mut cards: Vec<_> =
            (thread..count).step_by(threads).map(|_| workloads::create()).collect();
        cards.iter_mut().for_each(|card| workloads::take_packet(card, &envelope));
        all_alive.wait();
        cards.iter().filter(|card| card.key_sets()[1].received == 1).count()
    };
    let accepted: usize = std::thread::scope(|scope| {
        let shares: Vec<_> = (0..threads).map(|thread| scope.spawn(move || run(thread))).collect();
        shares.into_iter().map(|share| share.join().expect("every card takes its packet")).sum()
    });
    assert_eq!(accepted, count);
    println!("{count} cards on {threads} threads took a packet each, in {:.2?}", start.elapsed());
    // Only Linux says this.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("peak memory: {}", peak.trim());
    }
    ExitCode::SUCCESS
}
