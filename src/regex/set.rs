//! Sets of symbols.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// How many symbols there are. A symbol's rank is its code point with the surrogates' gap closed.
pub(super) const RANKS: u32 = 0x11_0000 - GAP;
const GAP_START: u32 = 0xD800;
const GAP: u32 = 0x800;

pub(super) fn rank(symbol: char) -> u32 {
    let code = u32::from(symbol);
    if code < GAP_START { code } else { code - GAP }
}

pub(super) fn unrank(rank: u32) -> char {
    let code = if rank < GAP_START { rank } else { rank + GAP };
    char::from_u32(code).expect("ranks skip the surrogates")
}

/// The ranks at which membership flips, ascending, so equal sets are equal values.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SymbolSet(Arc<[u32]>);

impl SymbolSet {
    pub(super) fn none() -> Self {
        Self(Arc::new([]))
    }

    pub(super) fn all() -> Self {
        Self(Arc::new([0, RANKS]))
    }

    pub(super) fn one(symbol: char) -> Self {
        Self::range(symbol..=symbol)
    }

    pub(super) fn range(range: RangeInclusive<char>) -> Self {
        Self(Arc::new([rank(*range.start()), rank(*range.end()) + 1]))
    }

    /// The union of runs of ranks, in any order.
    pub(super) fn from_runs(runs: impl IntoIterator<Item = Range<u32>>) -> Self {
        let mut runs: Vec<_> = runs.into_iter().filter(|run| !run.is_empty()).collect();
        runs.sort_by_key(|run| run.start);
        let mut flips: Vec<u32> = Vec::new();
        for run in runs {
            match flips.last_mut() {
                Some(end) if run.start <= *end => *end = run.end.max(*end),
                _ => flips.extend([run.start, run.end]),
            }
        }
        Self(flips.into())
    }

    pub(super) fn runs(&self) -> impl ExactSizeIterator<Item = Range<u32>> {
        self.0.chunks_exact(2).map(|run| run[0]..run[1])
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = char> {
        self.runs().flatten().map(unrank)
    }

    pub(super) fn len(&self) -> usize {
        self.runs().map(|run| run.len()).sum()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The set's symbol, if it has exactly one.
    pub(super) fn only(&self) -> Option<char> {
        matches!(*self.0, [start, end] if end == start + 1).then(|| unrank(self.0[0]))
    }

    pub(super) fn contains(&self, symbol: char) -> bool {
        let rank = rank(symbol);
        self.0.partition_point(|&flip| flip <= rank) % 2 == 1
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self::from_runs(self.runs().chain(other.runs()))
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub(super) fn complement(&self) -> Self {
        let flips = [&[0], &*self.0, &[RANKS]].concat();
        Self::from_runs(flips.chunks_exact(2).map(|run| run[0]..run[1]))
    }

    /// The same for a set and its clones.
    pub(super) fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

impl FromIterator<char> for SymbolSet {
    fn from_iter<I: IntoIterator<Item = char>>(symbols: I) -> Self {
        let mut runs: Vec<Range<u32>> = Vec::new();
        for rank in symbols.into_iter().map(rank) {
            match runs.last_mut() {
                Some(run) if run.end == rank => run.end += 1,
                _ => runs.push(rank..rank + 1),
            }
        }
        Self::from_runs(runs)
    }
}
