//! Signals on Unix. All that a handler calls here is async-signal-safe.

use std::ffi::{CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use nix::libc::{self, SIGALRM, SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use nix::sys::signal::{SigSet, Signal};

use super::{DEFERRED, IS_NOTICED, WANTS_PROGRESS, on_ending_signal};

/// The path of the one file that is being written, or null. Whoever swaps it out owns it.
static DOOMED: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());
static TERMINAL_MODES: OnceLock<Modes> = OnceLock::new();

struct Modes(libc::termios);

/// While this lives, a sudden end of the process removes a file.
#[derive(Debug)]
pub(in crate::cli) struct Doomed(());

impl Doomed {
    pub(in crate::cli) fn new(path: &Path) -> Self {
        let path = CString::new(path.as_os_str().as_bytes());
        replace_doomed(path.map_or(ptr::null_mut(), CString::into_raw));
        Self(())
    }
}

impl Drop for Doomed {
    fn drop(&mut self) {
        replace_doomed(ptr::null_mut());
    }
}

fn replace_doomed(path: *mut c_char) {
    let old = DOOMED.swap(path, SeqCst);
    if !old.is_null() {
        // SAFETY: it came from `into_raw`, and the swap has made this its only owner.
        drop(unsafe { CString::from_raw(old) });
    }
}

/// Has a sudden end put standard input's terminal back as it is now.
pub(in crate::cli) fn keep_terminal_modes() {
    if let Ok(modes) = nix::sys::termios::tcgetattr(std::io::stdin()) {
        TERMINAL_MODES.get_or_init(|| Modes(modes.into()));
    }
}

pub(super) fn install() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        if !is_ignored(signal) {
            handle(signal, move || on_ending_signal(signal));
        }
    }
    handle(SIGUSR1, || WANTS_PROGRESS.store(true, Relaxed));
    handle(SIGALRM, || match DEFERRED.load(SeqCst) {
        // Somebody else's alarm keeps its usual meaning.
        0 => die_of(SIGALRM),
        _ if IS_NOTICED.load(Relaxed) => {}
        signal => die_of(signal),
    });
    // A write past `ulimit -f` then fails like one to a full disk.
    handle(SIGXFSZ, || {});
}

pub(super) fn set_alarm(seconds: u32) {
    nix::unistd::alarm::set(seconds);
}

pub(super) fn die_of(signal: c_int) -> ! {
    clean_up();
    // SAFETY: the default action runs no code of ours.
    unsafe { libc::signal(signal, libc::SIG_DFL) };
    if let Ok(signal) = Signal::try_from(signal) {
        let _ = SigSet::from(signal).thread_unblock();
        let _ = nix::sys::signal::raise(signal);
    }
    // The first process of a container is not ended by a default action.
    signal_hook::low_level::exit(128 + signal)
}

/// Ends the process from any thread, and runs no destructor.
pub(in crate::cli) fn exit_now(status: c_int) -> ! {
    clean_up();
    signal_hook::low_level::exit(status)
}

fn clean_up() {
    let doomed = DOOMED.swap(ptr::null_mut(), SeqCst);
    if !doomed.is_null() {
        // SAFETY: it is a C string, which nobody else can free after the swap.
        unsafe { libc::unlink(doomed) };
    }
    if let Some(Modes(modes)) = TERMINAL_MODES.get() {
        const NO_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l";
        // SAFETY: both calls only read what they are given.
        unsafe {
            libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, modes);
            let escape = NO_BRACKETED_PASTE;
            libc::write(libc::STDIN_FILENO, escape.as_ptr().cast(), escape.len());
        }
    }
}

fn handle(signal: c_int, handler: impl Fn() + Send + Sync + 'static) {
    // SAFETY: the handlers of this file are async-signal-safe.
    let _ = unsafe { signal_hook::low_level::register(signal, handler) };
}

fn is_ignored(signal: c_int) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action the call only fills in `action`, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal, ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}
