//! Merges gates, for a CPU that computes any function of three inputs in one instruction.

use arrayvec::ArrayVec;

use super::{Bit, Circuit, Node};

type Gate = (ArrayVec<Bit, 3>, u8);

/// The same wires, of which many are no longer needed.
pub(super) fn fused(circuit: &Circuit) -> Vec<Node> {
    let mut uses = vec![0u32; circuit.size()];
    circuit.roots().for_each(|bit| uses[bit.index()] += 1);
    for (index, node) in circuit.nodes.iter().enumerate().rev() {
        if uses[index] > 0 {
            node.inputs().iter().for_each(|bit| uses[bit.index()] += 1);
        }
    }
    let mut nodes = circuit.nodes.clone();
    for index in (0..nodes.len()).filter(|&index| uses[index] > 0) {
        let Node::Gate(inputs, table) = nodes[index].clone() else {
            continue;
        };
        let mut gate = (inputs, table);
        loop {
            let mut candidates = gate.0.clone();
            // Constants make room, and an input that nothing else uses goes away.
            candidates.sort_by_key(|&bit| (bit > Bit::SET, uses[bit.index()]));
            let merged = candidates
                .iter()
                .find_map(|&bit| match &nodes[bit.index()] {
                    Node::Gate(inputs, table) => {
                        let merged = absorb(&gate, bit, (inputs, *table))?;
                        let is_free = inputs.len() <= 1 || merged.0.len() < gate.0.len();
                        (is_free || uses[bit.index()] == 1).then_some(merged)
                    }
                    _ => None,
                });
            match merged {
                Some(merged) => gate = merged,
                None => break,
            }
        }
        nodes[index] = Node::Gate(gate.0, gate.1);
    }
    nodes
}

/// `outer` with the gate `inner` in place of its input `wire`, if that leaves at most three inputs.
fn absorb(outer: &Gate, wire: Bit, inner: (&[Bit], u8)) -> Option<Gate> {
    let mut inputs = ArrayVec::new();
    for &bit in outer.0.iter().filter(|&&bit| bit != wire).chain(inner.0) {
        if !inputs.contains(&bit) {
            inputs.try_push(bit).ok()?;
        }
    }
    let table = table_over(&inputs, |value| {
        let inner = evaluate(inner, value);
        evaluate((&outer.0, outer.1), &|bit| match bit == wire {
            true => inner,
            false => value(bit),
        })
    });
    Some((inputs, table))
}

/// The table of `function` for a gate with these inputs.
pub(super) fn table_over(inputs: &[Bit], function: impl Fn(&dyn Fn(Bit) -> bool) -> bool) -> u8 {
    (0..8).fold(0, |table, row| {
        let value =
            |bit| (inputs.iter().position(|&it| it == bit)).is_some_and(|at| row >> at & 1 == 1);
        table | u8::from(function(&value)) << row
    })
}

pub(super) fn evaluate((inputs, table): (&[Bit], u8), value: &dyn Fn(Bit) -> bool) -> bool {
    let row = (inputs.iter().rev()).fold(0, |row, &bit| row << 1 | u8::from(value(bit)));
    table >> row & 1 == 1
}
