//! A batch: the few milliseconds of a run between two calls back, alone or with a team.

use std::mem;
use std::time::{Duration, Instant};

use super::epoch::{Ends, select};
use super::recut::Recut;
use super::state::Machine;
use super::threads::{Epochs, Instants, Length, Plan, Platform};
use super::wheel::CYCLE;
use super::worker::Worker;
use crate::run::{Kernel, Sharing};

/// How long one thread runs between two calls back.
const SOLO_BATCH: Duration = Duration::from_millis(5);
/// The instants or epochs between two partitions where sharing is forced.
const FORCED_BATCH: u64 = 1024;
/// A team that runs instants hands the blocks back this often, so that they can be arranged: where
/// sharing is forced, and where it is measured.
const ARRANGED_EVERY: [u64; 2] = [2 * CYCLE, 128 * CYCLE];
/// After abandoned epochs in a row, up to 2 to this power epochs are run an instant at a time.
const MOST_BACKOFF: u32 = 8;

impl Machine {
    pub(super) fn run_batch(&mut self, platform: &mut impl Platform) {
        let mut run = |machine: &mut Self, plan, length| machine.run_as(platform, plan, length);
        match self.config.forced.sharing {
            _ if self.threads == 1 => drop(run(
                self,
                Plan::Solo,
                Length::Until(Instant::now() + SOLO_BATCH),
            )),
            Sharing::Measured => {
                let (plan, duration) = self.governor.plan();
                let (start, work) = (Instant::now(), self.lead.output.work);
                let rounds = run(self, plan, Length::Until(start + duration));
                self.governor
                    .note((self.lead.output.work - work, rounds), start.elapsed());
            }
            Sharing::Always => drop(run(self, Plan::Team, Length::Rounds(FORCED_BATCH))),
            Sharing::Alternating(rounds) => {
                run(self, Plan::Solo, Length::Rounds(rounds.into()));
                run(self, Plan::Team, Length::Rounds(rounds.into()));
            }
        }
    }

    /// For loom: runs a batch of at most so many instants or epochs, on all threads or on this one.
    /// `false` once the run is over.
    #[doc(hidden)]
    pub fn run_rounds(&mut self, platform: &mut impl Platform, shares: bool, rounds: u64) -> bool {
        let plan = if shares { Plan::Team } else { Plan::Solo };
        self.run_as(platform, plan, Length::Rounds(rounds));
        self.next_instant().is_some()
    }

    /// Gives the count of instants and epochs run.
    fn run_as(&mut self, platform: &mut impl Platform, plan: Plan, length: Length) -> u64 {
        let (work, mut rounds, mut clocked) = (self.lead.output.work, 0, 0);
        let is_forced_team = plan == Plan::Team && matches!(length, Length::Rounds(_));
        while let Some(next) = self.next_instant() {
            if self.begin_cycle(next)
                && let Some(epochs) = self.run_epochs(platform, plan, length, next)
            {
                return rounds + epochs;
            }
            if rounds == 0 {
                let may_share = plan == Plan::Team && (is_forced_team || !self.tiling.has_blocks);
                if may_share && let Some(instants) = self.run_team(platform, length, next) {
                    return instants;
                }
                if self.threads > 1 && !self.tiling.has_blocks {
                    // The next partition goes by this batch alone.
                    self.lead
                        .blocks
                        .iter_mut()
                        .flatten()
                        .for_each(|block| block.load = 0);
                }
            }
            self.run_instant(next);
            rounds += 1;
            if is_forced_team || length.is_over(rounds, self.lead.output.work - work, &mut clocked)
            {
                break;
            }
        }
        rounds
    }

    /// Runs epochs from `start` on, which begins a cycle, if there is anything to tile.
    fn run_epochs(
        &mut self,
        platform: &mut impl Platform,
        plan: Plan,
        length: Length,
        start: u64,
    ) -> Option<u64> {
        self.tiling.has_blocks = false;
        let instants = self.rules.geometry.instants;
        let may_tile =
            self.lead.expects_crowds && self.rules.watch.is_none() && start >= self.tiling.resumes;
        let most_epochs = (self.deadline.min(self.pause) + 1 - start) / instants;
        (may_tile && most_epochs > 0).then_some(())?;
        // The host reads the counter's digits at every command.
        let spared = [self.processor.rays.counter, self.processor.accessed_ray()];
        let recut = Recut {
            worker: &mut self.lead,
            rules: &self.rules,
            now: start - 1,
            has_changed: false,
        };
        let tiled = Some(select(recut, &spared)).filter(|it| !it.is_empty())?;
        let mut rays = Vec::from_iter(tiled.iter().map(|&id| self.lead.own(id).place.ray));
        rays.dedup();
        self.hire(if plan == Plan::Team {
            self.threads - 1
        } else {
            0
        });
        let epochs = Epochs {
            lead: &mut self.lead,
            ends: Ends::new(&mut self.processor, self.spare_cells, rays),
            helpers: if plan == Plan::Team {
                &mut self.helpers
            } else {
                &mut Vec::new()
            },
            rules: &self.rules,
            tiled: &tiled,
            start,
            most_epochs,
            length,
        };
        let ran = epochs.run(platform);
        let (end, history) = (start + ran.epochs * instants, &mut self.tiling);
        (history.epochs, history.has_blocks) = (history.epochs + ran.epochs, true);
        if ran.epochs > 0 {
            (self.now, history.failures) = (end - 1, 0);
        }
        if ran.was_abandoned {
            history.resumes = end + (instants << history.failures.min(MOST_BACKOFF));
            (history.abandoned, history.failures) = (history.abandoned + 1, history.failures + 1);
        }
        if self.has_panicked() {
            self.conclude_instant();
            return Some(ran.epochs);
        }
        Some(ran.epochs).filter(|&epochs| epochs > 0)
    }

    /// Runs instants from `first_instant` on, if there is anything to share.
    fn run_team(
        &mut self,
        platform: &mut impl Platform,
        length: Length,
        first_instant: u64,
    ) -> Option<u64> {
        if self.is_midway() {
            return None;
        }
        self.hire(self.threads - 1);
        self.spare_cells -= mem::take(&mut self.lead.new_cells);
        let arranged = match (self.rules.kernel, length) {
            (Kernel::Scalar, _) => u64::MAX,
            (_, Length::Rounds(_)) => first_instant | (ARRANGED_EVERY[0] - 1),
            (_, Length::Until(_)) => first_instant | (ARRANGED_EVERY[1] - 1),
        };
        let batch = Instants {
            lead: &mut self.lead,
            processor: &mut self.processor,
            helpers: &mut self.helpers,
            rules: &self.rules,
            shares: &mut self.shares,
            first_instant,
            last_instant: self.deadline.min(self.pause).min(arranged),
            spare_cells: self.spare_cells,
            length,
        };
        let (now, instants) = batch.run(platform)?;
        self.now = now;
        if self.is_midway() && !self.has_panicked() {
            self.processor.step(now, &mut self.lead, &self.rules);
        }
        if !self.is_midway() || self.has_panicked() {
            self.conclude_instant();
        }
        Some(instants)
    }

    fn hire(&mut self, helpers: usize) {
        if self.helpers.len() < helpers {
            self.helpers
                .resize_with(helpers, || Worker::new(&self.rules));
        }
    }
}
