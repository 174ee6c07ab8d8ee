//! Runs messages by their remembered transitions.

use super::memo::{Hop, Key, Memo, pack};
use crate::machine::block::{Place, Queue, Queued, Sparse};
use crate::machine::kernel::output::Output;
use crate::machine::message::Message;
use crate::machine::wheel::{Bucket, Buckets};

impl Memo {
    /// Runs messages up to the first that has no transition, and gives how many it ran. They must be
    /// deliveries at different cells, none of which waits, and the layouts must agree.
    #[inline(always)]
    pub(super) fn run(
        &self,
        (messages, queue): (&[Queued], &Queue),
        block: (&Place, &mut Sparse, &mut Buckets),
        now: u64,
        output: &mut Output,
    ) -> usize {
        match block.1.records.stride() {
            1 => self.run_on::<1>((messages, queue), block, now, output),
            _ => self.run_on::<2>((messages, queue), block, now, output),
        }
    }

    #[inline(never)]
    fn run_on<const WORDS: usize>(
        &self,
        (messages, queue): (&[Queued], &Queue),
        (place, sparse, occupied): (&Place, &mut Sparse, &mut Buckets),
        now: u64,
        output: &mut Output,
    ) -> usize {
        let (views, slots) = (&self.views[..], &self.slots[..]);
        let records = sparse.records.as_chunks::<WORDS>();
        let first = if place.before == 0 { 0 } else { u32::MAX };
        for (done, message) in messages.iter().enumerate() {
            let (cell, cells) = (message.cell, records.len());
            let stored = &mut records[cell as usize];
            let record = (stored.iter().rev()).fold(0, |all, &word| all << 32 | u64::from(word));
            let seen = views[usize::from(message.group.kind().0)].of(record);
            let word = pack(queue.words(message));
            let key = word.map(|word| Key::new((message.group, word), cell == first, seen));
            let Some(Ok(transition)) = key.map(|key| key.find(slots)) else {
                return done;
            };
            let record = record & transition.kept | transition.set;
            *stored = std::array::from_fn(|index| (record >> (32 * index)) as u32);
            if cell as usize + 1 == cells {
                sparse.last_was_written |= transition.marks;
            }
            for hop in &transition.sends {
                let receiver = cell.wrapping_add_signed(hop.step.into());
                if (receiver as usize) < cells {
                    let bucket = Bucket::after(now, hop.grid);
                    occupied.insert(bucket);
                    let sent = Queued::new(receiver, hop.group, hop.sender, hop.word);
                    match hop.fields {
                        1 => sparse.queues[bucket.index()].push(sent),
                        _ => push_fields(hop, sent, &mut sparse.queues[bucket.index()]),
                    }
                } else {
                    leave(hop, cell, (place, now), output);
                }
            }
        }
        messages.len()
    }
}

#[inline(never)]
fn push_fields(hop: &Hop, sent: Queued, queue: &mut Queue) {
    queue.push_with(sent, &hop.words());
}

#[inline(never)]
fn leave(hop: &Hop, cell: u32, (place, now): (&Place, u64), output: &mut Output) {
    let message = Message {
        due: hop.grid.after(now),
        cell,
        group: hop.group,
        sender: hop.sender,
        words: hop.words(),
    };
    output.send_out(message, hop.to, place);
}
