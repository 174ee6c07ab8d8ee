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
        (firmware, watch): (&Firmware, Option<&Watch>),
        output: &mut Output,
    ) {
        let mut queue = self.spare.take().unwrap_or_default();
        mem::swap(&mut queue, &mut sparse.queues[Bucket::of(now).index()]);
        let messages = &queue.messages[..];
        output.work += WORK * messages.len() as u64;
        // Messages at different cells cannot affect each other, so their stages do not matter.
        // A stream is queued in the order in which it set off, so mostly a glance shows that.
        let is_stream = || {
            messages.is_sorted_by(|a, b| a.cell > b.cell)
                || messages.is_sorted_by(|a, b| a.cell < b.cell)
        };
        let is_simple = watch.is_none()
            && !sparse.has_waited()
            && (is_stream() || !self.any_meet(messages.iter(), place))
            && self.memo.agree_with(&mut sparse.records, firmware);
        let done = match is_simple {
            true => (self.memo).run((messages, &queue), (place, sparse, occupied), now, output),
            false => 0,
        };
        output.delivered += done as u64;
        if done < messages.len() {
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
            match is_simple {
                true => pass.run_apart(&messages[done..], &queue),
                false => pass.run_stages(&queue),
            }
        }
        queue.clear();
        mem::swap(&mut queue, &mut sparse.queues[Bucket::of(now).index()]);
        self.spare = Some(queue);
    }

    #[inline(always)]
    fn any_meet<'m>(
        &mut self,
        mut messages: impl Iterator<Item = &'m Queued>,
        place: &Place,
    ) -> bool {
        if self.seen.len() < place.cells as usize {
            self.seen.resize(place.cells as usize, 0);
        }
        self.serial += 1;
        let (seen, serial) = (&mut self.seen[..], self.serial);
        messages.any(|message| mem::replace(&mut seen[message.cell as usize], serial) == serial)
    }
}

impl Pass<'_> {
    /// Runs deliveries that meet no others, at nodes that do not wait.
    #[inline(never)]
    fn run_apart(&mut self, mut messages: &[Queued], queue: &Queue) {
        let code = self.firmware.specialised();
        self.output.delivered += messages.len() as u64;
        while let [message, rest @ ..] = messages {
            let (memo, records) = (&mut self.scratch.memo, &mut self.sparse.records);
            if memo.agree_with(records, self.firmware) && memo.wants(message) {
                let block = (self.place, &mut *self.sparse, &mut *self.occupied);
                let done = memo.run((messages, queue), block, self.now, self.output);
                if done > 0 {
                    messages = &messages[done..];
                    continue;
                }
                let is_first = self.place.is_first(message.cell);
                let cell = (is_first, self.sparse.records.record(message.cell));
                let arrival = (message, queue.words(message));
                let chosen = self.choose_quickly(message, queue, code);
                if let Some(head) = self
                    .scratch
                    .memo
                    .learn(arrival, cell, chosen, self.firmware)
                {
                    self.output.fired[head.0 as usize] = true;
                    continue;
                }
            }
            self.take_quickly(message, queue, code);
            messages = rest;
        }
    }

    #[inline(never)]
    fn run_stages(&mut self, queue: &Queue) {
        let stages = queue.messages.iter().map(|it| 1 << it.group.stage());
        let mut stages = stages.fold(0_u8, |all, it| all | it);
        if stages & REAL_STAGES != 0 && stages & SHADOW_STAGES != 0 {
            self.look_for_clashes(&queue.messages);
        }
        while stages != 0 {
            self.run_stage(stages.trailing_zeros(), queue, self.firmware.specialised());
            stages &= stages - 1;
        }
    }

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
        if queue.messages.len() > 1 && self.scratch.any_meet(messages(), self.place) {
            return self.run_to_conflict(messages().copied().collect(), queue);
        }
        let is_plain = self.watch.is_some() || self.may_clash;
        let has_waited = self.sparse.has_waited();
        if !is_plain && !has_waited {
            let own = |it: &Queued| it.group.stage() == stage;
            let runs = queue.messages.chunk_by(|a, b| own(a) == own(b));
            let runs = runs.filter(|run| own(&run[0]));
            return runs.for_each(|run| self.run_apart(run, queue));
        }
        for message in messages() {
            self.output.delivered += 1;
            if is_plain || (self.sparse).is_waiting(message.cell, message.group.channel()) {
                self.take_plainly(message, queue);
            } else {
                self.take_quickly(message, queue, code);
            }
        }
    }

    /// Finds out whether both nodes of some cell act, with handlers that may write one register.
    fn look_for_clashes(&mut self, messages: &[Queued]) {
        let mut writes = [0; 2];
        for message in messages {
            writes[message.group.channel() as usize] |= message.group.writes(self.firmware);
        }
        // A node that resumes and takes a message counts too, which costs only time.
        if writes[0] & writes[1] != 0 && self.scratch.any_meet(messages.iter(), self.place) {
            self.scratch.written.clear();
            self.may_clash = true;
        }
    }
}
