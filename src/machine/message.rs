//! Messages to cells, and the places that they go.

use super::calendar::Slot;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, SiteId, TypeId};

/// A message in flight to a cell, or a cell's own reminder to resume a handler.
#[derive(Debug, Clone, Copy)]
pub(super) struct Message {
    /// From 0, within the block.
    pub(super) cell: u32,
    pub(super) value: Symbol,
    pub(super) header: Header,
}

/// What the messages of a wave have in common.
#[derive(Debug, Clone, Copy)]
pub(super) struct Header {
    /// The site that sent a message; for a reminder, the statement to go on with.
    origin: u32,
    pub(super) kind: TypeId,
    pub(super) stage: Stage,
}

impl Header {
    #[inline(always)]
    pub(super) fn message(kind: TypeId, channel: Channel, sender: SiteId) -> Self {
        let (origin, stage) = (sender.0, Stage(channel as u8 * 2 + 1));
        Self {
            origin,
            kind,
            stage,
        }
    }

    pub(super) fn reminder(channel: Channel, statement: usize) -> Self {
        let (origin, stage) = (statement as u32, Stage(channel as u8 * 2));
        let kind = TypeId::UNKNOWN;
        Self {
            origin,
            kind,
            stage,
        }
    }

    pub(super) fn sender(self) -> SiteId {
        SiteId(self.origin)
    }

    /// For a reminder, the statement to go on with.
    #[inline(always)]
    pub(super) fn resumes_at(self) -> Option<usize> {
        (!self.stage.is_delivery()).then_some(self.origin as usize)
    }

    /// Equal for headers that lead to the same code, and ordered by stage first.
    #[inline(always)]
    pub(super) fn group(self) -> (Stage, u32) {
        match self.stage.is_delivery() {
            true => (self.stage, self.kind.0.into()),
            false => (self.stage, self.origin),
        }
    }
}

/// A quarter of a block's instant: real nodes resume, then take messages; then shadow nodes do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stage(u8);

impl Stage {
    pub(super) const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    #[inline(always)]
    pub(super) fn channel(self) -> Channel {
        match self.0 & 2 {
            0 => Channel::Real,
            _ => Channel::Shadow,
        }
    }

    #[inline(always)]
    pub(super) fn is_delivery(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn bit(self) -> u8 {
        1 << (self.0 & 3)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct BlockId(pub(super) u32);

impl BlockId {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A message that leaves its block.
#[derive(Debug, Clone, Copy)]
pub(super) struct Letter<To = BlockId> {
    pub(super) to: To,
    pub(super) slot: Slot,
    pub(super) message: Message,
}

/// A cell's real or shadow node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) ray: RayId,
    /// From 1.
    pub(crate) cell: u64,
    pub(crate) channel: Channel,
}
