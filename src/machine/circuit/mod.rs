//! Boolean circuits over bit planes: what the planes kernel compiles handlers to.
//!
//! A circuit says what happens in one cell. It runs on 512 cells at a time, either interpreted or
//! as generated code. It knows nothing of messages.

mod fuse;
mod interpret;
mod native;
mod program;
#[cfg(test)]
mod tests;
mod words;

use std::collections::{BTreeMap, HashMap};

use arrayvec::ArrayVec;

use super::bits::Shift;
pub(super) use program::{Buffers, MOST_BUFFERS, Program, Scratch};
pub(super) use words::Word;

/// A wire, by the index of the node that drives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(pub(super) u32);

impl Bit {
    pub(super) const CLEAR: Self = Self(0);
    pub(super) const SET: Self = Self(1);

    pub(super) fn of(is_set: bool) -> Self {
        Self(is_set.into())
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A plane of one of the buffers that the circuit runs on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Plane {
    pub(super) buffer: usize,
    pub(super) index: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Read(Plane),
    /// A neighbour's bit of the plane, given the cell's own.
    Shifted(Plane, Shift, Bit),
    /// Bit `n` of the table is the result where input `k` equals bit `k` of `n`.
    Gate(ArrayVec<Bit, 3>, u8),
}

/// The second input where the first is set, else the third. Until fused, there is no other gate.
const SELECT: u8 = 0b1101_1000;

impl Node {
    pub(super) fn inputs(&self) -> &[Bit] {
        match self {
            Self::Read(_) => &[],
            Self::Shifted(.., own) => std::slice::from_ref(own),
            Self::Gate(inputs, _) => inputs,
        }
    }
}

/// Constants are folded and equal nodes are shared as it is built. Every read sees the planes as
/// they were before any write.
#[derive(Debug)]
pub(super) struct Circuit {
    /// Each after its inputs.
    nodes: Vec<Node>,
    known: HashMap<Node, Bit>,
    /// The planes in a lane of each buffer, by its number.
    strides: BTreeMap<usize, usize>,
    /// Where this is set in any cell of a lane, the run stops before that lane.
    pub(super) trouble: Bit,
    pub(super) writes: Vec<(Plane, Bit)>,
    /// The wires whose set cells are counted.
    pub(super) counted: Vec<Bit>,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self {
            nodes: Vec::from([0, !0].map(|table| Node::Gate(ArrayVec::new(), table))),
            known: HashMap::new(),
            strides: BTreeMap::new(),
            trouble: Bit::CLEAR,
            writes: Vec::new(),
            counted: Vec::new(),
        }
    }

    pub(super) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A run is given the buffers that were declared, in the order of their numbers.
    pub(super) fn declare(&mut self, buffer: usize, stride: usize) {
        self.strides.insert(buffer, stride);
    }

    pub(super) fn has_buffer(&self, buffer: usize) -> bool {
        self.strides.contains_key(&buffer)
    }

    /// The bit of the cell from which `shift` leads to this one.
    pub(super) fn read(&mut self, plane: Plane, shift: Shift) -> Bit {
        let own = self.add(Node::Read(plane));
        match shift {
            Shift::None => own,
            _ => self.add(Node::Shifted(plane, shift, own)),
        }
    }

    pub(super) fn select(&mut self, choice: Bit, mut set: Bit, mut clear: Bit) -> Bit {
        if let Some(opposite) = self.negated(choice) {
            return self.select(opposite, clear, set);
        }
        if set == choice {
            set = Bit::SET;
        }
        if clear == choice {
            clear = Bit::CLEAR;
        }
        match (choice, set, clear) {
            (Bit::SET, ..) => set,
            (Bit::CLEAR, ..) => clear,
            (_, Bit::SET, Bit::CLEAR) => choice,
            _ if set == clear => set,
            _ => self.add(Node::Gate([choice, set, clear].into(), SELECT)),
        }
    }

    pub(super) fn not(&mut self, a: Bit) -> Bit {
        self.select(a, Bit::CLEAR, Bit::SET)
    }

    pub(super) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        self.select(a.max(b), a.min(b), Bit::CLEAR)
    }

    pub(super) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        self.select(a.max(b), Bit::SET, a.min(b))
    }

    pub(super) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        if a == b {
            return Bit::CLEAR;
        }
        let opposite = self.not(a.min(b));
        self.select(a.max(b), opposite, a.min(b))
    }

    /// The value of the case whose condition holds. No two do; where none does, `otherwise`, or
    /// without that anything.
    pub(super) fn choose(
        &mut self,
        cases: impl IntoIterator<Item = (Bit, Bit)>,
        otherwise: Option<Bit>,
    ) -> Bit {
        let mut by_value: Vec<(Bit, Bit)> = Vec::new();
        for (condition, value) in cases.into_iter().filter(|it| Some(it.1) != otherwise) {
            match by_value.iter_mut().find(|it| it.1 == value) {
                Some(same) => same.0 = self.or(same.0, condition),
                None => by_value.push((condition, value)),
            }
        }
        let last = otherwise.or_else(|| by_value.pop().map(|it| it.1));
        let cases = by_value.into_iter();
        cases.fold(last.unwrap_or(Bit::CLEAR), |rest, (condition, value)| {
            self.select(condition, value, rest)
        })
    }

    fn negated(&self, bit: Bit) -> Option<Bit> {
        match *self.nodes[bit.index()].inputs() {
            [opposite, Bit::CLEAR, Bit::SET] => Some(opposite),
            _ => None,
        }
    }

    fn add(&mut self, node: Node) -> Bit {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Bit(self.nodes.len() as u32 - 1)
        })
    }
}
