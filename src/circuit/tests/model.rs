//! Random circuits, with their meaning kept apart from `Circuit` and its rewriting.

use fastrand::Rng;

use crate::circuit::{Bit, Circuit, Side};

#[derive(Debug, Clone, Copy)]
enum Formula {
    Constant(bool),
    Input(usize),
    Not(usize),
    And(usize, usize),
    Or(usize, usize),
    Xor(usize, usize),
    Select(usize, usize, usize),
    Neighbour(usize, Side),
}

#[derive(Debug, Default)]
pub(super) struct Model {
    pub(super) circuit: Circuit,
    formulas: Vec<Formula>,
    pub(super) bits: Vec<Bit>,
    /// How many cells away each formula looks, at most.
    pub(super) depths: Vec<usize>,
}

pub(super) fn bit_of(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
}

impl Model {
    /// The planes from `shifted` on are also read in both neighbours, and any wire may be shifted
    /// until it looks `depth` cells away.
    pub(super) fn random(rng: &mut Rng, planes: usize, shifted: usize, depth: usize) -> Self {
        let mut model = Self::default();
        (0..planes).for_each(|it| model.push(Formula::Input(it)));
        for plane in shifted..planes {
            model.push(Formula::Neighbour(plane, Side::Previous));
            model.push(Formula::Neighbour(plane, Side::Next));
        }
        model.push(Formula::Constant(false));
        model.push(Formula::Constant(true));
        let (size, window) = (
            [3, 20, 80, 400][rng.usize(..4)],
            [4, 12, 1000][rng.usize(..3)],
        );
        for _ in 0..size {
            let len = model.bits.len();
            let [a, b, c] = [window, window, len].map(|it| rng.usize(len.saturating_sub(it)..len));
            let side = [Side::Previous, Side::Next][rng.usize(..2)];
            model.push(match rng.u8(..10) {
                0 => Formula::Not(a),
                1 => Formula::And(a, b),
                2 => Formula::Or(a, b),
                3 => Formula::And(a, c),
                4 => Formula::Select(a, b, c),
                5 => Formula::Select(c, a, b),
                6 | 7 if model.depths[a] < depth => Formula::Neighbour(a, side),
                _ => Formula::Xor(a, c),
            });
        }
        model
    }

    /// Some formulas, mostly late ones.
    pub(super) fn pick(&self, rng: &mut Rng, count: usize) -> Vec<usize> {
        let len = self.bits.len();
        (0..count)
            .map(|_| rng.usize(..len).max(rng.usize(..len)))
            .collect()
    }

    pub(super) fn wires(&self, formulas: &[usize]) -> Vec<Bit> {
        formulas.iter().map(|&it| self.bits[it]).collect()
    }

    pub(super) fn neighbour(&mut self, formula: usize, side: Side) -> usize {
        self.push(Formula::Neighbour(formula, side));
        self.bits.len() - 1
    }

    /// Each formula in each cell. Values within a formula's depth of the ends mean nothing.
    pub(super) fn evaluate(
        &self,
        cells: usize,
        input: impl Fn(usize, usize) -> bool,
    ) -> Vec<Vec<bool>> {
        let mut values: Vec<Vec<bool>> = Vec::new();
        for &formula in &self.formulas {
            let value = |cell: usize| match formula {
                Formula::Constant(value) => value,
                Formula::Input(plane) => input(plane, cell),
                Formula::Not(a) => !values[a][cell],
                Formula::And(a, b) => values[a][cell] & values[b][cell],
                Formula::Or(a, b) => values[a][cell] | values[b][cell],
                Formula::Xor(a, b) => values[a][cell] ^ values[b][cell],
                Formula::Select(a, b, c) => values[if values[a][cell] { b } else { c }][cell],
                Formula::Neighbour(a, Side::Previous) => values[a][cell.saturating_sub(1)],
                Formula::Neighbour(a, Side::Next) => values[a][(cell + 1).min(cells - 1)],
            };
            values.push((0..cells).map(value).collect());
        }
        values
    }

    fn push(&mut self, formula: Formula) {
        let (circuit, bits, depths) = (&mut self.circuit, &self.bits, &self.depths);
        let (bit, depth) = match formula {
            Formula::Constant(value) => (Bit::of(value), 0),
            Formula::Input(plane) => (circuit.input(plane), 0),
            Formula::Not(a) => (!bits[a], depths[a]),
            Formula::And(a, b) => (circuit.and(bits[a], bits[b]), depths[a].max(depths[b])),
            Formula::Or(a, b) => (circuit.or(bits[a], bits[b]), depths[a].max(depths[b])),
            Formula::Xor(a, b) => (circuit.xor(bits[a], bits[b]), depths[a].max(depths[b])),
            Formula::Select(a, b, c) => (
                circuit.select(bits[a], bits[b], bits[c]),
                depths[a].max(depths[b]).max(depths[c]),
            ),
            Formula::Neighbour(a, side) => (circuit.neighbour(bits[a], side), depths[a] + 1),
        };
        self.formulas.push(formula);
        self.bits.push(bit);
        self.depths.push(depth);
    }
}

/// The value of every node of a circuit without shifts, in 64 cells.
pub(super) fn simulate(
    circuit: &Circuit,
    input: impl Fn(usize) -> u64,
) -> impl Fn(Bit) -> u64 + 'static {
    use crate::circuit::graph::Node;
    let get =
        |values: &[u64], bit: Bit| values[bit.node()] ^ u64::from(bit.is_negated()).wrapping_neg();
    let mut values = Vec::new();
    for &node in circuit.nodes() {
        let of = |bit| get(&values, bit);
        values.push(match node {
            Node::Clear => 0,
            Node::Input(plane) => input(plane),
            Node::And(a, b) => of(a) & of(b),
            Node::Xor(a, b) => of(a) ^ of(b),
            Node::Select(a, b, c) => of(a) & of(b) | !of(a) & of(c),
        });
    }
    move |bit| get(&values, bit)
}
