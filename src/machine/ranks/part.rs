//! One rank's part of a superstep, which it runs alone.

use std::mem;
use std::ops::Range;
use std::time::Instant;

use super::protocol::{Standing, Status};
use super::reach::Stirred;
use super::survey::Segment;
use super::undo::Before;
use crate::machine::state::Machine;
use crate::machine::threads::Platform;
use crate::run::ErrorKind;

impl Machine {
    /// Runs these instants on the cells and ghost zones that it has, and drops the zones. `grasped`
    /// is what the processor may touch. The superstep is spoiled if `goes_on` says no.
    pub(super) fn run_part(
        &mut self,
        (instants, grasped): (Range<u64>, Vec<Segment>),
        platform: &mut impl Platform,
        mut goes_on: impl FnMut(&Self) -> bool,
    ) -> (Status, Before) {
        let (began, first) = (Instant::now(), self.standing());
        let sources = self.survey().busy.into_iter().chain(grasped);
        let stirred = Stirred::new(sources, instants.end - instants.start, &self.rules.geometry);
        let before = Before::new(self, &stirred);
        let pause = mem::replace(&mut self.pause, instants.start - 1);
        let stride = match self.has_ghost_zones() {
            true => self.rules.geometry.instants,
            false => instants.end - instants.start,
        };
        let mut is_calm = true;
        self.is_part = true;
        while is_calm && self.next_due() < instants.end {
            if self.next_due() > self.pause {
                let start = self.next_due() - (self.next_due() - instants.start) % stride;
                (self.now, self.pause) = (start - 1, instants.end.min(start + stride) - 1);
                self.narrow_ghost_zones(instants.end - start);
            }
            self.guarded(|machine| machine.run_batch(platform));
            is_calm = self.report.is_none()
                && self.stopped.is_some() == first.has_stopped
                && self.fault.is_some() == first.has_aborted
                && (self.next_due() >= instants.end || goes_on(self));
        }
        (self.is_part, self.pause, self.now) = (false, pause, instants.end - 1);
        if self.panic().is_none() {
            self.drop_ghost_zones();
        }
        let last = self.standing();
        let status = Status {
            is_calm,
            delivered: last.delivered - first.delivered,
            new_cells: first.spare_cells - last.spare_cells,
            survey: self.survey(),
            seconds: began.elapsed().as_secs_f64(),
        };
        (status, before)
    }

    pub(super) fn standing(&self) -> Standing {
        Standing {
            rays: self.processor.rays.list.len(),
            delivered: self.lead.output.delivered,
            spare_cells: self.spare_cells.saturating_sub(self.lead.new_cells),
            has_stopped: self.stopped.is_some(),
            has_aborted: self.fault.is_some(),
        }
    }

    /// What a worker's panic has said. Blocks may be missing after one, so it cannot be undone.
    pub(super) fn panic(&self) -> Option<&str> {
        let fault = self.fault.as_ref().map(|it| &it.0);
        fault.and_then(|it| (it.kind == ErrorKind::Internal).then_some(&*it.why))
    }
}
