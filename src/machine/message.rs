//! Messages to cells, and the places that they go.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::firmware::concrete::Frame;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::{Channel, Firmware, SiteId, TypeId};
use crate::firmware::value::{Domain, Value};

/// Something that is due at a cell. Mostly it is a message, but see [`Purpose`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) due: u64,
    /// From 0, within the block.
    pub(crate) cell: u32,
    pub(crate) group: Group,
    /// The statement that sent a message.
    pub(crate) sender: SiteId,
    /// As many as [`Group::domains`] has.
    #[serde(with = "crate::machine::as_list")]
    pub(crate) words: Payload,
}

pub(crate) type Payload = SmallVec<[u32; 4]>;

/// The payload of most messages, made without a loop or a call.
#[inline(always)]
pub(super) fn one_word(word: u32) -> Payload {
    Payload::from_buf_and_len([word, 0, 0, 0], 1)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A message of this type arrives.
    Deliver(TypeId),
    /// A waiting node goes on with this statement. The words are those of [`save_frame`].
    Resume(usize),
    /// A message that the node has sent on this grid leaves. Only a bare `wait` looks at these.
    Depart(Grid),
}

/// A channel and a [`Purpose`] in one word. Groups order as they run within an instant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Group(u32);

/// The words of a local that a waiting node keeps: 1 for a number, and the value's two halves.
pub(super) const LOCAL_WORDS: usize = 3;

impl Group {
    const SHADOW: u32 = 1 << 31;
    const DELIVERY: u32 = 1 << 30;
    const DEPARTURE: u32 = 1 << 29;

    #[inline(always)]
    pub(crate) fn new(channel: Channel, purpose: Purpose) -> Self {
        let code = match purpose {
            Purpose::Deliver(kind) => Self::DELIVERY | u32::from(kind.0),
            Purpose::Resume(statement) => statement as u32,
            Purpose::Depart(grid) => Self::DEPARTURE | u32::from(grid.0),
        };
        Self(code | (Self::SHADOW * channel as u32))
    }

    /// A delivery's group as a number that is never 0, with one more bit in it.
    #[inline(always)]
    pub(super) fn marked(self, bit: bool) -> u32 {
        self.0 | u32::from(bit) << u16::BITS
    }

    #[inline(always)]
    pub(crate) fn channel(self) -> Channel {
        match self.0 & Self::SHADOW {
            0 => Channel::Real,
            _ => Channel::Shadow,
        }
    }

    #[inline(always)]
    pub(crate) fn purpose(self) -> Purpose {
        if self.is_delivery() {
            Purpose::Deliver(self.kind())
        } else if self.0 & Self::DEPARTURE != 0 {
            Purpose::Depart(Grid(self.0 as u8))
        } else {
            Purpose::Resume((self.0 & !Self::SHADOW) as usize)
        }
    }

    #[inline(always)]
    pub(super) fn is_delivery(self) -> bool {
        self.0 & Self::DELIVERY != 0
    }

    /// The type of a delivery.
    #[inline(always)]
    pub(super) fn kind(self) -> TypeId {
        TypeId(self.0 as u16)
    }

    /// The quarter of an instant in which it runs: real nodes resume (0) and take messages (1),
    /// and then the shadow nodes do the same (2 and 3).
    #[inline(always)]
    pub(super) fn stage(self) -> u32 {
        self.0 >> 30
    }

    /// The type of each word. `None` is a part of a local, which has no declared type.
    pub(super) fn domains(self, firmware: &Firmware) -> Vec<Option<&Domain>> {
        match self.purpose() {
            Purpose::Deliver(kind) => firmware.fields(kind).iter().map(Some).collect(),
            Purpose::Resume(statement) => {
                let dispatch = firmware.dispatch();
                let live = dispatch.onward[statement];
                let fields = firmware.fields(dispatch.handled[statement]);
                let locals = live.live_locals().flat_map(|_| [None; LOCAL_WORDS]);
                let fields = live.live_fields().map(|index| Some(&fields[index]));
                fields.chain(locals).collect()
            }
            Purpose::Depart(_) => Vec::new(),
        }
    }

    /// The registers that it may write, a bit each.
    pub(super) fn writes(self, firmware: &Firmware) -> u64 {
        match self.purpose() {
            Purpose::Deliver(kind) => firmware.dispatch().of_type[usize::from(kind.0)].writes,
            Purpose::Resume(statement) => firmware.dispatch().onward[statement].writes,
            Purpose::Depart(_) => 0,
        }
    }
}

/// What the statements from `statement` on still need of the frame: fields, and then locals.
pub(crate) fn save_frame(frame: &Frame, statement: usize, firmware: &Firmware) -> Payload {
    let dispatch = firmware.dispatch();
    let (live, domains) = (
        dispatch.onward[statement],
        firmware.fields(dispatch.handled[statement]),
    );
    let fields = live
        .live_fields()
        .map(|at| domains[at].encode(frame.fields[at]).unwrap_or(0));
    let locals = live.live_locals().flat_map(|local| {
        let value = frame.locals[usize::from(local.0)];
        match value.number() {
            Some(number) => [1, number as u32, (number >> 32) as u32],
            None => [0, value.as_symbol().unwrap_or_default().0, 0],
        }
    });
    fields.chain(locals).collect()
}

/// Undoes [`save_frame`].
pub(crate) fn restore_frame(
    frame: &mut Frame,
    words: &[u32],
    statement: usize,
    firmware: &Firmware,
) {
    let dispatch = firmware.dispatch();
    let (live, domains) = (
        dispatch.onward[statement],
        firmware.fields(dispatch.handled[statement]),
    );
    let (fields, locals) = words.split_at(live.live_fields().count());
    for (at, &word) in live.live_fields().zip(fields) {
        frame.fields[at] = domains[at].decode(word);
    }
    for (local, &[is_number, low, high]) in live.live_locals().zip(locals.as_chunks().0) {
        let number = Value::Number(u64::from(high) << 32 | u64::from(low));
        frame.bind(
            local,
            if is_number == 1 {
                number
            } else {
                Symbol(low).into()
            },
        );
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BlockId(pub(super) u32);

impl BlockId {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// As the cell of a cross-block message: the last of its block, however many that has.
pub(super) const LAST_CELL: u32 = u32::MAX;

/// A cell's real or shadow node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) ray: RayId,
    /// From 1.
    pub(crate) cell: u64,
    pub(crate) channel: Channel,
}
