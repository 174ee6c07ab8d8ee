//! What both kernels need to know about the cells' handlers, worked out once for a firmware.

mod tree;

use super::cell_code::{CellAction, CellHandler, CellOperand, CellRegisterId, Sign, Sum};
use super::symbol::Symbol;
use super::tables::{Channel, Firmware, Guard, SiteId, TypeId};
pub(crate) use tree::{Choice, Test};

#[derive(Debug, Clone)]
pub(crate) struct Dispatch {
    /// The decision trees of all types.
    pub(crate) choices: Vec<Choice>,
    /// For each type: by channel, then by `IsFirst`.
    roots: Vec<[[u32; 2]; 2]>,
    /// For each type, over all of its handlers.
    pub(crate) of_type: Vec<Effects>,
    /// For each type, the cell statements that send it, in order.
    senders: Vec<Vec<SiteId>>,
    /// For each statement, from it to its handler's end.
    pub(crate) onward: Vec<Effects>,
    /// Whether any cell handler has a bare `wait`, for which nodes must remember their sends.
    pub(crate) waits_for_sends: bool,
}

/// What a stretch of code may do.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effects {
    /// A bit for each register.
    pub(crate) writes: u64,
    pub(crate) reads_value: bool,
}

impl Dispatch {
    pub(crate) fn new(firmware: &Firmware) -> Self {
        let mut onward = vec![Effects::default(); firmware.cell_code.len()];
        let mut rest = Effects::default();
        for (effects, statement) in onward.iter_mut().zip(&firmware.cell_code).rev() {
            rest = rest.preceded_by(&statement.action);
            *effects = rest;
        }
        let of_type = firmware.types.iter().map(|kind| {
            let entries = (kind.cell_handlers.iter()).map(|&at| firmware.cell_handlers[at].entry);
            entries.fold(Effects::default(), |all, entry| all.or(onward[entry]))
        });
        let mut senders = vec![Vec::new(); firmware.types.len()];
        for statement in &firmware.cell_code {
            if let CellAction::Send(send) = &statement.action {
                senders[usize::from(send.kind.0)].push(statement.site);
            }
        }
        for sites in &mut senders {
            sites.sort_unstable();
            sites.dedup();
        }
        let (choices, roots) = tree::grow_all(firmware);
        let mut actions = firmware.cell_code.iter().map(|statement| &statement.action);
        Self {
            choices,
            roots,
            senders,
            of_type: of_type.collect(),
            waits_for_sends: actions.any(|action| matches!(action, CellAction::Wait(None))),
            onward,
        }
    }

    #[inline(always)]
    pub(crate) fn senders_of(&self, kind: TypeId) -> &[SiteId] {
        &self.senders[usize::from(kind.0)]
    }

    #[inline(always)]
    pub(crate) fn root(&self, kind: TypeId, channel: Channel, is_first: bool) -> u32 {
        self.roots[usize::from(kind.0)][channel as usize][usize::from(is_first)]
    }
}

impl Effects {
    fn or(self, other: Self) -> Self {
        Self {
            writes: self.writes | other.writes,
            reads_value: self.reads_value || other.reads_value,
        }
    }

    fn preceded_by(mut self, action: &CellAction) -> Self {
        let reads_value = |sum: &Sum| sum.operands().any(|it| it == CellOperand::Value);
        match action {
            CellAction::Assign(register, sum) => {
                self.writes |= register.bit();
                self.reads_value |= reads_value(sum);
            }
            CellAction::Send(send) => self.reads_value |= reads_value(&send.value),
            CellAction::Wait(_) => {}
            CellAction::Abort(_) | CellAction::Fault(_) | CellAction::End => {
                return Self::default();
            }
        }
        self
    }
}

impl CellRegisterId {
    pub(crate) fn bit(self) -> u64 {
        1 << self.0
    }

    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl Firmware {
    pub(crate) fn dispatch(&self) -> &Dispatch {
        self.dispatch.get_or_init(|| Dispatch::new(self))
    }

    /// The handlers whose heads fit, by the plain reading of their guards.
    pub(crate) fn fitting(
        &self,
        kind: TypeId,
        channel: Channel,
        read: impl Fn(CellOperand) -> Symbol,
    ) -> impl Iterator<Item = &CellHandler> {
        let holds = move |guard: &Guard<CellOperand>| match *guard {
            Guard::Compare(a, relation, b) => relation.holds(read(a).cmp(&read(b))),
            Guard::Number(a, wanted) => read(a).digit().is_some() == wanted,
            Guard::Flag(a, wanted) => matches!(read(a).digit(), Some(0 | 1)) == wanted,
        };
        let handlers = self.types[usize::from(kind.0)].cell_handlers.iter();
        handlers
            .map(|&index| &self.cell_handlers[index])
            .filter(move |it| it.channel.is_none_or(|only| only == channel))
            .filter(move |it| it.guards.iter().all(&holds))
    }
}

/// Why a sum in a cell has no value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum BadSum {
    NoDigit(Symbol),
    AboveNine(u32),
}

impl Sum {
    pub(crate) fn operands(&self) -> impl Iterator<Item = CellOperand> {
        std::iter::once(self.first).chain(self.rest.iter().map(|&(_, operand)| operand))
    }

    #[inline]
    pub(crate) fn value(&self, read: impl Fn(CellOperand) -> Symbol) -> Result<Symbol, BadSum> {
        let first = read(self.first);
        if self.rest.is_empty() {
            return Ok(first);
        }
        let digit = |symbol: Symbol| symbol.digit().ok_or(BadSum::NoDigit(symbol));
        let mut total = digit(first)?;
        for &(sign, operand) in &self.rest {
            total = match sign {
                Sign::Plus => total + digit(read(operand))?,
                Sign::Minus => total.saturating_sub(digit(read(operand))?),
            };
            if total > 9 {
                return Err(BadSum::AboveNine(total));
            }
        }
        Ok(Symbol::of_digit(total))
    }
}
