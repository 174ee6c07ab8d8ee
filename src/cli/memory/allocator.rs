//! The system's allocator, with a count of the bytes in use.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

use super::{Shortage, run_out};

/// A thread adds to the shared count in steps of this many bytes, so that threads do not contend.
const STEP: isize = 64 << 10;

/// About what `malloc` spends beside each allocation.
const OVERHEAD: isize = 16;

static USED: AtomicIsize = AtomicIsize::new(0);
pub(super) static BUDGET: AtomicIsize = AtomicIsize::new(isize::MAX);

thread_local! {
    static UNCOUNTED: Cell<isize> = const { Cell::new(0) };
}

/// Ends the process with status 3 when it would pass `--max-memory`, or the system has no more.
#[derive(Debug)]
pub struct CountingAllocator;

// SAFETY: every request goes to `System` unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(charge(layout));
        // SAFETY: the caller's promises are those that `System` needs.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(charge(layout));
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: as above.
        granted(unsafe { System.realloc(old, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        count(-charge(layout));
        // SAFETY: as above.
        unsafe { System.dealloc(old, layout) }
    }
}

#[inline]
fn charge(layout: Layout) -> isize {
    (layout.size() as isize).saturating_add(OVERHEAD)
}

#[inline]
fn count(bytes: isize) {
    let uncounted = UNCOUNTED.get().saturating_add(bytes);
    let is_small = (-STEP..STEP).contains(&uncounted);
    UNCOUNTED.set(if is_small { uncounted } else { 0 });
    if !is_small {
        let used = USED.fetch_add(uncounted, Relaxed).saturating_add(uncounted);
        if bytes > 0 && used > BUDGET.load(Relaxed) {
            run_out(Shortage::Budget);
        }
    }
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        run_out(Shortage::System);
    }
    memory
}
