//! What is due in a ray's cells, sorted into the batches of a checkpoint.
//!
//! A dense ray has an event for every other cell. So each is taken apart once, as it leaves its block.

use std::collections::BTreeMap;

use crate::checkpoint::schema::CELLS_IN_A_RECORD;
use crate::firmware::tables::SiteId;
use crate::machine::message::{Group, Message, Payload, Purpose};
use crate::machine::wheel::Bucket;

/// What the events of one batch share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Kind {
    /// Which of the ray's records has their cells.
    record: u64,
    pub(super) due: u64,
    pub(super) group: Group,
    pub(super) sender: SiteId,
}

#[derive(Debug, Default)]
pub(super) struct Events {
    /// Within the record.
    pub(super) cells: Vec<u32>,
    /// Equally many for each.
    words: Vec<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Sorter(BTreeMap<Kind, Events>);

impl Sorter {
    /// Takes the events of cells that have `before` cells before them.
    pub(super) fn add(&mut self, mut pending: Vec<Message>, before: u64, now: u64) {
        keep_last_departures(&mut pending, now);
        let (size, place) = (u64::from(CELLS_IN_A_RECORD), |it: &Message| {
            before + u64::from(it.cell)
        });
        let kind = |it: &Message| Kind {
            record: place(it) / size,
            due: it.due,
            group: it.group,
            sender: it.sender,
        };
        for alike in pending.chunk_by(|a, b| kind(a) == kind(b)) {
            let events = self.0.entry(kind(&alike[0])).or_default();
            for message in alike {
                events.cells.push((place(message) % size) as u32);
                events.words.extend(message.words.iter().copied());
            }
        }
    }

    /// The batches of a record, after all its cells and before those of the next. The same events
    /// give the same batches, in whatever order they came.
    pub(super) fn take(&mut self, record: u64) -> impl Iterator<Item = (Kind, Events)> {
        std::iter::from_fn(move || {
            let first = self
                .0
                .first_entry()
                .filter(|it| it.key().record == record)?;
            let (kind, events) = first.remove_entry();
            Some((kind, events.sorted()))
        })
    }
}

impl Events {
    /// Each one's words.
    pub(super) fn payloads(&self) -> impl Iterator<Item = &[u32]> {
        let width = self.words.len() / self.cells.len();
        (0..self.cells.len()).map(move |index| &self.words[index * width..][..width])
    }

    fn sorted(self) -> Self {
        if self.cells.is_sorted_by(|a, b| a < b) {
            return self;
        }
        let mut pairs = Vec::from_iter(self.cells.iter().copied().zip(self.payloads()));
        pairs.sort();
        Self {
            cells: pairs.iter().map(|it| it.0).collect(),
            words: pairs.iter().flat_map(|it| it.1).copied().collect(),
        }
    }
}

/// A bare `wait` looks only at a node's last departure, and only while that lies ahead.
fn keep_last_departures(pending: &mut Vec<Message>, now: u64) {
    let mut last = BTreeMap::new();
    let is_departure = |it: &mut Message| matches!(it.group.purpose(), Purpose::Depart(_));
    for message in pending
        .extract_if(.., is_departure)
        .filter(|it| it.due > now + 1)
    {
        let due = last
            .entry((message.group.channel(), message.cell))
            .or_insert(0);
        *due = message.due.max(*due);
    }
    pending.extend(last.into_iter().map(|((channel, cell), due)| Message {
        due,
        cell,
        group: Group::new(channel, Purpose::Depart(Bucket::of(due).grid())),
        sender: SiteId(0),
        words: Payload::new(),
    }));
}
