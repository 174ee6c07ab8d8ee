//! `mka regex`: the processor's pattern search, without the machine.

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

use super::failure::{Exit, Failure};
use super::input::Reader;
use super::patterns::{self, NoOption, PatternLimits, Syntax};
use super::{json, output};
use crate::regex::Regex;

const EXAMPLES: &str = r"Examples:
  mka regex find '\d+' 'room 101'                  5..8, and the text found
  mka regex find '\w+' --file book.txt --all       every word, one a line
  mka regex match '(a|b)*abb' babb --json          whether the whole text matches
  mka regex find 'aΣ*?b' aabab --dialect mimic     the handbook's syntax";

/// Search a text with a regular expression, in time linear in the text
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// What to look for
    operation: Operation,
    /// The regular expression
    #[arg(allow_hyphen_values = true, value_parser = NoOption)]
    pattern: String,
    /// The text to search
    #[arg(allow_hyphen_values = true, value_parser = NoOption, required_unless_present = "file")]
    text: Option<String>,
    /// Search this file's whole text, line ends and all (- is standard input)
    #[arg(long, value_name = "PATH", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// Print every match that overlaps no earlier one
    #[arg(long)]
    all: bool,
    /// Print {"span": [start, end]} for each match, or {"span": null}
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    syntax: Syntax,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    limits: PatternLimits,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Operation {
    /// The leftmost match
    Find,
    /// A match of the whole text
    Match,
}

#[derive(serde::Serialize)]
struct MatchJson {
    span: Option<[usize; 2]>,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let regex = Regex::with(&args.pattern, args.syntax.dialect(), &args.limits.limits())
        .map_err(|error| patterns::refuse("pattern", &args.pattern, &error))?;
    patterns::warn_of_pattern(regex.warnings());
    let text = match &args.file {
        Some(path) => args.reader.text(path)?,
        None => args.text.clone().unwrap_or_default(),
    };
    output::print(|out| {
        let mut any = false;
        let mut show = |symbols, found: &str| {
            any = true;
            args.show(out, symbols, found)
        };
        match args.operation {
            Operation::Match if regex.is_full_match(&text) => show(0..text.chars().count(), &text)?,
            Operation::Match => {}
            Operation::Find if args.all => {
                for found in regex.find_iter(&text) {
                    show(found.symbols(), &text[found.bytes()])?;
                }
            }
            Operation::Find => {
                if let Some(found) = regex.find(&text) {
                    show(found.symbols(), &text[found.bytes()])?;
                }
            }
        }
        if any {
            return Ok(());
        }
        match args.json {
            true => json::write_spaced(out, &MatchJson { span: None })?,
            false => output::note("no match"),
        }
        Err(Failure::silent(Exit::Negative))
    })
}

impl Args {
    fn show(&self, out: &mut dyn Write, symbols: Range<usize>, found: &str) -> io::Result<()> {
        let Range { start, end } = symbols;
        match self.json {
            true => json::write_spaced(
                out,
                &MatchJson {
                    span: Some([start, end]),
                },
            ),
            false => {
                write!(out, "{start}..{end}\t")?;
                patterns::write_quoted(out, found)
            }
        }
    }
}
