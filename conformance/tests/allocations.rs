//! What the operations of `docs/performance.md` allocate.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use stkit_conformance::workloads;

thread_local! {
    /// This thread's count of allocations, and the bytes that it holds.
    static USE: Cell<(usize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        USE.set((USE.get().0 + 1, USE.get().1 + layout.size() as isize));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        USE.set((USE.get().0, USE.get().1 - layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// What `work` returns, its allocations, and the bytes that it leaves allocated.
fn measured<T>(work: impl FnOnce() -> T) -> (T, usize, isize) {
    let (before, value) = (USE.get(), work());
    (value, USE.get().0 - before.0, USE.get().1 - before.1)
}

#[test]
fn only_the_first_round_allocates() {
    let mut card = workloads::teller();
    workloads::round(&mut card);
    assert_eq!(measured(|| workloads::round(&mut card)), ((), 0, 0));
}

#[test]
fn status_and_read_never_allocate() {
    let mut card = workloads::teller();
    assert_eq!(measured(|| workloads::status(&mut card)), ((), 0, 0));
    assert_eq!(measured(|| workloads::read(&mut card)), ((), 0, 0));
}

#[test]
fn a_card_fits_in_7_kb_and_leaves_nothing_behind() {
    // The first hash table of a process makes a seed.
    drop(workloads::create());
    let (mut card, _, new) = measured(|| Box::new(workloads::create()));
    let ((), _, grown) = measured(|| {
        workloads::switch_on(&mut card);
        // This leaves the applet a frame, which holds on to the card.
        workloads::exchange(
            &mut card,
            b"\x80\xC2\0\0\x09\xD3\x07\x82\x02\x01\x81\x90\x01\x80",
            0,
            0x911A,
        );
        workloads::exchange(&mut card, b"\x80\x12\0\0\x1A", 26, 0x9000);
        workloads::exchange(
            &mut card,
            b"\x80\x14\0\0\x0C\x81\x03\x01\x21\x80\x82\x02\x82\x81\x83\x01\x00",
            0,
            0x9000,
        );
        workloads::exchange(&mut card, b"\x00\xA4\x08\x0C\x04\x7F\x20\x6F\x7E", 0, 0x9000);
        workloads::exchange(&mut card, b"\x00\xD6\x00\x00\x01\x00", 0, 0x9000);
    });
    println!("a new card has {new} bytes, and {} after a dialogue and a write", new + grown);
    assert!(new <= 7000);
    assert_eq!(measured(|| drop(card)).2, -new - grown);
}
