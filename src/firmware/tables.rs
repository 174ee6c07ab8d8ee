//! Compiled firmware: what the machine runs. Every index in it is in range.

use rustc_hash::FxHashMap;

use serde::{Deserialize, Serialize};

use super::cell_code::{CellHandler, CellRegister, CellRegisterId, CellStatement};
use super::expression::Table;
use super::processor_code::{Computation, ProcessorHandler, ProcessorOp};
use super::symbol::Symbol;
use super::value::{Domain, Value};
pub(crate) use crate::syntax::tree::Relation;

#[derive(Debug, Clone, Default)]
pub(crate) struct Firmware {
    /// Indexed by [`TypeId`]. Entry 0 is [`TypeId::UNKNOWN`].
    pub(crate) types: Vec<MessageType>,
    /// The type that a number, in cell order, stands for.
    pub(crate) type_of_number: FxHashMap<Vec<char>, TypeId>,
    /// Indexed by [`SiteId`].
    pub(crate) sites: Vec<Site>,

    /// Indexed by `CellRegisterId`: `rv`, `sv`, then the declared ones. At most 64.
    pub(crate) cell_registers: Vec<CellRegister>,
    pub(crate) cell_handlers: Vec<CellHandler>,
    /// All cell handlers' bodies, each closed by `End`.
    pub(crate) cell_code: Vec<CellStatement>,
    /// Indexed by `TableId`.
    pub(crate) tables: Vec<Table>,
    /// Indexed by `StateId`: the names of the named states, in the order in which they compare.
    pub(crate) states: Vec<Vec<char>>,

    /// Indexed by `RegisterId`. The compiler's temporaries have an empty name.
    pub(crate) registers: Vec<String>,
    /// Indexed by `RayId`: the rays that the ROM and the processor's handlers name.
    pub(crate) rays: Vec<String>,
    /// Indexed by `ConstantId`, in cell order.
    pub(crate) constants: Vec<Vec<char>>,
    pub(crate) processor_handlers: Vec<ProcessorHandler>,
    /// The ROM from index 0, closed by `RanOff`; then the handlers' bodies, each closed by `End`.
    pub(crate) processor_code: Vec<ProcessorOp>,
    /// Indexed by `ComputationId`.
    pub(crate) computations: Vec<Computation>,
    /// Where `goto` goes on, for each label of the ROM.
    pub(crate) labels: FxHashMap<Vec<char>, usize>,

    /// Filled in by the first run.
    pub(super) dispatch: std::sync::OnceLock<super::dispatch::Dispatch>,
    pub(super) specialised: std::sync::OnceLock<super::specialised::Specialised>,
}

impl Firmware {
    #[inline]
    pub(crate) fn domain(&self, register: CellRegisterId) -> &Domain {
        &self.cell_registers[register.index()].domain
    }

    #[inline]
    pub(crate) fn fields(&self, kind: TypeId) -> &[Domain] {
        &self.types[usize::from(kind.0)].fields
    }

    /// A value as plain text: a number in ordinary digit order, a state by name, and empty as "".
    pub(crate) fn plain(&self, value: Value) -> String {
        match value {
            Value::Empty => String::new(),
            Value::Number(number) => number.to_string(),
            Value::Symbol(symbol) => symbol.to_string(),
            Value::State(_) => self.show(value),
        }
    }

    /// A value as a fault's message shows it.
    pub(crate) fn show(&self, value: Value) -> String {
        match value {
            Value::State(state) => String::from_iter(&self.states[usize::from(state.0)]),
            Value::Empty | Value::Number(_) | Value::Symbol(_) => format!("{value:?}"),
        }
    }

    /// The word for one of the processor's strings in a place of this domain, if it fits.
    #[inline]
    pub(crate) fn word_of(&self, string: &[char], domain: &Domain) -> Option<u32> {
        if let (Domain::Symbols, [] | [_]) = (domain, string) {
            return Some(Symbol::from(string.first().copied()).0);
        }
        if let Domain::Listed(values) = domain {
            let is_named = |value: &&Value| matches!(value, Value::State(state) if self.states[usize::from(state.0)] == string);
            if let Some(&state) = values.iter().find(is_named) {
                return domain.encode(state);
            }
        }
        domain.encode(match string {
            [] | [_] => string.first().copied().into(),
            [.., '0'] => return None,
            _ => Value::Number(string.iter().rev().try_fold(0_u64, |number, digit| {
                number
                    .checked_mul(10)?
                    .checked_add(digit.to_digit(10)?.into())
            })?),
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeId(pub(crate) u16);

impl TypeId {
    /// A type computed during the run that no source names. It has no handlers.
    pub(crate) const UNKNOWN: Self = Self(0);
}

#[derive(Debug, Clone)]
pub(crate) struct MessageType {
    /// The phrase's words as first written, or else the number.
    pub(crate) name: String,
    /// From 1 to `MOST_FIELDS`.
    pub(crate) fields: Vec<Domain>,
    /// Whether it has a `message` line. Otherwise the processor may send itself any string in it.
    pub(crate) is_declared: bool,
    /// Indices into [`Firmware::cell_handlers`], in source order.
    pub(crate) cell_handlers: Vec<usize>,
    /// Indices into [`Firmware::processor_handlers`], in source order.
    pub(crate) processor_handlers: Vec<usize>,
}

/// A type with no `message` line, which carries one symbol.
impl Default for MessageType {
    fn default() -> Self {
        Self {
            name: String::new(),
            fields: vec![Domain::Symbols],
            is_declared: false,
            cell_handlers: Vec::new(),
            processor_handlers: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct SiteId(pub(crate) u32);

/// Where a statement or a handler's head stands in the source.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) file: std::sync::Arc<str>,
    /// From 1.
    pub(crate) line: u32,
    /// Where it starts in the file.
    pub(crate) byte: u32,
    /// The statement; for a head, the whole handler.
    pub(crate) text: String,
    /// Whether the file is one of the built-in firmware's.
    pub(crate) stock: bool,
}

/// One of a cell's two nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Channel {
    /// The channel of `SendTo`, which runs first in an instant.
    Real,
    /// The channel of `SendToS`.
    Shadow,
}

impl Channel {
    pub(crate) fn of(is_shadow: bool) -> Self {
        if is_shadow { Self::Shadow } else { Self::Real }
    }
}

/// A test in a handler's head. A constant in the message pattern is an `Equal` guard too.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Guard<Operand> {
    Compare(Operand, Relation, Operand),
    /// `IsNum`, or with `false` `NotNum`.
    Number(Operand, bool),
    /// `IsFlag` (0 or 1), or with `false` `NotFlag`.
    Flag(Operand, bool),
}

impl<Operand> Guard<Operand> {
    /// The same test of other operands.
    pub(crate) fn map<T>(&self, change: impl Fn(&Operand) -> T) -> Guard<T> {
        match self {
            Self::Compare(a, relation, b) => Guard::Compare(change(a), *relation, change(b)),
            Self::Number(a, wanted) => Guard::Number(change(a), *wanted),
            Self::Flag(a, wanted) => Guard::Flag(change(a), *wanted),
        }
    }

    /// What it tests, from left to right.
    pub(crate) fn subjects(&self) -> Vec<&Operand> {
        match self {
            Self::Compare(a, _, b) => vec![a, b],
            Self::Number(a, _) | Self::Flag(a, _) => vec![a],
        }
    }
}

impl Relation {
    /// The same with its sides exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    #[inline]
    pub(crate) fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}
