//! The flags and messages that `mka regex`, `mka automaton` and `mka lex` share.

use clap::builder::RangedU64ValueParser;

use super::failure::{Exit, Failure};
use super::output;
use crate::regex::{Dialect, Error, Limit, Limits};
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

/// The text as a JSON string.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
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
