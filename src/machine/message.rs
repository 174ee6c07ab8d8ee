//! Messages to cells, and the places that they go.

use super::calendar::Slot;
use crate::firmware::cell_code::CellSend;
use crate::firmware::dispatch::Dispatch;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, Firmware, SiteId, TypeId};

/// A message in flight to a cell, or a cell's own reminder to resume a handler.
#[derive(Debug, Clone, Copy)]
pub(super) struct Message {
    /// From 0, within the block.
    pub(super) cell: u32,
    pub(super) value: Symbol,
    pub(super) header: Header,
}

/// A message's type, channel and sender.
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

    /// Of a message that a node on `channel` sends.
    #[inline(always)]
    pub(super) fn sent(send: &CellSend, channel: Channel, sender: SiteId) -> Self {
        let channel = if send.shadow {
            Channel::Shadow
        } else {
            channel
        };
        Self::message(send.kind, channel, sender)
    }

    /// Undoes `group` and `origin_in_group`.
    #[inline(always)]
    pub(super) fn in_group(group: Group, origin: u32, dispatch: &Dispatch) -> Self {
        let channel = group.stage().channel();
        match group.resumes_at() {
            Some(statement) => Self::reminder(channel, statement),
            None => {
                let sender = dispatch.senders_of(group.kind())[origin as usize];
                Self::message(group.kind(), channel, sender)
            }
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

    #[inline(always)]
    pub(super) fn group(self) -> Group {
        let code = match self.stage.is_delivery() {
            true => self.kind.0.into(),
            false => self.origin,
        };
        Group(u32::from(self.stage.0) << Group::CODE_BITS | code)
    }

    /// Which of the cell statements that send its type sent it: a number of few bits.
    #[inline(always)]
    pub(super) fn origin_in_group(self, dispatch: &Dispatch) -> u32 {
        let senders = dispatch.senders_of(self.kind);
        senders.partition_point(|site| site.0 < self.origin) as u32
    }
}

/// The messages that lead to the same code: a stage, and then a type or the statement to go on with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Group(u32);

impl Group {
    const CODE_BITS: u32 = 30;

    #[inline(always)]
    pub(super) fn stage(self) -> Stage {
        Stage((self.0 >> Self::CODE_BITS) as u8)
    }

    /// For reminders, the statement to go on with.
    #[inline(always)]
    pub(super) fn resumes_at(self) -> Option<usize> {
        (!self.stage().is_delivery()).then_some(self.0 as usize % (1 << Self::CODE_BITS))
    }

    /// For messages.
    #[inline(always)]
    pub(super) fn kind(self) -> TypeId {
        TypeId(self.0 as u16)
    }

    pub(super) fn last_origin(self, dispatch: &Dispatch) -> u32 {
        match self.stage().is_delivery() {
            true => dispatch.senders_of(self.kind()).len().saturating_sub(1) as u32,
            false => 0,
        }
    }

    /// A small number of its own.
    #[inline(always)]
    pub(super) fn index(self, firmware: &Firmware) -> usize {
        let resumed = self.resumes_at().map(|it| firmware.types.len() + it);
        2 * resumed.unwrap_or(self.kind().0.into()) + self.stage().channel() as usize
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
