//! An abstract cell: one letter of the infinite word that stands for a ray.

mod step;

use super::abstraction::{Phase, Place, View};
use super::set::Set;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::{Channel, Firmware, TypeId};
pub(super) use step::step;

/// A cell fits it if each of these registers holds a value of its set.
pub(crate) type Pattern = Vec<(CellRegisterId, Set)>;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    /// An index into `Abstraction::views`.
    pub(crate) view: usize,
    pub(crate) is_first: bool,
    /// By `CellRegisterId`.
    pub(crate) registers: Vec<Set>,
    /// By channel.
    pub(crate) nodes: [Node; 2],
    /// The messages on their way to this cell, sorted.
    pub(crate) inbox: Vec<Message>,
    /// Whether a write of `.Register` under way has touched this cell last.
    pub(crate) is_marked: bool,
    /// What `rv` held at the start. Only the search for a counterexample keeps it.
    pub(crate) origin: Option<Set>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub(crate) waiting: Option<Waiting>,
    /// When its last message leaves. Kept only where some cell handler has a bare `wait`.
    pub(crate) departs: Option<Phase>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Waiting {
    pub(crate) due: Phase,
    /// The index of the `wait` in `Firmware::cell_code`.
    pub(crate) at: usize,
    pub(crate) fields: Vec<Set>,
    pub(crate) locals: Vec<Set>,
}

/// A cell's has a set for each field, and the processor's a string.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Message<Field = Set> {
    pub(crate) due: Phase,
    pub(crate) channel: Channel,
    pub(crate) kind: TypeId,
    pub(crate) fields: Vec<Field>,
}

/// What the processor does to a ray, after the cells have acted.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Edit {
    /// Sends the first cell a message.
    Post(Message),
    /// Finds one of these values in the first cell's register.
    Read(CellRegisterId, Set),
    /// Assigns the first cell's register.
    Write(CellRegisterId, Set),
    /// May write a symbol into `rv` of any cell.
    Overwrite,
    /// Marks the first cell.
    Mark,
    /// Assigns a register of the cell after the marked one. The mark moves there, or else goes.
    WriteNext {
        register: CellRegisterId,
        class: Set,
        moves_mark: bool,
    },
}

impl Edit {
    pub(super) fn goes_beyond_first(&self) -> bool {
        matches!(self, Self::Overwrite | Self::WriteNext { .. })
    }
}

impl Cell {
    /// Whether anything happens in it in such an instant.
    pub(crate) fn is_due(&self, now: Phase) -> bool {
        let is_due = |node: &Node| {
            node.departs == Some(now) || node.waiting.as_ref().is_some_and(|it| it.due == now)
        };
        self.inbox.iter().any(|it| it.due == now) || self.nodes.iter().any(is_due)
    }

    /// Gives it the one form that the view has for it.
    pub(super) fn tidy(&mut self, firmware: &Firmware, view: &View) {
        self.inbox.sort();
        for (register, kinds) in &view.fleeting {
            if !self.is_first && !self.inbox.iter().any(|it| kinds.contains(&it.kind)) {
                self.registers[register.index()] = Place::Register(*register).domain(firmware);
            }
        }
    }

    /// Says whether the cell had the mark, or `None` if it does not hold what was read.
    pub(super) fn edit(&mut self, edits: &[Edit], follows_mark: bool) -> Option<bool> {
        let was_marked = self.is_marked;
        for edit in edits {
            match edit {
                Edit::WriteNext {
                    register,
                    class,
                    moves_mark,
                } => {
                    self.is_marked = follows_mark && *moves_mark;
                    if follows_mark {
                        self.registers[register.index()] = class.clone();
                    }
                }
                Edit::Overwrite => {
                    let rv = &mut self.registers[CellRegisterId::RV.index()];
                    *rv = rv.or(&Set::symbols());
                }
                _ if !self.is_first => {}
                Edit::Post(message) => self.inbox.push(message.clone()),
                Edit::Read(register, class) if self.registers[register.index()].meets(class) => {}
                Edit::Read(..) => return None,
                Edit::Write(register, class) => self.registers[register.index()] = class.clone(),
                Edit::Mark => self.is_marked = true,
            }
        }
        Some(was_marked)
    }
}

/// Two messages of a sorted inbox that will reach one node in one instant.
pub(super) fn meeting<F>(inbox: &[Message<F>], has_one_node: bool) -> Option<[TypeId; 2]> {
    let mut pairs = inbox.iter().zip(inbox.iter().skip(1));
    let (a, b) = pairs.find(|(a, b)| a.due == b.due && (has_one_node || a.channel == b.channel))?;
    Some([a.kind, b.kind])
}
