//! Seeded operands, with num-bigint as the judge.

use fastrand::Rng;
use mka::bignum::{Error, Natural, NumberCell};
use num_bigint::BigUint;

/// The same number in both libraries.
pub(crate) struct Twin {
    pub(crate) ours: Natural,
    pub(crate) theirs: BigUint,
}

impl Twin {
    /// Runs of 0 and of the top digit, with a few of other digits: the worst for carries and guesses.
    pub(crate) fn random(rng: &mut Rng, base: u32, most_digits: usize) -> Self {
        let (length, top) = (rng.usize(1..=most_digits), base as u8 - 1);
        let longest_run = [1, 20, length][rng.usize(..3)];
        let mut digits = Vec::new();
        while digits.len() < length {
            let digit = [0, 0, top, top, rng.u8(..=top)][rng.usize(..5)];
            digits.resize(length.min(digits.len() + rng.usize(1..=longest_run)), digit);
        }
        Self {
            theirs: BigUint::from_radix_le(&digits, base).unwrap(),
            ours: Natural::from_digits(digits, base).unwrap(),
        }
    }
}

#[track_caller]
fn assert_same(ours: &Natural, theirs: &BigUint, base: u32) {
    assert_eq!(ours.to_digits(), theirs.to_radix_le(base), "base {base}");
}

fn check_arithmetic(a: &Twin, b: &Twin) {
    let base = a.ours.base();
    let (x, y) = (&a.theirs, &b.theirs);
    assert_eq!(a.ours.cmp(&b.ours), x.cmp(y));
    assert_same(&(&a.ours + &b.ours), &(x + y), base);
    assert_same(&a.ours.saturating_sub(&b.ours), &(x - x.min(y)), base);
    assert_same(&(&a.ours * &b.ours), &(x * y), base);
    check_division(a.ours.div_rem(&b.ours), x, y, base);
}

fn check_division(ours: Result<(Natural, Natural), Error>, x: &BigUint, y: &BigUint, base: u32) {
    if *y == BigUint::ZERO {
        return assert_eq!(ours, Err(Error::DivisionByZero));
    }
    let (quotient, rest) = ours.unwrap();
    assert_same(&quotient, &(x / y), base);
    assert_same(&rest, &(x % y), base);
}

#[test]
fn arithmetic_agrees_in_every_base() {
    let mut rng = Rng::with_seed(1);
    for base in crate::rounds::repeated(2..=36) {
        for (most_digits, cases) in [(3, 30), (80, 300), (1500, 20), (9000, 3)] {
            for _ in 0..cases {
                let a = Twin::random(&mut rng, base, 2 * most_digits);
                check_arithmetic(&a, &Twin::random(&mut rng, base, most_digits));
            }
        }
    }
}

#[test]
fn arithmetic_agrees_on_long_operands() {
    let mut rng = Rng::with_seed(2);
    for base in [10, 16].repeat(crate::rounds::scaled(10)) {
        let a = Twin::random(&mut rng, base, 65_536);
        check_arithmetic(&a, &Twin::random(&mut rng, base, 30_000));
    }
}

#[test]
fn operands_of_different_bases_combine_by_value() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..crate::rounds::scaled(500) {
        let bases = [rng.u32(2..=36), rng.u32(2..=36)];
        let [a, b] = bases.map(|base| Twin::random(&mut rng, base, 120));
        check_arithmetic(&a, &b);
    }
}

#[test]
fn text_agrees_in_every_base() {
    let mut rng = Rng::with_seed(4);
    for base in (2..=36).cycle().take(crate::rounds::scaled(3500)) {
        let Twin { ours, theirs } = Twin::random(&mut rng, base, 150);
        let text = theirs.to_str_radix(base);
        assert_eq!(ours.to_string(), text.to_uppercase());
        for spelling in [text.to_uppercase(), format!(" +0_{text}\r\n"), text] {
            assert_same(&Natural::parse(&spelling, base).unwrap(), &theirs, base);
        }
    }
}

#[test]
fn every_group_of_four_decimal_digits_survives_in_every_position() {
    for group in 0..10_000 {
        let text = format!("1{}", format!("{group:04}").repeat(9));
        assert_eq!(crate::decimal(&text).to_string(), text);
    }
}

#[test]
fn number_cells_agree() {
    let mut rng = Rng::with_seed(5);
    for case in 0..crate::rounds::scaled(3000) {
        let most_digits = [2, 50, 300][case % 3];
        let base = rng.u32(2..=36);
        let bases = [base, base, [base, 10][case % 2]];
        let [n, a, b] = bases.map(|base| Twin::random(&mut rng, base, most_digits));
        let (cell, n) = (NumberCell::new(n.ours), &n.theirs);
        if *n == BigUint::ZERO {
            assert_eq!(cell, Err(Error::NoStates));
            continue;
        }
        let (cell, x, y) = (cell.unwrap(), &a.theirs % n, &b.theirs % n);
        let (a, b) = (&a.ours, &b.ours);
        assert_same(&cell.reduce(b), &y, base);
        assert_same(&cell.add(a, b), &((&x + &y) % n), base);
        assert_same(&cell.sub(a, b), &((&x + n - &y) % n), base);
        assert_same(&cell.mul(a, b), &(&x * &y % n), base);
        check_division(cell.div_rem(a, b), &x, &y, base);
    }
}
