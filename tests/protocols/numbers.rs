//! Atrubin's multiplier and Fischer's sieve: their results, and that they work in real time.

use mka::Inputs;
use num_bigint::BigUint;

use crate::{assert_halts_with, assert_number, load, rounds, run, run_on_both_kernels};

#[test]
fn the_multiplier_gives_a_digit_a_moment() {
    let (program, mut random) = (load("atrubin"), fastrand::Rng::with_seed(1));
    let mut factors = Vec::from(["0", "1", "9", "10", "1000000000000000000000"].map(str::to_owned));
    factors.push("9".repeat(150));
    for length in rounds::repeated([2, 3, 7, 40]) {
        factors.push((0..length).map(|_| random.digit(10)).collect());
    }
    let factors = Vec::from_iter(factors.iter().map(|it| it.parse::<BigUint>().unwrap()));
    for (a, b) in factors
        .iter()
        .flat_map(|a| factors[..10].iter().map(move |b| (a, b)))
    {
        let report = run_on_both_kernels(&program, &Inputs::new().number("a", a).number("b", b));
        assert_number(&report, a * b);
        let digits = format!("{a}{b}").len() as u64;
        assert!(report.instants / 16 <= digits + 2, "{a} × {b}");
    }
}

#[test]
fn the_sieve_settles_a_number_a_moment() {
    let program = load("sieve");
    for last in (0..30).chain([400]) {
        let is_prime = |n: &u64| (2..*n).all(|divisor| !n.is_multiple_of(divisor));
        let primes = (2..=last).filter(is_prime).map(|it| format!("{it} "));
        let report = run_on_both_kernels(&program, &Inputs::new().number("N", last));
        assert_halts_with(&report, "Out", &String::from_iter(primes));
        assert!(report.instants / 16 <= last + 4);
    }
    // There are 168 primes below 1,000.
    let report = run(&program, &Inputs::new().number("N", 1000));
    assert_eq!(report.ray("Out").unwrap().split_whitespace().count(), 168);
}
