//! The model against the scalar kernel: after every instant of a run, the state is in the invariant.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Protocol, prove, trials};
use crate::firmware::tables::Firmware;
use crate::firmware::value::Value;
use crate::machine::inspect::Pending;
use crate::prove::meter::Meter;
use crate::prove::model::Automaton;
use crate::prove::model::abstraction::Clock;
use crate::prove::model::cell::{Cell, Message};
use crate::prove::model::processor::{Access, Control, Mode, Text, ranks_of};
use crate::prove::model::set::Set;
use crate::prove::{Invariant, Scope, Verdict, checker};
use crate::{Machine, rounds};

/// A machine between the instant `now` and the next.
struct State<'a> {
    machine: &'a Machine,
    now: u64,
    firmware: &'a Firmware,
    clock: Clock,
    letters: &'a [Cell],
}

impl State<'_> {
    fn fits_control(&self, control: &Control) -> bool {
        let state = self.machine.processor_state();
        let mode = state.mode;
        let resumes = match control.access {
            Some(Access::Head) => state.resumes.map(|_| self.now + 1),
            _ => state.resumes.map(|it| it.0),
        };
        let next = resumes
            .unwrap_or(u64::MAX)
            .min(self.clock.finest.after(self.now));
        let holds = |text: &Text, string: &Vec<char>| match text {
            Text::Known(known) => known[..] == string[..],
            Text::Among(set) => set.meets(&ranks_of(string)) || self.names_a_state(set, string),
        };
        (control.mode, control.phase) == (mode, self.clock.phase(next))
            && !control.rays.is_empty()
            && control.resumes == resumes.map(|it| self.clock.phase(it))
            && control
                .registers
                .iter()
                .zip(state.registers)
                .all(|(text, it)| holds(text, it))
            && (mode == Mode::Aborted || {
                let pending = Vec::from_iter(self.machine.pending(None));
                self.fits_inbox(&control.inbox, &pending, holds)
            })
    }

    fn names_a_state(&self, set: &Set, string: &[char]) -> bool {
        let states = set
            .without(&Set::strings())
            .list(usize::MAX)
            .unwrap_or_default();
        states.iter().any(|it| matches!(it, Value::State(it) if self.firmware.states[usize::from(it.0)] == string))
    }

    /// Two messages are never due at one node together, so each has its own match.
    fn fits_inbox<F>(
        &self,
        inbox: &[Message<F>],
        pending: &[Pending],
        holds: impl Fn(&F, &Vec<char>) -> bool,
    ) -> bool {
        let mut real = pending
            .iter()
            .filter_map(|it| Some((it.due, it.message.as_ref()?)));
        real.clone().count() == inbox.len()
            && real.all(|(due, real)| {
                inbox.iter().any(|it| {
                    (it.due, it.channel, it.kind)
                        == (self.clock.phase(due), real.channel, real.kind)
                        && it
                            .fields
                            .iter()
                            .zip(&real.fields)
                            .all(|(field, it)| holds(field, it))
                })
            })
    }

    fn fits_cell(&self, letter: &Cell, registers: &[Value], pending: &[Pending]) -> bool {
        let waits = |channel: usize| {
            let mut waits = pending.iter().filter(|it| it.message.is_none());
            let wait = waits.find(|it| it.node.unwrap().channel as usize == channel);
            wait.map(|it| self.clock.phase(it.due))
        };
        letter
            .registers
            .iter()
            .zip(registers)
            .all(|(set, &value)| set.contains(value))
            && [0, 1].map(waits)
                == letter
                    .nodes
                    .each_ref()
                    .map(|it| it.waiting.as_ref().map(|it| it.due))
            && self.fits_inbox(&letter.inbox, pending, |set, string| {
                set.meets(&ranks_of(string)) || self.names_a_state(set, string)
            })
    }

    fn fits_ray(&self, name: &str, automaton: &Automaton) -> bool {
        let Some(ray) = self.machine.ray_named(name) else {
            return true;
        };
        let mut states = BTreeSet::from([0]);
        let mut pending = Vec::from_iter(self.machine.pending(Some(ray)));
        for (cell, registers) in (1..).zip(self.machine.cells(ray, 1..=self.machine.extent(ray))) {
            let own = Vec::from_iter(pending.extract_if(.., |it| it.node.unwrap().cell == cell));
            let edges = states.iter().flat_map(|&state| &automaton[state as usize]);
            let fitting = edges.filter(|edge| {
                let letter = &self.letters[edge.0 as usize];
                letter.is_first == (cell == 1) && self.fits_cell(letter, &registers, &own)
            });
            states = fitting.map(|edge| edge.1).collect();
        }
        !states.is_empty()
    }
}

/// The first instant after which the machine is outside the invariant.
fn first_escape(
    machine: &mut Machine,
    invariant: &Invariant,
    controls: &[(Control, &Vec<usize>)],
) -> Option<u64> {
    for _ in 0..200 {
        let now = machine.upcoming()?;
        if machine.step().is_some() {
            break;
        }
        let state = State {
            machine,
            now,
            firmware: machine.program().firmware(),
            clock: invariant.abstraction.clock,
            letters: &invariant.cells,
        };
        let fits = |(control, automata): &(Control, &Vec<usize>)| {
            let mut rays = control.rays.iter().zip(*automata);
            state.fits_control(control)
                && rays.all(|(ray, &it)| state.fits_ray(ray, &invariant.automata[it]))
        };
        if !controls.iter().any(fits) {
            return Some(now);
        }
    }
    None
}

fn controls<'a>(scope: &Scope, invariant: &'a Invariant) -> Vec<(Control, &'a Vec<usize>)> {
    checker::check(scope, invariant, &mut Meter::new(&mut |_| true)).unwrap()
}

pub(super) fn assert_runs_stay_within(
    scope: &Scope,
    invariant: &Invariant,
    rng: &mut Rng,
    runs: usize,
    case: &str,
) {
    let controls = controls(scope, invariant);
    for _ in 0..runs {
        let length = rng.usize(..16);
        let mut machine = trials::machine(&scope.program, rng, length);
        assert_eq!(
            first_escape(&mut machine, invariant, &controls),
            None,
            "{case}"
        );
    }
}

fn proof(protocol: &Protocol) -> (Scope, Invariant) {
    let scope = protocol.scope().unwrap();
    match prove(&scope, 200_000_000) {
        Verdict::Proved(invariant) => (scope, *invariant),
        other => panic!("{other:?}\n{}", protocol.driver),
    }
}

#[test]
fn each_protocol_of_the_library_is_proved_and_its_runs_stay_within_the_invariant() {
    let mut rng = Rng::with_seed(1);
    for (name, protocol) in Protocol::library() {
        let (scope, invariant) = proof(&protocol);
        assert_runs_stay_within(&scope, &invariant, &mut rng, rounds::scaled(6), name);
    }
}

#[test]
fn the_runs_of_a_slower_protocol_leave_the_invariant() {
    let (_, mut protocol) = Protocol::library()
        .into_iter()
        .find(|it| it.0 == "automaton")
        .unwrap();
    let (scope, invariant) = proof(&protocol);
    protocol.handlers = protocol
        .handlers
        .replace("SendTo_-1 Inward", "SendTo_0 Inward");
    let (slower, controls) = (
        protocol.scope().unwrap().program,
        controls(&scope, &invariant),
    );
    let mut machine = trials::machine(&slower, &mut Rng::with_seed(1), 5);
    assert!(first_escape(&mut machine, &invariant, &controls).is_some());
}
