//! A circuit in the operations of a CPU, with the places to which its outputs go.

use arrayvec::ArrayVec;

/// Truth tables of a gate's operands. Bit `n` of a gate's table is its result where operand `k`
/// equals bit `k` of `n`.
pub(super) const OPERANDS: [u8; 3] = [0xaa, 0xcc, 0xf0];
pub(super) const COPY: u8 = OPERANDS[0];
pub(super) const AND: u8 = OPERANDS[0] & OPERANDS[1];
pub(super) const OR: u8 = OPERANDS[0] | OPERANDS[1];
pub(super) const XOR: u8 = OPERANDS[0] ^ OPERANDS[1];
/// The first operand is the negated one, as on x86.
pub(super) const AND_NOT: u8 = !OPERANDS[0] & OPERANDS[1];

/// The table of a gate whose operands have these tables.
pub(super) fn compose(table: u8, operands: [u8; 3]) -> u8 {
    let select = |condition: u8, set: u8, clear: u8| condition & set | !condition & clear;
    let entry = |n: u8| (table >> n & 1).wrapping_neg();
    let pair = |n| select(operands[0], entry(n + 1), entry(n));
    let half = |n| select(operands[1], pair(n + 2), pair(n));
    select(operands[2], half(4), half(0))
}

/// A net's value so many cells further on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Wire {
    pub(super) net: u32,
    pub(super) shift: i32,
}

impl Wire {
    pub(super) fn of(net: usize) -> Self {
        Self {
            net: net as u32,
            shift: 0,
        }
    }

    pub(super) fn index(self) -> usize {
        self.net as usize
    }

    pub(super) fn shifted(self, cells: i32) -> Self {
        Self {
            shift: self.shift + cells,
            ..self
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Net {
    Constant(bool),
    Input(usize),
    Gate(u8, ArrayVec<Wire, 3>),
}

impl Net {
    pub(super) fn operands(&self) -> &[Wire] {
        match self {
            Self::Constant(_) | Self::Input(_) => &[],
            Self::Gate(_, operands) => operands,
        }
    }
}

/// Where an output goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sink {
    Plane(usize),
    /// It is ORed into this accumulator.
    Flag(usize),
    /// It is kept in this plane of scratch space, to be counted.
    Tally(usize),
}

/// How many cells of a plane a cell needs before and after its own.
#[derive(Debug, Clone, Copy)]
pub(super) struct Halo {
    pub(super) plane: usize,
    pub(super) before: usize,
    pub(super) after: usize,
}

impl Halo {
    pub(super) fn widest(halos: &[Self]) -> usize {
        halos
            .iter()
            .map(|it| it.before.max(it.after))
            .max()
            .unwrap_or(0)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Netlist {
    /// Each after its operands.
    pub(super) nets: Vec<Net>,
    pub(super) outputs: Vec<(Sink, Wire)>,
}

impl Netlist {
    pub(super) fn gates(&self) -> usize {
        self.nets
            .iter()
            .filter(|it| matches!(it, Net::Gate(..)))
            .count()
    }

    pub(super) fn flags(&self) -> usize {
        self.outputs
            .iter()
            .filter(|it| matches!(it.0, Sink::Flag(_)))
            .count()
    }

    pub(super) fn tallies(&self) -> usize {
        self.outputs
            .iter()
            .filter(|it| matches!(it.0, Sink::Tally(_)))
            .count()
    }

    /// The planes that are read in other cells than their own.
    pub(super) fn halos(&self) -> Vec<Halo> {
        let inputs = self
            .nets
            .iter()
            .zip(self.reach())
            .filter_map(|it| match it {
                (&Net::Input(plane), Some((low, high))) if (low, high) != (0, 0) => Some(Halo {
                    plane,
                    before: (-low).max(0) as usize,
                    after: high.max(0) as usize,
                }),
                _ => None,
            });
        inputs.collect()
    }

    /// How many gates and outputs read each net, not counting gates that nothing reads.
    pub(super) fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nets.len()];
        self.outputs.iter().for_each(|it| uses[it.1.index()] += 1);
        for (index, net) in self.nets.iter().enumerate().rev() {
            if uses[index] > 0 {
                net.operands().iter().for_each(|it| uses[it.index()] += 1);
            }
        }
        uses
    }

    /// For each net, the least and the greatest shift at which a cell's outputs need it.
    pub(super) fn reach(&self) -> Vec<Option<(i32, i32)>> {
        let mut reach = vec![None; self.nets.len()];
        let widen = |known: &mut Option<(i32, i32)>, low: i32, high: i32| {
            *known = Some(known.map_or((low, high), |it| (it.0.min(low), it.1.max(high))));
        };
        for (_, wire) in &self.outputs {
            widen(&mut reach[wire.index()], wire.shift, wire.shift);
        }
        for (index, net) in self.nets.iter().enumerate().rev() {
            let Some((low, high)) = reach[index] else {
                continue;
            };
            for wire in net.operands() {
                widen(
                    &mut reach[wire.index()],
                    low + wire.shift,
                    high + wire.shift,
                );
            }
        }
        reach
    }
}
