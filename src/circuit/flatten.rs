//! Moves a circuit's shifts to its inputs, for the linear layout.

use super::bit::Bit;
use super::graph::{Circuit, Node};

/// An equal circuit with no shifts, and the plane and shift that each of its inputs stands for.
pub(super) fn without_shifts(
    circuit: &Circuit,
    outputs: &mut [Bit],
) -> (Circuit, Vec<(usize, i32)>) {
    let slot = |shift: i32| {
        assert!(
            shift.abs() <= 1,
            "a linear program reads at most one cell away"
        );
        (shift + 1) as usize
    };
    let mut is_needed = vec![[false; 3]; circuit.size()];
    outputs
        .iter()
        .for_each(|it| is_needed[it.node()][slot(it.shift())] = true);
    for (index, node) in circuit.nodes().iter().enumerate().rev() {
        let needed = is_needed[index];
        for shift in (-1..=1).filter(|&it| needed[slot(it)]) {
            for operand in node.operands() {
                is_needed[operand.node()][slot(operand.shift() + shift)] = true;
            }
        }
    }
    let (mut flat, mut reads) = (Circuit::new(), Vec::new());
    let mut copies = vec![[Bit::CLEAR; 3]; circuit.size()];
    let copy = |copies: &[[Bit; 3]], bit: Bit| {
        copies[bit.node()][slot(bit.shift())].negated_if(bit.is_negated())
    };
    for (index, node) in circuit.nodes().iter().enumerate() {
        for shift in (-1..=1).filter(|&it| is_needed[index][slot(it)]) {
            copies[index][slot(shift)] = match node.map(|it| copy(&copies, it.shifted(shift))) {
                Node::Input(plane) => {
                    reads.push((plane, shift));
                    flat.input(reads.len() - 1)
                }
                gate => flat.build(gate),
            };
        }
    }
    outputs.iter_mut().for_each(|it| *it = copy(&copies, *it));
    (flat, reads)
}
