//! The processor's two modules on the machine, against `num-bigint` and the `regex` crate.

mod callers;
mod examples;

#[path = "../common/rounds.rs"]
mod rounds;

use fastrand::Rng;
use num_bigint::BigUint;

/// A number as it lies on a ray.
fn cells(number: impl ToString) -> String {
    number.to_string().chars().rev().collect()
}

/// Above 0, and of up to so many digits.
fn number(rng: &mut Rng, digits: usize) -> BigUint {
    let digits: String = (0..rng.usize(1..=digits)).map(|_| rng.digit(10)).collect();
    digits.parse::<BigUint>().unwrap() + 1_u8
}

fn text(rng: &mut Rng, alphabet: &str, length: usize) -> String {
    let alphabet: Vec<_> = alphabet.chars().collect();
    (0..length)
        .map(|_| rng.choice(&alphabet).unwrap())
        .collect()
}
