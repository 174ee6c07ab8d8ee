//! `mka run`: a program from its start to its report.

use std::time::Instant;

use super::failure::{Exit, Failure};
use super::json::{self, ReportJson};
use super::progress::{self, Interrupt, ProgressLine};
use super::setup::{Setup, SetupArgs, count};
use super::trace::{TraceArgs, TraceFile, first_instant};
use super::{outcome, output, profile};
use crate::trace::Recording;
use crate::{Direct, Machine, Program, Progress, Report, Status};

const EXAMPLES: &str = "\
Examples:
  mka example first > first.si
  mka run first.si Name=Ada --stats                 the results, then what they cost
  mka run first.si --file Name=name.txt --json      an input from a file; every ray as JSON
  mka run first.si Name=Ada --trace first.html      a diagram of every message, for a browser
  mka run driver.hsi --smau handlers.smau x=abc     a protocol of your own
  mka run driver.hsi --smau handlers.smau x=abc --until 20 --print x.sv     its state at a moment";

const FASTER: &str = "--engine direct is faster, with the same results and moments";

/// Run a program on the ray machine
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// What runs the program
    #[arg(long, default_value = "machine")]
    pub(super) engine: Engine,
    /// Print the whole report as one JSON object, also after a fault or a limit
    #[arg(long)]
    json: bool,
    /// Show commands, moments, messages, wall time and messages a second on standard error
    #[arg(long)]
    stats: bool,
    /// Show the source with each line's commands and share of the moments on standard error
    #[arg(long)]
    profile: bool,
    /// Pause once every instant up to this moment has run, and print the rays as they stand
    #[arg(long, value_name = "MOMENT", value_parser = |it: &str| first_instant(count(it)?))]
    pub(super) until: Option<u64>,
    #[command(flatten)]
    pub(super) setup: SetupArgs,
    #[command(flatten)]
    trace: TraceArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Engine {
    /// The cells and the processor, message by message
    Machine,
    /// Plain strings, with the machine's time by formula; standard SI on the stock firmware only
    Direct,
}

impl Args {
    /// Whether more is wanted of the run than its rays.
    pub(super) fn wants_an_account(&self) -> bool {
        self.json || self.stats || self.profile || self.trace.trace.is_some()
    }

    /// All that can be read and checked before the run.
    pub(super) fn prepare(&self) -> Result<(Setup, Option<TraceFile>), Failure> {
        let setup = self.setup.set_up()?;
        if self.profile {
            profile::check(&setup.program)?;
        }
        if self.engine == Engine::Direct {
            self.refuse_what_needs_cells(&setup)?;
        }
        let trace_file = self.trace.trace.as_deref().map(TraceFile::reserve);
        Ok((setup, trace_file.transpose()?))
    }

    fn refuse_what_needs_cells(&self, setup: &Setup) -> Result<(), Failure> {
        let has_register = setup.printed.iter().any(|it| it.register.is_some());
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

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let (setup, trace_file) = args.prepare()?;
    run_prepared(&args, setup, trace_file)
}

pub(super) fn run_prepared(
    args: &Args,
    setup: Setup,
    trace_file: Option<TraceFile>,
) -> Result<(), Failure> {
    let started = Instant::now();
    let mut machine = match args.engine {
        Engine::Machine => Some(Machine::new(&setup.program, &setup.inputs, &setup.config)?),
        Engine::Direct => None,
    };
    let (report, trace) = match (&mut machine, &trace_file) {
        (Some(machine), None) => (on_machine(machine, &setup, args)?, None),
        (Some(machine), Some(file)) => traced(machine, file, args)?,
        (None, _) => (directly(&setup, args.profile)?, None),
    };
    let wall_time = started.elapsed();
    if args.profile && args.engine == Engine::Machine {
        profile::show_replayed(&setup, report.commands)?;
    }

    // A program that faulted has no results, though its rays may be asked for.
    let has_results = report.status() != Status::Fault || !args.setup.print.is_empty();
    let printed = output::print(|out| {
        if args.json {
            let mut object = ReportJson::from(&report);
            if machine.as_ref().is_some_and(|machine| !machine.is_over()) {
                object.status = "paused".to_owned();
            }
            json::write_line(out, &object)?;
        } else if has_results {
            outcome::write_rays(out, &report, machine.as_ref(), &setup.printed)?;
        }
        Ok(())
    });
    let verdict = outcome::verdict(&report, &setup.program);
    if args.stats {
        outcome::show_stats(&report, machine.as_ref(), wall_time);
    }
    let written = (trace_file.zip(trace)).map_or(Ok(()), |(file, trace)| file.write(&trace));
    written.and(verdict).and(printed)
}

fn on_machine(machine: &mut Machine, setup: &Setup, args: &Args) -> Result<Report, Failure> {
    let advice = setup.program.is_stock().then_some(FASTER);
    let report = watched(&setup.program, advice, |go_on| {
        machine.run_or_pause(args.until, go_on)
    });
    // An interrupted run has no report, but it has a profile.
    if args.profile && report.is_err() {
        profile::show_replayed(setup, machine.progress().commands)?;
    }
    report
}

fn traced(
    machine: &mut Machine,
    file: &TraceFile,
    args: &Args,
) -> Result<(Report, Option<Recording>), Failure> {
    let (window, program) = (
        args.trace.window(machine, args.until)?,
        machine.program().clone(),
    );
    let (report, trace) = watched(&program, None, |go_on| file.record(machine, &window, go_on))?;
    Ok((report, Some(trace)))
}

fn directly(setup: &Setup, is_profiled: bool) -> Result<Report, Failure> {
    let mut direct = Direct::new(&setup.program, &setup.inputs, &setup.config)?;
    if is_profiled {
        direct = direct.profiled();
    }
    let report = watched(&setup.program, None, |go_on| direct.run_while(go_on));
    if is_profiled {
        profile::show(&direct, &setup.program);
    }
    report
}

/// Gives an engine's `run_while` the callback that shows progress and stops at Ctrl-C.
fn watched<T>(
    program: &Program,
    advice: Option<&'static str>,
    run_while: impl FnOnce(&mut dyn FnMut(&Progress) -> bool) -> Option<T>,
) -> Result<T, Failure> {
    let interrupt = Interrupt::catch();
    let line = ProgressLine::start(advice);
    let mut last = Progress::default();
    let report = run_while(&mut |progress| {
        last = *progress;
        line.show(progress);
        !interrupt.take()
    });
    drop(line);
    interrupt.release();
    report.ok_or_else(|| {
        let message = format!("interrupted at {}", progress::describe(&last));
        outcome::show_error(&message, last.line, program);
        Failure::silent(Exit::Interrupted)
    })
}
