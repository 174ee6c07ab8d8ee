//! `mka expand`: a program as the machine sees it.

use std::io::{self, Write};
use std::path::PathBuf;

use super::failure::Failure;
use super::input::{self, Reader};
use super::loading::{self, FirmwareArgs};
use super::output;
use crate::firmware::layout::{Layout, Origin};
use crate::firmware::pure;
use crate::firmware::tables::Site;
use crate::syntax::Language;
use crate::{Program, Source};

const EXAMPLES: &str = "\
Examples:
  mka expand sort.smau                   a cell's table of transitions
  mka expand first.si                    the text on the Program ray
  mka expand first.si --rays             what k1, k2 and the rest stand for
  mka expand first.si --pure > pure.si   the same program with no constant in it";

/// Print a program as it lies on the Program ray, or a protocol's table of transitions
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Standard SI, a driver, or a file of handlers; - is standard input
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
    let source = loading::read_source(&args.program, &args.reader)?;
    let loader = args.firmware.loader(&args.reader)?;
    let program = match source.language() {
        Language::Smau => loader.smau(source).load(&Source::new("stop.hsi", ".;")),
        _ => loader.load(&source),
    }?;
    let Some(layout) = program.layout() else {
        if args.pure || args.rays {
            let message =
                "a protocol does not lie on the Program ray, so --pure and --rays do not apply";
            return Err(Failure::usage(message));
        }
        return transitions(&program, &args);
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

/// Those of the files that are named, or if none is, those of the firmware.
fn transitions(program: &Program, args: &Args) -> Result<(), Failure> {
    let files = args.firmware.smau.iter().chain([&args.program]);
    let names = files.map(|path| input::name_of(path));
    let named = Vec::from_iter(names.filter(|name| Language::of_file(name) != Language::Hardware));
    let is_wanted =
        |site: &Site| named.is_empty() || !site.stock && named.iter().any(|it| **it == *site.file);
    output::print(|out| Ok(program.firmware().print_transitions(is_wanted, out)?))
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
