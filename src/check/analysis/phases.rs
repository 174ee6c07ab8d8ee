//! The instants at which a run must be started, for every phase of the grids to be covered.

use crate::firmware::processor_code::ProcessorAction;
use crate::firmware::symbol::{Grid, MOMENT};
use crate::firmware::tables::Firmware;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Phases {
    /// After this many instants all grids in use repeat.
    pub(crate) period: u64,
    /// Starts within one such stretch give the same run, from the ROM's first pause on.
    pub(crate) step: u64,
}

impl Phases {
    pub(super) fn new(firmware: &Firmware, coarsest: Option<Grid>) -> Self {
        Self {
            period: coarsest.map_or(0, spacing).max(MOMENT),
            step: first_alignment(firmware).unwrap_or(1),
        }
    }

    pub(crate) fn starts(self) -> impl Iterator<Item = u64> {
        (0..self.period).step_by(self.step as usize)
    }
}

/// The finest grid that the ROM uses until it first waits for a grid or a message. Until then it
/// spends only whole moments, so starts between the same two points of that grid end up alike.
/// `None` where that cannot be told.
fn first_alignment(firmware: &Firmware) -> Option<u64> {
    let (mut step, mut has_sent, mut at) = (MOMENT, false, 0);
    for _ in 0..firmware.processor_code.len() {
        let action = &firmware.processor_code.get(at)?.action;
        at += 1;
        match *action {
            ProcessorAction::Send { grid, .. } => {
                (step, has_sent) = (step.min(spacing(grid)), true)
            }
            ProcessorAction::Wait(Some(grid)) => return Some(step.min(spacing(grid))),
            ProcessorAction::Wait(None) if has_sent => return Some(step),
            ProcessorAction::SetmodeSmau | ProcessorAction::Stop => return Some(step),
            // These would race with the messages, at instants that lie on no grid.
            ProcessorAction::Load { .. } | ProcessorAction::Store { .. } if has_sent => {
                return None;
            }
            ProcessorAction::Goto(_) | ProcessorAction::RanOff => return None,
            ProcessorAction::Jump(target) => at = target,
            _ => {}
        }
    }
    None
}

fn spacing(grid: Grid) -> u64 {
    grid.after(0)
}
