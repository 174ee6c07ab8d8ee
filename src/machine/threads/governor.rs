//! Decides whether the next batch is solo or a team's, by measuring both.
//!
//! No rule of thumb can know what else the cores are doing. So the governor keeps to the faster
//! way, and tries the other whenever it can afford to: lost trials may cost a small part of the run.

use std::time::Duration;

/// A batch lasts this part of the run so far, within these bounds in seconds.
const BATCH: (f64, [f64; 2]) = (0.1, [0.0005, 0.016]);
/// Likewise each half of a trial. The better half counts, as the first wakes threads and fills caches.
const TRIAL: (f64, [f64; 2]) = (0.03, [0.0003, 0.004]);
/// The part of the run that may be lost to trials: at first, and once a team has done well.
const ALLOWANCE: [f64; 2] = [0.03, 0.1];
/// A lead at which the other plan is not tried.
const CLEAR_LEAD: f64 = 1.25;
/// An instant with less work than this, in the units of `Output::work`, is not worth sharing.
const LEAST_SHARED_WORK: f64 = 900.0;
/// A team must be this much faster, as it takes more cores.
const MARGIN: f64 = 1.05;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::machine) enum Plan {
    #[default]
    Solo,
    Team,
}

#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Governor {
    favourite: Plan,
    /// By plan: the work a second, when it was last judged.
    rates: [f64; 2],
    /// The last batch, and its own rate.
    last: (Plan, f64),
    /// The work of an instant, in the last batch and at the last trial.
    density: f64,
    density_tried: f64,
    /// Seconds run, and seconds that trials may still lose.
    elapsed: f64,
    credit: f64,
    has_team_shone: bool,
    /// The batches of a trial that are still to run.
    halves: u8,
}

impl Governor {
    pub(in crate::machine) fn plan(&self) -> (Plan, Duration) {
        let (plan, (part, [least, most])) = match (self.halves, self.favourite) {
            (0, favourite) => (favourite, BATCH),
            (_, Plan::Solo) => (Plan::Team, TRIAL),
            (_, Plan::Team) => (Plan::Solo, TRIAL),
        };
        let seconds = (part * self.elapsed).clamp(least, most);
        (plan, Duration::from_secs_f64(seconds))
    }

    /// Takes note of the batch that was planned.
    pub(in crate::machine) fn note(&mut self, (work, instants): (u64, u64), took: Duration) {
        let ((plan, planned), seconds) = (self.plan(), took.as_secs_f64().max(1e-9));
        let margin = if plan == Plan::Team { MARGIN } else { 1.0 };
        let (rate, rival) = (
            work as f64 / seconds / margin,
            self.rates[1 - plan as usize],
        );
        self.density = work as f64 / instants.max(1) as f64;
        // One bad batch may be a hiccup of the host, and is forgiven.
        let judged = if plan == self.last.0 {
            rate.max(self.last.1)
        } else {
            rate
        };
        (self.rates[plan as usize], self.last) = (judged, (plan, rate));
        self.elapsed += seconds;
        self.has_team_shone |= plan == Plan::Team && rate > CLEAR_LEAD * rival;
        self.credit = (self.credit + self.allowance() * seconds).min(TRIAL.1[1]);
        if self.density < LEAST_SHARED_WORK {
            (self.favourite, self.halves, self.density_tried) = (Plan::Solo, 0, 0.0);
        } else if self.halves > 0 {
            self.halves -= 1;
            // A long stall is the host's doing, and no reason to give up for as much longer.
            self.credit -=
                seconds.min(2.0 * planned.as_secs_f64()) * (1.0 - rate / rival).max(0.25);
            if self.halves == 0 && judged > rival {
                self.favourite = plan;
            }
        } else if self.is_worth_a_trial(judged / rival) {
            (self.halves, self.density_tried) = (2, self.density);
        }
    }

    fn allowance(&self) -> f64 {
        ALLOWANCE[usize::from(self.has_team_shone && self.favourite == Plan::Solo)]
    }

    /// `lead` is the favourite's rate over the other plan's.
    fn is_worth_a_trial(&self, lead: f64) -> bool {
        match self.favourite {
            // More work in an instant is a new reason, but not at any price.
            Plan::Solo if self.density > 1.3 * self.density_tried => {
                self.credit > -self.allowance() * self.elapsed
            }
            Plan::Solo => self.credit > 0.0,
            Plan::Team => lead < 1.0 || lead < CLEAR_LEAD && self.credit >= TRIAL.1[1],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds that `work` takes, given each plan's work a nanosecond at each time.
    fn simulate(work: f64, speeds: impl Fn(f64) -> [f64; 2]) -> f64 {
        let (mut governor, mut done) = (Governor::default(), 0.0);
        while done < work {
            let (plan, length) = governor.plan();
            let more = speeds(governor.elapsed)[plan as usize] * length.as_nanos() as f64;
            governor.note((more as u64, more as u64 / 2000), length);
            done += more;
        }
        governor.elapsed
    }

    #[test]
    fn it_comes_close_to_the_better_plan_also_when_that_changes() {
        assert!(simulate(2e9, |_| [1.0, 2.0]) < 1.05);
        assert!(simulate(1e9, |_| [1.0, 0.01]) < 1.05);
        let loses_a_core = |time| [1.0, if time < 0.5 { 2.0 } else { 0.01 }];
        assert!(simulate(1.5e9, loses_a_core) < 1.12);
        let gains_one = |time| [1.0, if time < 0.5 { 0.01 } else { 2.0 }];
        assert!(simulate(5.5e9, gains_one) < 3.3);
    }
}
