//! The flags and messages that `mka regex`, `mka automaton` and `mka lex` share.

use std::ffi::OsStr;
use std::io::{self, Write};

use clap::builder::{RangedU64ValueParser, StringValueParser, TypedValueParser};

use super::failure::{Exit, Failure};
use super::output;
use crate::regex::{Dialect, Error, Limit, Limits};
use crate::syntax::suggest::nearest;
use crate::syntax::{MAX_SOURCE_BYTES, Problem, Source, Span};

#[derive(Debug, clap::Args)]
pub(super) struct Syntax {
    /// The syntax of patterns
    #[arg(long, value_enum, default_value_t = DialectName::Common)]
    dialect: DialectName,
    /// In the mimic dialect, read octal and hexadecimal escapes such as \101 and \x41
    #[arg(long)]
    numeric_escapes: bool,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum DialectName {
    /// Perl's, less back-references and look-around
    Common,
    /// The handbook's, with Σ for any symbol, ε, and ~V for any other word of V's length
    Mimic,
}

impl Syntax {
    pub(super) fn dialect(&self) -> Dialect {
        let numeric_escapes = self.numeric_escapes;
        match self.dialect {
            DialectName::Common => Dialect::Common,
            DialectName::Mimic => Dialect::Mimic { numeric_escapes },
        }
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct PatternLimits {
    /// The most levels of groups in a pattern
    #[arg(long, value_name = "LEVELS", help_heading = "Limits")]
    #[arg(default_value_t = Limits::DEFAULT.nesting, value_parser = up_to(Limits::NESTING_CEILING))]
    max_nesting: usize,
    /// The largest pattern, with its counted repeats written out at 16 bytes a symbol
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    #[arg(default_value_t = Limits::DEFAULT.pattern_bytes, value_parser = up_to(Limits::BYTES_CEILING))]
    max_pattern_bytes: usize,
}

impl PatternLimits {
    pub(super) fn limits(&self) -> Limits {
        Limits {
            nesting: self.max_nesting,
            pattern_bytes: self.max_pattern_bytes,
            ..Limits::DEFAULT
        }
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct AutomatonLimits {
    #[command(flatten)]
    pattern: PatternLimits,
    /// The most that may be written in building automata and printing them
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    #[arg(default_value_t = Limits::DEFAULT.automaton_bytes, value_parser = up_to(Limits::BYTES_CEILING))]
    max_automaton_bytes: usize,
}

impl AutomatonLimits {
    pub(super) fn limits(&self) -> Limits {
        Limits {
            automaton_bytes: self.max_automaton_bytes,
            ..self.pattern.limits()
        }
    }
}

/// For an error that has no source to point into.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(exit(&error), format!("{error}{}", advice(&error)))
    }
}

/// Reports an error in `source`, with a mark under its place if it has one.
pub(super) fn refuse(name: &str, source: &str, error: &Error) -> Failure {
    let (exit, advice) = (exit(error), advice(error));
    let Some(span) = error.span().filter(|_| source.len() <= MAX_SOURCE_BYTES) else {
        return Failure::new(exit, format!("{name}: {error}{advice}"));
    };
    // A `Source` would drop these, and so shift the place.
    let source = source.replace('\r', " ").replace('\u{FEFF}', "\u{FFFD}");
    let message = format!("{}{advice}", error.cause());
    let problem = Problem::error(Span::new(span.start, span.end), message);
    output::styled(problem.within(&Source::new(name, source)).render(true));
    Failure::silent(exit)
}

/// Writes the text as a JSON string, and ends the line. It makes no copy, since the text may be huge.
pub(super) fn write_quoted(out: &mut dyn Write, text: &str) -> io::Result<()> {
    serde_json::to_writer(&mut *out, text)?;
    writeln!(out)
}

pub(super) fn warn_of_pattern(warnings: &[String]) {
    for warning in warnings {
        output::warn(format_args!("pattern: {warning}"));
    }
}

/// A pattern or a text. It may start with `-`, but looks like a long option only after a `--`.
#[derive(Debug, Clone)]
pub(super) struct NoOption;

impl TypedValueParser for NoOption {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        let text = StringValueParser::new().parse_ref(command, argument, value)?;
        // clap does not tell on which side of the `--` a value stood.
        let mut before_dashes = std::env::args_os().take_while(|word| word != "--");
        let Some(name) = option_name(&text).filter(|_| before_dashes.any(|word| word == value))
        else {
            return Ok(text);
        };
        let guess = likely_option(command, name).map(|it| format!("; did you mean `--{it}`?"));
        let message = format!(
            "there is no option `--{name}`{}\n  To use it as a pattern or a text, put `--` before it.",
            guess.unwrap_or_default()
        );
        Err(command
            .clone()
            .error(clap::error::ErrorKind::UnknownArgument, message))
    }
}

/// The `name` of `--name` or `--name=value`.
fn option_name(word: &str) -> Option<&str> {
    let name = word.strip_prefix("--")?.split('=').next()?;
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
    is_name.then_some(name)
}

/// An option that has this value, starts with this name, or is spelled nearly so.
fn likely_option(command: &clap::Command, name: &str) -> Option<String> {
    let options = || {
        command
            .get_arguments()
            .filter_map(|it| Some((it.get_long()?, it)))
    };
    let has_value = |option: &clap::Arg| {
        option
            .get_possible_values()
            .iter()
            .any(|it| it.matches(name, true))
    };
    if let Some((long, _)) = options().find(|(_, option)| has_value(option)) {
        return Some(format!("{long} {}", name.to_lowercase()));
    }
    let names = || options().map(|(long, _)| long);
    let likely = nearest(name, names()).or_else(|| names().find(|long| long.starts_with(name)));
    likely.map(str::to_owned)
}

fn exit(error: &Error) -> Exit {
    error.limit().map_or(Exit::Usage, |_| Exit::Limit)
}

fn advice(error: &Error) -> &'static str {
    match error.limit() {
        None => "",
        Some(Limit::Nesting) => "; raise it with --max-nesting",
        Some(Limit::Pattern) => "; raise it with --max-pattern-bytes",
        Some(Limit::Automaton) => "; raise it with --max-automaton-bytes",
    }
}

fn up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(..=most as u64)
}
