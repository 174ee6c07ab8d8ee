//! The layout for the scalar kernel: a record for each cell, and lists of messages.

use std::ops::Range;

use super::records::Records;
use super::section::Section;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::{Channel, Firmware, SiteId};
use crate::machine::message::{Group, Message, Payload, Purpose};
use crate::machine::wheel::{BUCKETS, Bucket, Buckets};

#[derive(Debug, Clone)]
pub(in crate::machine) struct Sparse {
    pub(in crate::machine) records: Records,
    pub(in crate::machine) queues: [Box<Queue>; BUCKETS],
    /// A bit for each node that waits. It is only as long as that needs.
    waiting: Vec<u64>,
    /// For each node, when its last message leaves. Likewise, and only for a bare `wait`.
    departures: Vec<u64>,
    /// Whether the last cell has ever been made non-blank. It matters only at a ray's tip.
    pub(in crate::machine) last_was_written: bool,
}

/// All that is due in one instant.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Queue {
    pub(in crate::machine) messages: Vec<Queued>,
    /// The words of those that have more than one, each run after its length.
    cargo: Vec<u32>,
}

/// A [`Message`] in 16 bytes.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) struct Queued {
    pub(in crate::machine) cell: u32,
    pub(in crate::machine) group: Group,
    /// With [`Queue::HAS_CARGO`], `word` is an index into the queue's cargo.
    sender: u32,
    pub(in crate::machine) word: u32,
}

impl Queued {
    /// A message with one word.
    #[inline(always)]
    pub(in crate::machine) fn new(cell: u32, group: Group, sender: SiteId, word: u32) -> Self {
        Self {
            cell,
            group,
            sender: sender.0,
            word,
        }
    }

    pub(in crate::machine) fn sender(self) -> SiteId {
        SiteId(self.sender & !Queue::HAS_CARGO)
    }
}

impl Queue {
    const HAS_CARGO: u32 = 1 << 31;

    #[inline(always)]
    pub(in crate::machine) fn push(&mut self, message: Queued) {
        self.messages.push(message);
    }

    /// Adds a message that has these words in place of its one.
    #[inline]
    pub(in crate::machine) fn push_with(&mut self, mut message: Queued, words: &[u32]) {
        message.sender |= Self::HAS_CARGO;
        message.word = self.cargo.len() as u32;
        self.push(message);
        self.cargo.push(words.len() as u32);
        self.cargo.extend_from_slice(words);
    }

    #[inline(always)]
    pub(in crate::machine) fn words<'a>(&'a self, message: &'a Queued) -> &'a [u32] {
        if message.sender & Self::HAS_CARGO == 0 {
            return std::slice::from_ref(&message.word);
        }
        let rest = &self.cargo[message.word as usize..];
        &rest[1..=rest[0] as usize]
    }

    pub(in crate::machine) fn message(&self, queued: &Queued, due: u64) -> Message {
        Message {
            due,
            cell: queued.cell,
            group: queued.group,
            sender: queued.sender(),
            words: Payload::from_slice(self.words(queued)),
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn clear(&mut self) {
        self.messages.clear();
        self.cargo.clear();
    }
}

impl Sparse {
    pub(super) fn new(section: &Section, firmware: &Firmware) -> Self {
        let mut sparse = Self {
            records: Records::new(&section.registers, section.cells, firmware),
            queues: Default::default(),
            waiting: Vec::new(),
            departures: Vec::new(),
            last_was_written: false,
        };
        for message in &section.pending {
            sparse.post(message, &mut Buckets::default());
        }
        sparse
    }

    pub(super) fn occupied(&self) -> Buckets {
        Bucket::all()
            .filter(|it| !self.queues[it.index()].messages.is_empty())
            .collect()
    }

    /// These cells, and what is due at them after `now`.
    pub(super) fn section(
        &self,
        cells: Range<u32>,
        now: u64,
        occupied: Buckets,
        firmware: &Firmware,
    ) -> Section {
        let registers = (0..firmware.cell_registers.len() as u8).map(CellRegisterId);
        let queued = occupied.iter().flat_map(|bucket| {
            let queue = &self.queues[bucket.index()];
            let inside = queue.messages.iter().filter(|it| cells.contains(&it.cell));
            inside.map(move |it| queue.message(it, bucket.due_from(now + 1)))
        });
        let nodes = cells.clone().take_while(|_| !self.departures.is_empty());
        let nodes = nodes.flat_map(|cell| [(cell, Channel::Real), (cell, Channel::Shadow)]);
        let departures = nodes.filter_map(|(cell, channel)| {
            let due = self.last_departure(cell, channel, now)?;
            Some(Message {
                due,
                cell,
                group: Group::new(channel, Purpose::Depart(Bucket::of(due).grid())),
                sender: SiteId(0),
                words: Payload::new(),
            })
        });
        let mut pending = Vec::from_iter(queued.chain(departures));
        pending.iter_mut().for_each(|it| it.cell -= cells.start);
        Section {
            cells: cells.len() as u32,
            registers: registers
                .map(|it| self.records.column(it, cells.clone()))
                .collect(),
            pending,
        }
    }

    #[inline]
    pub(in crate::machine) fn post(&mut self, message: &Message, occupied: &mut Buckets) {
        let &Message {
            due,
            cell,
            group,
            sender,
            ..
        } = message;
        match group.purpose() {
            Purpose::Deliver(_) => {}
            Purpose::Resume(_) => self.set_waiting(cell, group.channel(), true),
            Purpose::Depart(_) => return self.note_departure(cell, group.channel(), due),
        }
        occupied.insert(Bucket::of(due));
        let queue = &mut self.queues[Bucket::of(due).index()];
        if let [word] = message.words[..] {
            return queue.push(Queued::new(cell, group, sender, word));
        }
        queue.push_with(Queued::new(cell, group, sender, 0), &message.words);
    }

    /// `cells` is the block's count of them.
    #[inline(always)]
    pub(in crate::machine) fn set(
        &mut self,
        cell: u32,
        register: CellRegisterId,
        word: u32,
        cells: u32,
    ) {
        self.records.set(cell, register, word);
        if cell + 1 == cells {
            self.last_was_written |= word != self.records.initial(register);
        }
    }

    /// Adds a cell with this word in `rv`.
    pub(super) fn lengthen(&mut self, cell: u32, rv: u32) {
        self.records.lengthen();
        self.records.set(cell, CellRegisterId::RV, rv);
        self.last_was_written = false;
    }

    /// Whether a node may be waiting.
    #[inline(always)]
    pub(in crate::machine) fn has_waited(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(in crate::machine) fn is_waiting(&self, cell: u32, channel: Channel) -> bool {
        let node = node_index(cell, channel);
        (self.waiting.get(node / 64)).is_some_and(|bits| bits >> (node % 64) & 1 == 1)
    }

    pub(in crate::machine) fn set_waiting(&mut self, cell: u32, channel: Channel, waits: bool) {
        let node = node_index(cell, channel);
        let bits = entry(&mut self.waiting, node / 64);
        *bits = *bits & !(1 << (node % 64)) | u64::from(waits) << (node % 64);
    }

    pub(in crate::machine) fn note_departure(&mut self, cell: u32, channel: Channel, due: u64) {
        let last = entry(&mut self.departures, node_index(cell, channel));
        *last = due.max(*last);
    }

    /// When the last message that the node has sent leaves, if that is after `now`.
    pub(in crate::machine) fn last_departure(
        &self,
        cell: u32,
        channel: Channel,
        now: u64,
    ) -> Option<u64> {
        let last = self.departures.get(node_index(cell, channel));
        last.copied().filter(|&due| due > now)
    }
}

fn node_index(cell: u32, channel: Channel) -> usize {
    2 * cell as usize + channel as usize
}

fn entry(list: &mut Vec<u64>, index: usize) -> &mut u64 {
    if list.len() <= index {
        list.resize(index + 1, 0);
    }
    &mut list[index]
}
