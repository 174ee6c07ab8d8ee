//! `mka lex`: cuts a text into tokens by a file of rules.

use std::path::PathBuf;

use super::failure::{Exit, Failure};
use super::input::{self, Reader};
use super::patterns::{self, AutomatonLimits, quoted};
use super::{json, output};
use crate::regex::Lexer;

/// How many symbols of unmatched text a message shows.
const SHOWN: usize = 40;

const EXAMPLES: &str = r"Examples:
  mka lex numbers.l input.txt
  echo '12 + 3.5' | mka lex numbers.l --json

where numbers.l is:
  digit  [0-9]
  %%
  {digit}+(\.{digit}+)?  NUMBER
  [-+]                   { return SIGN; }
  [ \t\r\n]+             ;";

/// Cut a text into tokens, by rules laid out as for flex
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The rules file: definitions, a line %%, then a pattern and a token on each line
    rules: PathBuf,
    /// The file to cut (- is standard input)
    #[arg(default_value = "-")]
    input: PathBuf,
    /// Print {"token": …, "text": …, "line": …, "column": …} for each token
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    limits: AutomatonLimits,
}

#[derive(serde::Serialize)]
struct TokenJson<'a> {
    token: &'a str,
    text: &'a str,
    line: usize,
    column: usize,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    if input::is_standard_input(&args.rules) && input::is_standard_input(&args.input) {
        let message = "the rules and the input cannot both be standard input";
        return Err(Failure::usage(message));
    }
    let lexer = args.lexer()?;
    let text = args.reader.text(&args.input)?;
    let input_name = input::name_of(&args.input);
    output::print(|out| {
        let (mut place, mut result) = (Place::START, Ok(()));
        for token in lexer.tokens(&text) {
            place = place.moved_to(&text, token.bytes().start);
            let (Place { line, column, .. }, found) = (place, &text[token.bytes()]);
            match token.name() {
                Some(name) if args.json => {
                    let token = TokenJson {
                        token: name,
                        text: found,
                        line,
                        column,
                    };
                    json::write_spaced(out, &token)?;
                }
                Some(name) => writeln!(out, "{line}:{column}\t{name}\t{}", quoted(found))?,
                None => {
                    out.flush()?;
                    let shown: String = found.chars().take(SHOWN).collect();
                    let more = if shown == found { "" } else { "…" };
                    output::note(format!(
                        "error: {input_name}:{line}:{column}: no rule matches {shown:?}{more}"
                    ));
                    result = Err(Failure::silent(Exit::Negative));
                }
            }
        }
        result
    })
}

impl Args {
    fn lexer(&self) -> Result<Lexer, Failure> {
        let name = input::name_of(&self.rules);
        let source = self.reader.source(&self.rules)?;
        let lexer = Lexer::with(&source, &self.limits.limits())
            .map_err(|error| patterns::refuse(&name, &source, &error))?;
        for (line, warning) in lexer.warnings() {
            output::warn(format!("{name}:{line}: {warning}"));
        }
        Ok(lexer)
    }
}

#[derive(Clone, Copy)]
struct Place {
    byte: usize,
    line: usize,
    /// In symbols.
    column: usize,
}

impl Place {
    const START: Self = Self {
        byte: 0,
        line: 1,
        column: 1,
    };

    fn moved_to(mut self, text: &str, byte: usize) -> Self {
        for symbol in text[self.byte..byte].chars() {
            (self.line, self.column) = match symbol {
                '\n' => (self.line + 1, 1),
                _ => (self.line, self.column + 1),
            };
        }
        Self { byte, ..self }
    }
}
