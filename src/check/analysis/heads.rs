//! The heads of the cells' handlers and of the processor's, in one form.

use crate::firmware::cell_code::{CellOperand, CellRegisterId, Expression, LocalId, MOST_FIELDS};
use crate::firmware::processor_code::{ComputationId, Operand, RayName, RegisterId};
use crate::firmware::tables::{Channel, Firmware, Guard, SiteId, TypeId};
use crate::firmware::value::{Domain, StateId, Value};
use crate::run::functions::{is_number, order, push_number, small_number};

#[derive(Debug, Clone)]
pub(super) struct Head {
    pub(super) site: SiteId,
    pub(super) kind: TypeId,
    pub(super) in_processor: bool,
    /// Among the handlers of its section.
    pub(super) index: usize,
    pub(super) channel: Option<Channel>,
    pub(super) guards: Vec<Guard<Term>>,
    /// Where its body starts in the code of its section.
    pub(super) entry: usize,
}

/// Something that is read. A cell's values are the strings of [`string_of`], which order alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Constant(Vec<char>),
    /// Of the message being handled.
    Field(u8),
    Local(LocalId),
    IsFirst,
    /// A cell's own register, or for the processor that of a ray's first cell.
    Cell(Option<RayName>, CellRegisterId),
    Register(RegisterId),
    /// A cell's expression that is more than an operand.
    Formula(Expression),
    /// The same in a guard of the processor.
    Computed(ComputationId),
}

pub(super) fn heads(firmware: &Firmware) -> impl Iterator<Item = Head> {
    let in_cells = firmware
        .cell_handlers
        .iter()
        .enumerate()
        .map(|(index, handler)| Head {
            index,
            site: handler.site,
            kind: handler.kind,
            in_processor: false,
            channel: handler.channel,
            guards: Vec::from_iter(handler.guards.iter().map(|it| it.map(Term::in_cell))),
            entry: handler.entry,
        });
    let in_processor = firmware
        .processor_handlers
        .iter()
        .enumerate()
        .map(|(index, handler)| Head {
            index,
            site: handler.site,
            kind: handler.kind,
            in_processor: true,
            channel: handler.channel,
            guards: Vec::from_iter(
                (handler.guards.iter())
                    .map(|guard| guard.map(|&it| Term::in_processor(it, firmware))),
            ),
            entry: handler.entry,
        });
    in_cells.chain(in_processor)
}

/// A number is a number string. A state follows the last symbol, so that it sorts after all.
pub(super) fn string_of(value: Value) -> Vec<char> {
    let mut string = Vec::new();
    match value {
        Value::Empty | Value::Symbol(_) => string.extend(value.char()),
        Value::Number(number) => push_number(&mut string, number),
        Value::State(state) => string.extend(
            [Some(char::MAX), char::from_u32(state.0.into())]
                .iter()
                .flatten(),
        ),
    }
    string
}

/// The inverse of [`string_of`].
pub(super) fn value_of(string: &[char]) -> Option<Value> {
    match string {
        [] | [_] => Some(string.first().copied().into()),
        _ => state_in(string)
            .map(Value::State)
            .or(small_number(string).map(Value::Number)),
    }
}

pub(super) fn state_in(string: &[char]) -> Option<StateId> {
    match *string {
        [char::MAX, id] => u16::try_from(u32::from(id)).ok().map(StateId),
        _ => None,
    }
}

impl Head {
    pub(super) fn takes(&self, channel: Channel) -> bool {
        self.channel.is_none_or(|only| only == channel)
    }
}

impl Term {
    pub(super) fn in_cell(expression: &Expression) -> Self {
        let formula = || Self::Formula(expression.clone());
        expression
            .as_operand()
            .map_or_else(formula, Self::of_operand)
    }

    pub(super) fn of_operand(operand: CellOperand) -> Self {
        match operand {
            CellOperand::Constant(symbol) => Self::Constant(string_of(symbol)),
            CellOperand::Register(register) => Self::Cell(None, register),
            CellOperand::Field(index) => Self::Field(index),
            CellOperand::Local(local) => Self::Local(local),
            CellOperand::IsFirst => Self::IsFirst,
        }
    }

    pub(super) fn in_processor(operand: Operand, firmware: &Firmware) -> Self {
        match operand {
            Operand::Constant(id) => Self::Constant(firmware.constants[id.0 as usize].clone()),
            Operand::Register(RegisterId(index)) if index < MOST_FIELDS as u32 => {
                Self::Field(index as u8)
            }
            Operand::Computed(id) => Self::Computed(id),
            Operand::Register(register) => Self::Register(register),
            Operand::FirstCell(ray, register) => Self::Cell(Some(ray), register),
        }
    }

    /// What it can hold in a handler of this type, if it is a field or a cell's register.
    pub(super) fn domain<'f>(&self, kind: TypeId, firmware: &'f Firmware) -> Option<&'f Domain> {
        match *self {
            Self::Cell(_, register) => Some(firmware.domain(register)),
            Self::Field(index) => firmware.fields(kind).get(usize::from(index)),
            _ => None,
        }
    }

    pub(super) fn constant(&self) -> Option<&[char]> {
        match self {
            Self::Constant(string) => Some(string),
            _ => None,
        }
    }
}

impl Guard<Term> {
    /// A guard on one term gives it twice.
    pub(super) fn terms(&self) -> [&Term; 2] {
        match self {
            Self::Compare(a, _, b) => [a, b],
            Self::Number(a, _) | Self::Flag(a, _) => [a, a],
        }
    }

    /// Whether it holds where its terms have these values.
    pub(super) fn holds(&self, a: &[char], b: &[char]) -> bool {
        match *self {
            Self::Compare(_, relation, _) => relation.holds(order(a, b)),
            Self::Number(_, wanted) => is_number(a) == wanted,
            Self::Flag(_, wanted) => matches!(a, ['0' | '1']) == wanted,
        }
    }
}
