//! Signals where there is only Ctrl-C.

use std::ffi::c_int;
use std::path::Path;

use signal_hook::consts::SIGINT;
use signal_hook::low_level;

/// An open file cannot be removed here, so a sudden end leaves it.
#[derive(Debug)]
pub(in crate::cli) struct Doomed(());

impl Doomed {
    pub(in crate::cli) fn new(_: &Path) -> Self {
        Self(())
    }
}

pub(in crate::cli) fn keep_terminal_modes() {}

pub(super) fn install() {
    // SAFETY: the handler only uses atomics and the clock, or ends the process.
    let _ = unsafe { low_level::register(SIGINT, || super::on_ending_signal(SIGINT)) };
}

pub(super) fn set_alarm(_: u32) {}

pub(super) fn die_of(signal: c_int) -> ! {
    exit_now(128 + signal)
}

pub(in crate::cli) fn exit_now(status: c_int) -> ! {
    low_level::exit(status)
}
