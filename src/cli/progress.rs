//! How far the work is: a line that is redrawn on a terminal, and lines for a log.

use std::fmt::Display;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::setup::seconds;
use super::{output, signals};
use crate::Progress;
use crate::firmware::symbol::MOMENT;

/// Shorter work shows no progress on a terminal.
pub(super) const QUIET: Duration = Duration::from_secs(1);

/// The time between two lines that a check or a proof writes to a log unasked.
pub(super) const LINE_EVERY: Duration = Duration::from_secs(10);

/// How long a run goes on before the advice joins its progress line.
const PATIENCE: Duration = Duration::from_secs(4);

#[derive(Debug, Clone, Copy, clap::Args)]
pub(super) struct ProgressArgs {
    /// Write a line on standard error this often, as SIGUSR1 does once
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    progress: Option<Duration>,
}

/// The lines that `--progress` and SIGUSR1 ask for.
#[derive(Debug)]
pub(super) struct ProgressLog {
    started: Instant,
    every: Option<Duration>,
    /// When the last line was due, from the start.
    last: Duration,
}

impl ProgressLog {
    pub(super) fn start(args: ProgressArgs) -> Self {
        Self {
            started: Instant::now(),
            every: args.progress,
            last: Duration::ZERO,
        }
    }

    /// Writes a line if one is due, above the `bar` that a terminal shows.
    pub(super) fn offer<T: Display>(&mut self, bar: &ProgressBar, line: impl FnOnce() -> T) {
        let elapsed = self.started.elapsed();
        let is_due = self.every.is_some_and(|every| elapsed - self.last >= every);
        if is_due {
            self.last = elapsed;
        }
        if signals::take_progress_request() || is_due {
            let seconds = elapsed.as_secs_f64();
            bar.suspend(|| output::note(format_args!("progress: {seconds:.1} s, {}", line())));
        }
    }
}

/// A line on standard error, if that is a terminal, which goes away when this is dropped.
#[derive(Debug)]
pub(super) struct ProgressLine {
    log: ProgressLog,
    bar: ProgressBar,
    advice: Option<&'static str>,
}

impl ProgressLine {
    pub(super) fn start(args: ProgressArgs, advice: Option<&'static str>) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
        Self {
            log: ProgressLog::start(args),
            bar: ProgressBar::new_spinner().with_style(style.expect("the template is valid")),
            advice,
        }
    }

    pub(super) fn show(&mut self, progress: &Progress) {
        self.log.offer(&self.bar, || describe(progress));
        let elapsed = self.log.started.elapsed();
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
