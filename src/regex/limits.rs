//! The bounds on everything that a pattern can make grow.

use super::Error;

/// Which limit was reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    Nesting,
    Pattern,
    Automaton,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    /// Levels of groups and quantifiers. This bounds every recursion in the module.
    pub(crate) nesting: usize,
    /// The bytes of a pattern with its counted repeats written out.
    pub(crate) pattern_bytes: usize,
    /// The bytes that may be written in building automata and in printing them.
    pub(crate) automaton_bytes: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        nesting: 250,
        pattern_bytes: 16 << 20,
        automaton_bytes: 256 << 20,
    };
    /// The most nesting that may be allowed: it must fit a main thread's stack.
    pub(crate) const NESTING_CEILING: usize = 1000;
    /// The most bytes that may be allowed: states are numbered in 32 bits.
    pub(crate) const BYTES_CEILING: usize = u32::MAX as usize;

    pub(super) fn check_nesting(&self, depth: usize) -> Result<(), Error> {
        let most = self.nesting;
        if depth <= most {
            return Ok(());
        }
        let cause = format!("the pattern nests deeper than the limit of {most} levels");
        Err(Error::over(Limit::Nesting, cause))
    }

    pub(super) fn pattern_budget(&self) -> Budget {
        Budget::new(Limit::Pattern, "pattern", self.pattern_bytes)
    }

    pub(crate) fn automaton_budget(&self) -> Budget {
        Budget::new(Limit::Automaton, "automaton", self.automaton_bytes)
    }
}

/// A running count of bytes against one limit.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: Limit,
    subject: &'static str,
    most: usize,
    spent: usize,
}

impl Budget {
    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= self.most {
            return Ok(());
        }
        let (subject, spent, most) = (self.subject, self.spent, self.most);
        let cause =
            format!("the {subject} needs at least {spent} bytes, over the limit of {most} bytes");
        Err(Error::over(self.limit, cause))
    }

    pub(super) fn spent(&self) -> usize {
        self.spent
    }

    /// A separate budget of at most `bytes`, for work that may be given up.
    pub(super) fn trial(&self, bytes: usize) -> Self {
        Self::new(self.limit, self.subject, self.most.min(bytes))
    }

    fn new(limit: Limit, subject: &'static str, most: usize) -> Self {
        Self {
            limit,
            subject,
            most,
            spent: 0,
        }
    }
}
