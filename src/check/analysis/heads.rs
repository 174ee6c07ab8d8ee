//! The heads of the cells' handlers and of the processor's, in one form.

use crate::firmware::cell_code::{CellOperand, CellRegisterId};
use crate::firmware::processor_code::{Operand, RayName, RegisterId};
use crate::firmware::tables::{Channel, Firmware, Guard, SiteId, TypeId};
use crate::firmware::value::Value;
use crate::run::functions::{is_number, order};

#[derive(Debug, Clone)]
pub(super) struct Head {
    pub(super) site: SiteId,
    pub(super) kind: TypeId,
    pub(super) in_processor: bool,
    pub(super) channel: Option<Channel>,
    pub(super) guards: Vec<Guard<Term>>,
    /// Where its body starts in the code of its section.
    pub(super) entry: usize,
}

/// Something that is read. A cell's values are strings of at most one symbol, which order alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Constant(Vec<char>),
    /// That of the message being handled.
    Value,
    IsFirst,
    /// A cell's own register, or for the processor that of a ray's first cell.
    Cell(Option<RayName>, CellRegisterId),
    Register(RegisterId),
}

pub(super) fn heads(firmware: &Firmware) -> impl Iterator<Item = Head> {
    let in_cells = firmware.cell_handlers.iter().map(|handler| Head {
        site: handler.site,
        kind: handler.kind,
        in_processor: false,
        channel: handler.channel,
        guards: translate(&handler.guards, |it| Term::in_cell(it.operands()[0])),
        entry: handler.entry,
    });
    let in_processor = firmware.processor_handlers.iter().map(|handler| Head {
        site: handler.site,
        kind: handler.kind,
        in_processor: true,
        channel: handler.channel,
        guards: translate(&handler.guards, |it| Term::in_processor(*it, firmware)),
        entry: handler.entry,
    });
    in_cells.chain(in_processor)
}

pub(super) fn string_of(symbol: Value) -> Vec<char> {
    symbol.char().into_iter().collect()
}

impl Head {
    pub(super) fn takes(&self, channel: Channel) -> bool {
        self.channel.is_none_or(|only| only == channel)
    }
}

impl Term {
    pub(super) fn in_cell(operand: CellOperand) -> Self {
        match operand {
            CellOperand::Constant(symbol) => Self::Constant(string_of(symbol)),
            CellOperand::Register(register) => Self::Cell(None, register),
            CellOperand::Field(_) | CellOperand::Local(_) => Self::Value,
            CellOperand::IsFirst => Self::IsFirst,
        }
    }

    pub(super) fn in_processor(operand: Operand, firmware: &Firmware) -> Self {
        match operand {
            Operand::Constant(id) => Self::Constant(firmware.constants[id.0 as usize].clone()),
            Operand::Register(RegisterId::VALUE) => Self::Value,
            Operand::Register(register) => Self::Register(register),
            Operand::FirstCell(ray, register) => Self::Cell(Some(ray), register),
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

fn translate<T>(guards: &[Guard<T>], term: impl Fn(&T) -> Term) -> Vec<Guard<Term>> {
    let translated = guards.iter().map(|guard| match guard {
        Guard::Compare(a, relation, b) => Guard::Compare(term(a), *relation, term(b)),
        Guard::Number(a, wanted) => Guard::Number(term(a), *wanted),
        Guard::Flag(a, wanted) => Guard::Flag(term(a), *wanted),
    });
    translated.collect()
}
