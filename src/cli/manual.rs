//! `mka man`: manual pages in roff, made from the command line's own definition.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::Cli;
use super::failure::Failure;
use super::output::{self, OutputFile};
use crate::syntax::suggest::{quoted, suggest};

const EXAMPLES: &str = "\
Examples:
  mka man run | man -l -                    read one page
  mka man --into ~/.local/share/man/man1    install them all";

const STATUSES: [(&str, &str); 4] = [
    ("0", "Success."),
    ("1", "A fault in the run, a failed check, or no match."),
    (
        "2",
        "Wrong usage, a file that cannot be read or written, or an error in a source.",
    ),
    ("3", "A limit was reached. The message names it."),
];

/// Print a manual page, or write them all into a folder
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The command whose page to print [default: the page of mka itself]
    command: Option<String>,
    /// Write mka.1, mka-run.1 and the rest into this folder, which is made if need be
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    into: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let mut mka = Cli::command().disable_help_subcommand(true);
    mka.build();
    if let Some(folder) = args.into {
        std::fs::create_dir_all(&folder).map_err(|error| {
            Failure::usage(format!(
                "cannot make the folder {}: {error}",
                folder.display()
            ))
        })?;
        return [&mka]
            .into_iter()
            .chain(mka.get_subcommands())
            .try_for_each(|command| {
                let path = folder.join(Man::new(command.clone()).get_filename());
                OutputFile::reserve(&path)?.commit(|out| write_page(command, out))
            });
    }
    let command = match &args.command {
        None => &mka,
        Some(name) => mka.find_subcommand(name).ok_or_else(|| {
            let advice = suggest(name, mka.get_subcommands().map(Command::get_name));
            let advice = advice.unwrap_or_else(|| "`mka --help` lists them".to_owned());
            Failure::usage(format!("there is no command {}; {advice}", quoted(name)))
        })?,
    };
    output::print(|out| Ok(write_page(command, out)?))
}

fn write_page(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let source = concat!("mka ", env!("CARGO_PKG_VERSION"));
    let page = Man::new(command.clone()).source(source);
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    if command.has_subcommands() {
        page.render_subcommands_section(out)?;
    }
    let mut rest = Roff::new();
    if let Some(examples) = command.get_after_help() {
        // They are laid out in columns, which filling would undo.
        rest.control("SH", ["EXAMPLES"]).control("nf", []);
        for line in examples.to_string().lines() {
            if !matches!(line, "Example:" | "Examples:") {
                rest.text([roman(line)]);
            }
        }
        rest.control("fi", []);
    }
    rest.control("SH", ["EXIT STATUS"]);
    for (status, meaning) in STATUSES {
        rest.control("TP", []).text([roman(status)]);
        rest.text([roman(meaning)]);
    }
    rest.to_writer(out)
}
