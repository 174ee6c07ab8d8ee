//! The instants at which a run must be started, for every phase of the grids to be covered.

use crate::firmware::processor_code::{ProcessorAction, RayName};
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
    let mut finest = MOMENT;
    // The ways still to follow: where each is, whether it has sent, and the heads that it has used.
    let mut ways = vec![(0, false, Vec::new())];
    for _ in 0..2 * firmware.processor_code.len() {
        let Some((at, mut has_sent, mut heads)) = ways.pop() else {
            return Some(finest);
        };
        let mut next = Some(at + 1);
        match firmware.processor_code.get(at)?.action {
            ProcessorAction::Send { grid, .. } => {
                (finest, has_sent) = (finest.min(spacing(grid)), true)
            }
            ProcessorAction::Wait(Some(grid)) => (finest, next) = (finest.min(spacing(grid)), None),
            ProcessorAction::Wait(None) if has_sent => next = None,
            ProcessorAction::SetmodeSmau | ProcessorAction::Stop => next = None,
            // These would race with the messages, at instants that lie on no grid.
            ProcessorAction::Load { .. } | ProcessorAction::Store { .. } if has_sent => {
                return None;
            }
            // A head that is used again may take some instants.
            ProcessorAction::ReadNext {
                ray: RayName::Fixed(ray),
                ..
            } if !heads.contains(&ray) => heads.push(ray),
            ProcessorAction::ReadNext { .. } | ProcessorAction::WriteNext { .. } => return None,
            ProcessorAction::Goto(_) | ProcessorAction::RanOff => return None,
            ProcessorAction::Branch(_, otherwise) => {
                ways.push((otherwise, has_sent, heads.clone()))
            }
            ProcessorAction::Jump(target) => next = Some(target),
            _ => {}
        }
        ways.extend(next.map(|at| (at, has_sent, heads)));
    }
    None
}

fn spacing(grid: Grid) -> u64 {
    grid.after(0)
}
