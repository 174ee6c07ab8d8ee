//! Patterns: trees to text.

use std::collections::HashMap;

use unicode_general_category::get_general_category;

use super::ast::{Ast, Kind};
use super::set::{SymbolSet, unrank};
use super::{Budget, Dialect, Error, unicode};

/// A set with more runs than this may be shorter with `\w`, `\d` or `\s`.
const FEW_RUNS: usize = 8;

/// The text of a tree without assertions or atomic groups.
pub(super) fn pattern(ast: &Ast, dialect: Dialect, budget: &mut Budget) -> Result<String, Error> {
    let mut printer = Printer {
        mimic: matches!(dialect, Dialect::Mimic { .. }),
        budget,
        sets: HashMap::new(),
    };
    printer.write(ast, Binding::Alternation)
}

/// A transition's symbols for a reader: a visible symbol as it is, and anything else as a pattern.
pub(super) fn label(set: &SymbolSet) -> String {
    match set.only() {
        Some(symbol @ (' ' | 'ε')) => format!("[{symbol}]"),
        Some(symbol) => escaped(symbol, "", false),
        None => class(set, false),
    }
}

/// The text with escapes for whatever would not show, or would break a line.
pub(crate) fn visible(text: &str) -> String {
    text.chars().map(|c| escaped(c, "", false)).collect()
}

pub(super) fn is_visible(symbol: char) -> bool {
    let category = get_general_category(symbol).abbreviation();
    category.starts_with(['L', 'N', 'P', 'S'])
}

/// How tightly a text holds together, or must.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Alternation,
    Sequence,
    Atom,
}

struct Printer<'a> {
    mimic: bool,
    budget: &'a mut Budget,
    sets: HashMap<SymbolSet, String>,
}

impl Printer<'_> {
    fn write(&mut self, ast: &Ast, needed: Binding) -> Result<String, Error> {
        let (text, binding) = match ast.kind() {
            Kind::Empty => (if self.mimic { "ε" } else { "()" }.into(), Binding::Atom),
            Kind::Set(set) => {
                self.budget.spend(set.heap_bytes())?;
                let known = self.sets.entry(set.clone());
                let text = known.or_insert_with(|| atom(set, self.mimic));
                (text.clone(), Binding::Atom)
            }
            Kind::Concat(parts) => {
                let mut text = String::new();
                for run in parts.chunk_by(PartialEq::eq) {
                    text += &self.repeat(&run[0], run.len(), Some(run.len()))?;
                }
                (text, Binding::Sequence)
            }
            Kind::Alternate(branches) => {
                let texts = branches.iter().map(|b| self.write(b, Binding::Alternation));
                let texts: Vec<_> = texts.collect::<Result<_, _>>()?;
                (texts.join("|"), Binding::Alternation)
            }
            Kind::Repeat(body, count) => {
                (self.repeat(body, count.min, count.max)?, Binding::Sequence)
            }
            Kind::Look(_) | Kind::Atomic(_) => unreachable!("no automaton gives them"),
        };
        self.budget.spend(text.len())?;
        Ok(match binding < needed {
            true => format!("({text})"),
            false => text,
        })
    }

    /// With a count or written out, whichever is shorter.
    fn repeat(&mut self, body: &Ast, min: usize, max: Option<usize>) -> Result<String, Error> {
        if (min, max) == (1, Some(1)) {
            return self.write(body, Binding::Sequence);
        }
        let atom = self.write(body, Binding::Atom)?;
        let (count, written_out) = match max {
            None if min == 0 => return Ok(atom + "*"),
            None => (format!("{{{min},}}"), Some((min, "+"))),
            Some(max) if max == min => (format!("{{{min}}}"), Some((min, ""))),
            Some(max) => (
                format!("{{{min},{max}}}"),
                (max == min + 1).then_some((max, "?")),
            ),
        };
        Ok(match written_out {
            Some((copies, sign)) if (copies - 1) * atom.chars().count() <= count.len() => {
                atom.repeat(copies) + sign
            }
            _ => atom + &count,
        })
    }
}

fn atom(set: &SymbolSet, mimic: bool) -> String {
    match set.only() {
        Some(symbol) if mimic => escaped(symbol, r"\.+*?()|[]{}^$~Σε", true),
        Some(symbol) => escaped(symbol, r"\.+*?()|[]{}^$", false),
        None if set.complement().only() == Some('\n') => ".".into(),
        None => class(set, mimic),
    }
}

fn class(set: &SymbolSet, mimic: bool) -> String {
    let others = set.complement();
    if set.is_empty() || others.is_empty() {
        let texts = [[r"[\s\S]", r"[^\s\S]"], ["Σ", "~Σ"]];
        return texts[usize::from(mimic)][usize::from(set.is_empty())].into();
    }
    let (inside, outside) = (members(set, mimic), members(&others, mimic));
    if set.only().is_none() && inside.len() == 2 && inside.starts_with('\\') {
        inside
    } else if inside.len() <= outside.len() {
        format!("[{inside}]")
    } else {
        format!("[^{outside}]")
    }
}

/// What stands between a class's brackets.
fn members(set: &SymbolSet, mimic: bool) -> String {
    let (mut text, mut rest) = (String::new(), set.clone());
    if !mimic && set.runs().len() > FEW_RUNS {
        let (word, digit, space) = (&*unicode::WORD, &*unicode::DIGIT, &*unicode::SPACE);
        let opposites = [space, digit, word].map(SymbolSet::complement);
        let named = opposites.iter().chain([word, digit, space]);
        for (name, named) in "SDWwds".chars().zip(named) {
            let smaller = rest.minus(named);
            if smaller.runs().len() < rest.runs().len() && named.minus(set).is_empty() {
                text.extend(['\\', name]);
                rest = smaller;
            }
        }
    }
    let symbol = |rank| escaped(unrank(rank), r"\[]^-", mimic);
    for run in rest.runs() {
        match run.len() {
            ..=3 => text.extend(run.map(symbol)),
            _ => text.extend([symbol(run.start), "-".into(), symbol(run.end - 1)]),
        }
    }
    text
}

/// The mimic dialect has no numeric escapes by default, so there the symbol itself must do.
fn escaped(symbol: char, special: &str, mimic: bool) -> String {
    let code = u32::from(symbol);
    match symbol {
        _ if special.contains(symbol) => format!("\\{symbol}"),
        '\t' => r"\t".into(),
        '\n' => r"\n".into(),
        '\r' => r"\r".into(),
        '\0' if mimic => r"\0".into(),
        '\x1B' if mimic => r"\e".into(),
        _ if mimic || symbol == ' ' || is_visible(symbol) => symbol.into(),
        ..='\u{FF}' => format!(r"\x{code:02X}"),
        ..='\u{FFFF}' => format!(r"\u{code:04X}"),
        _ => format!(r"\U{code:08X}"),
    }
}
