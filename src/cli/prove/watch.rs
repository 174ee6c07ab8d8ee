//! Shows how far a proof has come, and ends it when its time is up.

use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::Args;
use crate::cli::output;
use crate::cli::progress::{LINE_EVERY, ProgressLog, QUIET};
use crate::prove::Advance;

pub(super) struct Watch {
    bar: ProgressBar,
    log: ProgressLog,
    started: Instant,
    allowed: Duration,
    next_line: Duration,
}

impl Watch {
    pub(super) fn start(args: &Args) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
        Self {
            bar: ProgressBar::new_spinner().with_style(style.expect("the template is valid")),
            log: ProgressLog::start(args.progress),
            started: Instant::now(),
            allowed: args.seconds,
            next_line: LINE_EVERY,
        }
    }

    pub(super) fn go_on(
        &mut self,
        &Advance {
            what, count, unit, ..
        }: &Advance,
    ) -> bool {
        let (elapsed, line) = (self.started.elapsed(), || {
            format!("{what}: {} {unit}", HumanCount(count as u64))
        });
        self.log.offer(&self.bar, line);
        if !self.bar.is_hidden() && elapsed >= QUIET {
            self.bar.set_message(line());
            self.bar.tick();
        } else if self.bar.is_hidden() && elapsed >= self.next_line {
            output::note(line());
            self.next_line = elapsed + LINE_EVERY;
        }
        elapsed < self.allowed
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
