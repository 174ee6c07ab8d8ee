//! What registers and fields hold, named states, `message` lines and tables.

use super::bounds::Bounds;
use super::{Checked, Compiler, File};
use crate::firmware::constants::constant_ray;
use crate::firmware::expression::{Row, Table, TableId};
use crate::firmware::sources::Owner;
use crate::firmware::value::{Domain, StateId, Value};
use crate::syntax::Problem;
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::{self, Holds, MessageLine, Term, TermKind};

/// The most named states in all files together.
const MAX_STATES: usize = 16_384;

/// The word for one symbol or none.
const SYMBOL: &str = "symbol";

/// A table, and what calls of it are checked against.
#[derive(Debug, Clone, Copy)]
pub(super) struct Callee {
    pub(super) id: TableId,
    pub(super) arguments: usize,
    pub(super) bounds: Bounds,
}

impl<'a> Compiler<'a> {
    /// What a cell register with these values holds. A name among them declares a state.
    pub(super) fn domain(&mut self, file: File<'a>, declared: &[Holds<'a>]) -> Domain {
        let mut values = Vec::new();
        for &holds in declared {
            let value = match holds {
                Holds::Range(low, high) if declared.len() == 1 => {
                    let range = range(low, high);
                    return self.report(file, range).unwrap_or(Domain::Range(0, 0));
                }
                Holds::Range(low, high) => Err(Problem::error(
                    low.span.to(high.span),
                    "a range stands alone",
                )
                .help("a register holds either a range or a list of values")),
                Holds::Term(term) if declared.len() == 1 && term.is_keyword(SYMBOL) => break,
                Holds::Term(term) => self.listed(file, term),
            };
            values.extend(self.report(file, value).filter(|it| !values.contains(it)));
        }
        match values.is_empty() {
            true => Domain::Symbols,
            false => Domain::Listed(values),
        }
    }

    fn listed(&mut self, file: File<'a>, term: Term<'a>) -> Checked<Value> {
        match self.value(file, term)? {
            Some(Value::Number(number @ 10..)) => Err(Problem::error(
                term.span,
                "a listed value is a named state, one symbol or empty",
            )
            .help(format!(
                "a number above 9 fits only a range, such as `0..{number}`"
            ))),
            Some(value) => Ok(value),
            None if term.kind != TermKind::Name || term.member.is_some() => Err(Problem::error(
                term.span,
                "a register's values are constants or names",
            )),
            None if self.out.states.len() == MAX_STATES => {
                let message = format!("there may be at most {MAX_STATES} named states");
                Err(Problem::limit(term.span, message))
            }
            None => {
                let state = StateId(self.out.states.len() as u16);
                self.out.states.push(term.text.chars().collect());
                self.states.insert((file.owner, term.text), state);
                self.state_names.push((file, term));
                Ok(Value::State(state))
            }
        }
    }

    /// Once all registers are declared.
    pub(super) fn check_states(&mut self) {
        for (file, name) in std::mem::take(&mut self.state_names) {
            let key = (file.owner, name.text);
            let is_built_in = ["rv", "sv", super::registers::IS_FIRST].contains(&name.text);
            if is_built_in || self.cell_registers.contains_key(&key) {
                let message = format!("{} is both a state and a register", quoted(name.text));
                let problem = Problem::error(name.span, message).help("rename one of them");
                self.found.add(file.tree.source, problem);
            }
        }
    }

    /// The named state that `term` is, unless a name of the handler hides it.
    pub(super) fn state(&self, file: File<'a>, term: Term<'a>) -> Option<StateId> {
        let is_bare = term.kind == TermKind::Name && term.member.is_none();
        if !is_bare || self.states.is_empty() || self.names.get(term.text).is_some() {
            return None;
        }
        let own = (file.owner, term.text);
        let of_base = self.states.get(&(Owner::Base, term.text));
        let of_base = of_base.filter(|_| !self.cell_registers.contains_key(&own));
        self.states.get(&own).or(of_base).copied()
    }

    pub(super) fn is_constant(&self, file: File<'a>, term: Term<'a>) -> bool {
        term.kind != TermKind::Name
            || constant_ray(term.text).is_some()
            || self.state(file, term).is_some()
    }

    /// The value that `term` stands for in a cell, or `None` where it is no constant.
    pub(super) fn value(&mut self, file: File<'a>, term: Term<'a>) -> Checked<Option<Value>> {
        if term.kind == TermKind::Number && term.member.is_none() {
            let number = term.text.parse().map_err(|_| {
                Problem::error(term.span, "this number is too large for a cell").help(format!(
                    "the largest on the way to a result is {}",
                    u64::MAX
                ))
            });
            return number.map(|number| Some(Value::Number(number)));
        }
        if term.kind == TermKind::Phrase {
            self.phrases.prefer_digit(term.text, file.owner);
        }
        let Some(string) = self.phrases.constant(term, file.owner) else {
            return Ok(self.state(file, term).map(Value::State));
        };
        let mut symbols = string.chars();
        if let (symbol, None) = (symbols.next(), symbols.next()) {
            return Ok(Some(symbol.into()));
        }
        let help = match term.kind {
            TermKind::Phrase => "pin the phrase to a digit: `/# words = 1 #/`",
            _ => "a word can be a named state: `register mode: idle, busy`",
        };
        Err(Problem::error(term.span, "in a cell a value is one symbol or empty").help(help))
    }

    pub(super) fn declare_messages_and_tables(&mut self, file: File<'a>) {
        for line in &file.tree.messages {
            let declared = self.declare_message(file, line);
            self.report(file, declared);
        }
        for table in &file.tree.tables {
            let declared = self.declare_table(file, table);
            self.report(file, declared);
        }
    }

    fn declare_message(&mut self, file: File<'a>, line: &MessageLine<'a>) -> Checked<()> {
        let id = self.constant_type(file, line.kind)?;
        let mut fields = Vec::new();
        for &holds in &line.fields {
            let field = self.field(file, holds);
            fields.push(self.report(file, field).unwrap_or_default());
        }
        if fields.is_empty() {
            fields.push(Domain::Listed(vec![Value::Empty]));
        }
        let kind = &mut self.out.types[usize::from(id.0)];
        if kind.is_declared && kind.fields != fields {
            let message = format!(
                "{} is already declared with other fields",
                quoted(&kind.name)
            );
            return Err(Problem::error(line.kind.span, message));
        }
        (kind.fields, kind.is_declared) = (fields, true);
        Ok(())
    }

    fn field(&self, file: File<'a>, holds: Holds<'a>) -> Checked<Domain> {
        let term = match holds {
            Holds::Range(low, high) => return range(low, high),
            Holds::Term(term) => term,
        };
        let is_bare = term.kind == TermKind::Name && term.member.is_none();
        match self.known_cell_register(file, term.text) {
            Some(register) if is_bare => Ok(self.out.domain(register).clone()),
            _ if term.is_keyword(SYMBOL) => Ok(Domain::Symbols),
            _ => {
                let registers = self.out.cell_registers.iter().map(|it| it.name.as_str());
                let message = "a field is a range, `symbol`, or the name of a cell register";
                Err(Problem::error(term.span, message)
                    .maybe_help(suggest(term.text, registers.chain([SYMBOL])))
                    .help("for instance `message (/# sample #/, 0..255, symbol)`"))
            }
        }
    }

    fn declare_table(&mut self, file: File<'a>, table: &tree::Table<'a>) -> Checked<()> {
        let (name, mut rows) = (table.name, Vec::new());
        for row in &table.rows {
            let mut entry = |term| self.entry(file, term);
            let patterns = row.patterns.iter().map(|it| it.map(&mut entry).transpose());
            let patterns = patterns.collect::<Checked<_>>();
            let row = patterns
                .and_then(|patterns| entry(row.result).map(|result| Row { patterns, result }));
            rows.extend(self.report(file, row));
            if self.found.is_full() {
                break;
            }
        }
        let callee = Callee {
            id: TableId(self.out.tables.len() as u32),
            arguments: table.arguments,
            bounds: Bounds::of_values(rows.iter().map(|row| row.result)),
        };
        self.out.tables.push(Table::new(name.text.to_owned(), rows));
        if self
            .tables
            .insert((file.owner, name.text), callee)
            .is_some()
        {
            let message = format!("there is already a table {}", quoted(name.text));
            return Err(Problem::error(name.span, message));
        }
        match table.has_lines {
            true => Ok(()),
            false => Err(Problem::error(name.span, "this table has no rows")
                .help("they follow, indented: the arguments, a colon and the value")),
        }
    }

    fn entry(&mut self, file: File<'a>, term: Term<'a>) -> Checked<Value> {
        self.value(file, term)?.ok_or_else(|| {
            let states = self.state_texts();
            let message = "a table's entries are numbers, `Const(x)`, `ChrEmpty` or named states";
            Problem::error(term.span, message)
                .maybe_help(suggest(term.text, states.iter().map(String::as_str)))
                .help("a state is named by a register that holds it: `register mode: idle, busy`")
        })
    }

    pub(super) fn state_texts(&self) -> Vec<String> {
        self.out.states.iter().map(String::from_iter).collect()
    }
}

fn range(low: Term<'_>, high: Term<'_>) -> Checked<Domain> {
    let end = |term: Term<'_>| {
        let message = format!("a range lies within 0..{}", u32::MAX);
        let number = term
            .text
            .parse::<u32>()
            .ok()
            .filter(|_| term.member.is_none());
        number.ok_or(Problem::error(term.span, message))
    };
    match (end(low)?, end(high)?) {
        (from, to) if from <= to => Ok(Domain::Range(from, to)),
        (from, to) => Err(
            Problem::error(low.span.to(high.span), "this range is empty")
                .help(format!("the smaller number comes first: `{to}..{from}`")),
        ),
    }
}
