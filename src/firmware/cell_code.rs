//! The compiled form of the cells' handlers.

use super::symbol::{Grid, Symbol};
use super::tables::{Channel, Guard, SiteId, TypeId};
pub(crate) use crate::syntax::tree::Sign;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellRegisterId(pub(crate) u8);

impl CellRegisterId {
    pub(crate) const RV: Self = Self(0);
    pub(crate) const SV: Self = Self(1);
}

#[derive(Debug, Clone)]
pub(crate) struct CellRegister {
    pub(crate) name: String,
    /// The values that it may hold, the initial one first. With none listed: any, starting empty.
    pub(crate) values: Vec<Symbol>,
}

impl CellRegister {
    pub(crate) fn initial(&self) -> Symbol {
        self.values.first().copied().unwrap_or_default()
    }

    pub(crate) fn can_hold(&self, value: Symbol) -> bool {
        self.values.is_empty() || self.values.contains(&value)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CellHandler {
    pub(crate) site: SiteId,
    pub(crate) kind: TypeId,
    /// From `^R` or `^S`.
    pub(crate) channel: Option<Channel>,
    pub(crate) guards: Vec<Guard<CellOperand>>,
    /// Where its body starts in `Firmware::cell_code`.
    pub(crate) entry: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum CellOperand {
    Constant(Symbol),
    Register(CellRegisterId),
    /// The value of the message being handled.
    Value,
    IsFirst,
}

/// `first`, then each term of `rest` added or subtracted in turn, on digits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Sum {
    pub(crate) first: CellOperand,
    pub(crate) rest: Vec<(Sign, CellOperand)>,
}

#[derive(Debug, Clone)]
pub(crate) struct CellStatement {
    pub(crate) site: SiteId,
    pub(crate) action: CellAction,
}

#[derive(Debug, Clone)]
pub(crate) enum CellAction {
    Assign(CellRegisterId, Sum),
    Send(CellSend),
    /// `wait_i`, or with `None` `wait`.
    Wait(Option<Grid>),
    Abort(String),
    Fault(String),
    End,
}

#[derive(Debug, Clone)]
pub(crate) struct CellSend {
    pub(crate) grid: Grid,
    /// `SendToS`; otherwise the message stays on the channel of the one being handled.
    pub(crate) shadow: bool,
    pub(crate) to: Neighbour,
    pub(crate) kind: TypeId,
    pub(crate) value: Sum,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Neighbour {
    Next,
    Previous,
    Processor,
}
