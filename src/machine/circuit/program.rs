//! A circuit in running order, and the choice of what runs it.

use std::collections::HashMap;
use std::ops::Range;

use arrayvec::ArrayVec;

use super::interpret::Interpreted;
use super::native::Native;
use super::{Bit, Circuit, Node, Plane, fuse};
use crate::machine::bits::lengthen;
use crate::machine::vector::{Lane, Simd, Vector};

/// Enough for a firmware's 64 registers, and the waves that come and go.
pub(in crate::machine) const MOST_BUFFERS: usize = 128;

/// Each is laid out lane by lane, and within a lane plane by plane.
pub(in crate::machine) type Buffers<'a> = ArrayVec<&'a mut [Lane], MOST_BUFFERS>;

#[derive(Debug)]
pub(super) enum Op {
    Compute(Bit, Node),
    StopIf(Bit),
    Write(Plane, Bit),
    Count(usize, Bit),
}

impl Op {
    pub(super) fn inputs(&self) -> &[Bit] {
        match self {
            Self::Compute(_, node) => node.inputs(),
            Self::StopIf(bit) | Self::Write(_, bit) | Self::Count(_, bit) => {
                std::slice::from_ref(bit)
            }
        }
    }
}

/// What both back ends start from.
pub(super) struct Listing<'a> {
    pub(super) ops: Vec<Op>,
    pub(super) wires: usize,
    pub(super) counters: usize,
    /// The planes in a lane of each buffer.
    pub(super) strides: &'a [usize],
    pub(super) runs_inward: bool,
}

#[derive(Debug)]
pub(in crate::machine) struct Program {
    engine: Engine,
    /// Of a lane, in sixteenths of the unit of `Desk::work`.
    pub(in crate::machine) cost: u64,
}

#[derive(Debug)]
enum Engine {
    Interpreted(Interpreted),
    Native(Native),
}

/// A program's working space. After a run it starts with the counters.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Scratch(Vec<Lane>);

impl Scratch {
    #[inline(always)]
    pub(in crate::machine) fn count(&self, counter: usize) -> u32 {
        self.0[counter].total()
    }

    #[inline(always)]
    pub(super) fn lanes(&mut self, count: usize) -> &mut [Lane] {
        lengthen(&mut self.0, count);
        &mut self.0
    }
}

impl Program {
    /// Lanes are run in place, so a plane that is both written and shifted must be met before its
    /// neighbour is overwritten: with `runs_inward` the outermost lane comes first.
    pub(in crate::machine) fn new(circuit: &Circuit, runs_inward: bool, simd: Simd) -> Self {
        let strides = &Vec::from_iter(circuit.strides.values().copied());
        let listing = |nodes: &[Node]| Listing {
            ops: circuit.schedule(nodes),
            wires: circuit.size(),
            counters: circuit.counted.len(),
            strides,
            runs_inward,
        };
        if simd.generates_code() {
            let nodes = fuse::fused(circuit);
            let listing = listing(&nodes);
            if let Some(native) = Native::new(&listing, simd) {
                let (engine, cost) = (Engine::Native(native), 6 * listing.ops.len() as u64);
                return Self { engine, cost };
            }
        }
        let listing = listing(&circuit.nodes);
        Self {
            engine: Engine::Interpreted(Interpreted::new(&listing, simd)),
            cost: 18 * listing.ops.len() as u64,
        }
    }

    /// Gives the lanes that it has run: all of `lanes`, unless it stopped for trouble. Each buffer
    /// must have a lane more on both sides.
    #[inline(always)]
    pub(in crate::machine) fn run(
        &self,
        buffers: &mut Buffers<'_>,
        lanes: Range<usize>,
        scratch: &mut Scratch,
    ) -> Range<usize> {
        match &self.engine {
            Engine::Interpreted(interpreted) => interpreted.run(buffers, lanes, scratch),
            Engine::Native(native) => native.run(buffers, lanes, scratch),
        }
    }
}

impl Circuit {
    pub(super) fn roots(&self) -> impl Iterator<Item = Bit> {
        let written = self.writes.iter().map(|&(_, bit)| bit);
        written
            .chain(self.counted.iter().copied())
            .chain([self.trouble])
    }

    /// Computes each wire as late as it can, so that few are alive at once.
    fn schedule(&self, nodes: &[Node]) -> Vec<Op> {
        let mut is_needed = vec![false; nodes.len()];
        self.roots().for_each(|bit| is_needed[bit.index()] = true);
        let mut readers: HashMap<Plane, Vec<Bit>> = HashMap::new();
        for (index, node) in nodes.iter().enumerate().rev() {
            if is_needed[index] {
                (node.inputs().iter()).for_each(|bit| is_needed[bit.index()] = true);
                if let Node::Read(plane) | Node::Shifted(plane, ..) = node {
                    readers.entry(*plane).or_default().push(Bit(index as u32));
                }
            }
        }
        let mut ops = Vec::new();
        let mut compute = |bit: Bit, ops: &mut Vec<Op>| {
            let mut path = vec![bit];
            while let Some(&bit) = path.last() {
                let node = &nodes[bit.index()];
                if let Some(&input) = node.inputs().iter().find(|it| is_needed[it.index()]) {
                    path.push(input);
                    continue;
                }
                if std::mem::take(&mut is_needed[bit.index()]) {
                    ops.push(Op::Compute(bit, node.clone()));
                }
                path.pop();
            }
        };
        if self.trouble != Bit::CLEAR {
            compute(self.trouble, &mut ops);
            ops.push(Op::StopIf(self.trouble));
        }
        for (counter, &bit) in self.counted.iter().enumerate() {
            compute(bit, &mut ops);
            ops.push(Op::Count(counter, bit));
        }
        for &(plane, bit) in &self.writes {
            for &needed in [bit]
                .iter()
                .chain(readers.get(&plane).into_iter().flatten())
            {
                compute(needed, &mut ops);
            }
            ops.push(Op::Write(plane, bit));
        }
        for op in &mut ops {
            if let Op::Compute(_, Node::Read(plane) | Node::Shifted(plane, ..))
            | Op::Write(plane, _) = op
            {
                plane.buffer = self.strides.range(..plane.buffer).count();
            }
        }
        ops
    }
}
