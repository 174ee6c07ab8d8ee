//! What happens while a run goes on: the progress line, and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::Progress;
use crate::firmware::symbol::MOMENT;

/// A shorter run shows no progress.
const QUIET: Duration = Duration::from_secs(1);

/// How long a run goes on before the advice joins its progress line.
const PATIENCE: Duration = Duration::from_secs(4);

/// Says whether Ctrl-C has been pressed.
#[derive(Debug, Clone)]
pub(super) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on Ctrl-C only sets this flag. Where no handler can be set, it still ends the process.
    pub(super) fn catch() -> Self {
        let pressed = Arc::new(AtomicBool::new(false));
        let _ = flag::register(SIGINT, Arc::clone(&pressed));
        Self(pressed)
    }

    /// Whether Ctrl-C was pressed since the last call.
    pub(super) fn take(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }

    /// Lets Ctrl-C end the process again, for work that does not look at the flag.
    pub(super) fn release(self) {
        let always = Arc::new(AtomicBool::new(true));
        let _ = flag::register_conditional_default(SIGINT, always);
    }
}

/// A line on standard error, if that is a terminal, which goes away when this is dropped.
#[derive(Debug)]
pub(super) struct ProgressLine {
    started: Instant,
    bar: ProgressBar,
    advice: Option<&'static str>,
}

impl ProgressLine {
    pub(super) fn start(advice: Option<&'static str>) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
        Self {
            started: Instant::now(),
            bar: ProgressBar::new_spinner().with_style(style.expect("the template is valid")),
            advice,
        }
    }

    pub(super) fn show(&self, progress: &Progress) {
        let elapsed = self.started.elapsed();
        if elapsed < QUIET || self.bar.is_hidden() {
            return;
        }
        let mut line = describe(progress);
        if let Some(advice) = self.advice.filter(|_| elapsed >= PATIENCE) {
            line = format!("{line} ({advice})");
        }
        self.bar.set_message(line);
        self.bar.tick();
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Such as `line 3, command 17, moment 4,100, 80,000 messages`.
pub(super) fn describe(progress: &Progress) -> String {
    let commands = Some(progress.commands).filter(|&commands| commands > 0);
    let parts = [
        progress.line.map(|line| format!("line {line}")),
        commands.map(|commands| format!("command {}", HumanCount(commands))),
        Some(format!("moment {}", HumanCount(progress.instant / MOMENT))),
        (progress.messages).map(|messages| format!("{} messages", HumanCount(messages))),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    parts.join(", ")
}
