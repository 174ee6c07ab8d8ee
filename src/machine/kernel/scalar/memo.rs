//! Remembers what a message did to a cell: the paper's table of transitions, filled in on demand.
//!
//! The walk works out each entry. So the table has no semantics of its own, and it serves sums and
//! users' tables as fast as plain copies. Dropping it changes no result.

use arrayvec::ArrayVec;

use crate::firmware::cell_code::{CellRegisterId, CellSend, Neighbour};
use crate::firmware::concrete::{Cell, Concrete, Frame, Stop};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Firmware, SiteId};
use crate::firmware::value::Domain;
use crate::machine::block::{Queued, RecordLayout, Records};
use crate::machine::message::{Group, Payload, Purpose, one_word};

/// A type is remembered only if the ranges that its handlers read have at most so many bits.
const MOST_RANGE_BITS: u32 = 16;
const MOST_SENDS: usize = 4;
/// The slots at first, and at most. A table that is a third full grows, or else gives up on a type.
const SLOTS: [usize; 2] = [64, 1 << 15];

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// All entries are for records of this layout.
    layout: RecordLayout,
    /// By type.
    pub(super) views: Vec<View>,
    /// By type: whether it is worth remembering.
    is_wanted: Vec<bool>,
    /// A hash table with linear probing.
    pub(super) slots: Vec<Transition>,
    filled: usize,
}

/// What the handlers of a type can see of a record.
#[derive(Debug, Clone, Copy)]
pub(super) struct View {
    read: u64,
    /// Of each register that is only tested for being blank: its top bit, and its other bits.
    tops: u64,
    rests: u64,
}

impl View {
    /// The sum carries into a top bit unless the rest of its register is blank.
    #[inline(always)]
    pub(super) fn of(self, record: u64) -> u64 {
        let carried = (record & self.rests) + self.rests;
        record & self.read | (carried | record) & self.tops
    }
}

/// All that a transition depends on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Key {
    /// Never 0, since a delivery's group is not.
    message: u64,
    record: u64,
}

#[derive(Debug, Clone, Default)]
#[repr(C)]
pub(super) struct Transition {
    key: Key,
    /// The record becomes `record & kept | set`.
    pub(super) kept: u64,
    pub(super) set: u64,
    /// Whether it makes a register non-blank, if only for a while.
    pub(super) marks: bool,
    pub(super) sends: ArrayVec<Hop, MOST_SENDS>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Hop {
    pub(super) group: Group,
    pub(super) sender: SiteId,
    /// So many fields, as [`pack`] joins them.
    pub(super) word: u32,
    pub(super) fields: u8,
    /// What to add to the sender's cell.
    pub(super) step: i8,
    pub(super) grid: Grid,
    pub(super) to: Neighbour,
}

/// Some words in one, each in an equal share of its bits. `None` if one does not fit.
#[inline(always)]
pub(super) fn pack(words: &[u32]) -> Option<u32> {
    if let [only] = *words {
        return Some(only);
    }
    let bits = u32::BITS / words.len() as u32;
    (words.iter().rev()).try_fold(0, |all, &word| {
        (word >> bits == 0).then_some(all << bits | word)
    })
}

impl Hop {
    /// Undoes [`pack`].
    #[inline(always)]
    pub(super) fn words(&self) -> Payload {
        if self.fields == 1 {
            return one_word(self.word);
        }
        let (count, bits) = (u32::from(self.fields), u32::BITS / u32::from(self.fields));
        (0..count)
            .map(|index| self.word >> (bits * index) & !(!0 << bits))
            .collect()
    }
}

impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Key {
    /// `word` is the message's fields, packed. `record` is as the type's `View` gives it.
    #[inline(always)]
    pub(super) fn new((group, word): (Group, u32), is_first: bool, record: u64) -> Self {
        Self {
            message: u64::from(group.marked(is_first)) << 32 | u64::from(word),
            record,
        }
    }

    fn kind(self) -> usize {
        usize::from((self.message >> 32) as u16)
    }

    /// The transition with this key, or else the free slot for it.
    #[inline(always)]
    pub(super) fn find(self, slots: &[Transition]) -> Result<&Transition, usize> {
        let mixed = (self.message ^ self.record.rotate_left(9)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut at = (mixed >> (u64::BITS - SLOTS[1].ilog2())) as usize;
        loop {
            at &= slots.len() - 1;
            match &slots[at] {
                slot if slot.key == self => return Ok(slot),
                slot if slot.key.message == 0 => return Err(at),
                _ => at += 1,
            }
        }
    }
}

impl Memo {
    /// Gives the records and the table one layout. `false` if such a record has over 64 bits.
    #[inline(always)]
    pub(super) fn agree_with(&mut self, records: &mut Records, firmware: &Firmware) -> bool {
        if !self.layout.is(records.layout()) {
            self.join(records, firmware);
        }
        self.layout.fits_a_key()
    }

    #[cold]
    fn join(&mut self, records: &mut Records, firmware: &Firmware) {
        let joined = self.layout.joined(records.layout());
        if joined != self.layout {
            self.layout = joined;
            self.start_over(firmware);
        }
        records.widen_to(&self.layout);
    }

    fn start_over(&mut self, firmware: &Firmware) {
        let of_type = &firmware.dispatch().of_type;
        let registers = |set: u64| {
            let all = (0..firmware.cell_registers.len() as u8).map(CellRegisterId);
            all.filter(move |it| set & it.bit() != 0)
        };
        let bits = |set| registers(set).map(|it| self.layout.bits_of(it));
        let views = of_type.iter().map(|it| {
            let probed = || bits(it.probes & !it.reads);
            View {
                read: bits(it.reads).sum(),
                tops: probed().map(|bits| bits & !(bits >> 1)).sum(),
                rests: probed().map(|bits| bits & bits >> 1).sum(),
            }
        });
        self.views = views.collect();
        if self.is_wanted.is_empty() {
            let is_small = of_type.iter().zip(&firmware.types).map(|(effects, kind)| {
                let read = registers(effects.reads).map(|it| firmware.domain(it));
                let bits: u32 = read.chain(&kind.fields).map(range_bits).sum();
                // The table does not note when messages leave, which a bare `wait` has to know.
                bits <= MOST_RANGE_BITS && !firmware.dispatch().waits_for_sends
            });
            self.is_wanted = is_small.collect();
        }
        self.slots = vec![Transition::default(); SLOTS[0]];
        self.filled = 0;
    }

    #[inline]
    pub(super) fn wants(&self, message: &Queued) -> bool {
        self.is_wanted[usize::from(message.group.kind().0)]
    }

    /// Adds the transition for a message that has none, and gives the head of its handler, which the
    /// caller may have `chosen`. `None` if it faults, waits, or does more than an entry can hold.
    #[inline(never)]
    pub(super) fn learn(
        &mut self,
        (message, words): (&Queued, &[u32]),
        (is_first, record): (bool, u64),
        chosen: Option<(SiteId, usize)>,
        firmware: &Firmware,
    ) -> Option<SiteId> {
        let (kind, frame) = (message.group.kind(), &mut Frame::default());
        let packed = (message.group, pack(words)?);
        frame.receive(firmware.fields(kind), words);
        let cell = Trial {
            firmware,
            layout: &self.layout,
            group: message.group,
            is_first,
            record,
            transition: Transition {
                key: Key::new(packed, is_first, self.views[usize::from(kind.0)].of(record)),
                kept: !0,
                ..Transition::default()
            },
            is_too_much: false,
        };
        let mut node = Concrete {
            firmware,
            cell,
            frame,
        };
        let (head, entry) =
            chosen.or_else(
                || match node.fitting(kind, message.group.channel()).ok()?[..] {
                    [handler] => Some((handler.site, handler.entry)),
                    _ => None,
                },
            )?;
        node.run(entry).ok()?;
        if node.cell.is_too_much {
            self.is_wanted[usize::from(kind.0)] = false;
            return None;
        }
        let transition = node.cell.transition;
        if 3 * self.filled >= self.slots.len() {
            self.make_room();
        }
        self.insert(transition);
        Some(head)
    }

    fn make_room(&mut self) {
        let size = (4 * self.slots.len()).min(SLOTS[1]);
        let old = std::mem::replace(&mut self.slots, vec![Transition::default(); size]);
        self.filled = 0;
        let mut entries = Vec::from_iter(old.iter().filter(|it| it.key.message != 0));
        if old.len() == size {
            let mut counts = vec![0; self.is_wanted.len()];
            entries.iter().for_each(|it| counts[it.key.kind()] += 1);
            let largest = (0..counts.len()).max_by_key(|&kind| counts[kind]);
            largest.inspect(|&kind| self.is_wanted[kind] = false);
            entries.retain(|it| self.is_wanted[it.key.kind()]);
        }
        entries.into_iter().for_each(|it| self.insert(it.clone()));
    }

    fn insert(&mut self, transition: Transition) {
        if let Err(free) = transition.key.find(&self.slots) {
            self.slots[free] = transition;
            self.filled += 1;
        }
    }
}

fn range_bits(domain: &Domain) -> u32 {
    match domain {
        Domain::Range(low, high) => u32::BITS - (high - low).leading_zeros(),
        Domain::Symbols | Domain::Listed(_) => 0,
    }
}

/// A copy of a cell, which notes what is done to it.
struct Trial<'a> {
    firmware: &'a Firmware,
    layout: &'a RecordLayout,
    group: Group,
    is_first: bool,
    record: u64,
    transition: Transition,
    is_too_much: bool,
}

impl Cell for Trial<'_> {
    fn is_first(&self) -> bool {
        self.is_first
    }

    fn get(&self, register: CellRegisterId) -> u32 {
        let Transition { kept, set, .. } = self.transition;
        self.layout.read(self.record & kept | set, register)
    }

    fn set(&mut self, _: usize, register: CellRegisterId, word: u32) -> Result<(), Stop> {
        // The real cell widens its layout for such a word, and the next trial succeeds.
        let new = self.layout.place(register, word);
        let new = new.ok_or_else(|| Stop::Fault(String::new()))?;
        let (others, transition) = (!self.layout.bits_of(register), &mut self.transition);
        transition.kept &= others;
        transition.set = transition.set & others | new;
        transition.marks |= new != 0;
        Ok(())
    }

    fn send(&mut self, at: usize, send: &CellSend, words: &[u32]) {
        let step = match send.to {
            Neighbour::Next => 1,
            Neighbour::Previous | Neighbour::Processor => -1,
        };
        let channel = send.channel(self.group.channel());
        let group = Group::new(channel, Purpose::Deliver(send.kind));
        let word = pack(words);
        let hop = Hop {
            group,
            sender: self.firmware.cell_code[at].site,
            word: word.unwrap_or(0),
            fields: words.len() as u8,
            step,
            grid: send.grid,
            to: send.to,
        };
        self.is_too_much |= word.is_none() || self.transition.sends.try_push(hop).is_err();
    }

    fn wait(&mut self, _: usize, _: Option<Grid>, _: &Frame) -> bool {
        self.is_too_much = true;
        true
    }
}
