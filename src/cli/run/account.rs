//! The flags that say what is wanted of a run, and the writing of that once the run has ended.

use std::time::Duration;

use super::Engine;
use super::saving::{CheckpointArgs, CheckpointFile};
use super::session::Runner;
use crate::cli::failure::{Exit, Failure};
use crate::cli::json::{self, ReportJson};
use crate::cli::outcome;
use crate::cli::output::{self, OutputFile};
use crate::cli::progress::{self, ProgressArgs};
use crate::cli::ranks::RankArgs;
use crate::cli::rays::Printed;
use crate::cli::setup::count;
use crate::cli::signals::Interrupt;
use crate::cli::trace::{TraceArgs, TraceFile, first_instant};
use crate::machine::Leader;
use crate::trace::Recording;
use crate::{Program, Report, Status};

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct AccountArgs {
    /// Print the whole report as one JSON object, also after a fault, a limit or a signal
    #[arg(long)]
    pub(super) json: bool,
    /// Show commands, moments, messages, wall time and messages a second on standard error
    #[arg(long)]
    stats: bool,
    /// Pause once every instant up to this moment has run, and print the rays as they stand
    #[arg(long, value_name = "MOMENT", value_parser = |it: &str| first_instant(count(it)?))]
    pub(in crate::cli) until: Option<u64>,
    #[command(flatten)]
    pub(in crate::cli) progress: ProgressArgs,
    #[command(flatten)]
    pub(in crate::cli) ranks: RankArgs,
    #[command(flatten)]
    pub(in crate::cli) saving: CheckpointArgs,
    #[command(flatten)]
    pub(super) trace: TraceArgs,
}

/// The files that a run will write.
#[derive(Debug)]
pub(in crate::cli) struct Files {
    pub(super) trace: Option<TraceFile>,
    pub(super) checkpoint: Option<CheckpointFile>,
}

/// Why the engine has stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Over,
    Paused,
    Interrupted,
}

#[derive(Debug)]
pub(in crate::cli) struct Outcome<'a> {
    pub(super) program: &'a Program,
    pub(super) report: Report,
    pub(super) stop: Stop,
    pub(super) wall_time: Duration,
    pub(super) files: Files,
    pub(super) recording: Option<Recording>,
    /// The other ranks wait until all this has been written.
    pub(super) leader: Option<Leader>,
    /// A signal waits until all this has been written.
    pub(super) _interrupt: Interrupt,
}

impl AccountArgs {
    /// Whether more is wanted of the run than its rays.
    pub(super) fn is_wanted(&self) -> bool {
        self.json || self.stats || self.trace.trace.is_some()
    }

    pub(in crate::cli) fn reserve(
        &self,
        engine: Engine,
        printed: &[Printed],
    ) -> Result<Files, Failure> {
        self.ranks.refuse(&[
            (
                engine == Engine::Direct,
                "--engine direct",
                "it has no cells to share",
            ),
            (
                self.trace.trace.is_some(),
                "--trace",
                "one process must see every message",
            ),
        ])?;
        if engine == Engine::Direct {
            self.refuse_what_needs_cells(printed)?;
        }
        let files = Files {
            trace: self.trace.reserve()?,
            checkpoint: self.saving.reserve()?,
        };
        if let [trace, checkpoint] = Vec::from_iter(files.all())[..]
            && trace.clashes_with(checkpoint)
        {
            return Err(Failure::usage(
                "--trace and --checkpoint name the same file",
            ));
        }
        if self.json && files.all().any(OutputFile::is_standard_output) {
            return Err(Failure::usage(
                "--json prints on standard output, so no file can be `-`",
            ));
        }
        Ok(files)
    }

    fn refuse_what_needs_cells(&self, printed: &[Printed]) -> Result<(), Failure> {
        let has_register = printed.iter().any(|it| it.register.is_some());
        let needs = [
            (self.trace.trace.is_some(), "--trace", "sends no messages"),
            (self.until.is_some(), "--until", "runs whole commands"),
            (has_register, "--print RAY.REGISTER", "has no cells"),
        ];
        match needs.into_iter().find(|&(is_given, ..)| is_given) {
            Some((_, flag, why)) => Err(Failure::usage(format!(
                "{flag} needs --engine machine: the direct engine {why}"
            ))),
            None => Ok(()),
        }
    }
}

impl Files {
    fn all(&self) -> impl Iterator<Item = &OutputFile> {
        let checkpoint = self.checkpoint.iter().map(|it| &it.file);
        self.trace.iter().map(TraceFile::file).chain(checkpoint)
    }
}

impl Outcome<'_> {
    /// Each thing is written even if another cannot be. `were_named` says that `--print` was given.
    pub(in crate::cli) fn write(
        self,
        args: &AccountArgs,
        runner: &Runner,
        rays: &[Printed],
        were_named: bool,
    ) -> Result<(), Failure> {
        let report = &self.report;
        // It comes first, since a batch system may soon kill the process.
        let checkpoint = self
            .files
            .checkpoint
            .as_ref()
            .filter(|_| runner.is_resumable());
        let saved = checkpoint.map_or(Ok(()), |file| file.write(&|out| runner.save(out)));
        // A program that faulted has no results, though its rays may be asked for.
        let has_results = report.status() != Status::Fault || were_named;
        let printed = output::print(|out| {
            if args.json {
                json::write_line(out, &self.json())?;
            } else if has_results && !self.files.all().any(OutputFile::is_standard_output) {
                outcome::write_rays(out, report, runner.machine(), rays)?;
            }
            Ok(())
        });
        let verdict = match self.stop {
            Stop::Over | Stop::Paused => outcome::verdict(report, self.program),
            Stop::Interrupted => {
                let last = runner.progress();
                let message = format!("interrupted at {}", progress::describe(&last));
                outcome::show_error(&message, last.line, self.program);
                Err(Failure::silent(Exit::Interrupted))
            }
        };
        if let (Some(saved), Ok(()), Err(_)) = (checkpoint, &saved, &verdict)
            && saved.file.is_replaceable()
        {
            let path = saved.path.display();
            output::note(format_args!(
                "the run is saved; `mka resume {path}` goes on"
            ));
        }
        if args.stats {
            outcome::show_stats(report, runner.machine(), self.wall_time);
            if let Some(leader) = &self.leader {
                outcome::show_traffic(leader.traffic());
            }
        }
        let trace = self.files.trace.zip(self.recording);
        let written = trace.map_or(Ok(()), |(file, recording)| file.write(&recording));
        saved.and(written).and(verdict).and(printed)
    }

    fn json(&self) -> ReportJson<'_> {
        let mut object = ReportJson::from(&self.report);
        match self.stop {
            Stop::Over => {}
            Stop::Paused => "paused".clone_into(&mut object.status),
            Stop::Interrupted => "interrupted".clone_into(&mut object.status),
        }
        object
    }
}
