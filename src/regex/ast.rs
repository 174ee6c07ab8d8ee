//! A pattern as a tree. Each node knows its depth and size, so limits are checked before any walk.

use std::sync::Arc;

use super::Error;
use super::limits::Limits;
use super::look::Look;
use super::set::SymbolSet;

/// What one state of a compiled pattern is counted as.
pub(super) const STATE_BYTES: usize = 16;

/// A shared, immutable tree.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Ast(Arc<Node>);

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    Set(SymbolSet),
    Look(Look),
    Concat(Vec<Ast>),
    Alternate(Vec<Ast>),
    Repeat(Ast, Count),
    Atomic(Ast),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Count {
    pub(super) min: usize,
    pub(super) max: Option<usize>,
    pub(super) greedy: bool,
}

impl Ast {
    pub(super) fn new(kind: Kind) -> Self {
        let children = kind.children();
        let sum = (children.iter()).fold(0, |sum: usize, child| sum.saturating_add(child.size()));
        let (size, nullable) = match &kind {
            Kind::Empty | Kind::Look(_) => (1, true),
            Kind::Set(_) => (1, false),
            Kind::Concat(parts) => (sum, parts.iter().all(Self::is_nullable)),
            Kind::Alternate(branches) => (
                sum.saturating_add(branches.len()),
                branches.iter().any(Self::is_nullable),
            ),
            Kind::Repeat(body, Count { min, max, .. }) => {
                let copies = max.unwrap_or(*min).max(1);
                let forks = max.map_or(2, |max| max - min);
                let size = sum.saturating_mul(copies).saturating_add(forks);
                (size, *min == 0 || body.is_nullable())
            }
            Kind::Atomic(body) => (sum.saturating_add(2), body.is_nullable()),
        };
        let deepest = children.iter().map(|child| child.0.depth).max();
        Self(Arc::new(Node {
            size,
            depth: deepest.map_or(0, |depth| depth + 1),
            nullable,
            fixed_length: kind.fixed_length(),
            kind,
        }))
    }

    pub(super) fn empty() -> Self {
        Self::new(Kind::Empty)
    }

    pub(super) fn set(set: SymbolSet) -> Self {
        Self::new(Kind::Set(set))
    }

    pub(super) fn concat(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            0 => Self::empty(),
            1 => parts.remove(0),
            _ => Self::new(Kind::Concat(parts)),
        }
    }

    pub(super) fn alternate(mut branches: Vec<Self>) -> Self {
        match branches.len() {
            0 => Self::set(SymbolSet::none()),
            1 => branches.remove(0),
            _ => Self::new(Kind::Alternate(branches)),
        }
    }

    pub(super) fn repeat(self, min: usize, max: Option<usize>) -> Self {
        let greedy = true;
        Self::new(Kind::Repeat(self, Count { min, max, greedy }))
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// About how many states the tree compiles to.
    pub(super) fn size(&self) -> usize {
        self.0.size
    }

    /// Whether it can match without reading a symbol.
    pub(super) fn is_nullable(&self) -> bool {
        self.0.nullable
    }

    /// The length of all its matches, if they have but one.
    pub(super) fn fixed_length(&self) -> Option<usize> {
        self.0.fixed_length
    }

    pub(super) fn any(&self, test: &impl Fn(&Kind) -> bool) -> bool {
        test(self.kind()) || self.kind().children().iter().any(|child| child.any(test))
    }

    pub(super) fn check(&self, limits: &Limits) -> Result<(), Error> {
        // A group adds up to four nodes: atomic, repeat, alternation and concatenation.
        limits.check_nesting(self.0.depth.saturating_sub(1) / 4)?;
        (limits.pattern_budget()).spend(self.size().saturating_mul(STATE_BYTES))
    }
}

impl Kind {
    fn fixed_length(&self) -> Option<usize> {
        let mut lengths = self.children().iter().map(Ast::fixed_length);
        match self {
            Self::Empty | Self::Look(_) | Self::Repeat(_, Count { max: Some(0), .. }) => Some(0),
            Self::Set(_) => Some(1),
            Self::Concat(_) => lengths.try_fold(0, |sum, part| Some(part?.saturating_add(sum))),
            Self::Alternate(_) | Self::Atomic(_) => lengths.reduce(|a, b| a.filter(|_| a == b))?,
            Self::Repeat(body, count) => (body.fixed_length())
                .filter(|&length| length == 0 || count.max == Some(count.min))
                .map(|length| length.saturating_mul(count.min)),
        }
    }

    fn children(&self) -> &[Ast] {
        match self {
            Self::Empty | Self::Set(_) | Self::Look(_) => &[],
            Self::Concat(children) | Self::Alternate(children) => children,
            Self::Repeat(child, _) | Self::Atomic(child) => std::slice::from_ref(child),
        }
    }
}

/// `size` comes first so that unequal trees are usually told apart at once.
#[derive(Debug, PartialEq, Eq)]
struct Node {
    size: usize,
    depth: usize,
    nullable: bool,
    fixed_length: Option<usize>,
    kind: Kind,
}
