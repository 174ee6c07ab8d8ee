//! Decides whether the next stretch is solo or a team's, by measuring both.
//!
//! No rule of thumb can know what else the cores are doing. So the governor keeps to the faster
//! way, and tries the other for a short stretch now and then: ever more rarely while that loses.

use std::time::Duration;

const STRETCH: Duration = Duration::from_millis(4);
const TRIAL: Duration = Duration::from_millis(1);

/// An instant with less work than this, in the units of `Desk::work`, is not worth sharing.
const LEAST_SHARED_WORK: u64 = 200;
/// The most stretches between two trials.
const LONGEST_REST: u32 = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Plan {
    Solo,
    Team,
}

#[derive(Debug, Clone)]
pub(in crate::machine) struct Governor {
    favourite: Plan,
    /// The favourite's work a nanosecond, in its last stretch.
    rate: f64,
    is_dense: bool,
    /// Stretches from one trial to the next, and those that are left.
    rest: u32,
    until_trial: u32,
    /// Whether the last stretch was of the other kind, and so left the caches cold.
    is_cold: bool,
}

impl Default for Governor {
    fn default() -> Self {
        Self {
            favourite: Plan::Solo,
            rate: 0.0,
            is_dense: false,
            rest: 1,
            until_trial: 1,
            is_cold: true,
        }
    }
}

impl Governor {
    pub(in crate::machine) fn plan(&self) -> (Plan, Duration) {
        match (self.favourite, self.until_trial) {
            _ if !self.is_dense => (Plan::Solo, TRIAL),
            (Plan::Solo, 0) => (Plan::Team, TRIAL),
            (Plan::Team, 0) => (Plan::Solo, TRIAL),
            (favourite, _) if self.is_cold => (favourite, TRIAL),
            (favourite, _) => (favourite, STRETCH),
        }
    }

    /// Takes note of a stretch that was run as `plan`.
    pub(in crate::machine) fn note(
        &mut self,
        plan: Plan,
        (work, instants): (u64, u64),
        took: Duration,
    ) {
        let rate = work as f64 / took.as_nanos().max(1) as f64;
        self.is_dense = work >= LEAST_SHARED_WORK * instants;
        self.is_cold = plan != self.favourite;
        if !self.is_dense && self.favourite == Plan::Team {
            *self = Self::default();
        } else if plan == self.favourite {
            // A team that suddenly slows has probably lost a core.
            let has_slowed = plan == Plan::Team && rate < 0.6 * self.rate;
            self.until_trial = if has_slowed {
                0
            } else {
                self.until_trial.saturating_sub(1)
            };
            self.rate = rate;
        } else {
            let margin = if plan == Plan::Team { 1.05 } else { 1.0 };
            if rate > margin * self.rate {
                (self.favourite, self.rate, self.rest, self.is_cold) = (plan, rate, 1, false);
            }
            // A trial that overran was held up, and costs that much more to repeat.
            let overrun = (took.as_nanos() / STRETCH.as_nanos()).min(16) as u32;
            self.rest = (self.rest * 2 + 8 * overrun).min(LONGEST_REST);
            self.until_trial = self.rest;
        }
    }
}
