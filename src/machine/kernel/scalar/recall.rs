//! Runs messages by their remembered transitions.

use arrayvec::ArrayVec;

use super::memo::{Hop, Key, Memo, Transition};
use crate::machine::block::{Place, Queued, Sparse};
use crate::machine::kernel::output::Output;
use crate::machine::message::{Message, Payload};
use crate::machine::wheel::{Bucket, Buckets};

/// The messages that are looked up before any of their sends is made.
const CHUNK: usize = 64;

impl Memo {
    /// Runs messages up to the first that has no transition, and gives how many it ran. They must be
    /// deliveries at different cells, none of which waits, and the layouts must agree.
    #[inline(always)]
    pub(super) fn run(
        &self,
        messages: &[Queued],
        block: (&Place, &mut Sparse, &mut Buckets),
        now: u64,
        output: &mut Output,
    ) -> usize {
        match block.1.records.stride() {
            1 => self.run_on::<1>(messages, block, now, output),
            _ => self.run_on::<2>(messages, block, now, output),
        }
    }

    #[inline(never)]
    fn run_on<const WORDS: usize>(
        &self,
        messages: &[Queued],
        (place, sparse, occupied): (&Place, &mut Sparse, &mut Buckets),
        now: u64,
        output: &mut Output,
    ) -> usize {
        let (views, slots) = (&self.views[..], &self.slots[..]);
        let first = if place.before == 0 { 0 } else { u32::MAX };
        let mut done = 0;
        // Looking up and sending are separate loops. In one loop each store's address would hang on a
        // lookup, and a CPU that lets no load pass such a store would take the messages one by one.
        for chunk in messages.chunks(CHUNK) {
            let records = sparse.records.as_chunks::<WORDS>();
            let (mut found, mut most_sends) = (ArrayVec::<&Transition, CHUNK>::new(), 0);
            for message in chunk {
                let stored = &mut records[message.cell as usize];
                let record = (stored.iter().rev()).fold(0, |all, &it| all << 32 | u64::from(it));
                let seen = views[usize::from(message.group.kind().0)].of(record);
                let Ok(transition) = Key::new(message, message.cell == first, seen).find(slots)
                else {
                    break;
                };
                let record = record & transition.kept | transition.set;
                *stored = std::array::from_fn(|index| (record >> (32 * index)) as u32);
                if message.cell + 1 == place.cells {
                    sparse.last_was_written |= transition.marks;
                }
                most_sends = most_sends.max(transition.sends.len());
                found.push(transition);
            }
            for index in 0..most_sends {
                let sends = (found.iter().zip(chunk))
                    .filter_map(|(it, message)| Some((it.sends.get(index)?, message.cell)));
                send(sends, (place, sparse, occupied), now, output);
            }
            done += found.len();
            if found.len() < chunk.len() {
                break;
            }
        }
        done
    }
}

/// Each hop comes with its sender's cell.
#[inline(always)]
fn send<'a>(
    hops: impl Iterator<Item = (&'a Hop, u32)>,
    (place, sparse, occupied): (&Place, &mut Sparse, &mut Buckets),
    now: u64,
    output: &mut Output,
) {
    let (mut grid, mut queue, cells) = (None, &mut *sparse.queues[0], place.cells);
    for (hop, cell) in hops {
        let receiver = cell.wrapping_add_signed(hop.step.into());
        if receiver >= cells {
            leave(hop, cell, (place, now), output);
            continue;
        }
        if grid != Some(hop.grid) {
            let bucket = Bucket::after(now, hop.grid);
            occupied.insert(bucket);
            (grid, queue) = (Some(hop.grid), &mut *sparse.queues[bucket.index()]);
        }
        queue.push(Queued::new(receiver, hop.group, hop.sender, hop.word));
    }
}

#[inline(never)]
fn leave(hop: &Hop, cell: u32, (place, now): (&Place, u64), output: &mut Output) {
    let message = Message {
        due: hop.grid.after(now),
        cell,
        group: hop.group,
        sender: hop.sender,
        words: Payload::from_buf_and_len([hop.word, 0, 0, 0], 1),
    };
    output.send_out(message, hop.to, place);
}
