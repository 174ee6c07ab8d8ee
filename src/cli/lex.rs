//! `mka lex`: cuts a text into tokens by a file of rules.

use std::io::{self, Write};
use std::path::PathBuf;

use super::failure::{Exit, Failure};
use super::input::{self, Reader};
use super::patterns::{self, AutomatonLimits};
use super::{json, output};
use crate::regex::{Lexer, Piece};

/// How many symbols of unmatched text a message shows.
const SHOWN: usize = 40;

const EXAMPLES: &str = r"Examples:
  mka lex numbers.l input.txt
  echo '12 + 3.5' | mka lex numbers.l --json
  mka lex course.l input.txt --all      also the matches of rules that only print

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
    /// Show every match: one that gives no token is named by its rule's line
    #[arg(long)]
    all: bool,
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
    output::print(|out| args.cut(&lexer, &text, out))
}

impl Args {
    fn cut(&self, lexer: &Lexer, text: &str, out: &mut dyn Write) -> Result<(), Failure> {
        let (mut scanner, mut result) = (lexer.scanner(text), Ok(()));
        // After `yymore()` a token starts before the last piece did, so tokens have their own place.
        let (mut token_place, mut other_place) = (Place::START, Place::START);
        while let Some((piece, bytes)) = scanner.next() {
            let place = match piece {
                Piece::Token(_) => &mut token_place,
                Piece::Skipped(_) | Piece::Unmatched => &mut other_place,
            };
            let mut place = || place.move_to(text, bytes.start);
            let found = &text[bytes.clone()];
            let fault = match piece {
                Piece::Token(name) => {
                    self.show(out, name, found, place())?;
                    scanner.take_fault()
                }
                Piece::Skipped(line) => {
                    if self.all {
                        self.show(out, &format!("line {line}"), found, place())?;
                    }
                    scanner.take_fault()
                }
                Piece::Unmatched => {
                    let shown: String = found.chars().take(SHOWN).collect();
                    let more = if shown == found { "" } else { "…" };
                    Some((format!("no rule matches {shown:?}{more}"), false))
                }
            };
            if let Some((fault, is_limit)) = fault {
                out.flush()?;
                let (name, Place { line, column, .. }) = (input::name_of(&self.input), place());
                output::note(format!("error: {name}:{line}:{column}: {fault}"));
                result = Err(Failure::silent(if is_limit {
                    Exit::Limit
                } else {
                    Exit::Negative
                }));
            }
        }
        result
    }

    fn show(&self, out: &mut dyn Write, token: &str, text: &str, place: Place) -> io::Result<()> {
        let Place { line, column, .. } = place;
        if self.json {
            return json::write_spaced(
                out,
                &TokenJson {
                    token,
                    text,
                    line,
                    column,
                },
            );
        }
        write!(out, "{line}:{column}\t{token}\t")?;
        patterns::write_quoted(out, text)
    }

    fn lexer(&self) -> Result<Lexer, Failure> {
        let name = input::name_of(&self.rules);
        let source = self.reader.source(&self.rules)?;
        let lexer = Lexer::with(&source, &self.limits.limits())
            .map_err(|error| patterns::refuse(&name, &source, &error))?;
        for (line, warning) in lexer.warnings() {
            output::warn(format!("{name}:{line}: {warning}"));
        }
        if !self.all && !lexer.gives_tokens() {
            output::warn(format!(
                "{name}: no rule gives a token; --all shows every match"
            ));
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

    fn move_to(&mut self, text: &str, byte: usize) -> Self {
        for symbol in text[self.byte..byte].chars() {
            (self.line, self.column) = match symbol {
                '\n' => (self.line + 1, 1),
                _ => (self.line, self.column + 1),
            };
        }
        self.byte = byte;
        *self
    }
}
