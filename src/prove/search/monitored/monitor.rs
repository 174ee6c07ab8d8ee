//! Monitors: small automata that read a ray from cell 1 outward. Their states are all that the
//! search remembers of the cells before a cell.

use std::ops::Range;

use super::situation::Situation;
use crate::firmware::tables::TypeId;
use crate::prove::model::cell::{Cell, Pattern};
use crate::prove::model::set::Set;

/// All monitors number their states together.
pub(in crate::prove) type State = u32;

/// The states that have a meaning of their own, in the order of their numbers.
pub(in crate::prove) const BUILT_IN: [&str; 5] = ["start", "far", "idle", "in use", "awaited"];

/// A monitor's state before cell 1.
const START: State = 0;
/// From this state on, the cells do not depend on what the processor is doing.
const FAR: State = 1;
/// That of a monitor which does not read the ray.
const OFF: State = State::MAX;

/// What the processor is doing with a ray. A rule can test it like a monitor's state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Idle = 2,
    Active,
    /// The ray is in use, and only a message from a cell can move the processor on.
    Awaited,
}

#[derive(Debug, Clone)]
pub(in crate::prove) struct Monitor {
    /// With none, it reads every ray.
    pub(in crate::prove) only: Vec<String>,
    pub(in crate::prove) except: Vec<String>,
    /// The operations of the ROM at which it reads a ray in use. With none, it always reads.
    pub(in crate::prove) at: Vec<Range<usize>>,
    /// Whether it goes on reading once some monitor is `FAR`.
    pub(in crate::prove) reads_far: bool,
    /// The first that fits a cell gives the next state. If none does, the state stays.
    pub(in crate::prove) rules: Vec<Rule>,
}

/// A part that is empty asks nothing.
#[derive(Debug, Clone)]
pub(in crate::prove) struct Rule {
    pub(in crate::prove) from: Vec<State>,
    /// Some monitor is in each of these.
    pub(in crate::prove) when: Vec<State>,
    /// One of these is on its way to the cell.
    pub(in crate::prove) messages: Vec<TypeId>,
    /// What that message's first field lies in.
    pub(in crate::prove) carrying: Option<Set>,
    /// None of these is.
    pub(in crate::prove) absent: Vec<TypeId>,
    pub(in crate::prove) registers: Pattern,
    pub(in crate::prove) to: State,
}

/// The states of all monitors, after some cells.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Summary {
    states: Vec<State>,
    /// `None` in far cells.
    usage: Option<Use>,
}

impl Monitor {
    fn reads(&self, situation: &Situation) -> bool {
        let is_in = |names: &[String]| names.iter().any(|it| **it == *situation.kind_of_ray);
        let is_here = |at| self.at.iter().any(|it| it.contains(&at));
        (self.only.is_empty() || is_in(&self.only))
            && !is_in(&self.except)
            && (self.at.is_empty() || situation.operation.is_some_and(is_here))
    }
}

impl Rule {
    fn fits(&self, state: State, before: &Summary, cell: &Cell) -> bool {
        let mut messages = cell.inbox.iter();
        let is_carried = |fields: &[Set]| {
            let wanted = self.carrying.as_ref().zip(fields.first());
            wanted.is_none_or(|(wanted, field)| field.is_within(wanted))
        };
        (self.from.is_empty() || self.from.contains(&state))
            && self.when.iter().all(|&it| before.has(it))
            && cell.inbox.iter().all(|it| !self.absent.contains(&it.kind))
            && (self.messages.is_empty()
                || messages.any(|it| self.messages.contains(&it.kind) && is_carried(&it.fields)))
            && (self.registers.iter())
                .all(|(register, set)| cell.registers[register.index()].is_within(set))
    }
}

impl Summary {
    pub(super) fn start(monitors: &[Monitor], situation: &Situation) -> Self {
        let first = |it: &Monitor| if it.reads(situation) { START } else { OFF };
        Self {
            states: monitors.iter().map(first).collect(),
            usage: Some(situation.usage),
        }
    }

    pub(super) fn is_far(&self) -> bool {
        self.usage.is_none()
    }

    pub(super) fn after(&self, monitors: &[Monitor], cell: &Cell) -> Self {
        let mut next = self.clone();
        for (monitor, state) in monitors.iter().zip(&mut next.states) {
            let mut rules = monitor.rules.iter().filter(|_| *state != OFF);
            if let Some(rule) = rules.find(|it| it.fits(*state, self, cell)) {
                *state = rule.to;
            }
        }
        if self.is_far() || next.has(FAR) {
            next.usage = None;
            let states = monitors.iter().zip(&mut next.states);
            states
                .filter(|(monitor, _)| !monitor.reads_far)
                .for_each(|(_, state)| *state = OFF);
        }
        next
    }

    fn has(&self, state: State) -> bool {
        self.states.contains(&state) || self.usage.is_some_and(|it| it as State == state)
    }
}
