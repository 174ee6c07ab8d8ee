//! `mka sweep`: a program's cost against the size of its input.

mod results;
mod sizing;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use parking_lot::Mutex;

use self::results::Results;
use self::sizing::SizeArgs;
use super::failure::{Exit, Failure};
use super::memory::LastWords;
use super::progress::{ProgressArgs, ProgressLog, QUIET};
use super::run::Engine;
use super::setup::SetupArgs;
use super::signals::{self, Interrupt};
use super::{outcome, output, pool};
use crate::Program;
use crate::sweep::Row;
use crate::sweep::runs::Runs;

const EXAMPLES: &str = "\
Examples:
  mka example reverse > reverse.si
  mka sweep reverse.si --size Text=10..10000 --plot cost.svg    random texts of these lengths
  mka sweep palindrome.si --size Text=10..1000 --fill a         its worst case
  mka sweep factorial.si --size N=1..1000 --csv cost.csv        a number takes the size as its value
  mka sweep multiply.si --size A,B:digits=1..100                two random numbers of so many digits";

/// Measure a program's cost against the size of its input, and fit the exponent
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("print", |flag| flag.hide(true)))]
pub(super) struct Args {
    /// Write the table as CSV; with -, on standard output in place of the table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the costs on log-log axes
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    /// Print the runs and the fits as one JSON object, in place of the table
    #[arg(long)]
    json: bool,
    /// What runs the program [default: direct; machine for a driver or with other firmware]
    #[arg(long)]
    engine: Option<Engine>,
    #[command(flatten)]
    progress: ProgressArgs,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    sizing: SizeArgs,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    if !args.setup.output.print.is_empty() {
        return Err(Failure::usage(
            "a sweep shows costs; --print goes with `mka run`",
        ));
    }
    let sizes = args.sizing.sizes()?;
    let setup = args.setup.set_up_giving(&args.sizing.rays())?;
    let program = &setup.program;
    let recipe = args.sizing.recipe(program, setup.inputs, &sizes)?;
    let results = Arc::new(Results::reserve(&args, &sizes, program, recipe.measure())?);

    let runs = Runs {
        program,
        recipe: &recipe,
        config: &setup.config,
        is_direct: (args.engine).map_or(program.is_stock(), |engine| engine == Engine::Direct),
    };
    let _interrupt = Interrupt::defer();
    let so_far = Arc::clone(&results);
    let last_words = LastWords::leave(move |_| drop(so_far.write()));
    watched(&runs, &sizes, &args, &results)?;
    drop(last_words);

    let (rows, written) = results.write();
    match rows.iter().all(|row| row.report.is_some()) {
        true => verdict(&rows, program).and(written),
        false => written.and(Err(Failure::new(Exit::Interrupted, "interrupted"))),
    }
}

/// Does the runs, shows their progress and stops at a signal.
fn watched(runs: &Runs<'_>, sizes: &[u64], args: &Args, results: &Results) -> Result<(), Failure> {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
    let bar = ProgressBar::new_spinner()
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    let (log, done) = (
        Mutex::new(ProgressLog::start(args.progress)),
        AtomicUsize::new(0),
    );
    let line = || {
        format!(
            "{} of {} runs done",
            done.load(Ordering::Relaxed),
            sizes.len()
        )
    };
    let go_on = || {
        log.lock().offer(&bar, line);
        if bar.elapsed() >= QUIET && !bar.is_hidden() {
            bar.set_message(line());
            bar.tick();
        }
        !signals::is_interrupted()
    };
    let note = |index, report| {
        results.note(index, report);
        done.fetch_add(1, Ordering::Relaxed);
    };
    Ok(pool::install(runs.config.threads, || {
        runs.at(sizes, go_on, note)
    })?)
}

/// A sweep fails only if it has measured nothing, and then as its first run did.
fn verdict(rows: &[Row], program: &Program) -> Result<(), Failure> {
    let halted = rows.iter().filter_map(Row::halted).count();
    if let (0, Some(first)) = (halted, &rows[0].report) {
        return outcome::verdict(first, program);
    }
    if halted < rows.len() {
        output::warn(format_args!(
            "the fit leaves out {} of {} runs, which did not halt",
            rows.len() - halted,
            rows.len()
        ));
    }
    Ok(())
}

fn svg_path(argument: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(argument);
    match path.extension() {
        Some(end) if !end.eq_ignore_ascii_case("svg") => {
            Err("the plot is SVG, so its name should end in .svg".to_owned())
        }
        _ => Ok(path),
    }
}
