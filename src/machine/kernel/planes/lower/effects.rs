//! What a node does, as wires.

use std::sync::Arc;

use crate::circuit::{Bit, Circuit};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::symbol::Grid;
use crate::machine::block::{Layout, Shift};
use crate::machine::message::Group;

/// Handlers that would take more nodes run on the scalar kernel.
pub(super) const LARGEST_CIRCUIT: usize = 200_000;

/// Why there is no circuit.
#[derive(Debug, Clone)]
pub(in crate::machine::kernel) enum Refusal {
    /// The handlers may store words for which this wider layout has planes.
    Needs(Arc<Layout>),
    TooLarge,
}

/// All that sends must share to travel in one wave. Their source lines may differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine::kernel) struct Route {
    pub(super) group: Group,
    pub(super) grid: Grid,
    pub(super) shift: Shift,
}

/// A wave on wires.
#[derive(Debug, Clone)]
pub(super) struct Flight {
    pub(super) route: Route,
    /// As in the group's form, so the first says which cells have a message.
    pub(super) planes: Vec<Bit>,
}

/// Where `fault` or one of `missing` is set, the other wires mean nothing.
#[derive(Debug, Clone)]
pub(super) struct Effects {
    pub(super) fault: Bit,
    /// Where a handler takes a route that was left out.
    pub(super) missing: Vec<(Route, Bit)>,
    /// The new values of registers' planes, by index.
    pub(super) planes: Vec<(usize, Bit)>,
    /// Where a real node writes a register, or a shadow node changes one.
    pub(super) touches: Vec<(CellRegisterId, Bit)>,
    pub(super) flights: Vec<Flight>,
}

impl Effects {
    /// Always in the same order.
    pub(super) fn wires(&mut self) -> impl Iterator<Item = &mut Bit> {
        std::iter::once(&mut self.fault)
            .chain(self.missing.iter_mut().map(|it| &mut it.1))
            .chain(self.planes.iter_mut().map(|it| &mut it.1))
            .chain(self.touches.iter_mut().map(|it| &mut it.1))
            .chain(self.flights.iter_mut().flat_map(|it| &mut it.planes))
    }

    /// The same effects in the circuit `to`, with `input` for the inputs of `from`.
    pub(super) fn copied(
        &self,
        from: &Circuit,
        to: &mut Circuit,
        input: impl FnMut(&mut Circuit, usize) -> Bit,
    ) -> Self {
        let mut copy = self.clone();
        let wires = Vec::from_iter(copy.wires().map(|it| *it));
        let copies = to.import(from, &wires, input);
        copy.wires().zip(copies).for_each(|(wire, new)| *wire = new);
        copy
    }
}

impl Flight {
    /// Takes in another of its group, and gives the cells in which both have a message.
    pub(super) fn merge(&mut self, other: &Self, circuit: &mut Circuit) -> Bit {
        let (own, others) = (self.planes[0], other.planes[0]);
        for (plane, &other) in self.planes.iter_mut().zip(&other.planes).skip(1) {
            *plane = circuit.select(others, other, *plane);
        }
        self.planes[0] = circuit.or(own, others);
        circuit.and(own, others)
    }
}

/// The value of the case whose condition holds. No two hold, and where none does it is `otherwise`,
/// or without that anything.
pub(super) fn choose(
    cases: impl IntoIterator<Item = (Bit, Bit)>,
    otherwise: Option<Bit>,
    circuit: &mut Circuit,
) -> Bit {
    let mut cases = Vec::from_iter(cases.into_iter().filter(|it| Some(it.1) != otherwise));
    cases.sort_by_key(|&(_, value)| value);
    let mut by_value = cases.chunk_by(|a, b| a.1 == b.1);
    let last = otherwise.or_else(|| Some(by_value.next()?[0].1));
    by_value.fold(last.unwrap_or(Bit::CLEAR), |rest, alike| {
        let condition = alike
            .iter()
            .fold(Bit::CLEAR, |any, it| circuit.or(any, it.0));
        circuit.select(condition, alike[0].1, rest)
    })
}
