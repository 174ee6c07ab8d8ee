//! SIGINT, SIGTERM and SIGHUP, which end the process, and SIGUSR1, which asks how far it is.
//!
//! A signal ends the process at once, unless an [`Interrupt`] defers it. Either way the process dies
//! of the signal itself, because a shell stops its loop for that and not for an exit status.

#[cfg(not(unix))]
#[path = "other.rs"]
mod system;
#[cfg(unix)]
#[path = "unix.rs"]
mod system;

use std::ffi::c_int;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, AtomicUsize};
use std::time::Instant;

use signal_hook::consts::SIGINT;
pub(super) use system::{Doomed, exit_now, keep_terminal_modes};

/// `timeout` signals its child and then the child's group, which is one request and not two.
const SAME_REQUEST_MILLISECONDS: u64 = 50;

/// How long a deferred signal waits to be noticed, in case one operation takes for ever.
const GRACE_SECONDS: u32 = 10;

/// The signal that has been deferred, or 0.
static DEFERRED: AtomicI32 = AtomicI32::new(0);
/// When it came, in milliseconds from `START`.
static DEFERRED_AT: AtomicU64 = AtomicU64::new(0);
static START: LazyLock<Instant> = LazyLock::new(Instant::now);
static IS_NOTICED: AtomicBool = AtomicBool::new(false);
/// How many [`Interrupt`]s there are.
static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);
static IS_INTERACTIVE: AtomicBool = AtomicBool::new(false);
static WANTS_PROGRESS: AtomicBool = AtomicBool::new(false);

/// While one of these lives, a signal is only noted, for [`is_interrupted`] to find.
#[derive(Debug)]
pub(super) struct Interrupt(());

impl Interrupt {
    pub(super) fn defer() -> Self {
        INTERRUPTS.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        INTERRUPTS.fetch_sub(1, SeqCst);
    }
}

/// While this lives, Ctrl-C interrupts what is being done, and does not end the process.
#[derive(Debug)]
pub(super) struct Interactive(());

impl Interactive {
    pub(super) fn begin() -> Self {
        IS_INTERACTIVE.store(true, SeqCst);
        Self(())
    }

    pub(super) fn forget_ctrl_c(&self) {
        let _ = DEFERRED.compare_exchange(SIGINT, 0, SeqCst, SeqCst);
    }
}

impl Drop for Interactive {
    fn drop(&mut self) {
        self.forget_ctrl_c();
        IS_INTERACTIVE.store(false, SeqCst);
    }
}

/// Sets the handlers. A signal that the process was started to ignore stays ignored.
pub(super) fn install() {
    LazyLock::force(&START);
    system::install();
}

/// Whether a signal has been deferred. The caller should then write what it owes, and return.
pub(super) fn is_interrupted() -> bool {
    let has_come = DEFERRED.load(Relaxed) != 0;
    if has_come {
        IS_NOTICED.store(true, Relaxed);
    }
    has_come
}

/// Whether SIGUSR1 has come since the last call.
pub(super) fn take_progress_request() -> bool {
    WANTS_PROGRESS.load(Relaxed) && WANTS_PROGRESS.swap(false, Relaxed)
}

pub(super) fn die_of_any_deferred() {
    match DEFERRED.load(SeqCst) {
        0 => {}
        signal => system::die_of(signal),
    }
}

/// A signal handler, so it only uses atomics, the clock and the functions of `system`.
fn on_ending_signal(signal: c_int) {
    let is_interactive = signal == SIGINT && IS_INTERACTIVE.load(SeqCst);
    if !is_interactive && INTERRUPTS.load(SeqCst) == 0 {
        system::die_of(signal);
    }
    let now = START.elapsed().as_millis() as u64;
    if DEFERRED.load(SeqCst) == 0 {
        DEFERRED_AT.store(now, SeqCst);
        DEFERRED.store(signal, SeqCst);
        if !is_interactive {
            IS_NOTICED.store(false, Relaxed);
            system::set_alarm(GRACE_SECONDS);
        }
    } else if signal == SIGINT && now > DEFERRED_AT.load(SeqCst) + SAME_REQUEST_MILLISECONDS {
        system::die_of(signal);
    }
}
