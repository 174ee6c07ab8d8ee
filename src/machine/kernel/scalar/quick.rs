//! Runs a message on the specialised form of its handlers.

use super::pass::Pass;
use crate::firmware::specialised::{Op, Source, Specialised, Test};
use crate::firmware::tables::SiteId;
use crate::machine::block::{Queue, Queued};
use crate::machine::message::{Group, Message, Purpose, one_word};
use crate::machine::wheel::Bucket;

impl Pass<'_> {
    /// The message must be a delivery that meets no other, at a node that does not wait.
    #[inline(always)]
    pub(super) fn take_quickly(&mut self, message: &Queued, queue: &Queue, code: &Specialised) {
        let cell = message.cell;
        let is_first = self.place.is_first(cell);
        let mut at = code.root(message.group.kind(), message.group.channel(), is_first);
        loop {
            let op = &code.ops[at as usize];
            at += 1;
            match *op {
                Op::Ask { test, yes, no } => {
                    at = if self.holds(test, message, queue) {
                        yes
                    } else {
                        no
                    };
                }
                Op::Enter(head, _) => self.output.fired[head.0 as usize] = true,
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
                        let words = one_word(word);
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

    /// The head and the first statement of the message's handler, if the decision tree knows them.
    pub(super) fn choose_quickly(
        &self,
        message: &Queued,
        queue: &Queue,
        code: &Specialised,
    ) -> Option<(SiteId, usize)> {
        let is_first = self.place.is_first(message.cell);
        let mut at = code.root(message.group.kind(), message.group.channel(), is_first);
        while let Op::Ask { test, yes, no } = code.ops[at as usize] {
            at = if self.holds(test, message, queue) {
                yes
            } else {
                no
            };
        }
        match code.ops[at as usize] {
            Op::Enter(head, entry) => Some((head, entry as usize)),
            _ => None,
        }
    }

    #[inline(always)]
    fn holds(&self, test: Test, message: &Queued, queue: &Queue) -> bool {
        let read = |source| self.read(source, message, queue);
        match test {
            Test::Within(a, low, span) => read(a).wrapping_sub(low) <= span,
            Test::Compare(a, relation, b) => relation.holds(read(a).cmp(&read(b))),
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
