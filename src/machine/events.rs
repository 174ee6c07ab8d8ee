//! The record of a run, for traces and the debugger.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::message::{Message, Node};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Channel, Firmware, SiteId, TypeId};
use crate::firmware::value::Value;
use crate::run::functions::push_number;

/// The cells whose events are recorded. The processor's always are. Blocks with such cells run on
/// the scalar kernel.
#[derive(Debug, Clone)]
pub(crate) struct Watch {
    /// `None` is all.
    pub(crate) rays: Option<HashSet<RayId>>,
    /// From 1.
    pub(crate) cells: RangeInclusive<u64>,
}

impl Watch {
    pub(crate) fn everything() -> Self {
        let (rays, cells) = (None, 1..=u64::MAX);
        Self { rays, cells }
    }

    pub(super) fn sees(&self, ray: RayId, cells: RangeInclusive<u64>) -> bool {
        cells.start() <= self.cells.end()
            && cells.end() >= self.cells.start()
            && self.rays.as_ref().is_none_or(|rays| rays.contains(&ray))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Event {
    pub(crate) instant: u64,
    /// Who acted. `None` is the processor.
    pub(crate) node: Option<Node>,
    pub(crate) deed: Deed,
}

impl Event {
    /// The order in which nodes run. One node's events keep their own order.
    pub(super) fn order(&self) -> impl Ord + use<> {
        let node = self.node.map(|node| (node.channel, node.ray, node.cell));
        (self.instant, node.is_none(), node)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Deed {
    /// A message arrived.
    Took {
        message: Content,
        /// The head of the handler that ran. `None` at a fault, and after an abort.
        handler: Option<SiteId>,
        /// The cell's registers before that. Empty for the processor.
        registers: Vec<Value>,
    },
    /// A cell went on after a `wait`, at this statement.
    Resumed {
        statement: SiteId,
        registers: Vec<Value>,
    },
    /// No `Took` follows if the message is retired, or its node is not watched.
    Sent {
        message: Content,
        /// `None` is the processor.
        to: Option<Node>,
        due: u64,
    },
    /// A cell's register changed, by its own handler or by the processor's access.
    Wrote {
        ray: RayId,
        cell: u64,
        register: CellRegisterId,
        old: Value,
        new: Value,
    },
    /// The processor entered SMAU mode, or with `false` left it.
    Listens(bool),
    /// The processor began the standard command with this number, from 1.
    Fetched { command: u64, line: Option<u32> },
}

/// A message, apart from where and when it arrives.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Content {
    pub(crate) kind: TypeId,
    /// Each as the processor sees it: a number units first, and a state by its name.
    pub(crate) fields: Vec<Vec<char>>,
    pub(crate) channel: Channel,
    pub(crate) sender: SiteId,
}

impl Content {
    pub(super) fn of(message: &Message, firmware: &Firmware) -> Self {
        let kind = message.group.kind();
        Self {
            kind,
            fields: Self::strings(kind, &message.words, firmware),
            channel: message.group.channel(),
            sender: message.sender,
        }
    }

    /// Its first field.
    pub(crate) fn value(&self) -> &[char] {
        &self.fields[0]
    }

    pub(super) fn strings(kind: TypeId, words: &[u32], firmware: &Firmware) -> Vec<Vec<char>> {
        let values = firmware.fields(kind).iter().zip(words);
        let strings = values.map(|(domain, &word)| match domain.decode(word) {
            Value::Empty => Vec::new(),
            Value::Symbol(symbol) => vec![symbol],
            Value::State(state) => firmware.states[usize::from(state.0)].clone(),
            Value::Number(number) => {
                let mut digits = Vec::new();
                push_number(&mut digits, number);
                digits
            }
        });
        strings.collect()
    }
}
