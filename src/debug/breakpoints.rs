//! Breakpoints. Each is looked at between instants, and asks whether the last one did something.

use std::collections::HashSet;

use super::point::Point;
use super::request::Target;
use super::timeline::{MOST_WATCHED, Probe};
use super::{show, targets};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{SiteId, TypeId};
use crate::machine::events::{Deed, Event};
use crate::machine::{Machine, Watch};

#[derive(Debug, Default)]
pub(super) struct Breakpoints {
    /// Each with its number and its description.
    set: Vec<(u64, String, Trigger)>,
    numbered: u64,
}

#[derive(Debug)]
pub(super) enum Trigger {
    /// The run comes to a line of standard SI, other than from the command before on that line.
    Line(u32),
    /// The command with this index begins.
    Command(usize),
    /// The processor begins this operation.
    Operation(usize),
    /// A cell or the processor runs the handler with this head.
    Handler(SiteId),
    /// A message arrives: anywhere, on a ray, or with `Some(None)` at the processor.
    Message(Vec<TypeId>, Option<Option<RayId>>),
    Change(RayId, Option<u64>, Option<CellRegisterId>),
    /// The processor's register with this index no longer holds the string that was last seen.
    Register(usize, Vec<char>),
}

impl Breakpoints {
    pub(super) fn add(&mut self, target: &Target, machine: &Machine) -> Result<String, String> {
        let (description, trigger) = targets::resolve(target, machine)?;
        self.numbered += 1;
        let answer = format!("breakpoint {}: {description}", self.numbered);
        self.set.push((self.numbered, description, trigger));
        Ok(answer)
    }

    pub(super) fn list(&self) -> Vec<String> {
        let rows = self.set.iter();
        let rows =
            rows.map(|(number, description, _)| format!("breakpoint {number}: {description}"));
        show::or_else(rows.collect(), "no breakpoints")
    }

    pub(super) fn delete(&mut self, number: Option<u64>) -> Result<(), String> {
        let count = self.set.len();
        self.set
            .retain(|it| number.is_some_and(|doomed| it.0 != doomed));
        match number {
            Some(number) if self.set.len() == count => {
                Err(format!("there is no breakpoint {number}"))
            }
            _ => Ok(()),
        }
    }

    /// `probe`, widened to all that they need to see.
    pub(super) fn probe(&self, mut probe: Probe) -> Probe {
        for (_, _, trigger) in &self.set {
            let (rays, cell) = match *trigger {
                Trigger::Line(_) | Trigger::Command(_) | Trigger::Register(..) => continue,
                Trigger::Operation(_) => {
                    probe.operations = true;
                    continue;
                }
                Trigger::Handler(_) => (None, None),
                Trigger::Message(_, at) => (at.map(HashSet::from_iter), None),
                Trigger::Change(ray, cell, _) => (Some(HashSet::from([ray])), cell),
            };
            let cells = cell.map_or(1..=MOST_WATCHED, |cell| cell..=cell);
            probe.include(Watch { rays, cells });
        }
        probe
    }

    /// Before a move, since one that no breakpoint could stop may have changed the registers.
    pub(super) fn look_at_registers(&mut self, machine: &Machine) {
        for (_, _, trigger) in &mut self.set {
            trigger.register_change(machine);
        }
    }

    /// A line for each that the last instant has tripped.
    pub(super) fn hits(&mut self, now: &Point) -> Vec<String> {
        let hit = |(number, description, trigger): &mut (u64, String, Trigger)| {
            let cause = match now.events.iter().find(|event| trigger.is_event(event)) {
                Some(event) => show::event(&now.machine, event),
                None if trigger.is_place(now) => Some(description.clone()),
                None => trigger.register_change(&now.machine),
            };
            Some(format!("breakpoint {number}: {}", cause?))
        };
        self.set.iter_mut().filter_map(hit).collect()
    }
}

impl Trigger {
    /// How a watched register of the processor has changed since the last call.
    fn register_change(&mut self, machine: &Machine) -> Option<String> {
        let Self::Register(index, seen) = self else {
            return None;
        };
        let held = &machine.processor_state().registers[*index];
        (held != seen).then(|| {
            let old = std::mem::replace(seen, held.clone());
            let name = &machine.program().firmware().registers[*index];
            show::register_change(name, &old, held)
        })
    }

    fn is_place(&self, now: &Point) -> bool {
        match (self, now.commands, now.machine.program().layout()) {
            (&Self::Operation(at), ..) => {
                // A handler has a copy of a statement for each way through its `if`s.
                let code = &now.machine.program().firmware().processor_code;
                let is_start = |it: usize| it > 0 && code[it - 1].site != code[it].site;
                let is_copy = |it: usize| code[it].site == code[at].site && is_start(it);
                now.operations.iter().any(|&it| it == at || is_copy(it))
            }
            _ if !now.has_just_begun() => false,
            (&Self::Command(wanted), [Some(index), _], _) => index == wanted,
            (&Self::Line(line), [Some(index), before], Some(layout)) => {
                let is_there = |index: usize| layout.commands[index].line == line;
                is_there(index) && !before.is_some_and(|it| it + 1 == index && is_there(it))
            }
            _ => false,
        }
    }

    fn is_event(&self, event: &Event) -> bool {
        match (self, &event.deed) {
            (Self::Handler(head), Deed::Took { handler, .. }) => *handler == Some(*head),
            (Self::Message(types, at), Deed::Took { message, .. }) => {
                types.contains(&message.kind)
                    && at.is_none_or(|at| at == event.node.map(|it| it.ray))
            }
            (
                &Self::Change(on, at, of),
                &Deed::Wrote {
                    ray,
                    cell,
                    register,
                    ..
                },
            ) => on == ray && at.is_none_or(|at| at == cell) && of.is_none_or(|of| of == register),
            _ => false,
        }
    }
}
