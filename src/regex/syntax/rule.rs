//! What only a rules file's patterns have: quotes, names, trailing context, and an end at white space.

use std::collections::hash_map::Entry;
use std::ops::Range;

use super::escape::Escape;
use super::{Dialect, Parser};
use crate::regex::Error;
use crate::regex::ast::{Ast, STATE_BYTES};
use crate::regex::set::SymbolSet;

/// `^head/trail`, where all but the head is optional. A last `$` is a line feed in the trail.
pub(in crate::regex) struct RulePattern {
    pub(in crate::regex) at_line_start: bool,
    pub(in crate::regex) head: Ast,
    pub(in crate::regex) trail: Option<Ast>,
}

impl RulePattern {
    pub(in crate::regex) fn whole(&self) -> Ast {
        Ast::concat(
            std::iter::once(&self.head)
                .chain(&self.trail)
                .cloned()
                .collect(),
        )
    }
}

/// `^` and `$` are anchors only at the ends of a rule, where a definition may have put them.
#[derive(Default)]
pub(super) struct Anchors {
    /// Whether any symbol or group of the rule has been read.
    pub(super) has_begun: bool,
    at_line_start: bool,
    at_line_end: bool,
    /// The depth of the innermost definition that the rule ends with.
    last_depth: usize,
}

impl<'a> Parser<'a> {
    /// Tells whether the name is new. If it is not, its first pattern stays.
    pub(in crate::regex) fn define(&mut self, name: &'a str, pattern: Range<usize>) -> bool {
        let Entry::Vacant(entry) = self.definitions.entry(name) else {
            return false;
        };
        entry.insert(pattern);
        true
    }

    pub(in crate::regex) fn ignore_case(&mut self, on: bool) {
        self.flags.ignore_case = on;
    }

    /// Makes `ab{3}` mean `(ab){3}`, as in POSIX lex.
    pub(in crate::regex) fn count_as_posix(&mut self) {
        self.flags.posix_counts = true;
    }

    /// Counts what a rule holds beside its pattern.
    pub(in crate::regex) fn charge(&mut self, bytes: usize) -> Result<(), Error> {
        self.budget.spend(bytes)
    }

    /// The pattern that starts these bytes of a line, and where it ends.
    pub(in crate::regex) fn parse_rule(
        &mut self,
        line: Range<usize>,
    ) -> Result<(RulePattern, usize), Error> {
        let at_line_start = self.source[line.clone()].starts_with('^');
        self.anchors = Anchors {
            at_line_start,
            ..Anchors::default()
        };
        let (head, mut rest) =
            self.parse_prefix(line.start + usize::from(at_line_start)..line.end)?;
        let mut trail = Vec::new();
        while self.source[rest.clone()].starts_with('/') {
            if !trail.is_empty() {
                let cause = "a rule has only one trailing context; `\\/` is the symbol";
                return Err(Error::new(cause).at(self.source, rest.start..rest.start + 1));
            }
            let part;
            (part, rest) = self.parse_prefix(rest.start + 1..rest.end)?;
            trail.push(part);
        }
        trail.extend(self.anchors.at_line_end.then(|| self.literal('\n')));
        let pattern = RulePattern {
            at_line_start: self.anchors.at_line_start,
            head,
            trail: (!trail.is_empty()).then(|| Ast::concat(trail)),
        };
        Ok((pattern, rest.start))
    }

    /// After `^` or `$`. Tells whether it is an anchor, and notes it if so.
    pub(super) fn is_anchor(&mut self, sign: char) -> bool {
        let is_first = !self.anchors.has_begun && !self.anchors.at_line_start;
        let is_start = sign == '^' && is_first;
        let is_end = sign == '$' && !is_first && self.is_at_end(self.depth);
        self.anchors.at_line_start |= is_start;
        self.anchors.at_line_end |= is_end;
        is_start || is_end
    }

    /// After `"`.
    pub(super) fn quoted(&mut self, start: usize) -> Result<Ast, Error> {
        let mut parts = Vec::new();
        loop {
            let at = self.rest.start;
            // A class cannot stand inside quotes, so there `\d` is the letter, as in flex.
            let is_class = self.ahead().strip_prefix('\\');
            if is_class.is_some_and(|it| it.starts_with(['d', 'D', 's', 'S', 'w', 'W', 'p', 'P'])) {
                self.next();
            }
            parts.push(match self.next() {
                None => return Err(self.error(start, "this quotation is never closed")),
                Some('"') => return Ok(Ast::concat(parts)),
                Some('\\') => match self.escape(at, true)? {
                    Escape::Symbol(symbol) => self.literal(symbol),
                    _ => return Err(self.error(at, "a class cannot stand inside quotes")),
                },
                Some(symbol) => self.written(symbol),
            });
            self.spend(at, STATE_BYTES)?;
        }
    }

    /// After the `{` of `{NAME}`. The definition is parsed afresh, so the flags in force apply to it.
    pub(super) fn reference(&mut self, start: usize) -> Result<Ast, Error> {
        let name = self.take_while(|symbol| symbol != '}');
        if !self.eat("}") {
            return Err(self.error(start, "expected {NAME}; `\\{` is the symbol"));
        }
        let Some(pattern) = self.definitions.get(name).cloned() else {
            return Err(self.error(start, format!("`{name}` is not defined")));
        };
        if self.expanding.contains(&name) {
            return Err(self.error(start, format!("`{name}` is defined in terms of itself")));
        }
        self.spend(start, pattern.len())?;
        let outer = self.anchors.last_depth;
        if self.is_at_end(self.depth - 1) {
            self.anchors.last_depth = self.depth;
        }
        self.expanding.push(name);
        let ast = self.parse(pattern);
        self.expanding.pop();
        self.anchors.last_depth = outer;
        ast
    }

    /// After a class. Applies flex's `{-}` and `{+}`, and the classes that follow them.
    pub(super) fn class_operations(&mut self, mut set: SymbolSet) -> Result<SymbolSet, Error> {
        while self.dialect == Dialect::Rules {
            let operation = match () {
                () if self.eat("{-}[") => SymbolSet::minus,
                () if self.eat("{+}[") => SymbolSet::union,
                () => break,
            };
            let start = self.rest.start - 1;
            set = operation(&set, &self.class(start)?);
            self.spend(start, set.heap_bytes())?;
        }
        Ok(set)
    }

    /// In a rule, `(?x: …)` and `(?# …)` may go on over several lines. Takes in the next one.
    pub(super) fn continue_line(&mut self) -> bool {
        let is_in_rule =
            self.dialect == Dialect::Rules && self.depth > 0 && self.expanding.is_empty();
        let after = &self.source.as_bytes()[self.rest.end..];
        if !is_in_rule || !self.rest.is_empty() || after.is_empty() {
            return false;
        }
        let length = after[1..].iter().position(|&byte| byte == b'\n');
        self.rest.end += length.map_or(after.len(), |length| length + 1);
        true
    }

    /// Whether the head or the trail ends here, outside all groups, in the branch that starts at `branch`.
    ///
    /// A `/` is a plain symbol wherever flex would not take it for trailing context.
    pub(super) fn ends_rule(&self, branch: usize) -> bool {
        let Some(after) = self.ahead().strip_prefix('/') else {
            return is_end(self.ahead());
        };
        !(is_end(after) || after.starts_with('|') || self.source[branch..].starts_with('/'))
    }

    /// Whether the rule ends here, for something that was read at this depth.
    fn is_at_end(&self, depth: usize) -> bool {
        depth == self.anchors.last_depth
            && (self.rest.is_empty() || depth == 0 && is_end(self.ahead()))
    }
}

fn is_end(text: &str) -> bool {
    text.chars().next().is_none_or(char::is_whitespace)
}
