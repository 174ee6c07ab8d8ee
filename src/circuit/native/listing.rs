//! Instructions whose registers have been chosen.

use super::body::{Operator, Place, Register};

#[derive(Debug, Clone, Copy)]
pub(super) enum Instruction {
    Load(Register, Place),
    Store(Place, Register),
    /// The target and the operands. A shift has only the first.
    Binary(Operator, Register, Register, Place),
    /// The table's operands from last to first. The target is one of them.
    Ternary(u8, Register, Register, Place),
}

/// The instructions of a loop's body.
#[derive(Debug)]
pub(super) struct Listing {
    pub(super) instructions: Vec<Instruction>,
    /// The vectors that it uses in the frame's fixed part.
    pub(super) fixed: u32,
}

impl Listing {
    /// Roughly its time, on a core that does four gates, two loads or one store in a cycle.
    pub(super) fn cost(&self) -> usize {
        let cost = |instruction: &Instruction| match *instruction {
            Instruction::Store(..) => 4,
            Instruction::Load(_, place) => 1 + usize::from(!matches!(place, Place::Register(_))),
            Instruction::Binary(.., place) | Instruction::Ternary(.., place) => {
                2 + usize::from(!matches!(place, Place::Register(_)))
            }
        };
        self.instructions.iter().map(cost).sum()
    }
}
