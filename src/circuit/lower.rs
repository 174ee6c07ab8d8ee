//! Lowers a circuit to a netlist, which has no complemented edges.
//!
//! AND, AND-NOT, OR and XOR all give 0 for inputs of 0. So each node is held in the polarity that is
//! 0 where all planes are, and only an output that is 1 there costs a NOT.

use rustc_hash::FxHashMap;

use super::bit::Bit;
use super::graph::{Circuit, Node};
use super::netlist::{AND, AND_NOT, Net, Netlist, OR, Sink, Wire, XOR};

/// A wire, and whether the circuit's bit is its complement.
type Signed = (Wire, bool);

struct Lowering {
    nets: Vec<Net>,
    known: FxHashMap<(u8, u32, Wire), usize>,
}

impl Netlist {
    pub(super) fn new(circuit: &Circuit, outputs: &[(Sink, Bit)]) -> Self {
        let live = circuit.live(outputs.iter().map(|it| it.1));
        let mut lowering = Lowering {
            nets: vec![Net::Constant(false), Net::Constant(true)],
            known: FxHashMap::default(),
        };
        let mut lowered = vec![(Wire::of(0), false); circuit.size()];
        let find = |lowered: &[Signed], bit: Bit| {
            let (wire, is_negated) = lowered[bit.node()];
            (wire.shifted(bit.shift()), is_negated != bit.is_negated())
        };
        for (index, &node) in circuit.nodes().iter().enumerate().filter(|it| live[it.0]) {
            let get = |bit| find(&lowered, bit);
            lowered[index] = match node {
                Node::Clear => continue,
                Node::Input(plane) => {
                    lowering.nets.push(Net::Input(plane));
                    (Wire::of(lowering.nets.len() - 1), false)
                }
                Node::And(a, b) => lowering.and(get(a), get(b)),
                Node::Xor(a, b) => lowering.xor(get(a), get(b)),
                Node::Select(a, b, c) => lowering.select(get(a), get(b), get(c)),
            };
        }
        let outputs = outputs
            .iter()
            .map(|&(sink, bit)| match find(&lowered, bit) {
                _ if bit == Bit::SET => (sink, Wire::of(1)),
                (wire, true) => (
                    sink,
                    lowering.gate(XOR, wire, Wire::of(1).shifted(wire.shift)),
                ),
                (wire, false) => (sink, wire),
            });
        Self {
            outputs: outputs.collect(),
            nets: lowering.nets,
        }
    }
}

impl Lowering {
    fn gate(&mut self, table: u8, a: Wire, b: Wire) -> Wire {
        let (key, shift) = Self::key(table, a, b);
        let net = *self.known.entry(key).or_insert_with(|| {
            let operands = [
                Wire {
                    net: key.1,
                    shift: 0,
                },
                key.2,
            ];
            self.nets
                .push(Net::Gate(table, operands.into_iter().collect()));
            self.nets.len() - 1
        });
        Wire::of(net).shifted(shift)
    }

    fn key(table: u8, a: Wire, b: Wire) -> ((u8, u32, Wire), i32) {
        let (a, b) = if table != AND_NOT && b < a {
            (b, a)
        } else {
            (a, b)
        };
        ((table, a.net, b.shifted(-a.shift)), a.shift)
    }

    fn and(&mut self, a: Signed, b: Signed) -> Signed {
        match (a.1, b.1) {
            (false, false) => (self.gate(AND, a.0, b.0), false),
            (true, false) => (self.gate(AND_NOT, a.0, b.0), false),
            (false, true) => (self.gate(AND_NOT, b.0, a.0), false),
            (true, true) => (self.gate(OR, a.0, b.0), true),
        }
    }

    fn xor(&mut self, a: Signed, b: Signed) -> Signed {
        (self.gate(XOR, a.0, b.0), a.1 != b.1)
    }

    fn select(&mut self, condition: Signed, set: Signed, clear: Signed) -> Signed {
        let (set, clear) = if condition.1 {
            (clear, set)
        } else {
            (set, clear)
        };
        // A comparison of the two values leaves their difference behind, which saves a gate.
        if set.1 != clear.1 || self.known.contains_key(&Self::key(XOR, set.0, clear.0).0) {
            let difference = self.xor(set, clear);
            let change = self.and((condition.0, false), difference);
            return self.xor(clear, change);
        }
        let taken = self.gate(AND, condition.0, set.0);
        let kept = self.gate(AND_NOT, condition.0, clear.0);
        (self.gate(OR, taken, kept), set.1)
    }
}
