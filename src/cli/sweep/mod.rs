//! `mka sweep`: a program's cost against the size of its input.

mod sizing;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use self::sizing::SizeArgs;
use super::failure::{Exit, Failure};
use super::json::{self, Account};
use super::outcome;
use super::output::{self, OutputFile};
use super::progress::Interrupt;
use super::run::Engine;
use super::setup::SetupArgs;
use crate::Program;
use crate::sweep::runs::Runs;
use crate::sweep::{Row, Sweep};

const EXAMPLES: &str = "\
Examples:
  mka example reverse > reverse.si
  mka sweep reverse.si --size Text=10..10000 --plot cost.svg    random texts of these lengths
  mka sweep palindrome.si --size Text=10..1000 --fill a         its worst case
  mka sweep factorial.si --size N=1..1000 --csv cost.csv        a number takes the size as its value
  mka sweep multiply.si --size A,B:digits=1..100                two random numbers of so many digits";

/// A shorter sweep shows no progress.
const QUIET: Duration = Duration::from_secs(1);

/// Measure a program's cost against the size of its input, and fit the exponent
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("print", |flag| flag.hide(true)))]
pub(super) struct Args {
    /// Write the table as CSV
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
    setup: SetupArgs,
    #[command(flatten)]
    sizing: SizeArgs,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    if !args.setup.print.is_empty() {
        return Err(Failure::usage(
            "a sweep shows costs; --print goes with `mka run`",
        ));
    }
    if args.csv.is_some() && args.csv == args.plot {
        return Err(Failure::usage("--csv and --plot name the same file"));
    }
    let sizes = args.sizing.sizes()?;
    let setup = args.setup.set_up_giving(&args.sizing.rays())?;
    let program = &setup.program;
    let recipe = args.sizing.recipe(program, setup.inputs, &sizes)?;
    let csv = args.csv.as_deref().map(OutputFile::reserve).transpose()?;
    let plot = args.plot.as_deref().map(OutputFile::reserve).transpose()?;

    let runs = Runs {
        program,
        recipe: &recipe,
        config: &setup.config,
        is_direct: (args.engine).map_or(program.is_stock(), |engine| engine == Engine::Direct),
    };
    let sweep = Sweep::new(recipe.measure(), watched(&runs, &sizes)?);

    // Each result is kept even if another cannot be.
    let printed = output::print(|out| match args.json {
        true => Ok(json::write_line(out, &sweep.json(Account::from))?),
        false => Ok(sweep.write_table(out)?),
    });
    if sweep.rows.iter().any(|row| row.report.is_none()) {
        return Err(Failure::new(
            Exit::Interrupted,
            "interrupted; no file is written",
        ));
    }
    let csv = csv.map_or(Ok(()), |file| file.commit(|out| sweep.write_csv(out)));
    let plot = plot.map_or(Ok(()), |file| {
        file.commit(|out| {
            let svg = sweep.svg(program.source().name());
            out.write_all(
                svg.map_err(|error| io::Error::other(error.to_string()))?
                    .as_bytes(),
            )
        })
    });
    csv.and(plot)
        .and(verdict(&sweep.rows, program))
        .and(printed)
}

/// Does the runs, shows their progress and stops at Ctrl-C.
fn watched(runs: &Runs<'_>, sizes: &[u64]) -> Result<Vec<Row>, Failure> {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg} of {len} runs done");
    let bar = ProgressBar::new(sizes.len() as u64)
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    let (interrupt, stopped) = (Interrupt::catch(), AtomicBool::new(false));
    let rows = runs.at(sizes, |done| {
        if bar.elapsed() >= QUIET {
            bar.set_message(done.to_string());
            bar.tick();
        }
        // Only one run is told of Ctrl-C, and it tells the others.
        stopped.fetch_or(interrupt.take(), Ordering::Relaxed);
        !stopped.load(Ordering::Relaxed)
    });
    interrupt.release();
    Ok(rows?)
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
