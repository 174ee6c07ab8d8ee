//! `mka expand`: a program as the machine sees it.

use std::io::{self, Write};
use std::path::PathBuf;

use super::failure::Failure;
use super::input::Reader;
use super::loading::{self, FirmwareArgs};
use super::output;
use crate::firmware::layout::{Layout, Origin};
use crate::firmware::pure;

const EXAMPLES: &str = "\
Examples:
  mka expand first.si                    the text on the Program ray
  mka expand first.si --rays             what k1, k2 and the rest stand for
  mka expand first.si --pure > pure.si   the same program with no constant in it";

/// Print a program as it lies on the Program ray
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Standard SI; - is standard input
    program: PathBuf,
    /// Print a program that builds every constant from 0, Next and Chr
    #[arg(long)]
    pure: bool,
    /// List the rays that the loader adds for constants, and those that it renames
    #[arg(long, conflicts_with = "pure")]
    rays: bool,
    #[command(flatten)]
    firmware: FirmwareArgs,
    #[command(flatten)]
    reader: Reader,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let program = args.firmware.load(&args.program, &args.reader)?;
    let Some(layout) = program.layout() else {
        let message = "hardware SI runs from the ROM, and does not lie on the Program ray";
        return Err(Failure::usage(message));
    };
    // There are no inputs here, so any ray may be one.
    let rays: Vec<_> = program.rays().iter().map(String::as_str).collect();
    loading::show_warnings(&program.warnings(&rays));
    if args.pure && pure::reads_itself(layout) {
        output::warn("the program reads `Program` or `iProgram`, which differ in its pure form");
    }
    if args.pure && pure::calls_modules(layout) {
        output::warn("calls of the modules' functions, such as `Add` or `Match`, stay as they are");
    }
    output::print(|out| {
        if args.pure {
            out.write_all(pure::rewrite(layout, program.interface()).as_bytes())?;
        } else if args.rays {
            list_rays(out, layout)?;
        } else {
            out.write_all(layout.text.as_bytes())?;
        }
        Ok(())
    })
}

fn list_rays(out: &mut dyn Write, layout: &Layout) -> io::Result<()> {
    for ray in layout.rays.iter().filter(|ray| ray.name != ray.shown) {
        match &ray.origin {
            Origin::Constant(string) => writeln!(out, "{} holds {string:?}", ray.name)?,
            _ => writeln!(out, "{} is {}", ray.name, ray.shown)?,
        }
    }
    Ok(())
}
