//! One instant of a cell on wires: its four stages, with the checks for conflicts.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::{Effects, Flight, LARGEST_CIRCUIT, Refusal, Route};
use super::transition::{GRIDS, Transitions};
use crate::circuit::{Bit, Circuit, Side};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::{Channel, Firmware};
use crate::machine::block::{Layout, Shift};
use crate::machine::message::Purpose;

/// A cell that is run for an instant, or for several.
pub(super) struct Lowering<'a> {
    firmware: &'a Firmware,
    layout: &'a Layout,
    transitions: &'a mut Transitions,
    routes: Option<&'a BTreeSet<Route>>,
    pub(super) circuit: Circuit,
    /// The layout's planes of registers, as they stand. `None` is not yet read.
    pub(super) registers: Vec<Option<Bit>>,
    /// Those that have been read, in order. They are the circuit's inputs from `first_register` on.
    pub(super) read: Vec<usize>,
    first_register: usize,
    pub(super) fault: Bit,
    pub(super) missing: BTreeMap<Route, Bit>,
    /// Each set cell of these is a message delivered.
    pub(super) deliveries: Vec<Bit>,
}

/// What is known of one of the cell's nodes in the course of an instant.
#[derive(Clone, Copy)]
struct NodeState {
    waits: Bit,
    departures: [Bit; GRIDS],
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        (firmware, layout): (&'a Firmware, &'a Layout),
        transitions: &'a mut Transitions,
        routes: Option<&'a BTreeSet<Route>>,
        first_register: usize,
    ) -> Self {
        Self {
            firmware,
            layout,
            transitions,
            routes,
            circuit: Circuit::new(),
            registers: vec![None; layout.register_planes()],
            read: Vec::new(),
            first_register,
            fault: Bit::CLEAR,
            missing: BTreeMap::new(),
            deliveries: Vec::new(),
        }
    }

    /// Runs what is `due`, and gives what is sent. `later` is due in later instants.
    pub(super) fn instant(
        &mut self,
        due: Vec<Flight>,
        later: &[Flight],
    ) -> Result<Vec<Flight>, Refusal> {
        let mut nodes = [NodeState {
            waits: Bit::CLEAR,
            departures: [Bit::CLEAR; GRIDS],
        }; 2];
        later
            .iter()
            .for_each(|flight| self.note(flight, &mut nodes));
        let masks = Vec::from_iter(
            due.iter()
                .map(|it| (it.route.group, self.arriving(it.planes[0], it.route.shift))),
        );
        let arrivals = self.gather(due);
        let (mut sent, mut written) = (Vec::<Flight>::new(), BTreeMap::new());
        for stage in arrivals.chunk_by(|a, b| a.route.group.stage() == b.route.group.stage()) {
            let (first, earlier) = (stage[0].route.group, sent.len());
            let node = nodes[first.channel() as usize];
            if first.is_delivery() {
                let own = masks.iter().filter(|it| it.0.stage() == first.stage());
                self.deliver(own.map(|it| it.1).collect(), stage, node.waits);
            }
            for arrival in stage {
                let effects = self.transition(arrival, &node)?;
                self.check_clash(
                    first.channel(),
                    arrival.planes[0],
                    &effects.touches,
                    &mut written,
                );
                for flight in self.apply(effects, arrival.planes[0]) {
                    self.note(&flight, &mut nodes);
                    // The messages of one stage are in different cells, so their waves can be one.
                    match sent[earlier..]
                        .iter_mut()
                        .find(|it| it.route == flight.route)
                    {
                        Some(same) => _ = same.merge(&flight, &mut self.circuit),
                        None => sent.push(flight),
                    }
                }
            }
        }
        (self.circuit.size() <= LARGEST_CIRCUIT)
            .then_some(sent)
            .ok_or(Refusal::TooLarge)
    }

    /// Moves waves to their receivers, and makes one of each group, in the order in which they run.
    pub(super) fn gather(&mut self, mut flights: Vec<Flight>) -> Vec<Flight> {
        flights.retain(|it| !matches!(it.route.group.purpose(), Purpose::Depart(_)));
        flights.sort_by_key(|it| it.route);
        for flight in &mut flights {
            let shift = std::mem::replace(&mut flight.route.shift, Shift::None);
            flight
                .planes
                .iter_mut()
                .for_each(|it| *it = self.arriving(*it, shift));
        }
        flights.dedup_by(|other, kept| {
            let is_same = other.route.group == kept.route.group;
            if is_same {
                let both = kept.merge(other, &mut self.circuit);
                self.fault = self.circuit.or(self.fault, both);
            }
            is_same
        });
        flights
    }

    /// Adds the time that it took to the layout's account.
    pub(super) fn charge(&mut self) {
        self.transitions.nodes += self.circuit.size();
    }

    fn arriving(&self, wire: Bit, shift: Shift) -> Bit {
        match shift {
            Shift::Inward => self.circuit.neighbour(wire, Side::Next),
            Shift::None => wire,
            Shift::Outward => self.circuit.neighbour(wire, Side::Previous),
        }
    }

    /// Counts a stage's messages, and checks that each has a node to itself that does not wait.
    fn deliver(&mut self, masks: Vec<Bit>, stage: &[Flight], waits: Bit) {
        let mut any = Bit::CLEAR;
        for cells in stage.iter().map(|it| it.planes[0]) {
            let both = self.circuit.and(any, cells);
            self.fail(Bit::SET, both);
            any = self.circuit.or(any, cells);
        }
        self.fail(any, waits);
        // A wave's own mask is often a shifted copy of one that is counted anyway.
        self.deliveries
            .extend(if masks.len() <= 2 { masks } else { vec![any] });
    }

    fn transition(&mut self, arrival: &Flight, node: &NodeState) -> Result<Effects, Refusal> {
        let form = self
            .layout
            .form_of(arrival.route.group)
            .expect("every wave has a form");
        let transition = (self.transitions).get(
            &self.layout.forms[form],
            self.routes,
            self.layout,
            self.firmware,
        )?;
        let mut circuit = std::mem::take(&mut self.circuit);
        let effects =
            transition
                .effects
                .copied(
                    &transition.circuit,
                    &mut circuit,
                    |circuit, input| match input.checked_sub(self.registers.len()) {
                        None => self.register(input, circuit),
                        Some(grid @ ..GRIDS) => node.departures[grid],
                        Some(plane) => arrival.planes[plane - GRIDS],
                    },
                );
        for &(plane, _) in &effects.planes {
            self.register(plane, &mut circuit);
        }
        self.circuit = circuit;
        Ok(effects)
    }

    fn register(&mut self, plane: usize, circuit: &mut Circuit) -> Bit {
        *self.registers[plane].get_or_insert_with(|| {
            self.read.push(plane);
            circuit.input(self.first_register + self.read.len() - 1)
        })
    }

    /// Makes the effects happen in these cells, and gives the waves that are sent.
    fn apply(&mut self, mut effects: Effects, cells: Bit) -> Vec<Flight> {
        self.fail(cells, effects.fault);
        for (route, taken) in effects.missing {
            let taken = self.circuit.and(cells, taken);
            let all = self.missing.entry(route).or_insert(Bit::CLEAR);
            *all = self.circuit.or(*all, taken);
        }
        for (plane, new) in effects.planes {
            let register = self.registers[plane]
                .as_mut()
                .expect("it was read with the transition");
            *register = self.circuit.select(cells, new, *register);
        }
        effects.flights.retain_mut(|flight| {
            flight.planes[0] = self.circuit.and(cells, flight.planes[0]);
            flight.planes[0] != Bit::CLEAR
        });
        effects.flights
    }

    /// `written` has the cells in which the real node has written each register.
    fn check_clash(
        &mut self,
        channel: Channel,
        cells: Bit,
        touches: &[(CellRegisterId, Bit)],
        written: &mut BTreeMap<CellRegisterId, Bit>,
    ) {
        for &(register, touched) in touches {
            let (touched, real) = (
                self.circuit.and(cells, touched),
                written.entry(register).or_insert(Bit::CLEAR),
            );
            match channel {
                Channel::Real => *real = self.circuit.or(*real, touched),
                Channel::Shadow => self.fail(touched, *real),
            }
        }
    }

    /// Takes note of a wave that makes nodes wait, or that a bare `wait` would wait for.
    fn note(&mut self, flight: &Flight, nodes: &mut [NodeState; 2]) {
        let node = &mut nodes[flight.route.group.channel() as usize];
        let noted = match flight.route.group.purpose() {
            Purpose::Deliver(_) => return,
            Purpose::Resume(_) => &mut node.waits,
            Purpose::Depart(grid) => &mut node.departures[usize::from(grid.0)],
        };
        *noted = self.circuit.or(*noted, flight.planes[0]);
    }

    fn fail(&mut self, cells: Bit, condition: Bit) {
        let failing = self.circuit.and(cells, condition);
        self.fault = self.circuit.or(self.fault, failing);
    }
}
