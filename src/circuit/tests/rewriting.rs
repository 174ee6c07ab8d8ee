//! The rules that keep a circuit small, and its printed form.

use crate::circuit::{Bit, Circuit, Number, Side};

fn inputs<const N: usize>(circuit: &mut Circuit) -> [Bit; N] {
    std::array::from_fn(|it| circuit.input(it))
}

#[test]
fn a_circuit_is_printed_a_gate_a_line() {
    let mut circuit = Circuit::new();
    let [state, mask] = inputs(&mut circuit);
    let either = circuit.or(state, circuit.neighbour(state, Side::Next));
    let next = circuit.xor(circuit.neighbour(state, Side::Previous), either);
    circuit.select(!mask, state, next);
    assert_eq!(
        circuit.to_string(),
        "g3 = !p0 & !p0@+1\ng4 = p0 ^ g3@+1\ng5 = p1 ? !g4@-1 : p0\n"
    );
}

#[test]
fn redundant_gates_are_not_made() {
    let circuit = &mut Circuit::new();
    let [a, b, c] = inputs(circuit);
    let (both, either, only_a) = (circuit.and(a, b), circuit.or(a, b), circuit.and(a, !b));
    let (differs, choice) = (circuit.xor(a, b), circuit.select(a, b, c));
    let size = circuit.size();
    assert_eq!(circuit.and(b, a), both);
    assert_eq!(circuit.and(a, both), both);
    assert_eq!(circuit.and(a, either), a);
    assert_eq!(circuit.and(a, !either), Bit::CLEAR);
    assert_eq!(circuit.and(a, !both), only_a);
    assert_eq!(circuit.and(both, only_a), Bit::CLEAR);
    assert_eq!(circuit.or(both, only_a), a);
    assert_eq!(circuit.xor(differs, !a), !b);
    assert_eq!(circuit.select(a, choice, c), choice);
    assert_eq!(circuit.select(both, choice, b), b);
    assert_eq!(circuit.size(), size);
}

#[test]
fn shifted_gates_are_shared() {
    let circuit = &mut Circuit::new();
    let [a, b] = inputs(circuit);
    let [next_a, next_b] = [a, b].map(|it| circuit.neighbour(it, Side::Next));
    assert_eq!(circuit.neighbour(next_a, Side::Previous), a);
    assert_eq!(circuit.neighbour(Bit::SET, Side::Next), Bit::SET);
    let both = circuit.and(a, b);
    assert_eq!(
        circuit.and(next_a, next_b),
        circuit.neighbour(both, Side::Next)
    );
}

#[test]
fn powers_of_two_cost_no_gates() {
    let circuit = &mut Circuit::new();
    let (number, eight) = (Number::new(inputs::<7>(circuit).into(), 99), Number::of(8));
    let size = circuit.size();
    assert_eq!(
        circuit.divide(&number, &eight),
        Number::new(number.bits[3..].into(), 12)
    );
    assert_eq!(
        circuit.remainder(&number, &eight),
        Number::new(number.bits[..3].into(), 7)
    );
    assert_eq!(circuit.multiply(&number, &eight).bits[3..], number.bits);
    assert_eq!(circuit.size(), size);
}
