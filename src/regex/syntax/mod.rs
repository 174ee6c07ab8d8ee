//! Patterns: text to trees.

mod bytes;
mod class;
mod cursor;
mod escape;
mod group;
mod negation;
mod repeat;
mod rule;

use std::collections::HashMap;
use std::ops::Range;

use super::Error;
use super::ast::{Ast, Kind, STATE_BYTES};
use super::limits::{Budget, Limits};
use super::look::Look;
use super::set::SymbolSet;
use super::unicode;
pub(super) use bytes::Spelling;
use escape::Escape;
use rule::Anchors;
pub(super) use rule::RulePattern;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Perl's syntax.
    Common,
    /// The handbook's: `Σ`, `ε`, `~V` and its own escapes.
    Mimic { numeric_escapes: bool },
    /// A rules file's: the common one with flex's quotes, `{NAME}`, classes and escapes.
    Rules,
}

/// Reads patterns out of one source, against one budget.
pub(super) struct Parser<'a> {
    source: &'a str,
    /// The bytes of the current pattern that are still to be read.
    rest: Range<usize>,
    dialect: Dialect,
    /// Refuse what a plain automaton cannot express: assertions and atomic groups.
    plain: bool,
    limits: Limits,
    budget: Budget,
    flags: Flags,
    depth: usize,
    /// Where in the source the pattern of each `{NAME}` lies.
    definitions: HashMap<&'a str, Range<usize>>,
    /// The definitions being expanded, outermost first.
    expanding: Vec<&'a str>,
    anchors: Anchors,
    spelling: Spelling,
    /// Whether each symbol up to U+00FF stands for a byte of UTF-8.
    reads_bytes: bool,
    /// The first place of each thing that Perl would read differently.
    doubts: Vec<(usize, &'static str)>,
}

impl<'a> Parser<'a> {
    pub(super) fn for_search(source: &'a str, dialect: Dialect, limits: &Limits) -> Self {
        Self {
            source,
            rest: 0..source.len(),
            dialect,
            plain: false,
            limits: *limits,
            budget: limits.pattern_budget(),
            flags: Flags::default(),
            depth: 0,
            definitions: HashMap::new(),
            expanding: Vec::new(),
            anchors: Anchors::default(),
            spelling: Spelling::default(),
            reads_bytes: false,
            doubts: Vec::new(),
        }
    }

    pub(super) fn for_automaton(source: &'a str, dialect: Dialect, limits: &Limits) -> Self {
        let mut parser = Self::for_search(source, dialect, limits);
        parser.plain = true;
        parser
    }

    /// Parses these bytes of the source as a whole pattern.
    pub(super) fn parse(&mut self, pattern: Range<usize>) -> Result<Ast, Error> {
        self.parse_prefix(pattern).map(|(ast, _)| ast)
    }

    /// Also gives what is left of the last line read: a rule's pattern ends at white space.
    fn parse_prefix(&mut self, pattern: Range<usize>) -> Result<(Ast, Range<usize>), Error> {
        let outer = (std::mem::replace(&mut self.rest, pattern), self.flags);
        let ast = self.alternation()?;
        let start = self.rest.start;
        if self.eat(")") {
            return Err(self.error(start, "this `)` closes no group"));
        }
        let rest = self.rest.clone();
        (self.rest, self.flags) = outer;
        Ok((ast, rest))
    }

    pub(super) fn bytes_spent(&self) -> usize {
        self.budget.spent()
    }

    fn alternation(&mut self) -> Result<Ast, Error> {
        let start = self.rest.start;
        let mut branches = vec![self.sequence()?];
        while self.eat("|") {
            self.spend(self.rest.start - 1, STATE_BYTES)?;
            branches.push(self.sequence()?);
        }
        self.checked(start, Ast::alternate(branches))
    }

    fn sequence(&mut self) -> Result<Ast, Error> {
        // An automaton reads whole words, so anchors around a whole branch say nothing new.
        let drop_anchors = self.plain && self.depth == 0 && self.dialect != Dialect::Rules;
        let (branch, mut parts) = (self.rest.start, Vec::new());
        loop {
            self.skip_layout();
            let start = self.rest.start;
            if matches!(self.peek(), None | Some('|' | ')')) {
                return Ok(Ast::concat(parts));
            }
            if self.dialect == Dialect::Rules && self.depth == 0 && self.ends_rule(branch) {
                return Ok(Ast::concat(parts));
            }
            let last = self.ahead() == "$" || self.ahead().starts_with("$|");
            if drop_anchors && (parts.is_empty() && self.eat("^") || last && self.eat("$")) {
                continue;
            }
            if let Some(atom) = self.atom()? {
                parts.push(self.quantified(start, atom, !self.flags.posix_counts)?);
                if self.flags.posix_counts && self.is_at_count() {
                    parts = vec![self.quantified(branch, Ast::concat(parts), true)?];
                }
            }
        }
    }

    /// `None` for what only sets flags or is a comment.
    fn atom(&mut self) -> Result<Option<Ast>, Error> {
        let start = self.rest.start;
        self.spend(start, STATE_BYTES)?;
        let mimic = matches!(self.dialect, Dialect::Mimic { .. });
        let rules = self.dialect == Dialect::Rules;
        let Some(symbol) = self.next() else {
            return Ok(None);
        };
        if rules && self.is_anchor(symbol) {
            return Ok(None);
        }
        self.anchors.has_begun |= symbol != '{';
        let ast = match symbol {
            '(' => return self.nested(start, Self::group),
            '[' => {
                let set = self.nested(start, Self::class)?;
                Ast::set(self.class_operations(set)?)
            }
            '^' | '$' if rules => self.literal(symbol),
            '.' if self.flags.dot_all => Ast::set(SymbolSet::all()),
            '.' => Ast::set(SymbolSet::one('\n').complement()),
            '^' if self.flags.multi_line => self.look(start, Look::LineStart)?,
            '$' if self.flags.multi_line => self.look(start, Look::LineEnd)?,
            '^' => self.look(start, Look::TextStart)?,
            '$' => self.look(start, Look::TextEnd)?,
            '\\' => match self.escape(start, false)? {
                Escape::Symbol(symbol) => self.literal(symbol),
                Escape::Set(set) => Ast::set(set),
                Escape::Look(look) => self.look(start, look)?,
            },
            'Σ' if mimic => Ast::set(SymbolSet::all()),
            '~' if mimic => self.nested(start, Self::negation)?,
            'ε' if mimic => Ast::empty(),
            '"' if rules => self.quoted(start)?,
            '{' if rules => self.nested(start, Self::reference)?,
            '*' | '+' | '?' | '{' => {
                let cause = format!("`{symbol}` has nothing to repeat; `\\{symbol}` is the symbol");
                return Err(self.error(start, cause));
            }
            _ => self.written(symbol),
        };
        Ok(Some(ast))
    }

    fn literal(&self, symbol: char) -> Ast {
        Ast::set(self.folded(SymbolSet::one(symbol)))
    }

    fn folded(&self, set: SymbolSet) -> SymbolSet {
        if !self.flags.ignore_case {
            set
        } else if self.reads_bytes {
            let ascii = set.minus(&SymbolSet::range('\u{80}'..=char::MAX));
            set.union(&unicode::with_other_cases(&ascii))
        } else {
            unicode::with_other_cases(&set)
        }
    }

    fn look(&self, start: usize, look: Look) -> Result<Ast, Error> {
        self.refuse_if_plain(start, "an assertion")?;
        Ok(Ast::new(Kind::Look(look)))
    }

    fn refuse_if_plain(&self, start: usize, what: &str) -> Result<(), Error> {
        if !self.plain {
            return Ok(());
        }
        let cause = format!("{what} cannot stand in an automaton, a lexer's rule or a `~`");
        Err(self.error(start, cause))
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Flags {
    ignore_case: bool,
    multi_line: bool,
    dot_all: bool,
    free_spacing: bool,
    /// A count repeats all that stands before it in its branch.
    posix_counts: bool,
    /// `(?xx)`, with which PCRE2 skips blanks in classes too. Here it only brings a warning.
    doubled_x: bool,
}
