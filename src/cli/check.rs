//! `mka check`: the search for conflicts, in a protocol or in the firmware.

mod coprocess;
mod domain;
mod json;
mod meter;
mod reference;
mod replay;
mod subject;
mod text;

use std::path::PathBuf;
use std::time::Duration;

use super::failure::{Exit, Failure};
use super::input::Reader;
use super::loading::{self, FirmwareArgs};
use super::progress::ProgressArgs;
use super::setup::{count, seconds};
use super::signals::{self, Interrupt};
use super::trace::TraceFile;
use super::{output, pool};
use crate::check::{Counterexample, Coverage, NoAnswer, Options, Review, Stop, Subject};
use crate::firmware::symbol::MOMENT;
use crate::trace::Window;
pub(super) use domain::DomainArgs;
pub(super) use json::{FailureJson, failure as failure_json};
use meter::Meter;
use reference::ReferenceCommand;
pub(super) use replay::Replay;
pub(super) use subject::Given;
pub(super) use text::{failed as write_failure, rows};

const EXAMPLES: &str = "\
Examples:
  mka check                                         the stock firmware
  mka check driver.hsi handlers.smau                a protocol of your own, on every short input
  mka check sort.hsi sort.smau --alphabet 01 --max-length 10
  mka check rule.hsi rule.smau rule=30              one input held, and the others varied
  mka check driver.hsi handlers.smau --against plain.si     its results too
  mka check driver.hsi handlers.smau --against-command 'python3 right.py'
  mka check rule.hsi rule.smau --alphabet row=01 --alphabet generations=12 --min-length 1
  mka check driver.hsi handlers.smau --trace fault.html     the failure, for a browser
  mka check --firmware mine --full                  changed firmware, with nothing sampled";

/// How long before the fault a trace begins.
const TRACED_MOMENTS: u64 = 256;

/// Look for conflicts and other faults in a protocol, or in the firmware
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Drivers (.hsi), handlers (.smau) and standard programs; RAY=VALUE holds one input fixed
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    firmware: FirmwareArgs,
    /// A standard program that gives the right outputs for the same inputs
    #[arg(long, value_name = "PROGRAM")]
    against: Option<PathBuf>,
    /// The same in any language: a shell command that answers each line of JSON inputs with a line of JSON outputs
    #[arg(long, value_name = "COMMAND", conflicts_with = "against")]
    #[arg(value_parser = clap::builder::NonEmptyStringValueParser::new())]
    against_command: Option<String>,
    /// Record the failing run, if there is one: .html, .svg, .vcd, .jsonl or .png
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print the findings as one JSON object
    #[arg(long)]
    json: bool,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = super::setup::positive)]
    threads: Option<usize>,
    #[command(flatten)]
    progress: ProgressArgs,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    domain: DomainArgs,
    /// Run every case where there are too many for a quick check, and show progress
    #[arg(long, help_heading = "The inputs")]
    full: bool,
    /// Draw another sample
    #[arg(long, value_name = "N", value_parser = count, default_value_t = 0, help_heading = "The inputs")]
    seed: u64,
    /// Give up on a run after this many moments
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    #[arg(default_value_t = 1_000_000)]
    max_moments: u64,
    /// Give up on a run that needs more cells than this
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    #[arg(default_value_t = 1 << 14)]
    max_cells: u64,
    /// Give up on --against-command if one answer takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    #[arg(default_value = "10", requires = "against_command")]
    against_timeout: Duration,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let (subject, options, firmware) = subject::set_up(&args)?;
    let trace_file = args.trace.as_deref().map(TraceFile::reserve).transpose()?;
    let review = subject.review();
    loading::show_warnings(&review.warnings);
    loading::show_warnings(&review.errors);
    if !review.errors.is_empty() {
        return report(&args, &review, Finding::Overlaps);
    }
    let _interrupt = Interrupt::defer();
    match explore(&args, &subject, options)? {
        Ok(coverage) => report(&args, &review, Finding::Nothing(&coverage)),
        Err(Stop::Unanswered(NoAnswer::Broken(story))) => Err(Failure::usage(story)),
        Err(Stop::Unanswered(NoAnswer::TimedOut(story))) => Err(Failure::limit(story)),
        Err(Stop::Interrupted | Stop::Unanswered(NoAnswer::Interrupted)) => {
            output::note("error: interrupted, with no fault found so far");
            report(&args, &review, Finding::Interrupted)
        }
        Err(Stop::Failed(failure)) => {
            let replay = replay::Replay::new(&failure, subject.task, &firmware, &args.reader);
            let verdict = report(&args, &review, Finding::Failure(&replay));
            trace_file
                .map_or(Ok(()), |file| write_trace(&failure, file))
                .and(verdict)
        }
    }
}

#[derive(Clone, Copy)]
enum Finding<'a> {
    Nothing(&'a Coverage),
    Overlaps,
    Interrupted,
    Failure(&'a replay::Replay<'a>),
}

impl Finding<'_> {
    fn exit(self) -> Option<Exit> {
        match self {
            Self::Nothing(_) => None,
            Self::Interrupted => Some(Exit::Interrupted),
            Self::Failure(replay) if replay.failure.flaw.is_limit() => Some(Exit::Limit),
            _ => Some(Exit::Negative),
        }
    }
}

fn explore(
    args: &Args,
    subject: &Subject,
    mut options: Options,
) -> Result<Result<Coverage, Stop>, Failure> {
    if let Some(command) = &args.against_command {
        let reference = ReferenceCommand::start(command, args.against_timeout)?;
        options.outside_reference = Some(Box::new(reference));
    }
    let mut meter = Meter::start(args.full, args.progress);
    Ok(pool::install(args.threads, || {
        subject.explore(&options, &mut |advance| meter.show(advance))
    }))
}

fn report(args: &Args, review: &Review, finding: Finding<'_>) -> Result<(), Failure> {
    let printed = output::print(|out| match args.json {
        true => Ok(json::write(out, review, finding)?),
        false => Ok(text::write(out, review, finding)?),
    });
    finding
        .exit()
        .map_or(printed, |exit| Err(Failure::silent(exit)))
}

fn write_trace(failure: &Counterexample, file: TraceFile) -> Result<(), Failure> {
    let end = failure.flaw.error().and_then(|error| error.instant);
    let window = Window {
        instants: end.unwrap_or(0).saturating_sub(TRACED_MOMENTS * MOMENT)..=u64::MAX,
        ..Window::default()
    };
    let (_, trace) = file.record(&mut failure.machine(), &window, |_| {
        !signals::is_interrupted()
    });
    file.write(&trace)
}
