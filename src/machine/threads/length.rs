//! How long a batch lasts.

use std::time::Instant;

/// Work between two looks at the clock, in the units of `Output::work`.
const WORK_BETWEEN_CLOCKS: u64 = 40_000;

/// When a batch ends at the latest.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) enum Length {
    /// So many instants with work, or epochs.
    Rounds(u64),
    Until(Instant),
}

impl Length {
    /// Given the rounds and the work of the batch so far. `clocked` is its own memory, from 0.
    #[inline]
    pub(in crate::machine) fn is_over(self, rounds: u64, work: u64, clocked: &mut u64) -> bool {
        match self {
            Self::Rounds(most) => rounds >= most,
            Self::Until(_) if work + 20 * rounds < *clocked + WORK_BETWEEN_CLOCKS => false,
            Self::Until(end) => {
                *clocked = work + 20 * rounds;
                Instant::now() >= end
            }
        }
    }
}
