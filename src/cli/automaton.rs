//! `mka automaton`: the constructions between patterns and finite automata.

use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure};
use super::input::{self, Reader};
use super::patterns::{self, AutomatonLimits, NoOption, Syntax};
use super::{json, output};
use crate::regex::{Automaton, Budget, Pattern, visible};

const EXAMPLES: &str = "\
Examples:
  mka automaton dfa '(a|b)*abb'                      the subset construction, as a table
  mka automaton min '(a|b)*abb' --format dot         for Graphviz: pipe it to dot -Tsvg
  mka automaton regex --file machine.jff             a pattern for a JFLAP automaton
  mka automaton equal '(a|b)*' '(a*b)*'              prints a, which only the first accepts
  mka automaton equal 'a(ba)*' --file answer.json    an automaton against a pattern";

/// Build, convert and compare finite automata
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// What to build or decide
    operation: Operation,
    /// A pattern that describes whole words
    #[arg(allow_hyphen_values = true, value_parser = NoOption)]
    pattern: Option<String>,
    /// For `equal`, the second pattern
    #[arg(allow_hyphen_values = true, value_parser = NoOption)]
    other: Option<String>,
    /// In place of a pattern, an automaton as JSON, or a JFLAP automaton or expression (- is standard input)
    #[arg(long, value_name = "PATH")]
    file: Vec<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    syntax: Syntax,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    limits: AutomatonLimits,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Operation {
    /// Thompson's construction; a file's automaton as it stands
    Nfa,
    /// The position automaton, with a state for each symbol in the pattern
    Positions,
    /// The NFA without its ε-transitions
    NoEpsilon,
    /// The NFA without its dead and unreachable states
    Trim,
    /// The subset construction
    Dfa,
    /// The minimal DFA
    Min,
    /// A pattern, by state elimination
    Regex,
    /// Exit with 0 if two accept the same words, or with 1 and a shortest word that tells them apart
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Dot,
    Json,
}

enum Operand<'a> {
    Pattern(&'a str),
    File(&'a Path),
}

#[derive(serde::Serialize)]
struct PatternJson<'a> {
    pattern: &'a str,
}

#[derive(serde::Serialize)]
struct ComparisonJson<'a> {
    equal: bool,
    #[serde(flatten)]
    difference: Option<DifferenceJson<'a>>,
}

#[derive(serde::Serialize)]
struct DifferenceJson<'a> {
    word: &'a str,
    /// Which of the two, from 1.
    accepted_by: usize,
}

pub(super) fn run(mut args: Args) -> Result<(), Failure> {
    if args.json {
        args.format = Format::Json;
    }
    let budget = &mut args.limits.limits().automaton_budget();
    let patterns = args.pattern.iter().chain(&args.other);
    let operands: Vec<_> = (patterns.map(|pattern| Operand::Pattern(pattern)))
        .chain(args.file.iter().map(|path| Operand::File(path)))
        .collect();
    match (args.operation, &operands[..]) {
        (Operation::Equal | Operation::Regex, _) if args.format == Format::Dot => Err(
            Failure::usage("`regex` and `equal` give no automaton for --format dot to draw"),
        ),
        (Operation::Equal, [first, second]) => args.compare([first, second], budget),
        (Operation::Equal, _) => Err(Failure::usage(
            "`equal` takes two operands, each a PATTERN or a --file PATH",
        )),
        (_, [only]) => {
            let text = args.construct(only, budget)?;
            output::print(|out| Ok(out.write_all(text.as_bytes())?))
        }
        _ => Err(Failure::usage("give one PATTERN or one --file PATH")),
    }
}

impl Args {
    fn construct(&self, operand: &Operand<'_>, budget: &mut Budget) -> Result<String, Failure> {
        let result = match self.operation {
            Operation::Nfa | Operation::Equal => self.nfa(operand, budget)?,
            Operation::NoEpsilon => self.nfa(operand, budget)?.without_epsilon(budget)?,
            Operation::Trim => self.nfa(operand, budget)?.trimmed(),
            Operation::Dfa => self.nfa(operand, budget)?.determinised(budget)?,
            Operation::Min => self.nfa(operand, budget)?.minimal(budget)?,
            Operation::Positions => match operand {
                Operand::Pattern(source) => self.parse(source)?.positions(budget)?,
                Operand::File(_) => self.eliminate(operand, budget)?.positions(budget)?,
            },
            Operation::Regex => {
                let pattern = self.eliminate(operand, budget)?;
                let text = pattern.text(self.syntax.dialect(), budget)?;
                return Ok(match self.format {
                    Format::Json => json::spaced(&PatternJson { pattern: &text }),
                    _ => text + "\n",
                });
            }
        };
        Ok(match self.format {
            Format::Table => result.table(budget)?,
            Format::Dot => result.dot(budget)?,
            Format::Json => result.json(budget)?,
        })
    }

    fn compare(&self, operands: [&Operand<'_>; 2], budget: &mut Budget) -> Result<(), Failure> {
        if self
            .file
            .iter()
            .filter(|path| input::is_standard_input(path))
            .count()
            > 1
        {
            return Err(Failure::usage("only one automaton can be read from -"));
        }
        let first = self.nfa(operands[0], budget)?;
        let difference = first.difference(&self.nfa(operands[1], budget)?, budget)?;
        let line = match (&difference, self.format) {
            (_, Format::Json) => json::spaced(&ComparisonJson {
                equal: difference.is_none(),
                difference: (difference.as_ref()).map(|(word, only)| DifferenceJson {
                    word,
                    accepted_by: only + 1,
                }),
            }),
            (None, _) => "equal\n".to_owned(),
            (Some((word, _)), _) => format!("{word}\n"),
        };
        output::print(|out| Ok(out.write_all(line.as_bytes())?))?;
        let Some((word, only)) = difference else {
            return Ok(());
        };
        let word = match word.is_empty() {
            true => "the empty word".to_owned(),
            false => format!("\"{}\"", visible(&word)),
        };
        let name = match operands[only] {
            Operand::Pattern(source) => format!("`{}`", visible(source)),
            Operand::File(path) => input::name_of(path),
        };
        output::note(format_args!("not equal: only {name} accepts {word}"));
        Err(Failure::silent(Exit::Negative))
    }

    fn nfa(&self, operand: &Operand<'_>, budget: &mut Budget) -> Result<Automaton, Failure> {
        let path = match operand {
            Operand::Pattern(source) => return Ok(self.parse(source)?.thompson(budget)?),
            Operand::File(path) => path,
        };
        let (name, text) = (input::name_of(path), self.reader.source(path)?);
        let (automaton, warnings) = Automaton::read(&text, &self.limits.limits(), budget)
            .map_err(|error| patterns::refuse(&name, &text, &error))?;
        for warning in warnings {
            output::warn(format_args!("{name}: {warning}"));
        }
        Ok(automaton)
    }

    fn eliminate(&self, operand: &Operand<'_>, budget: &mut Budget) -> Result<Pattern, Failure> {
        let nfa = self.nfa(operand, budget)?;
        Ok(nfa.pattern(&self.limits.limits(), budget)?)
    }

    fn parse(&self, source: &str) -> Result<Pattern, Failure> {
        let is_file_name = [".json", ".jff"].iter().any(|end| source.ends_with(end));
        if is_file_name && Path::new(source).is_file() {
            output::warn(format_args!(
                "{source} is read as a pattern; --file reads the file"
            ));
        }
        let (pattern, warnings) =
            Pattern::parse(source, self.syntax.dialect(), &self.limits.limits())
                .map_err(|error| patterns::refuse("pattern", source, &error))?;
        patterns::warn_of_pattern(&warnings);
        Ok(pattern)
    }
}
