//! Which of the processor's registers may yet be read, at each of its pauses.

use std::collections::{BTreeMap, BTreeSet};

use super::reach::Reach;
use crate::firmware::accesses::{operands, register_of, tested, written};
use crate::firmware::processor_code::{ProcessorAction, RayName, RegisterId};
use crate::firmware::tables::Firmware;

type Registers = BTreeSet<u32>;

/// Those that `kept_at` leaves out die at its labels, and the `transient` ones at every pause.
pub(super) fn live(
    firmware: &Firmware,
    reach: &Reach,
    kept_at: &BTreeMap<usize, Vec<RegisterId>>,
    transient: &[RegisterId],
) -> BTreeMap<usize, Vec<RegisterId>> {
    let order = Vec::from_iter(reach.operations(firmware).map(|(_, at)| at));
    let is_named = |name: &String| {
        !name.is_empty()
            && reach.constants.iter().any(|it| {
                name.chars()
                    .eq(firmware.constants[it.0 as usize].iter().copied())
            })
    };
    let nameable = Registers::from_iter(
        (0..)
            .zip(&firmware.registers)
            .filter(|it| is_named(it.1))
            .map(|it| it.0),
    );
    let mut before = vec![Registers::new(); firmware.processor_code.len() + 1];
    let mut pauses = BTreeMap::new();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        let mut by_handlers = Registers::new();
        for handler in reach.handlers(firmware) {
            let fields = RegisterId::VALUE.0
                ..RegisterId::VALUE.0 + firmware.fields(handler.kind).len() as u32;
            let tested = handler
                .guards
                .iter()
                .flat_map(|it| tested(firmware, it))
                .filter_map(|it| Some(register_of(it)?.0));
            by_handlers.extend(
                tested
                    .chain(before[handler.entry].iter().copied())
                    .filter(|it| !fields.contains(it)),
            );
        }
        let at_labels = Registers::from_iter(
            firmware
                .labels
                .values()
                .flat_map(|&at| &before[at])
                .copied(),
        );
        for &at in order.iter().rev() {
            let action = &firmware.processor_code[at].action;
            let mut live = match *action {
                ProcessorAction::Jump(target) => before[target].clone(),
                ProcessorAction::Branch(_, otherwise) => &before[at + 1] | &before[otherwise],
                ProcessorAction::Goto(_) => &before[at + 1] | &at_labels,
                ProcessorAction::SetmodeSmau => &before[at + 1] | &by_handlers,
                ProcessorAction::End => by_handlers.clone(),
                ProcessorAction::Stop
                | ProcessorAction::RanOff
                | ProcessorAction::Abort(..)
                | ProcessorAction::Fault(_) => Registers::new(),
                _ => before[at + 1].clone(),
            };
            live.retain(|&it| written(action) != Some(RegisterId(it)));
            let read = Vec::from_iter(
                operands(firmware, action)
                    .into_iter()
                    .filter_map(|it| Some(register_of(it)?.0)),
            );
            // After a wait for a head, the operation starts again.
            let starts_again = matches!(
                action,
                ProcessorAction::ReadNext { .. } | ProcessorAction::WriteNext { .. }
            );
            live.extend(read.iter().filter(|_| starts_again));
            if starts_again || pauses_in(action) {
                let kept = live
                    .iter()
                    .copied()
                    .map(RegisterId)
                    .filter(|it| !transient.contains(it));
                pauses.insert(at, kept.collect());
            }
            live.extend(read);
            if let ProcessorAction::Load {
                ray: RayName::Held(_),
                ..
            } = action
            {
                live.extend(&nameable);
            }
            live.retain(|&it| {
                kept_at
                    .get(&at)
                    .is_none_or(|kept| kept.contains(&RegisterId(it)))
            });
            has_grown |= live != before[at];
            before[at] = live;
        }
    }
    pauses
}

fn pauses_in(action: &ProcessorAction) -> bool {
    matches!(
        action,
        ProcessorAction::Wait(_)
            | ProcessorAction::Load { .. }
            | ProcessorAction::Store { .. }
            | ProcessorAction::SetmodeSmau
    )
}
