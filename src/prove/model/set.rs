//! Sets of values, as sorted intervals.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::firmware::tables::Relation;
use crate::firmware::value::{Domain, StateId, Value};

/// A value's place in the order of all values. The processor's strings have ranks too.
pub(crate) type Rank = u128;

const ZERO: Rank = 1 + '0' as Rank;
/// From here to `LETTERS` lie the numbers above 2^64 - 1, which no rank tells apart.
pub(crate) const HUGE: Rank = ZERO + (1 << 64);
/// Plus its code, the rank of a symbol that follows the digits.
const LETTERS: Rank = 1 << 66;
const STATES: Rank = 1 << 67;
/// From here to `LAST` lie, in no order, the strings of several symbols that are no numbers.
pub(crate) const LONG: Rank = 1 << 68;
pub(crate) const LAST: Rank = 1 << 69;

/// Its intervals include both ends, and neither meet nor touch.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Set(Rc<[(Rank, Rank)]>);

pub(crate) fn rank(value: Value) -> Rank {
    match value {
        Value::Empty => 0,
        Value::Number(number) => ZERO + Rank::from(number),
        Value::Symbol(symbol) if symbol < '0' => 1 + Rank::from(symbol),
        Value::Symbol(symbol) => LETTERS + Rank::from(symbol),
        Value::State(state) => STATES + Rank::from(state.0),
    }
}

/// `None` where the rank stands for no single value.
pub(crate) fn value_at(rank: Rank) -> Option<Value> {
    let symbol = |code: Rank| char::from_u32(code.try_into().ok()?).map(Value::Symbol);
    match rank {
        0 => Some(Value::Empty),
        1..ZERO => symbol(rank - 1),
        ZERO..LETTERS => (rank - ZERO).try_into().ok().map(Value::Number),
        LETTERS..STATES => symbol(rank - LETTERS).filter(|_| rank - LETTERS > '9'.into()),
        _ => Some(Value::State(StateId((rank - STATES).try_into().ok()?))),
    }
}

impl Set {
    pub(crate) fn new(intervals: impl IntoIterator<Item = (Rank, Rank)>) -> Self {
        let mut intervals = Vec::from_iter(intervals.into_iter().filter(|it| it.0 <= it.1));
        intervals.sort_unstable();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(intervals.into())
    }

    pub(crate) fn of(values: impl IntoIterator<Item = Value>) -> Self {
        Self::new(values.into_iter().map(|it| (rank(it), rank(it))))
    }

    /// The symbols of a string, or for the empty string the empty value.
    pub(crate) fn of_symbols(symbols: &str) -> Self {
        let empty = symbols.is_empty().then_some(Value::Empty);
        Self::of(symbols.chars().map(Value::of_char).chain(empty))
    }

    /// With `None`, there is no greatest.
    pub(crate) fn numbers(low: u64, high: Option<u64>) -> Self {
        let high = high.map_or(LETTERS - 1, |high| ZERO + Rank::from(high));
        Self::new([(ZERO + Rank::from(low), high)])
    }

    pub(crate) fn digits() -> Self {
        Self::numbers(0, Some(9))
    }

    /// Every symbol, without the empty value.
    pub(crate) fn symbols() -> Self {
        let letters = |from: char, to: char| (LETTERS + Rank::from(from), LETTERS + Rank::from(to));
        Self::new([
            (1, ZERO + 9),
            letters(':', '\u{D7FF}'),
            letters('\u{E000}', char::MAX),
        ])
    }

    /// Every rank, also those that stand for nothing.
    pub(crate) fn everything() -> Self {
        Self::new([(0, LAST)])
    }

    pub(crate) fn long() -> Self {
        Self::new([(LONG, LAST)])
    }

    /// All that a processor register can hold.
    pub(crate) fn strings() -> Self {
        Self::symbols().or(&Self::new([(0, 0), (ZERO, LETTERS - 1), (LONG, LAST)]))
    }

    /// All that a cell can compute, in firmware with this many named states.
    pub(crate) fn values(states: usize) -> Self {
        let others = [
            (0, 0),
            (ZERO, HUGE - 1),
            (STATES, STATES + states as Rank - 1),
        ];
        Self::symbols().or(&Self::new(others))
    }

    pub(crate) fn of_domain(domain: &Domain) -> Self {
        match domain {
            Domain::Symbols => Self::symbols().or(&Self::of([Value::Empty])),
            Domain::Listed(values) => Self::of(values.iter().copied()),
            &Domain::Range(low, high) => Self::numbers(low.into(), Some(high.into())),
        }
    }

    /// Whatever stands in this relation to `value`.
    pub(crate) fn related(relation: Relation, value: Value) -> Self {
        let at = rank(value);
        let parts = [
            (Ordering::Less, at.checked_sub(1).map(|below| (0, below))),
            (Ordering::Equal, Some((at, at))),
            (Ordering::Greater, Some((at + 1, LAST))),
        ];
        Self::new(
            parts
                .into_iter()
                .filter_map(|(order, part)| part.filter(|_| relation.holds(order))),
        )
    }

    pub(crate) fn intervals(&self) -> &[(Rank, Rank)] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The least and the greatest rank.
    pub(crate) fn span(&self) -> Option<(Rank, Rank)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// For a set of numbers: a lower bound, and an upper one if there is any below 2^64.
    pub(crate) fn bounds(&self) -> (u64, Option<u64>) {
        let (low, high) = self.span().unwrap_or((ZERO, ZERO));
        let number = |rank: Rank| u64::try_from(rank.saturating_sub(ZERO)).ok();
        (number(low).unwrap_or(u64::MAX), number(high))
    }

    pub(crate) fn only(&self) -> Option<Value> {
        self.span()
            .filter(|(low, high)| low == high)
            .and_then(|it| value_at(it.0))
    }

    /// Its values, if they are at most `most`.
    pub(crate) fn list(&self, most: usize) -> Option<Vec<Value>> {
        let count: Rank = self.0.iter().map(|(low, high)| high - low + 1).sum();
        let ranks = self.0.iter().flat_map(|&(low, high)| low..=high);
        (count <= most as Rank).then(|| ranks.map(value_at).collect())?
    }

    pub(crate) fn contains(&self, value: Value) -> bool {
        let at = rank(value);
        self.0.iter().any(|&(low, high)| low <= at && at <= high)
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.overlaps(other).next().is_some()
    }

    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.overlaps(other).eq(self.0.iter().copied())
    }

    pub(crate) fn and(&self, other: &Self) -> Self {
        Self(self.overlaps(other).collect())
    }

    pub(crate) fn or(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&*other.0).copied())
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        let lows = std::iter::once(0).chain(other.0.iter().map(|it| it.1 + 1));
        let ends = other.0.iter().map(|it| it.0).chain([LAST + 1]);
        let gaps = lows.zip(ends).filter(|(low, end)| low < end);
        self.and(&Self::new(gaps.map(|(low, end)| (low, end - 1))))
    }

    fn overlaps<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Rank, Rank)> {
        let (mut ours, mut theirs) = (&self.0[..], &other.0[..]);
        std::iter::from_fn(move || {
            loop {
                let (a, b) = (*ours.first()?, *theirs.first()?);
                match a.1 < b.1 {
                    true => ours = &ours[1..],
                    false => theirs = &theirs[1..],
                }
                if a.0.max(b.0) <= a.1.min(b.1) {
                    return Some((a.0.max(b.0), a.1.min(b.1)));
                }
            }
        })
    }
}
