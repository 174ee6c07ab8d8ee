//! The part of the firmware that the ROM can set going.

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use crate::firmware::accesses::{operands, tested, written};
use crate::firmware::cell_code::{CellAction, Neighbour};
use crate::firmware::processor_code::{
    ConstantId, Function, Operand, Place, ProcessorAction, ProcessorHandler, RayId, RayName,
    SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Firmware, Guard, Relation, TypeId};

#[derive(Debug, Clone, Default)]
pub(super) struct Reach {
    /// Indices into the firmware's lists of handlers.
    pub(super) cell_handlers: BTreeSet<usize>,
    pub(super) processor_handlers: BTreeSet<usize>,
    pub(super) constants: HashSet<ConstantId>,
}

impl Reach {
    pub(super) fn new(firmware: &Firmware) -> Self {
        let mut reach = Self::default();
        loop {
            let before = (
                reach.cell_handlers.len(),
                reach.processor_handlers.len(),
                reach.constants.len(),
            );
            reach.grow(firmware);
            if before
                == (
                    reach.cell_handlers.len(),
                    reach.processor_handlers.len(),
                    reach.constants.len(),
                )
            {
                return reach;
            }
        }
    }

    fn grow(&mut self, firmware: &Firmware) {
        let (mut to_cells, mut to_processor) = (BTreeSet::new(), BTreeSet::new());
        // Each register that is assigned, with the constant if it is one.
        let mut assigned = HashSet::new();
        for (_, at) in Vec::from_iter(self.operations(firmware)) {
            let action = &firmware.processor_code[at].action;
            self.note_constants(operands(firmware, action));
            let constant = copied(action).and_then(|it| as_constant(firmware, it));
            assigned.extend(written(action).map(|to| (to, constant)));
            if let &ProcessorAction::Send { to, kind, .. } = action {
                if to.is_some() {
                    &mut to_cells
                } else {
                    &mut to_processor
                }
                .extend(self.types(firmware, kind));
            }
        }
        for at in self.statements(firmware) {
            if let CellAction::Send(send) = &firmware.cell_code[at].action {
                if send.to == Neighbour::Processor {
                    &mut to_processor
                } else {
                    &mut to_cells
                }
                .insert(send.kind);
            }
        }
        let of_type = |kind: TypeId| &firmware.types[usize::from(kind.0)];
        self.cell_handlers.extend(
            to_cells
                .into_iter()
                .flat_map(|kind| &of_type(kind).cell_handlers),
        );
        // The stock handlers of a reply are chosen by a register that holds a constant.
        let may_hold = |guard: &Guard<Operand>| match *guard {
            Guard::Compare(Operand::Register(register), Relation::Equal, other)
                if !firmware.registers[register.0 as usize].is_empty() =>
            {
                as_constant(firmware, other).is_none_or(|it| {
                    it.is_empty()
                        || assigned.contains(&(register, None))
                        || assigned.contains(&(register, Some(it)))
                })
            }
            _ => true,
        };
        for &index in to_processor
            .into_iter()
            .flat_map(|kind| &of_type(kind).processor_handlers)
        {
            let guards = &firmware.processor_handlers[index].guards;
            if guards.iter().all(may_hold) {
                self.processor_handlers.insert(index);
                self.note_constants(guards.iter().flat_map(|it| tested(firmware, it)));
            }
        }
    }

    /// With only those handlers of cells that can run on this ray.
    pub(super) fn on_ray(&self, firmware: &Firmware, ray: RayId) -> Self {
        let mut open = Vec::new();
        for (_, at) in self.operations(firmware) {
            match firmware.processor_code[at].action {
                ProcessorAction::Send {
                    to: Some(RayName::Fixed(other)),
                    ..
                } if other != ray => {}
                ProcessorAction::Send {
                    to: Some(_), kind, ..
                } => open.extend(self.types(firmware, kind)),
                _ => {}
            }
        }
        let mut cell_handlers = BTreeSet::new();
        while let Some(kind) = open.pop() {
            let handlers = &firmware.types[usize::from(kind.0)].cell_handlers;
            for &index in handlers.iter().filter(|&&it| cell_handlers.insert(it)) {
                for at in body(firmware, firmware.cell_handlers[index].entry) {
                    if let CellAction::Send(send) = &firmware.cell_code[at].action
                        && send.to != Neighbour::Processor
                    {
                        open.push(send.kind);
                    }
                }
            }
        }
        Self {
            cell_handlers,
            ..self.clone()
        }
    }

    fn note_constants(&mut self, operands: impl IntoIterator<Item = Operand>) {
        for operand in operands {
            if let Operand::Constant(constant) = operand {
                self.constants.insert(constant);
            }
        }
    }

    /// Those that a send may have.
    pub(super) fn types(&self, firmware: &Firmware, kind: SentType) -> Vec<TypeId> {
        let named = |id: &ConstantId| {
            firmware
                .type_of_number
                .get(&firmware.constants[id.0 as usize])
                .copied()
        };
        match kind {
            SentType::Fixed(kind) => vec![kind],
            SentType::Held(_) => self.constants.iter().filter_map(named).collect(),
        }
    }

    pub(super) fn handlers<'a>(
        &self,
        firmware: &'a Firmware,
    ) -> impl Iterator<Item = &'a ProcessorHandler> {
        self.processor_handlers
            .iter()
            .map(|&index| &firmware.processor_handlers[index])
    }

    /// The processor's, each with the type that its handler takes. The ROM's have none.
    pub(super) fn operations(
        &self,
        firmware: &Firmware,
    ) -> impl Iterator<Item = (Option<TypeId>, usize)> {
        let bodies = self.handlers(firmware).map(|it| (Some(it.kind), it.entry));
        [(None, 0)]
            .into_iter()
            .chain(bodies)
            .flat_map(|(kind, entry)| {
                let mut code = firmware.processor_code.iter().skip(entry);
                let length = code.position(|op| {
                    matches!(op.action, ProcessorAction::End | ProcessorAction::RanOff)
                });
                (entry..entry + length.map_or(0, |it| it + 1)).map(move |at| (kind, at))
            })
    }

    fn statements(&self, firmware: &Firmware) -> impl Iterator<Item = usize> {
        self.cell_handlers
            .iter()
            .flat_map(|&index| body(firmware, firmware.cell_handlers[index].entry))
    }

    pub(super) fn grids(&self, firmware: &Firmware) -> impl Iterator<Item = Grid> {
        let of_processor = self.operations(firmware).filter_map(|(_, at)| {
            match firmware.processor_code[at].action {
                ProcessorAction::Send { grid, .. } | ProcessorAction::Wait(Some(grid)) => {
                    Some(grid)
                }
                _ => None,
            }
        });
        of_processor.chain(self.statements(firmware).filter_map(|at| {
            match &firmware.cell_code[at].action {
                CellAction::Send(send) => Some(send.grid),
                CellAction::Wait(grid) => *grid,
                _ => None,
            }
        }))
    }
}

/// The statements of a cell's handler.
pub(super) fn body(firmware: &Firmware, entry: usize) -> RangeInclusive<usize> {
    let length = firmware.cell_code[entry..]
        .iter()
        .position(|it| matches!(it.action, CellAction::End));
    entry..=entry + length.unwrap_or(0)
}

pub(super) fn as_constant(firmware: &Firmware, operand: Operand) -> Option<&[char]> {
    match operand {
        Operand::Constant(constant) => Some(&firmware.constants[constant.0 as usize]),
        Operand::Register(_) | Operand::FirstCell(..) | Operand::Computed(_) => None,
    }
}

/// The right side of a plain assignment.
pub(super) fn copied(action: &ProcessorAction) -> Option<Operand> {
    match action {
        ProcessorAction::Assign {
            place: Place::Replace,
            function: Function::Value,
            arguments,
            ..
        } => Some(arguments[0]),
        _ => None,
    }
}
