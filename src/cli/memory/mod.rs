//! `--max-memory`: one budget for all that the process allocates.
//!
//! The allocator itself keeps it, so no other code has to estimate its own size. Rust cannot unwind
//! from an allocation, so the command's last words are a closure that it has left beforehand.

mod allocator;
mod host;

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use indicatif::BinaryBytes;
use parking_lot::Mutex;

use self::allocator::BUDGET;
pub use self::allocator::CountingAllocator;
use super::failure::Exit;
use super::setup::count;
use super::{output, signals};

/// Less would not hold the stock firmware.
const LEAST_BUDGET: u64 = 4 << 20;

/// Set aside at the start, and given back to the system so that the last words can be written.
const RESERVE_BYTES: usize = 1 << 20;

/// Where the budget came from, unless from the flag.
static ORIGIN: OnceLock<&str> = OnceLock::new();
static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static LAST_WORDS: Mutex<Option<Words>> = Mutex::new(None);
static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);

/// It is given the error's message.
type Words = Box<dyn FnOnce(&str) + Send>;

#[derive(Debug, Clone, Copy)]
enum Shortage {
    Budget,
    System,
}

pub(super) fn set_budget(asked: Option<u64>) {
    let budget = asked.or_else(|| {
        let (bytes, origin) = host::allowance()?;
        ORIGIN.get_or_init(|| origin);
        Some(bytes)
    });
    let reserve = Vec::with_capacity(RESERVE_BYTES);
    *RESERVE.lock() = reserve;
    let budget = budget.and_then(|bytes| bytes.try_into().ok());
    BUDGET.store(budget.unwrap_or(isize::MAX), Relaxed);
}

/// What the command writes if memory runs out while this lives.
///
/// The closure runs inside an allocation, on any thread. So it must not wait for a lock that may be
/// held around one, and standard output must not be in use while this lives.
#[derive(Debug)]
pub(super) struct LastWords(());

impl LastWords {
    pub(super) fn leave(words: impl FnOnce(&str) + Send + 'static) -> Self {
        let words: Words = Box::new(words);
        *LAST_WORDS.lock() = Some(words);
        Self(())
    }
}

impl Drop for LastWords {
    fn drop(&mut self) {
        LAST_WORDS.lock().take();
    }
}

#[cold]
fn run_out(shortage: Shortage) -> ! {
    thread_local! {
        static IS_ENDING: Cell<bool> = const { Cell::new(false) };
    }
    if IS_ENDING.replace(true) {
        output::note_now("error: the system has no more memory; see --max-memory");
        signals::exit_now(Exit::Limit as i32);
    }
    while HAS_RUN_OUT.swap(true, SeqCst) {
        // The thread that came first ends the process.
        std::thread::sleep(std::time::Duration::MAX);
    }
    let budget = BinaryBytes(BUDGET.swap(isize::MAX, Relaxed) as u64);
    drop(RESERVE.try_lock().map(|mut it| std::mem::take(&mut *it)));
    let message = match (shortage, ORIGIN.get()) {
        (Shortage::System, _) => {
            "this needs more memory than the system or its ulimit gives, whatever --max-memory is"
                .to_owned()
        }
        (Shortage::Budget, None) => {
            format!("this needs more than {budget} of memory; raise --max-memory")
        }
        (Shortage::Budget, Some(origin)) => format!(
            "this needs more than {budget} of memory, the default of --max-memory under {origin}"
        ),
    };
    output::note_now(&format!("error: {message}"));
    if let Some(words) = LAST_WORDS.try_lock().and_then(|mut words| words.take()) {
        // A panic must not unwind out of the allocator.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| words(&message)));
    }
    signals::exit_now(Exit::Limit as i32)
}

/// A count of bytes, which may end in K, M, G or T for a power of 1,024.
pub(super) fn bytes(argument: &str) -> Result<u64, String> {
    const ADVICE: &str = "write a whole number of bytes, or one such as 500M or 4G";
    let digits = argument.trim().trim_end_matches(char::is_alphabetic);
    let unit = argument.trim()[digits.len()..].to_ascii_uppercase();
    let prefix = (unit.strip_suffix("IB").or(unit.strip_suffix('B'))).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&it| it == prefix);
    let (power, number) = power.zip(count(digits.trim()).ok()).ok_or(ADVICE)?;
    match number.saturating_mul(1 << (10 * power)) {
        ..LEAST_BUDGET => Err(format!("the least is {}M", LEAST_BUDGET >> 20)),
        bytes => Ok(bytes),
    }
}
