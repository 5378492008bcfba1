//! The least that is an allocator: it hands out a fixed block, and takes nothing back.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use core::alloc::{GlobalAlloc, Layout};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const SIZE: usize = 1 << 20;

static mut BLOCK: [u8; SIZE] = [0; SIZE];

struct Heap {
    used: AtomicUsize,
}

#[global_allocator]
static HEAP: Heap = Heap { used: AtomicUsize::new(0) };

// SAFETY: each call claims a range of the block that no other has, with room to align its start.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let claim = |used: usize| {
            used.checked_add(layout.size())?.checked_add(layout.align()).filter(|&end| end <= SIZE)
        };
        self.used.fetch_update(Relaxed, Relaxed, claim).map_or(core::ptr::null_mut(), |used| {
            let start = (&raw mut BLOCK).cast::<u8>().wrapping_add(used);
            start.map_addr(|address| address.next_multiple_of(layout.align()))
        })
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}
