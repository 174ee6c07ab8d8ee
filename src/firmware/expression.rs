//! The expressions of cells' handlers, and the tables that they call.

use std::collections::{BTreeSet, HashMap};

use super::cell_code::{CellRegisterId, MOST_FIELDS};
use super::tables::Relation;
use super::value::{StateId, Value};

/// Something that is read without computing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum CellOperand {
    Constant(Value),
    Register(CellRegisterId),
    /// A field of the message being handled, from 0.
    Field(u8),
    /// The value that a `let` has named.
    Local(LocalId),
    IsFirst,
}

/// Counts a handler's `let`s from 0. Below [`LocalId::COUNT`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LocalId(pub(crate) u8);

impl LocalId {
    pub(crate) const COUNT: usize = 64;
}

/// Parts are evaluated from left to right, and all of them. The loader has made sure that no
/// number on the way can pass 2^64 - 1, and that the nesting is shallow enough to recurse on.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Expression {
    Operand(CellOperand),
    /// The first, then each operator applied in turn to the result so far and its right side. So a
    /// long sum does not nest. There is at least one operator.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// 1 or 0.
    Compare(Box<Expression>, Relation, Box<Expression>),
    Convert(Conversion, Box<Expression>),
    LookUp(TableId, Vec<Expression>),
}

/// An operation on two numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    /// Stops at 0.
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Min,
    Max,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Conversion {
    /// A symbol's code point. It is a fault on anything else.
    Code,
    /// The symbol with this code point, or empty if there is none.
    Chr,
}

/// An index into `Firmware::tables`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TableId(pub(crate) u32);

/// A function given by rows, of which the first that fits counts.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub(crate) name: String,
    rows: Vec<Row>,
    /// The first row for each list of arguments, among those without a wild card.
    exact: HashMap<Vec<Value>, usize>,
    /// The rows with a wild card.
    wild: Vec<usize>,
    /// The named states in each column.
    states: [Vec<StateId>; MOST_FIELDS],
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// One for each argument. `None` is `_`.
    pub(crate) patterns: Vec<Option<Value>>,
    pub(crate) result: Value,
}

impl Table {
    pub(crate) fn new(name: String, rows: Vec<Row>) -> Self {
        let (mut exact, mut wild) = (HashMap::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            match row.patterns.iter().copied().collect::<Option<Vec<_>>>() {
                Some(arguments) => drop(exact.entry(arguments).or_insert(index)),
                None => wild.push(index),
            }
        }
        let states = std::array::from_fn(|column| {
            let states = rows
                .iter()
                .filter_map(|row| match row.patterns.get(column) {
                    Some(Some(Value::State(state))) => Some(*state),
                    _ => None,
                });
            Vec::from_iter(BTreeSet::from_iter(states))
        });
        Self {
            name,
            states,
            rows,
            exact,
            wild,
        }
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn states_in(&self, column: usize) -> &[StateId] {
        &self.states[column]
    }

    /// `None` if no row fits.
    pub(crate) fn look_up(&self, arguments: &[Value]) -> Option<Value> {
        let exact = self.exact.get(arguments).copied();
        let fits = |&index: &usize| {
            let mut pairs = self.rows[index].patterns.iter().zip(arguments);
            pairs.all(|(pattern, argument)| pattern.is_none_or(|it| it == *argument))
        };
        let wild = self.wild.iter().copied();
        let mut earlier = wild.take_while(|&index| exact.is_none_or(|exact| index < exact));
        Some(self.rows[earlier.find(fits).or(exact)?].result)
    }
}

impl Operator {
    /// `None` for a division by 0, or a result above 2^64 - 1.
    pub(crate) fn apply(self, a: u64, b: u64) -> Option<u64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => Some(a.saturating_sub(b)),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => a.checked_div(b),
            Self::Remainder => a.checked_rem(b),
            Self::And => Some(a & b),
            Self::Or => Some(a | b),
            Self::Xor => Some(a ^ b),
            Self::ShiftLeft if a == 0 => Some(0),
            Self::ShiftLeft => (b <= a.leading_zeros().into()).then(|| a << b),
            Self::ShiftRight => Some(if b < 64 { a >> b } else { 0 }),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
        }
    }
}

impl From<CellOperand> for Expression {
    fn from(operand: CellOperand) -> Self {
        Self::Operand(operand)
    }
}

impl Expression {
    /// The operand, if that is all there is to it.
    pub(crate) fn as_operand(&self) -> Option<CellOperand> {
        match self {
            Self::Operand(operand) => Some(*operand),
            Self::Chain(..) | Self::Compare(..) | Self::Convert(..) | Self::LookUp(..) => None,
        }
    }

    /// All that it reads, from left to right.
    pub(crate) fn operands(&self) -> Vec<CellOperand> {
        self.parts()
            .into_iter()
            .filter_map(Self::as_operand)
            .collect()
    }

    /// Itself, and then every expression inside it from left to right.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        let inner = match self {
            Self::Operand(_) => Vec::new(),
            Self::Chain(first, rest) => std::iter::once(&**first)
                .chain(rest.iter().map(|it| &it.1))
                .collect(),
            Self::Compare(a, _, b) => vec![&**a, b],
            Self::Convert(_, argument) => vec![&**argument],
            Self::LookUp(_, arguments) => arguments.iter().collect(),
        };
        std::iter::once(self)
            .chain(inner.into_iter().flat_map(Self::parts))
            .collect()
    }
}
