//! Which of the compiler's nameless registers the processor still needs. Only those are stored.

use std::collections::HashSet;

use crate::firmware::processor_code::{
    Operand, Place, ProcessorAction, RayName, RegisterId, SentType,
};
use crate::firmware::tables::Firmware;

/// Whether some way from the operation `from` reads the register before it replaces it. No such
/// register is kept across a `goto` or a change of mode.
pub(crate) fn is_live(firmware: &Firmware, register: RegisterId, from: usize) -> bool {
    let (mut ahead, mut seen) = (vec![from], HashSet::new());
    while let Some(at) = ahead.pop() {
        let action = &firmware.processor_code[at].action;
        match action {
            _ if !seen.insert(at) => {}
            _ if reads(firmware, action, register) => return true,
            _ if result_of(action) == Some(register) => {}
            ProcessorAction::Branch(_, otherwise) => ahead.extend([at + 1, *otherwise]),
            ProcessorAction::Jump(target) => ahead.push(*target),
            ProcessorAction::Goto(_)
            | ProcessorAction::SetmodeSmau
            | ProcessorAction::Abort(..)
            | ProcessorAction::Fault(_)
            | ProcessorAction::Stop
            | ProcessorAction::RanOff
            | ProcessorAction::End => {}
            _ => ahead.push(at + 1),
        }
    }
    false
}

/// The register that the operation writes.
pub(crate) fn result_of(action: &ProcessorAction) -> Option<RegisterId> {
    match *action {
        ProcessorAction::Assign { to, .. }
        | ProcessorAction::Load { to, .. }
        | ProcessorAction::ReadNext { to, .. } => Some(to),
        _ => None,
    }
}

fn reads(firmware: &Firmware, action: &ProcessorAction, register: RegisterId) -> bool {
    let names = |ray: &RayName| *ray == RayName::Held(register);
    let uses = |operand: &Operand| match operand {
        Operand::Constant(_) => false,
        Operand::Register(read) => *read == register,
        Operand::FirstCell(ray, _) => names(ray),
        Operand::Computed(id) => {
            let code = &firmware.computations[id.0 as usize].code;
            let writes = code
                .iter()
                .any(|it| result_of(&it.action) == Some(register));
            !writes && code.iter().any(|it| reads(firmware, &it.action, register))
        }
    };
    match action {
        ProcessorAction::Assign {
            to,
            place,
            arguments,
            ..
        } => {
            let updates = *to == register && !matches!(place, Place::Replace);
            updates || matches!(place, Place::At(it) if uses(it)) || arguments.iter().any(uses)
        }
        ProcessorAction::Load { ray, .. } | ProcessorAction::ReadNext { ray, .. } => names(ray),
        ProcessorAction::Store { ray, value, .. }
        | ProcessorAction::SetFirstCell { ray, value, .. }
        | ProcessorAction::WriteNext { ray, value } => names(ray) || uses(value),
        ProcessorAction::Send {
            to, kind, fields, ..
        } => {
            let computes_type = matches!(kind, SentType::Held(it) if uses(it));
            computes_type || to.iter().any(names) || fields.iter().any(uses)
        }
        ProcessorAction::Branch(guard, _) => guard.subjects().into_iter().any(uses),
        ProcessorAction::Goto(label) => uses(label),
        ProcessorAction::Abort(_, ray) => ray.iter().any(names),
        ProcessorAction::Wait(_)
        | ProcessorAction::Jump(_)
        | ProcessorAction::SetmodeSmau
        | ProcessorAction::SetmodeSi
        | ProcessorAction::Fetched
        | ProcessorAction::Fault(_)
        | ProcessorAction::Stop
        | ProcessorAction::RanOff
        | ProcessorAction::End => false,
    }
}
