//! The nodes of a circuit, and their structural hashing.

use arrayvec::ArrayVec;
use rustc_hash::FxHashMap;

use super::bit::{Bit, Side};

/// A gate's first operand is never shifted: gates that differ only by a common shift are one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Clear,
    Input(usize),
    And(Bit, Bit),
    /// Neither operand is negated.
    Xor(Bit, Bit),
    /// The condition, the value where it is set, and the value where it is clear. Only the second
    /// may be negated.
    Select(Bit, Bit, Bit),
}

impl Node {
    pub(super) fn operands(self) -> ArrayVec<Bit, 3> {
        match self {
            Self::Clear | Self::Input(_) => ArrayVec::new(),
            Self::And(a, b) | Self::Xor(a, b) => {
                let mut operands = ArrayVec::from([a, b, b]);
                operands.pop();
                operands
            }
            Self::Select(a, b, c) => [a, b, c].into(),
        }
    }

    pub(super) fn map(self, mut change: impl FnMut(Bit) -> Bit) -> Self {
        match self {
            Self::Clear | Self::Input(_) => self,
            Self::And(a, b) => Self::And(change(a), change(b)),
            Self::Xor(a, b) => Self::Xor(change(a), change(b)),
            Self::Select(a, b, c) => Self::Select(change(a), change(b), change(c)),
        }
    }

    /// The two-input gates that it takes.
    pub(super) fn cost(self) -> usize {
        match self {
            Self::Clear | Self::Input(_) => 0,
            Self::And(..) | Self::Xor(..) => 1,
            Self::Select(..) => 3,
        }
    }
}

/// What happens in one cell. Constants are folded and equal gates are shared as it is built.
#[derive(Debug, Clone)]
pub(crate) struct Circuit {
    /// Each after its operands.
    nodes: Vec<Node>,
    known: FxHashMap<Node, Bit>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self::new()
    }
}

impl Circuit {
    pub(crate) fn new() -> Self {
        Self {
            nodes: vec![Node::Clear],
            known: FxHashMap::default(),
        }
    }

    /// The nodes made so far, used or not.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn input(&mut self, plane: usize) -> Bit {
        self.intern(Node::Input(plane))
    }

    /// The wire's value in a neighbouring cell. It makes no node.
    pub(crate) fn neighbour(&self, bit: Bit, side: Side) -> Bit {
        bit.shifted(match side {
            Side::Previous => -1,
            Side::Next => 1,
        })
    }

    /// The two-input gates that these wires take, with three for a selection.
    pub(crate) fn gates(&self, outputs: &[Bit]) -> usize {
        let live = self.live(outputs.iter().copied());
        let nodes = self.nodes.iter().zip(live);
        nodes.filter(|it| it.1).map(|it| it.0.cost()).sum()
    }

    /// Copies the `outputs` of another circuit into this one, with `input(plane)` for its inputs.
    pub(crate) fn import(
        &mut self,
        other: &Self,
        outputs: &[Bit],
        mut input: impl FnMut(&mut Self, usize) -> Bit,
    ) -> Vec<Bit> {
        let live = other.live(outputs.iter().copied());
        let mut copies = vec![Bit::CLEAR; other.size()];
        let copy = |copies: &[Bit], bit: Bit| {
            copies[bit.node()]
                .shifted(bit.shift())
                .negated_if(bit.is_negated())
        };
        for index in (0..other.size()).filter(|&it| live[it]) {
            copies[index] = match other.nodes[index].map(|it| copy(&copies, it)) {
                Node::Input(plane) => input(self, plane),
                node => self.build(node),
            };
        }
        outputs.iter().map(|&it| copy(&copies, it)).collect()
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node that drives `bit.positive()`, with its operands as this cell sees them.
    pub(super) fn driver(&self, bit: Bit) -> Node {
        match bit.shift() {
            0 => self.nodes[bit.node()],
            shift => self.nodes[bit.node()].map(|it| it.shifted(shift)),
        }
    }

    /// For each node, whether the outputs depend on it.
    pub(super) fn live(&self, outputs: impl IntoIterator<Item = Bit>) -> Vec<bool> {
        let mut live = vec![false; self.size()];
        outputs.into_iter().for_each(|it| live[it.node()] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if live[index] {
                node.operands().iter().for_each(|it| live[it.node()] = true);
            }
        }
        live
    }

    /// Adds a node whose operands are in their normal order, unless it is there already.
    pub(super) fn intern(&mut self, node: Node) -> Bit {
        let shift = node.operands().first().map_or(0, |it| it.shift());
        let node = node.map(|it| it.shifted(-shift));
        let bit = self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Bit::from_node(self.nodes.len() - 1)
        });
        bit.shifted(shift)
    }
}
