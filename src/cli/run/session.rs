//! An engine at work: its progress, the signals that stop it, and the end of its memory.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;

use super::account::{AccountArgs, Files, Outcome, Stop};
use super::saving::Save;
use crate::cli::failure::{Exit, Failure};
use crate::cli::json::{self, ErrorJson, ReportJson};
use crate::cli::memory::LastWords;
use crate::cli::output;
use crate::cli::progress::ProgressLine;
use crate::cli::signals::{self, Interrupt};
use crate::machine::{Followers, Leader};
use crate::{CheckpointError, Direct, Machine, Program, Progress, Report};

const FASTER: &str = "--engine direct is faster, with the same results and moments";

#[derive(Debug)]
pub(in crate::cli) enum Runner {
    Machine(Box<Machine>),
    Direct(Box<Direct>),
}

impl Runner {
    pub(in crate::cli) fn direct(direct: Direct, is_profiled: bool) -> Self {
        Self::Direct(Box::new(if is_profiled {
            direct.profiled()
        } else {
            direct
        }))
    }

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

    pub(super) fn is_resumable(&self) -> bool {
        match self {
            Self::Machine(machine) => machine.is_resumable(),
            Self::Direct(direct) => direct.is_resumable(),
        }
    }

    pub(super) fn save(&self, out: &mut dyn Write) -> Result<(), CheckpointError> {
        match self {
            Self::Machine(machine) => machine.save(out),
            Self::Direct(direct) => direct.save(out),
        }
    }
}

#[derive(Debug)]
pub(in crate::cli) struct Session<'a> {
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
    pub(in crate::cli) fn begin(args: &'a AccountArgs, program: &'a Program, files: Files) -> Self {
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
    pub(in crate::cli) fn run(
        self,
        runner: &mut Runner,
        followers: Option<Followers>,
    ) -> Result<Outcome<'a>, Failure> {
        let (args, mut files) = (self.args, self.files);
        let is_slow =
            runner.machine().is_some() && files.trace.is_none() && self.program.is_stock();
        let mut line = ProgressLine::start(args.progress, is_slow.then_some(FASTER));
        let mut leader = (followers.zip(runner.machine()))
            .map(|(followers, machine)| Leader::new(followers, machine, None))
            .transpose()
            .map_err(|error| Failure::new(Exit::Negative, error.to_string()))?;
        // With no way to save, it says to stop when a save is due.
        let mut go_on = |progress: Progress, save: Option<Save<'_>>| {
            *self.last_seen.lock() = progress;
            line.show(&progress);
            let file = files.checkpoint.as_mut().filter(|it| it.is_due());
            match (file.filter(|_| !signals::is_interrupted()), save) {
                (Some(file), Some(save)) => file.write_midway(save),
                (Some(_), None) => return false,
                (None, _) => {}
            }
            !signals::is_interrupted()
        };
        let machine_goes_on = |it: &Machine| go_on(it.progress(), Some(&|out| it.save(out)));
        let (report, recording) = match (&mut *runner, &files.trace) {
            (Runner::Machine(machine), Some(file)) => {
                let window = args.trace.window(machine, args.until)?;
                let (report, recording) = file.record(machine, &window, machine_goes_on);
                (report, Some(recording))
            }
            (Runner::Machine(machine), None) if let Some(leader) = &mut leader => loop {
                let report = leader.run_or_pause(machine, args.until, |it| go_on(*it, None));
                if report.is_some() || !go_on(machine.progress(), Some(&|out| machine.save(out))) {
                    break (report, None);
                }
            },
            (Runner::Machine(machine), None) => {
                (machine.run_or_pause(args.until, machine_goes_on), None)
            }
            (Runner::Direct(direct), _) => loop {
                let report = direct.run_while(|_| false);
                if report.is_some() || !go_on(direct.progress(), Some(&|out| direct.save(out))) {
                    break (report, None);
                }
            },
        };
        if let (Runner::Machine(machine), Some(until)) = (&mut *runner, args.until) {
            machine.idle_until(until);
        }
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
            leader,
            _interrupt: self.interrupt,
        })
    }
}
