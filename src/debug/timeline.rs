//! A run that can go both ways. It is deterministic, so going back is running on from a snapshot.

use super::GoOn;
use super::point::Point;
use super::snapshots::Snapshots;
use crate::machine::{Machine, Watch};

/// Events are recorded for this many cells of a ray, which bounds what one instant can leave.
pub(super) const MOST_WATCHED: u64 = 1 << 18;
/// The work between two calls back.
const WORK_AT_A_TIME: u64 = 1 << 16;

/// What to take note of in an instant.
#[derive(Debug, Clone, Default)]
pub(super) struct Probe {
    pub(super) watch: Option<Watch>,
    pub(super) operations: bool,
    is_whole: bool,
}

#[derive(Debug)]
pub(super) struct Timeline {
    pub(super) now: Point,
    snapshots: Snapshots,
    /// The work at which `go_on` was last asked.
    asked_at: u64,
}

impl Timeline {
    pub(super) fn new(machine: Machine) -> Self {
        let now = Point::start(machine);
        Self {
            snapshots: Snapshots::new(&now),
            now,
            asked_at: 0,
        }
    }

    /// Applies to the instants from now on, until a rewind.
    pub(super) fn set_probe(&mut self, probe: &Probe) {
        let machine = &mut self.now.machine;
        let is_driver = machine.program().layout().is_none();
        machine.watch(probe.watch.clone());
        machine.note_operations(probe.operations || is_driver);
        self.now.is_recorded = probe.is_whole;
    }

    /// Runs an instant, and gives `false` if that is to be the last for now.
    pub(super) fn advance(&mut self, go_on: GoOn<'_>) -> bool {
        self.now.advance();
        self.snapshots.offer(&self.now);
        if self.now.work().abs_diff(self.asked_at) < WORK_AT_A_TIME {
            return true;
        }
        self.asked_at = self.now.work();
        go_on(&self.now.machine.progress())
    }

    /// Goes back to a point that `is_early` accepts, or to the start.
    pub(super) fn rewind(&mut self, is_early: impl Fn(&Point) -> bool) {
        self.now = self.snapshots.restore(is_early);
    }

    /// Runs, with no probe, while `is_short` says so. `false` if that is interrupted.
    pub(super) fn replay(&mut self, is_short: impl Fn(&Point) -> bool, go_on: GoOn<'_>) -> bool {
        while self.now.report.is_none() && is_short(&self.now) {
            if !self.advance(go_on) {
                return false;
            }
        }
        true
    }

    /// Goes back to just after the instant with this number, with its events recorded.
    pub(super) fn back_to(&mut self, tick: u64, go_on: GoOn<'_>) -> bool {
        self.rewind(|point| point.tick < tick);
        let is_there = self.replay(|point| point.tick + 1 < tick, go_on);
        if is_there && tick > 0 {
            self.set_probe(&Probe::whole());
            self.now.advance();
        }
        is_there
    }

    /// Runs the present instant again if its events were not recorded.
    pub(super) fn recall_events(&mut self, go_on: GoOn<'_>) -> bool {
        self.now.is_recorded || self.now.is_idle() || self.back_to(self.now.tick, go_on)
    }
}

impl Probe {
    pub(super) fn whole() -> Self {
        let (rays, cells) = (None, 1..=MOST_WATCHED);
        Self {
            watch: Some(Watch { rays, cells }),
            operations: true,
            is_whole: true,
        }
    }

    /// Widens it to take in `other`.
    pub(super) fn include(&mut self, other: Watch) {
        self.watch = Some(match self.watch.take() {
            None => other,
            Some(Watch { rays, cells }) => Watch {
                rays: rays.zip(other.rays).map(|(a, b)| &a | &b),
                cells: *cells.start().min(other.cells.start())
                    ..=*cells.end().max(other.cells.end()),
            },
        });
    }
}
