//! Which of the compiler's nameless registers the processor still needs. Only those are stored.

use std::collections::HashSet;

use crate::firmware::accesses::{operands, register_of, written};
use crate::firmware::processor_code::{ProcessorAction, RayName, RegisterId};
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
            _ if written(action) == Some(register) => {}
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

fn reads(firmware: &Firmware, action: &ProcessorAction, register: RegisterId) -> bool {
    let mut read = operands(firmware, action).into_iter().map(register_of);
    read.any(|it| it == Some(register))
        || matches!(*action, ProcessorAction::Abort(_, Some(RayName::Held(it))) if it == register)
}
