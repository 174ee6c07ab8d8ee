//! One instant of one block: its four stages, and the search for conflicts in each.

use std::mem;

use super::pass::{Pass, Scalar};
use crate::firmware::specialised::Specialised;
use crate::firmware::tables::Firmware;
use crate::machine::block::{Place, Queue, Queued, Sparse};
use crate::machine::events::Watch;
use crate::machine::kernel::output::Output;
use crate::machine::wheel::{Bucket, Buckets};

/// The cost of a message, in the units of `Output::work`.
const WORK: u64 = 8;

const REAL_STAGES: u8 = 0b0011;
const SHADOW_STAGES: u8 = 0b1100;

impl Scalar {
    /// Runs all that is due `now`.
    #[inline(always)]
    pub(in crate::machine) fn step(
        &mut self,
        (place, sparse, occupied): (&Place, &mut Sparse, &mut Buckets),
        now: u64,
        (firmware, code, watch): (&Firmware, &Specialised, Option<&Watch>),
        output: &mut Output,
    ) {
        let mut queue = self.spare.take().unwrap_or_default();
        mem::swap(&mut queue, &mut sparse.queues[Bucket::of(now).index()]);
        output.work += WORK * queue.messages.len() as u64;
        let mut pass = Pass {
            watch: watch.filter(|it| it.sees(place.ray, place.before + 1..=place.end())),
            may_clash: false,
            first_fault: output.faults.len(),
            place,
            sparse,
            occupied,
            output,
            scratch: self,
            firmware,
            now,
        };
        if queue.stages & REAL_STAGES != 0 && queue.stages & SHADOW_STAGES != 0 {
            pass.look_for_clashes(&queue.messages);
        }
        let mut stages = queue.stages;
        while stages != 0 {
            pass.run_stage(stages.trailing_zeros(), &queue, code);
            stages &= stages - 1;
        }
        queue.clear();
        mem::swap(&mut queue, &mut sparse.queues[Bucket::of(now).index()]);
        self.spare = Some(queue);
    }
}

impl Pass<'_> {
    #[inline(always)]
    fn run_stage(&mut self, stage: u32, queue: &Queue, code: &Specialised) {
        let messages = || {
            queue
                .messages
                .iter()
                .filter(move |it| it.group.stage() == stage)
        };
        if stage.is_multiple_of(2) {
            return messages().for_each(|reminder| self.resume(reminder, queue));
        }
        if queue.messages.len() > 1 && self.any_meet(messages()) {
            return self.run_to_conflict(messages().copied().collect(), queue);
        }
        let is_plain = self.watch.is_some() || self.may_clash;
        let has_waited = self.sparse.has_waited();
        let mut delivered = 0;
        for message in messages() {
            delivered += 1;
            if is_plain
                || has_waited
                    && self
                        .sparse
                        .is_waiting(message.cell, message.group.channel())
            {
                self.take_plainly(message, queue);
            } else {
                self.take_quickly(message, queue, code);
            }
        }
        self.output.delivered += delivered;
    }

    /// Finds out whether both nodes of some cell act, with handlers that may write one register.
    fn look_for_clashes(&mut self, messages: &[Queued]) {
        let mut writes = [0; 2];
        for message in messages {
            writes[message.group.channel() as usize] |= message.group.writes(self.firmware);
        }
        // A node that resumes and takes a message counts too, which costs only time.
        if writes[0] & writes[1] != 0 && self.any_meet(messages.iter()) {
            self.scratch.written.clear();
            self.may_clash = true;
        }
    }

    #[inline(always)]
    fn any_meet<'m>(&mut self, mut messages: impl Iterator<Item = &'m Queued>) -> bool {
        let Scalar { seen, serial, .. } = self.scratch;
        if seen.len() < self.place.cells as usize {
            seen.resize(self.place.cells as usize, 0);
        }
        *serial += 1;
        messages.any(|message| mem::replace(&mut seen[message.cell as usize], *serial) == *serial)
    }
}
