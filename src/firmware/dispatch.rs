//! What the kernels need to know about the handlers, worked out once for a firmware.

use super::cell_code::{CellAction, CellHandler, CellOperand, Expression, LocalId, Neighbour};
use super::listeners::Listeners;
use super::symbol::Grid;
use super::tables::{Channel, Firmware, Guard, Relation, TypeId};

#[derive(Debug, Clone)]
pub(crate) struct Dispatch {
    /// For each type, over all of its handlers.
    pub(crate) of_type: Vec<Effects>,
    /// For each statement, from it to its handler's end.
    pub(crate) onward: Vec<Effects>,
    /// For each statement, the type of its handler.
    pub(crate) handled: Vec<TypeId>,
    /// Whether any cell handler has a bare `wait`, for which nodes must remember their sends.
    pub(crate) waits_for_sends: bool,
    /// The finest grids on which a cell sends outward and inward.
    pub(crate) finest_outward: Grid,
    pub(crate) finest_inward: Grid,
    /// For each type, the processor's handlers.
    pub(crate) listeners: Vec<Listeners>,
}

/// What a run of statements may do. Each set has a bit a member.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effects {
    /// The registers that it reads, those of which it asks only whether they are blank, and those
    /// that it writes.
    pub(crate) reads: u64,
    pub(crate) probes: u64,
    pub(crate) writes: u64,
    /// The fields that it reads, and the locals that it reads before it binds them.
    fields: u8,
    locals: u64,
}

impl Dispatch {
    fn new(firmware: &Firmware) -> Self {
        let code = &firmware.cell_code;
        let mut onward = vec![Effects::default(); code.len()];
        for (at, statement) in code.iter().enumerate().rev() {
            onward[at] = Effects::of(&statement.action, at, &onward, firmware);
        }
        let mut of_type = vec![Effects::default(); firmware.types.len()];
        let mut handled = vec![TypeId::UNKNOWN; code.len()];
        for handler in &firmware.cell_handlers {
            let all = &mut of_type[usize::from(handler.kind.0)];
            *all = (handler.guards.iter()).fold(all.or(onward[handler.entry]), |all, guard| {
                all.testing(guard, firmware)
            });
            handled[firmware.body_from(handler.entry)].fill(handler.kind);
        }
        let actions = || code.iter().map(|statement| &statement.action);
        let finest = |to| {
            let grids = actions().filter_map(|action| match action {
                CellAction::Send(send) if send.to == to => Some(send.grid),
                _ => None,
            });
            grids.min().unwrap_or(Grid::COARSEST)
        };
        Self {
            of_type,
            onward,
            handled,
            waits_for_sends: actions().any(|action| matches!(action, CellAction::Wait(None))),
            finest_outward: finest(Neighbour::Next),
            finest_inward: finest(Neighbour::Previous),
            listeners: (firmware.types.iter())
                .map(|kind| Listeners::new(&kind.processor_handlers, firmware))
                .collect(),
        }
    }
}

impl Effects {
    /// `onward` is known for the statements after `at`.
    fn of(action: &CellAction, at: usize, onward: &[Self], firmware: &Firmware) -> Self {
        match action {
            CellAction::Assign(register, value) => {
                let mut rest = onward[at + 1];
                rest.writes |= register.bit();
                rest.reading([value])
            }
            CellAction::Let(local, value) => {
                let mut rest = onward[at + 1];
                rest.locals &= !(1 << local.0);
                rest.reading([value])
            }
            CellAction::Send(send) => onward[at + 1].reading(&send.fields),
            CellAction::Wait(_) => onward[at + 1],
            CellAction::Branch(guard, otherwise) => {
                (onward[at + 1].or(onward[*otherwise])).testing(guard, firmware)
            }
            CellAction::Jump(target) => onward[*target],
            CellAction::Abort(_) | CellAction::Fault(_) | CellAction::End => Self::default(),
        }
    }

    /// The fields that a node must keep while it waits before these statements.
    pub(crate) fn live_fields(self) -> impl Iterator<Item = usize> {
        (0..u8::BITS as usize).filter(move |index| self.fields >> index & 1 == 1)
    }

    /// The locals likewise.
    pub(crate) fn live_locals(self) -> impl Iterator<Item = LocalId> {
        let count = (u64::BITS - self.locals.leading_zeros()) as u8;
        let live = (0..count).filter(move |index| self.locals >> index & 1 == 1);
        live.map(LocalId)
    }

    fn or(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            probes: self.probes | other.probes,
            writes: self.writes | other.writes,
            fields: self.fields | other.fields,
            locals: self.locals | other.locals,
        }
    }

    fn testing(mut self, guard: &Guard<Expression>, firmware: &Firmware) -> Self {
        if let Guard::Compare(a, Relation::Equal | Relation::NotEqual, b) = guard
            && let Some(CellOperand::Register(register)) = a.as_operand()
            && b.as_operand() == Some(CellOperand::Constant(firmware.domain(register).initial()))
        {
            self.probes |= register.bit();
            return self;
        }
        self.reading(guard.subjects())
    }

    fn reading<'a>(mut self, expressions: impl IntoIterator<Item = &'a Expression>) -> Self {
        for operand in expressions.into_iter().flat_map(Expression::operands) {
            match operand {
                CellOperand::Field(index) => self.fields |= 1 << index,
                CellOperand::Local(local) => self.locals |= 1 << local.0,
                CellOperand::Register(register) => self.reads |= register.bit(),
                CellOperand::Constant(_) | CellOperand::IsFirst => {}
            }
        }
        self
    }
}

impl Firmware {
    #[inline]
    pub(crate) fn dispatch(&self) -> &Dispatch {
        self.dispatch.get_or_init(|| Dispatch::new(self))
    }

    /// The cells' handlers for a type that arrives by this channel, in source order.
    pub(crate) fn cell_handlers_of(
        &self,
        kind: TypeId,
        channel: Channel,
    ) -> impl Iterator<Item = &CellHandler> {
        let handlers = self.types[usize::from(kind.0)].cell_handlers.iter();
        handlers
            .map(|&index| &self.cell_handlers[index])
            .filter(move |it| it.channel.is_none_or(|only| only == channel))
    }

    /// The statements from `at` to their handler's `End`, which is included.
    pub(crate) fn body_from(&self, at: usize) -> std::ops::Range<usize> {
        let rest = self.cell_code[at..].iter();
        let before_end = rest.take_while(|it| !matches!(it.action, CellAction::End));
        at..at + before_end.count() + 1
    }
}
