//! The compiled form of the cells' handlers. `walk` gives it its meaning.

pub(crate) use super::expression::{CellOperand, Expression, LocalId};
use super::symbol::Grid;
use super::tables::{Channel, Guard, SiteId, TypeId};
use super::value::{Domain, Value};

/// The most fields of a message.
pub(crate) const MOST_FIELDS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellRegisterId(pub(crate) u8);

impl CellRegisterId {
    pub(crate) const RV: Self = Self(0);
    pub(crate) const SV: Self = Self(1);

    /// In a set of registers.
    pub(crate) fn bit(self) -> u64 {
        1 << self.0
    }

    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CellRegister {
    pub(crate) name: String,
    pub(crate) domain: Domain,
}

impl CellRegister {
    pub(crate) fn initial(&self) -> Value {
        self.domain.initial()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CellHandler {
    pub(crate) site: SiteId,
    pub(crate) kind: TypeId,
    /// From `^R` or `^S`.
    pub(crate) channel: Option<Channel>,
    /// Tried in order up to the first that fails, so an earlier one can shield a later one from a
    /// fault. The constants of the message pattern come first.
    pub(crate) guards: Vec<Guard<Expression>>,
    /// Where its body starts in `Firmware::cell_code`.
    pub(crate) entry: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct CellStatement {
    pub(crate) site: SiteId,
    pub(crate) action: CellAction,
}

/// A body is a run of these, closed by its only `End`. Branches and jumps lead forward, within it.
#[derive(Debug, Clone)]
pub(crate) enum CellAction {
    Assign(CellRegisterId, Expression),
    /// Every way to a statement that reads the local passes through here.
    Let(LocalId, Expression),
    Send(CellSend),
    /// `wait_i`, or with `None` `wait`.
    Wait(Option<Grid>),
    /// Goes on at the given index of `Firmware::cell_code` unless the guard holds.
    Branch(Guard<Expression>, usize),
    Jump(usize),
    Abort(String),
    Fault(String),
    End,
}

impl CellAction {
    /// What it evaluates, from left to right.
    pub(crate) fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Assign(_, value) | Self::Let(_, value) => vec![value],
            Self::Send(send) => send.fields.iter().collect(),
            Self::Branch(guard, _) => guard.subjects(),
            Self::Wait(_) | Self::Jump(_) | Self::Abort(_) | Self::Fault(_) | Self::End => {
                Vec::new()
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CellSend {
    pub(crate) grid: Grid,
    /// `SendToS`; otherwise the message stays on the channel of the one being handled.
    pub(crate) shadow: bool,
    pub(crate) to: Neighbour,
    pub(crate) kind: TypeId,
    /// One for each of the type's fields.
    pub(crate) fields: Vec<Expression>,
}

impl CellSend {
    /// The channel of the message, if a node on `own` sends it.
    pub(crate) fn channel(&self, own: Channel) -> Channel {
        if self.shadow { Channel::Shadow } else { own }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Neighbour {
    Next,
    Previous,
    Processor,
}
