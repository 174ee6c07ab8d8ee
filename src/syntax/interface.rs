//! The `//!` lines, in which a program says what it does, takes and gives.

use std::collections::HashSet;

use super::diagnostic::{Diagnostics, Problem};
use super::lexer::is_name;
use super::source::{Source, Span};
use super::suggest::{nearest, quoted, suggest};
use super::tree::Word;

/// What a program's `//!` lines declare.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Interface {
    /// The lines that declare nothing, joined by line feeds.
    pub description: String,
    /// From `input NAME: kind`, in order.
    pub inputs: Vec<Port>,
    /// From `output NAME: kind`, in order.
    pub outputs: Vec<Port>,
}

/// A ray that is declared as an input or an output.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Port {
    /// The ray's name.
    pub name: String,
    /// How people write what it holds.
    pub kind: ValueKind,
    pub(crate) span: Span,
}

/// How people write what a ray holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// In the order of the cells.
    Text,
    /// In ordinary digit order, the reverse of the cells'.
    Number,
}

const DIRECTIONS: [&str; 2] = ["input", "output"];
const KINDS: [&str; 2] = ["number", "text"];

pub(super) fn read(lines: &[Word<'_>], source: &Source, found: &mut Diagnostics) -> Interface {
    let mut interface = Interface::default();
    let mut declared = HashSet::new();
    let mut prose = Vec::new();
    for &line in lines {
        let (is_input, names, kind) = match declaration(line) {
            Ok(Some(declaration)) => declaration,
            Ok(None) => {
                prose.push(line.text.trim());
                continue;
            }
            Err(problem) => {
                found.add(source, problem);
                continue;
            }
        };
        let ports = if is_input {
            &mut interface.inputs
        } else {
            &mut interface.outputs
        };
        for name in names {
            let span = span_of(name, line);
            if !is_name(name) {
                found.add(
                    source,
                    Problem::error(span, format!("{} is no name", quoted(name))),
                );
            } else if !declared.insert((is_input, name)) {
                found.add(
                    source,
                    Problem::error(span, format!("{} is declared twice", quoted(name))),
                );
            } else {
                ports.push(Port {
                    name: name.to_owned(),
                    kind,
                    span,
                });
            }
        }
    }
    interface.description = prose.join("\n").trim().to_owned();
    interface
}

/// Whether a line declares inputs, their names and their kind.
type Declaration<'a> = (bool, Vec<&'a str>, ValueKind);

/// `None` for prose.
fn declaration(line: Word<'_>) -> Result<Option<Declaration<'_>>, Problem> {
    let Some((first, rest)) = line.text.trim().split_once(char::is_whitespace) else {
        return Ok(None);
    };
    let (names, after) = match rest.split_once(':') {
        Some((names, after)) => (names, Some(after.trim_start())),
        None => (rest, None),
    };
    let kind = after.and_then(|after| after.split(|c: char| !c.is_alphanumeric()).next());
    let names: Vec<_> = names.split(',').map(str::trim).collect();
    let is_kind = |word: &str| KINDS.iter().any(|kind| kind.eq_ignore_ascii_case(word));
    let is_exact = DIRECTIONS.contains(&first);
    if names.iter().any(|name| name.contains(char::is_whitespace)) {
        return match rest.split_whitespace().collect::<Vec<_>>()[..] {
            [_, kind] if is_exact && is_kind(kind) => Err(Problem::error(
                span_of(kind, line),
                "expected `:` before the kind",
            )),
            _ => Ok(None),
        };
    }
    // A sentence may well start with "Input", so only a kind makes such a line a declaration.
    if !is_exact && !kind.is_some_and(is_kind) {
        return Ok(None);
    }
    if !DIRECTIONS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(first))
    {
        return match nearest(first, DIRECTIONS) {
            Some(_) => Err(
                Problem::error(span_of(first, line), "expected `input` or `output`")
                    .maybe_help(suggest(first, DIRECTIONS)),
            ),
            None => Ok(None),
        };
    }
    let kind = match kind {
        Some(kind) if kind.eq_ignore_ascii_case("number") => ValueKind::Number,
        Some(kind) if !is_kind(kind) => {
            return Err(
                Problem::error(span_of(kind, line), "expected `number` or `text`")
                    .maybe_help(suggest(kind, KINDS)),
            );
        }
        _ => ValueKind::Text,
    };
    Ok(Some((first.eq_ignore_ascii_case("input"), names, kind)))
}

/// Where `part`, a slice of the line's text, stands in the source.
fn span_of(part: &str, line: Word<'_>) -> Span {
    let start = line.span.start as usize + (part.as_ptr().addr() - line.text.as_ptr().addr());
    Span::new(start, start + part.len())
}
