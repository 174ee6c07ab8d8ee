//! The part of an epoch that is run an instant at a time: the processor, the ends of the tiled
//! rays, and all sparse work.

use super::border::Border;
use crate::firmware::processor_code::RayId;
use crate::machine::arrange::{hand_over, is_crowded, is_packable};
use crate::machine::block::Packed;
use crate::machine::message::BlockId;
use crate::machine::processor::Processor;
use crate::machine::recut::Recut;
use crate::machine::rules::Rules;
use crate::machine::wheel::NEVER;
use crate::machine::worker::Worker;

#[derive(Debug)]
pub(in crate::machine) struct Ends<'a> {
    processor: &'a mut Processor,
    /// The cells that the rays may gain before the limit is passed.
    spare_cells: u64,
    /// Those that have tiled blocks.
    rays: Vec<RayId>,
    /// While an epoch is open: the processor, the count of messages and the new cells before it.
    before: Option<(Processor, u64, u64)>,
}

impl<'a> Ends<'a> {
    pub(in crate::machine) fn new(
        processor: &'a mut Processor,
        spare_cells: u64,
        rays: Vec<RayId>,
    ) -> Self {
        Self {
            processor,
            spare_cells,
            rays,
            before: None,
        }
    }

    /// Runs the instants from `start` to before `end`. Each border is a block, one of its sides, and
    /// the ghost zone there. `false` if something happens that concerns the whole machine.
    pub(super) fn run(
        &mut self,
        worker: &mut Worker,
        borders: Vec<(BlockId, usize, Packed)>,
        (start, end): (u64, u64),
        rules: &Rules,
    ) -> bool {
        let mut recut = Recut {
            worker,
            rules,
            now: start - 1,
            has_changed: false,
        };
        for id in recut.worker.agenda.due(start).to_vec() {
            hand_over(&mut recut, id);
        }
        self.before = Some((
            self.processor.clone(),
            worker.output.delivered,
            worker.new_cells,
        ));
        worker.open_journal();
        let (firmware, had_failed) = (&*rules.firmware, worker.has_failed_to_merge);
        let borders = borders
            .into_iter()
            .map(|it| Border::open(worker, it, firmware));
        let borders = Vec::from_iter(borders);
        worker.renew_agenda();
        let (processor, mut now) = (&mut *self.processor, start - 1);
        let is_calm = loop {
            now = worker
                .agenda
                .occupied
                .next_due(now)
                .min(processor.next_due(now));
            if now >= end {
                break true;
            }
            worker.step(now, rules);
            processor.step(now, worker, rules);
            let is_eventful = !worker.output.faults.is_empty()
                || worker.new_cells > self.spare_cells
                || worker.has_failed_to_merge != had_failed
                || processor.resumes == now
                || processor.has_stopped() != rules.is_settling;
            if is_eventful {
                break false;
            }
        };
        for border in borders.into_iter().rev() {
            border.close(worker, is_calm, firmware);
        }
        worker.renew_agenda();
        is_calm && !self.has_moved_a_head()
    }

    /// The head of `.Next` may be anywhere on its ray, and no tile's ghost zone sees what it writes.
    fn has_moved_a_head(&self) -> bool {
        let place = |processor: &Processor, ray| processor.rays.get(ray).head.before;
        self.before.as_ref().is_some_and(|(old, ..)| {
            (self.rays.iter()).any(|&ray| place(old, ray) != place(self.processor, ray))
        })
    }

    /// Whether anything is due after the instant `now`.
    pub(super) fn is_busy(&self, worker: &Worker, now: u64) -> bool {
        !worker.agenda.occupied.is_empty() || self.processor.next_due(now) != NEVER
    }

    /// Whether a `.Register` access may run into a tiled block in the next epoch.
    pub(super) fn is_reaching_out(&self) -> bool {
        self.processor
            .accessed_ray()
            .is_some_and(|ray| self.rays.contains(&ray))
    }

    /// Whether some of its blocks would by now be better packed or tiled.
    pub(super) fn has_outgrown(&self, worker: &Worker, start: u64, rules: &Rules) -> bool {
        let mut busy = worker
            .agenda
            .due(start)
            .iter()
            .filter_map(|&id| worker.block(id));
        busy.any(|block| {
            let is_large = block.place.cells > 3 * rules.geometry.widest_zone();
            is_large
                && (block.is_packed()
                    || is_packable(block, start, rules) && is_crowded(block, 1, start, rules))
        })
    }

    /// Keeps the open epoch, or else goes back to its start.
    pub(super) fn close(&mut self, worker: &mut Worker, keeps: bool) {
        worker.close_journal(keeps);
        if let Some(before) = self.before.take().filter(|_| !keeps) {
            (*self.processor, worker.output.delivered, worker.new_cells) = before;
        }
    }
}
