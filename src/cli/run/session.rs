//! An engine at work: its progress, the signals that stop it, and the end of its memory.

use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;

use super::account::{AccountArgs, Files, Outcome, Stop};
use crate::cli::failure::Failure;
use crate::cli::json::{self, ErrorJson, ReportJson};
use crate::cli::memory::LastWords;
use crate::cli::output;
use crate::cli::progress::ProgressLine;
use crate::cli::signals::{self, Interrupt};
use crate::{Direct, Machine, Program, Progress, Report};

const FASTER: &str = "--engine direct is faster, with the same results and moments";

#[derive(Debug)]
pub(super) enum Runner {
    Machine(Box<Machine>),
    Direct(Box<Direct>),
}

impl Runner {
    pub(super) fn machine(&self) -> Option<&Machine> {
        match self {
            Self::Machine(machine) => Some(machine),
            Self::Direct(_) => None,
        }
    }

    pub(super) fn progress(&self) -> Progress {
        match self {
            Self::Machine(machine) => machine.progress(),
            Self::Direct(direct) => direct.progress(),
        }
    }

    fn run(&mut self, until: Option<u64>, go_on: impl FnMut(&Progress) -> bool) -> Option<Report> {
        match self {
            Self::Machine(machine) => machine.run_or_pause(until, go_on),
            Self::Direct(direct) => direct.run_while(go_on),
        }
    }
}

#[derive(Debug)]
pub(super) struct Session<'a> {
    args: &'a AccountArgs,
    program: &'a Program,
    files: Files,
    started: Instant,
    /// For the report of a run that has no memory left.
    last_seen: Arc<Mutex<Progress>>,
    last_words: Option<LastWords>,
    interrupt: Interrupt,
}

impl<'a> Session<'a> {
    /// To be called before the engine is set up, which already takes time and memory.
    pub(super) fn begin(args: &'a AccountArgs, program: &'a Program, files: Files) -> Self {
        let last_seen = Arc::<Mutex<Progress>>::default();
        let seen = Arc::clone(&last_seen);
        let last_words = move |message: &str| {
            let report = Report::so_far(&seen.lock());
            let object = ReportJson::from(&report).ended_by(ErrorJson::new("max-memory", message));
            let _ = output::print(|out| Ok(json::write_line(out, &object)?));
        };
        Self {
            args,
            program,
            files,
            started: Instant::now(),
            last_seen,
            last_words: args.json.then(|| LastWords::leave(last_words)),
            interrupt: Interrupt::defer(),
        }
    }

    /// Runs to the end, to the pause of `--until`, or to a signal.
    pub(super) fn run(self, runner: &mut Runner) -> Result<Outcome<'a>, Failure> {
        let (args, files) = (self.args, self.files);
        let is_slow =
            runner.machine().is_some() && files.trace.is_none() && self.program.is_stock();
        let mut line = ProgressLine::start(args.progress, is_slow.then_some(FASTER));
        let go_on = |progress: &Progress| {
            *self.last_seen.lock() = *progress;
            line.show(progress);
            !signals::is_interrupted()
        };
        let (report, recording) = match (&mut *runner, &files.trace) {
            (Runner::Machine(machine), Some(file)) => {
                let window = args.trace.window(machine, args.until)?;
                let (report, recording) = file.record(machine, &window, go_on);
                (report, Some(recording))
            }
            (runner, _) => (runner.run(args.until, go_on), None),
        };
        drop((line, self.last_words));
        Ok(Outcome {
            program: self.program,
            stop: match (&report, runner.machine()) {
                (None, _) => Stop::Interrupted,
                (Some(_), Some(machine)) if !machine.is_over() => Stop::Paused,
                (Some(_), _) => Stop::Over,
            },
            report: report.unwrap_or_else(|| Report::so_far(&runner.progress())),
            wall_time: self.started.elapsed(),
            files,
            recording,
            _interrupt: self.interrupt,
        })
    }
}
