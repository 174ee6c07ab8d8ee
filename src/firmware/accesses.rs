//! What each operation of the processor reads and writes.

use super::processor_code::{Operand, Place, ProcessorAction, RayName, RegisterId, SentType};
use super::tables::{Firmware, Guard};

/// The register that the operation writes.
pub(crate) fn written(action: &ProcessorAction) -> Option<RegisterId> {
    match *action {
        ProcessorAction::Assign { to, .. }
        | ProcessorAction::Load { to, .. }
        | ProcessorAction::ReadNext { to, .. } => Some(to),
        _ => None,
    }
}

/// All that it reads, but for the ray that an `Abort` quotes. A name in `@` counts as its register.
pub(crate) fn operands(firmware: &Firmware, action: &ProcessorAction) -> Vec<Operand> {
    let (mut operands, ray) = match *action {
        ProcessorAction::Assign {
            to,
            place,
            ref arguments,
            ..
        } => {
            let old = match place {
                Place::Replace => Vec::new(),
                Place::Append => vec![Operand::Register(to)],
                Place::At(place) => vec![Operand::Register(to), place],
            };
            ([&old[..], arguments].concat(), None)
        }
        ProcessorAction::Branch(ref guard, _) => (tested(firmware, guard), None),
        ProcessorAction::Load { ray, .. } | ProcessorAction::ReadNext { ray, .. } => {
            (Vec::new(), Some(ray))
        }
        ProcessorAction::Store { ray, value, .. }
        | ProcessorAction::WriteNext { ray, value }
        | ProcessorAction::SetFirstCell { ray, value, .. } => (vec![value], Some(ray)),
        ProcessorAction::Send {
            to,
            kind: SentType::Held(kind),
            ref fields,
            ..
        } => ([&[kind], &fields[..]].concat(), to),
        ProcessorAction::Send {
            to,
            kind: SentType::Fixed(_),
            ref fields,
            ..
        } => (fields.clone(), to),
        ProcessorAction::Goto(label) => (vec![label], None),
        ProcessorAction::Wait(_)
        | ProcessorAction::Jump(_)
        | ProcessorAction::SetmodeSmau
        | ProcessorAction::SetmodeSi
        | ProcessorAction::Fetched
        | ProcessorAction::Abort(..)
        | ProcessorAction::Fault(_)
        | ProcessorAction::Stop
        | ProcessorAction::RanOff
        | ProcessorAction::End => (Vec::new(), None),
    };
    if let Some(RayName::Held(register)) = ray {
        operands.push(Operand::Register(register));
    }
    operands
}

/// All that a guard reads, without the temporaries of its own expressions.
pub(crate) fn tested(firmware: &Firmware, guard: &Guard<Operand>) -> Vec<Operand> {
    let reads = |&subject| {
        let Operand::Computed(id) = subject else {
            return vec![subject];
        };
        let (mut reads, mut own) = (Vec::new(), Vec::new());
        for op in &firmware.computations[id.0 as usize].code {
            reads.extend(
                operands(firmware, &op.action)
                    .into_iter()
                    .filter(|it| !own.contains(it)),
            );
            own.extend(written(&op.action).map(Operand::Register));
        }
        reads
    };
    guard.subjects().into_iter().flat_map(reads).collect()
}

/// The register that an operand is, or that names its ray.
pub(crate) fn register_of(operand: Operand) -> Option<RegisterId> {
    match operand {
        Operand::Register(register) | Operand::FirstCell(RayName::Held(register), _) => {
            Some(register)
        }
        Operand::Computed(_) | Operand::Constant(_) | Operand::FirstCell(RayName::Fixed(_), _) => {
            None
        }
    }
}
