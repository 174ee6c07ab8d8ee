//! Bracketed classes.

use super::escape::Escape;
use super::{Dialect, Parser};
use crate::regex::set::SymbolSet;
use crate::regex::{Error, unicode};

type Operation = fn(&SymbolSet, &SymbolSet) -> SymbolSet;

const OPERATIONS: [(&str, Operation); 3] = [
    ("&&", |a, b| a.minus(&b.complement())),
    ("--", SymbolSet::minus),
    ("~~", |a, b| a.minus(b).union(&b.minus(a))),
];

const NESTED: &str = "this `[` opens a class within the class, though in Perl it is a symbol; \
                      `\\[` is the symbol in both";
const DOUBLED_X: &str = "this blank is a member of the class, though PCRE2's `(?xx)` skips it";

impl Parser<'_> {
    /// After `[`.
    pub(super) fn class(&mut self, start: usize) -> Result<SymbolSet, Error> {
        let negated = self.eat("^");
        let mut set = self.members(start, true)?;
        while let Some((sign, operation)) = self.operation() {
            self.eat(sign);
            set = operation(&set, &self.members(start, false)?);
            self.spend(start, set.heap_bytes())?;
        }
        self.eat("]");
        Ok(if negated { set.complement() } else { set })
    }

    /// Folds case before it negates, so that `(?i)\P{Lu}` holds no letter of either case.
    pub(super) fn named_class(
        &mut self,
        start: usize,
        set: SymbolSet,
        negated: bool,
    ) -> Result<SymbolSet, Error> {
        if self.flags.ignore_case {
            self.spend(start, set.len().min(unicode::LOOKUP_BYTES))?;
        }
        let set = self.folded(set);
        self.spend(start, set.heap_bytes())?;
        Ok(if negated { set.complement() } else { set })
    }

    /// The union of everything up to `]` or an operation.
    fn members(&mut self, start: usize, leading: bool) -> Result<SymbolSet, Error> {
        let mut runs = Vec::new();
        let mut first = leading;
        while first || !(self.peek() == Some(']') || self.operation().is_some()) {
            let at = self.rest.start;
            // Right after an operation, a class within the class is surely meant.
            let mut member = self.member(start, !leading && runs.is_empty())?;
            let is_range = self.ahead().starts_with('-') && !self.ahead().starts_with("-]");
            if is_range && self.operation().is_none() {
                self.eat("-");
                member = match (member.only(), self.member(start, false)?.only()) {
                    (Some(low), Some(high)) if low <= high => SymbolSet::range(low..=high),
                    (Some(_), Some(_)) => return Err(self.error(at, "this range runs backwards")),
                    _ => return Err(self.error(at, "a range needs one symbol at each end")),
                };
            }
            self.spend(at, member.heap_bytes())?;
            runs.extend(member.runs());
            first = false;
        }
        self.named_class(start, SymbolSet::from_runs(runs), false)
    }

    fn member(&mut self, start: usize, is_operand: bool) -> Result<SymbolSet, Error> {
        let at = self.rest.start;
        if let Some(set) = self.posix_class()? {
            return Ok(set);
        }
        match self.next() {
            None => Err(self.unclosed_class(start)),
            Some('[') if self.dialect == Dialect::Common => {
                if !is_operand {
                    self.doubt(at, NESTED);
                }
                self.nested(at, Self::class)
            }
            Some('\\') => match self.escape(at, true)? {
                Escape::Symbol(symbol) => Ok(SymbolSet::one(symbol)),
                Escape::Set(set) => Ok(set),
                Escape::Look(_) => Err(self.error(at, "an assertion cannot stand in a class")),
            },
            Some(symbol) => {
                if self.flags.doubled_x && matches!(symbol, ' ' | '\t') {
                    self.doubt(at, DOUBLED_X);
                }
                self.spelling.needs_symbols |= !symbol.is_ascii();
                Ok(SymbolSet::one(symbol))
            }
        }
    }

    fn unclosed_class(&self, start: usize) -> Error {
        let hint = match self.doubts.iter().any(|&(_, doubt)| doubt == NESTED) {
            true => ": a `[` within a class opens another, and `\\[` is the symbol",
            false => "",
        };
        Error::new(format!("this class is never closed{hint}")).at(self.source, start..start + 1)
    }

    fn posix_class(&mut self) -> Result<Option<SymbolSet>, Error> {
        let start = self.rest.start;
        if self.eat("[:") {
            let negated = self.eat("^");
            let name = self.take_while(|symbol| symbol.is_ascii_alphabetic());
            if self.eat(":]") {
                let unknown = || self.error(start, format!("there is no class [:{name}:]"));
                // Flex takes these names in either case.
                let name = match self.dialect {
                    Dialect::Rules => &name.to_ascii_lowercase(),
                    _ => name,
                };
                let set = unicode::posix(name).ok_or_else(unknown)?;
                return self.named_class(start, set, negated).map(Some);
            }
        }
        self.rest.start = start;
        Ok(None)
    }

    fn operation(&self) -> Option<(&'static str, Operation)> {
        let is_next = |sign| self.dialect == Dialect::Common && self.ahead().starts_with(sign);
        OPERATIONS.into_iter().find(|&(sign, _)| is_next(sign))
    }
}
