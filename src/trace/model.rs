//! What a trace holds, whatever its format.

use std::ops::RangeInclusive;

use indexmap::IndexSet;

use super::Window;
use super::cap::Cut;
use super::lanes::Lanes;
use super::palette::Palette;
use crate::firmware::Program;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::{Channel, SiteId, TypeId};
use crate::firmware::value::Value;
use crate::machine::events::Content;
use crate::machine::{Mode, Node};
use crate::run::{Report, RunError, Status};

#[derive(Debug)]
pub(crate) struct Trace {
    pub(super) program: Program,
    pub(super) window: Window,
    /// The part of the window's time that was run and recorded.
    pub(super) instants: RangeInclusive<u64>,
    pub(super) lanes: Lanes,
    pub(super) history: History,
    /// The report, less its rays.
    pub(super) report: Report,
    pub(super) fault: Option<Mark>,
    pub(super) cut: Option<Cut>,
}

/// Each list is in the order of time, and within an instant in the order in which nodes run.
#[derive(Debug, Default)]
pub(super) struct History {
    pub(super) messages: Vec<Message>,
    pub(super) changes: Vec<Change>,
    /// The first is the processor's state as the window opens.
    pub(super) phases: Vec<Phase>,
    /// The distinct contents of a cell's registers.
    pub(super) cell_states: IndexSet<Vec<Value>>,
    /// The same for the processor's named registers.
    pub(super) processor_states: IndexSet<Vec<String>>,
}

/// A node that is `None` is the processor.
#[derive(Debug)]
pub(super) struct Message {
    pub(super) content: Content,
    /// The same cell as `to` where a retired message has come back, since its sending is unknown.
    pub(super) from: Option<Node>,
    pub(super) sent: u64,
    pub(super) to: Option<Node>,
    pub(super) due: u64,
    /// The message whose handler sent it.
    pub(super) cause: Option<usize>,
    pub(super) fate: Fate,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// `before` and `after` index the states of cells, or of the processor.
    Delivered {
        handler: Option<SiteId>,
        before: usize,
        after: usize,
    },
    /// It flies outward for ever.
    Retired,
    /// It is due outside the window, or after the end.
    Unseen,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub(super) instant: u64,
    pub(super) ray: RayId,
    pub(super) cell: u64,
    pub(super) register: CellRegisterId,
    pub(super) value: Value,
}

/// The processor as it is from the end of an instant until the next phase.
#[derive(Debug, Clone, Copy)]
pub(super) struct Phase {
    pub(super) instant: u64,
    /// `SI`, `SMAU` or `stopped`.
    pub(super) mode: &'static str,
    pub(super) line: Option<u32>,
    pub(super) command: u64,
}

/// A fault in the recorded time.
#[derive(Debug)]
pub(super) struct Mark {
    pub(super) instant: u64,
    pub(super) node: Option<Node>,
    /// The messages that arrived there and then.
    pub(super) culprits: Vec<usize>,
}

impl Trace {
    /// What the reader must know about what is missing.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.cut.map(|cut| cut.to_string()));
        if self.cut.is_none() && self.history.messages.is_empty() {
            let moment = self.report.instants / MOMENT;
            warnings.push(format!(
                "the trace holds no message; the run ended in moment {moment}"
            ));
        }
        if let (Some(error), None) = (self.fault_of_the_run(), &self.fault) {
            let moment = error.instant.unwrap_or_default() / MOMENT;
            let from = moment.saturating_sub(32);
            let place = (error.ray.as_ref().zip(error.cell)).map(|(ray, cell)| {
                let (from, to) = (cell.saturating_sub(32).max(1), cell + 8);
                format!(", on `{ray}` with --trace-cells {from}..{to}")
            });
            warnings.push(format!(
                "the fault is outside the trace; see it with --trace-moments {from}..{moment}{}",
                place.unwrap_or_default()
            ));
        }
        warnings
    }

    pub(super) fn fault_of_the_run(&self) -> Option<&RunError> {
        (self.report.error.as_ref()).filter(|_| self.report.status() == Status::Fault)
    }

    /// Every value that a register has in the trace, with repeats.
    pub(super) fn values_of(&self, register: CellRegisterId) -> impl Iterator<Item = Value> {
        let cells = self.lanes.list.iter().flat_map(|lane| &lane.cells);
        let changes = (self.history.changes.iter()).filter(move |it| it.register == register);
        (cells.map(move |cell| cell[register.index()])).chain(changes.map(|it| it.value))
    }

    /// Its initial value is the ground, which a diagram leaves unpainted.
    pub(super) fn palette(&self, register: CellRegisterId) -> Palette {
        let domain = self.program.firmware().domain(register);
        let values = self.values_of(register).chain([domain.initial()]);
        Palette::new(domain, values.filter_map(|value| domain.encode(value)))
    }

    pub(super) fn type_name(&self, kind: TypeId) -> &str {
        &self.program.firmware().types[usize::from(kind.0)].name
    }

    pub(super) fn deliveries(&self) -> impl Iterator<Item = &Message> {
        let messages = self.history.messages.iter();
        messages.filter(|message| matches!(message.fate, Fate::Delivered { .. }))
    }

    /// A message and its causes, back to the one that the processor sent.
    pub(super) fn path(&self, last: usize) -> impl Iterator<Item = &Message> {
        let messages = &self.history.messages;
        std::iter::successors(messages.get(last), |message| {
            message.from.and(message.cause).map(|it| &messages[it])
        })
    }
}

impl Message {
    pub(super) fn value(&self) -> String {
        self.content.value().iter().collect()
    }
}

pub(super) fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Si => "SI",
        Mode::Smau | Mode::LeavingSmau => "SMAU",
        Mode::Stopped | Mode::Aborted => "stopped",
    }
}

pub(super) fn channel_name(channel: Channel) -> &'static str {
    match channel {
        Channel::Real => "real",
        Channel::Shadow => "shadow",
    }
}
