//! Whether the state of a real machine is one of an invariant's.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Machine;
use crate::firmware::constants::is_predefined;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Channel, Firmware, SiteId, TypeId};
use crate::firmware::value::Value;
use crate::machine::inspect::Pending;
use crate::prove::meter::Meter;
use crate::prove::model::abstraction::Phase;
use crate::prove::model::cell::{Cell, Message};
use crate::prove::model::processor::{Access, Control, Mode, Text, ranks_of};
use crate::prove::model::scope::{ANY_OPERAND, ANY_VARIABLE, POOL, kind_of_ray};
use crate::prove::model::set::Set;
use crate::prove::{Invariant, Scope, checker};

/// A cell of the machine, in the terms of a letter.
#[derive(PartialEq, Eq, Hash)]
struct RealCell {
    is_first: bool,
    registers: Vec<Value>,
    /// By channel, when its wait ends.
    waits: [Option<Phase>; 2],
    inbox: Vec<RealMessage>,
}

type States = Rc<[u32]>;
type RealMessage = (Phase, Channel, TypeId, Vec<Vec<char>>);

pub(super) struct Membership<'a> {
    scope: &'a Scope,
    invariant: &'a Invariant,
    controls: Vec<(Control, &'a Vec<u32>)>,
    /// The states that a cell leads to from a set of states.
    follows: FxHashMap<(States, RealCell), States>,
    /// The ROM's statements at which a machine has been seen.
    visited: BTreeSet<u32>,
}

impl<'a> Membership<'a> {
    pub(super) fn new(scope: &'a Scope, invariant: &'a Invariant) -> Self {
        Self {
            scope,
            invariant,
            controls: checker::check(scope, invariant, &mut Meter::new(&mut |_| true)).unwrap(),
            follows: FxHashMap::default(),
            visited: BTreeSet::new(),
        }
    }

    /// The first instant after which the machine is outside the invariant.
    pub(super) fn first_escape(&mut self, machine: &mut Machine, instants: usize) -> Option<u64> {
        for _ in 0..instants {
            let now = machine.upcoming()?;
            if machine.step().is_some() {
                break;
            }
            let controls = std::mem::take(&mut self.controls);
            let holds = controls.iter().any(|(control, starts)| {
                self.fits_control(machine, now, control) && self.fits_rays(machine, control, starts)
            });
            self.controls = controls;
            if !holds {
                return Some(now);
            }
            (self.visited).extend(machine.processor_state().rom_site.map(|it| it.0));
        }
        None
    }

    /// The lines at which the invariant lets the ROM pause, and no machine has been seen.
    pub(super) fn unvisited_lines(&self) -> BTreeSet<u32> {
        let running = (self.controls.iter()).filter(|(it, _)| it.mode != Mode::Aborted);
        let sites = running.filter_map(|(control, _)| self.site(control));
        let unvisited = sites.filter(|it| !self.visited.contains(&it.0));
        (unvisited.map(|it| self.firmware().sites[it.0 as usize].line)).collect()
    }

    fn firmware(&self) -> &'a Firmware {
        self.scope.firmware()
    }

    fn site(&self, control: &Control) -> Option<SiteId> {
        let at = control.entered.or(control.paused)?;
        Some(self.firmware().processor_code[at].site)
    }

    fn phase(&self, instant: u64) -> Phase {
        self.invariant.abstraction.clock.phase(instant)
    }

    fn fits_control(&self, machine: &Machine, now: u64, control: &Control) -> bool {
        let state = machine.processor_state();
        let resumes = match control.access {
            Some(Access::Head) => state.resumes.map(|_| now + 1),
            _ => state.resumes.map(|it| it.0),
        };
        let finest = self.invariant.abstraction.clock.finest;
        let next = resumes.unwrap_or(u64::MAX).min(finest.after(now));
        let holds = |text: &Text, string: &[char]| match text {
            Text::Known(known) => known[..] == *string,
            Text::Among(set) => self.has(set, string),
            Text::Name(_) => true,
        };
        let is_aborted = state.mode == Mode::Aborted;
        (control.mode, control.phase) == (state.mode, self.phase(next))
            && (is_aborted || self.site(control) == state.rom_site)
            && !control.rays.is_empty()
            && control.resumes == resumes.map(|it| self.phase(it))
            && (control.registers.iter().zip(state.registers)).all(|(text, it)| holds(text, it))
            && (is_aborted || fits_inbox(&control.inbox, &self.inbox(machine.pending(None)), holds))
    }

    /// A named state is its name to the processor.
    fn has(&self, set: &Set, string: &[char]) -> bool {
        let is_named = |value: &Value| matches!(value, Value::State(it) if self.firmware().states[usize::from(it.0)] == string);
        let states = || set.without(&Set::strings()).list(usize::MAX);
        set.meets(&ranks_of(string)) || states().unwrap_or_default().iter().any(is_named)
    }

    fn inbox(&self, pending: impl Iterator<Item = Pending>) -> Vec<RealMessage> {
        let message = |Pending { due, message, .. }| {
            message.map(|it| (self.phase(due), it.channel, it.kind, it.fields))
        };
        pending.filter_map(message).collect()
    }

    /// Every ray of the machine must be one of the control's, or lie in the pool.
    fn fits_rays(&mut self, machine: &Machine, control: &Control, starts: &[u32]) -> bool {
        let names = machine.ray_names();
        let is_own = |name: &str| {
            names.iter().any(|it| it == name) && control.rays.iter().all(|it| &**it != name)
        };
        // For each ray that a register has taken out of the pool, its real name.
        let mut taken = HashMap::new();
        for (text, string) in control
            .registers
            .iter()
            .zip(machine.processor_state().registers)
        {
            let real = String::from_iter(string);
            let fits = match text {
                Text::Name(name) if &**name == ANY_OPERAND => is_own(&real) || is_predefined(&real),
                Text::Name(name) if &**name == ANY_VARIABLE => is_own(&real),
                Text::Name(name) => {
                    is_own(&real) && *taken.entry(&**name).or_insert(real.clone()) == real
                }
                Text::Known(_) | Text::Among(_) => true,
            };
            if !fits {
                return false;
            }
        }
        if BTreeSet::from_iter(taken.values()).len() < taken.len() {
            return false;
        }
        (0..).map(RayId).zip(&names).all(|(ray, real)| {
            let is_taken = taken.values().any(|it| it == real);
            // A ray that only a message names is not known here, and may be any of the pool.
            let may_be = |name: &str| match taken.get(name) {
                Some(it) => it == real,
                None if kind_of_ray(name) == POOL => is_own(real) && !is_taken,
                None => name == real,
            };
            let rays = control.rays.iter().zip(starts);
            let mut starts = rays.filter(|(name, _)| may_be(name)).peekable();
            let is_untouched = starts.peek().is_none() && !self.scope.is_interpreter();
            is_untouched || starts.any(|(_, &start)| self.fits_ray(machine, ray, start))
        })
    }

    fn fits_ray(&mut self, machine: &Machine, ray: RayId, start: u32) -> bool {
        let mut states: States = Rc::new([start]);
        let mut pending = Vec::from_iter(machine.pending(Some(ray)));
        for (cell, registers) in (1..).zip(machine.cells(ray, 1..=machine.extent(ray))) {
            let own = Vec::from_iter(pending.extract_if(.., |it| it.node.unwrap().cell == cell));
            let wait = |channel| {
                let mut waits = own.iter().filter(|it| it.message.is_none());
                let wait = waits.find(|it| it.node.unwrap().channel == channel);
                wait.map(|it| self.phase(it.due))
            };
            let real = RealCell {
                is_first: cell == 1,
                registers,
                waits: [Channel::Real, Channel::Shadow].map(wait),
                inbox: self.inbox(own.into_iter()),
            };
            states = self.follow((states, real));
        }
        !states.is_empty()
    }

    fn follow(&mut self, step: (States, RealCell)) -> States {
        if let Some(known) = self.follows.get(&step) {
            return Rc::clone(known);
        }
        let Invariant {
            automaton, cells, ..
        } = self.invariant;
        let edges = step.0.iter().flat_map(|&state| &automaton[state as usize]);
        let fitting = edges.filter(|edge| self.fits_cell(&cells[edge.0 as usize], &step.1));
        let states = Rc::from_iter(BTreeSet::from_iter(fitting.map(|edge| edge.1)));
        Rc::clone(self.follows.entry(step).or_insert(states))
    }

    fn fits_cell(&self, letter: &Cell, real: &RealCell) -> bool {
        let nodes = letter.nodes.each_ref();
        letter.is_first == real.is_first
            && fits_inbox(&letter.inbox, &real.inbox, |set, string| {
                self.has(set, string)
            })
            && (letter.registers.iter().zip(&real.registers)).all(|(set, &it)| set.contains(it))
            && nodes.map(|it| it.waiting.as_ref().map(|it| it.due)) == real.waits
    }
}

/// Two messages are never due at one node together, so each has its own match.
fn fits_inbox<F>(
    inbox: &[Message<F>],
    real: &[RealMessage],
    holds: impl Fn(&F, &[char]) -> bool,
) -> bool {
    real.len() == inbox.len()
        && real.iter().all(|(due, channel, kind, fields)| {
            inbox.iter().any(|it| {
                (it.due, it.channel, it.kind) == (*due, *channel, *kind)
                    && it
                        .fields
                        .iter()
                        .zip(fields)
                        .all(|(field, it)| holds(field, it))
            })
        })
}
