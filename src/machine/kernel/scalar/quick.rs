//! Runs a message on the specialised form of its handlers.

use super::pass::Pass;
use crate::firmware::specialised::{Op, Source, Specialised, Test};
use crate::machine::block::{Queue, Queued};
use crate::machine::message::{Group, Message, Payload, Purpose};
use crate::machine::wheel::Bucket;

impl Pass<'_> {
    /// The message must be a delivery that meets no other, at a node that does not wait.
    #[inline(always)]
    pub(super) fn take_quickly(&mut self, message: &Queued, queue: &Queue, code: &Specialised) {
        let cell = message.cell;
        let is_first = self.place.before + u64::from(cell) == 0;
        let mut at = code.root(message.group.kind(), message.group.channel(), is_first);
        loop {
            let op = &code.ops[at as usize];
            at += 1;
            match *op {
                Op::Ask { test, yes, no } => {
                    let holds = match test {
                        Test::Within(a, low, span) => {
                            self.read(a, message, queue).wrapping_sub(low) <= span
                        }
                        Test::Compare(a, relation, b) => relation.holds(
                            self.read(a, message, queue)
                                .cmp(&self.read(b, message, queue)),
                        ),
                    };
                    at = if holds { yes } else { no };
                }
                Op::Enter(head) => self.output.fired[head.0 as usize] = true,
                Op::Copy { to, from } => {
                    let word = self.read(from, message, queue);
                    self.sparse.set(cell, to, word, self.place.cells);
                }
                Op::Send {
                    value,
                    to,
                    grid,
                    kind,
                    channel,
                    site,
                } => {
                    let group = Group::new(channel, Purpose::Deliver(kind));
                    let (word, due) = (self.read(value, message, queue), grid.after(self.now));
                    if code.waits_for_sends {
                        self.sparse
                            .note_departure(cell, message.group.channel(), due);
                    }
                    if let Some(receiver) = self.neighbour(cell, to) {
                        self.occupied.insert(Bucket::of(due));
                        self.sparse.queues[Bucket::of(due).index()]
                            .push(Queued::new(receiver, group, site, word));
                    } else {
                        let words = Payload::from_buf_and_len([word, 0, 0, 0], 1);
                        let leaving = Message {
                            due,
                            cell,
                            group,
                            sender: site,
                            words,
                        };
                        self.output.send_out(leaving, to, self.place);
                    }
                }
                Op::Jump(target) => at = target,
                Op::End => return,
                Op::Plain(statement) => {
                    return self.finish_plainly(message, queue, statement as usize);
                }
                Op::Scan => return self.take_plainly(message, queue),
            }
        }
    }

    #[inline(always)]
    fn read(&self, source: Source, message: &Queued, queue: &Queue) -> u32 {
        match source {
            Source::Constant(word) => word,
            Source::Register(register) => self.sparse.records.get(message.cell, register),
            Source::Only => message.word,
            Source::Field(index) => queue.words(message)[usize::from(index)],
        }
    }
}
