//! Arithmetic on wires against Rust's own.

use fastrand::Rng;

use super::model::simulate;
use super::seeds;
use crate::circuit::{Circuit, Number};

type Operation = (
    &'static str,
    fn(&mut Circuit, &Number, &Number) -> Number,
    fn(u64, u64) -> Option<u64>,
);

const OPERATIONS: [Operation; 14] = [
    ("+", Circuit::add, u64::checked_add),
    ("-", Circuit::subtract, |a, b| Some(a.saturating_sub(b))),
    ("*", Circuit::multiply, u64::checked_mul),
    ("/", Circuit::divide, u64::checked_div),
    ("%", Circuit::remainder, u64::checked_rem),
    ("&", Circuit::bit_and, |a, b| Some(a & b)),
    ("|", Circuit::bit_or, |a, b| Some(a | b)),
    ("^", Circuit::bit_xor, |a, b| Some(a ^ b)),
    ("<<", Circuit::shift_left, |a, b| {
        (u128::from(a) << b.min(64)).try_into().ok()
    }),
    (">>", Circuit::shift_right, |a, b| {
        Some((u128::from(a) >> b.min(64)) as u64)
    }),
    ("min", Circuit::min, |a, b| Some(a.min(b))),
    ("max", Circuit::max, |a, b| Some(a.max(b))),
    (
        "<",
        |circuit, a, b| Number::new(vec![circuit.less(a, b)], 1),
        |a, b| Some((a < b).into()),
    ),
    (
        "=",
        |circuit, a, b| Number::new(vec![circuit.equal(a, b)], 1),
        |a, b| Some((a == b).into()),
    ),
];

/// A constant or a variable in the planes from `first` on, with its values in 64 cells.
fn operand(rng: &mut Rng, circuit: &mut Circuit, first: usize) -> (Number, [u64; 64]) {
    let width = [2, 4, 4, 7, 20, 64][rng.usize(..6)];
    let max = rng.u64(..) >> (64 - width);
    if rng.u8(..3) == 0 {
        return (Number::of(max), [max; 64]);
    }
    let bits = (first..first + 64).map(|it| circuit.input(it)).collect();
    let values = [(); 64]
        .map(|()| [max, rng.u64(..=max), rng.u64(..=max) >> rng.u32(..width)][rng.usize(..3)]);
    (Number::new(bits, max), values)
}

#[test]
fn arithmetic_is_exact_and_within_its_bounds() {
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        for (name, build, expect) in OPERATIONS {
            let mut circuit = Circuit::new();
            let (a, b) = (
                operand(&mut rng, &mut circuit, 0),
                operand(&mut rng, &mut circuit, 64),
            );
            let result = build(&mut circuit, &a.0, &b.0);
            assert_eq!(result, Number::new(result.bits.clone(), result.max));
            let value = simulate(&circuit, |plane| {
                let values = [&a.1, &b.1][plane / 64].iter().rev();
                values.fold(0, |high, it| high << 1 | it >> (plane % 64) & 1)
            });
            for (cell, (a, b)) in a.1.into_iter().zip(b.1).enumerate() {
                let Some(expected) = expect(a, b) else {
                    continue;
                };
                let found = result
                    .bits
                    .iter()
                    .rev()
                    .fold(0, |high, &it| high << 1 | value(it) >> cell & 1);
                assert_eq!(found, expected, "{a} {name} {b}, seed {seed}");
                assert!(found <= result.max, "{a} {name} {b}, seed {seed}");
            }
        }
    }
}
