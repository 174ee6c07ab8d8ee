//! Shows how far a check has come.

use std::time::Instant;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::check::Advance;
use crate::cli::output;
use crate::cli::progress::{LINE_EVERY, ProgressArgs, ProgressLog, QUIET};

pub(super) struct Meter {
    bar: ProgressBar,
    log: ProgressLog,
    /// Whether to write lines where standard error is no terminal.
    writes_lines: bool,
    started: Instant,
    next_line: Instant,
}

impl Meter {
    pub(super) fn start(writes_lines: bool, progress: ProgressArgs) -> Self {
        let style = ProgressStyle::with_template("{elapsed} {bar:24} {msg}");
        let started = Instant::now();
        Self {
            bar: ProgressBar::no_length().with_style(style.expect("the template is valid")),
            log: ProgressLog::start(progress),
            writes_lines,
            started,
            next_line: started,
        }
    }

    pub(super) fn show(&mut self, advance: &Advance<'_>) {
        let &Advance {
            what,
            done,
            planned,
        } = advance;
        let line = format!("{what}: {} of {}", HumanCount(done), HumanCount(planned));
        self.log.offer(&self.bar, || &line);
        if !self.bar.is_hidden() && self.started.elapsed() >= QUIET {
            self.bar.set_length(planned);
            self.bar.set_position(done);
            self.bar.set_message(line);
        } else if self.bar.is_hidden()
            && self.writes_lines
            && (done == planned || Instant::now() >= self.next_line)
        {
            output::note(line);
            self.next_line = Instant::now() + LINE_EVERY;
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
