//! The rare steps of the limb algorithms, which small radices and chosen limbs bring within reach.

use num_bigint::BigUint;

use super::radix::Radix;
use crate::rounds::{repeated, scaled};

fn value(radix: &Radix, limbs: &[u64]) -> BigUint {
    let append = |value, &limb| value * radix.size + limb;
    limbs.iter().rev().fold(BigUint::ZERO, append)
}

/// Limbs at the edges and in the middle of their range, where carries and guesses go wrong.
fn edges(radix: &Radix) -> [u64; 6] {
    let size = radix.size;
    [0, 1, size / 2, size / 2 + 1, size - 2, size - 1].map(|limb| limb % size)
}

fn check_division(radix: &Radix, a: &[u64], b: &[u64], threshold: usize) {
    let (quotient, rest) = radix.div_rem(a, b, threshold);
    let (x, y) = (value(radix, a), value(radix, b));
    assert_eq!(value(radix, &quotient), &x / &y, "{a:?} / {b:?}");
    assert_eq!(value(radix, &rest), &x % &y, "{a:?} % {b:?}");
    assert!(quotient.iter().chain(&rest).all(|&limb| limb < radix.size));
}

#[test]
fn division_by_the_radix_agrees_with_the_hardware() {
    let mut rng = fastrand::Rng::with_seed(1);
    for base in (2..=36).cycle().take(scaled(70_000)) {
        let radix = Radix::of(base).unwrap();
        let size = u128::from(radix.size);
        let any = rng.u128(..) >> rng.u32(..70);
        for value in [any, any / size * size, (any / size * size).wrapping_sub(1)] {
            let (quotient, rest) = radix.split_wide(value);
            assert_eq!((quotient, rest.into()), (value / size, value % size));
        }
    }
}

#[test]
fn algorithm_d_corrects_its_guess_once_and_twice_and_adds_back() {
    for base in [2, 3, 10, 36] {
        let radix = Radix::of(base).unwrap();
        let edges = edges(radix);
        let mut rng = fastrand::Rng::with_seed(2);
        let (mut corrected, mut added_back) = ([0; 3], 0);
        for _ in 0..scaled(5000) {
            let a = [(); 4].map(|()| edges[rng.usize(..6)]);
            let b = [0, 0, 2].map(|least| edges[rng.usize(least..6)]);
            if value(radix, &a[1..]) >= value(radix, &b) {
                continue;
            }
            let first_guess = (value(radix, &a[2..]) / b[2]).min((radix.size - 1).into());
            let guess = radix.guess_limb(&a, &b);
            corrected[usize::try_from(first_guess - guess).unwrap()] += 1;
            added_back += usize::from(value(radix, &b) * guess > value(radix, &a));
            check_division(radix, &a, &b, usize::MAX);
        }
        assert!(!corrected.contains(&0), "base {base}: {corrected:?}");
        assert!(added_back > 0, "base {base}");
    }
}

#[test]
fn the_recursions_agree_at_every_shape() {
    let mut rng = fastrand::Rng::with_seed(3);
    let radices = [(2, 1), (3, 1), (10, 1), (10, 18), (2, 60)];
    for radix in repeated(radices).map(|(base, digits)| Radix::new(base, digits)) {
        let edges = edges(&radix);
        let mut limbs = |count| Vec::from_iter((0..count).map(|_| edges[rng.usize(..6)]));
        for (long, short) in (1..40).flat_map(|long| (1..=long).map(move |short| (long, short))) {
            let (a, mut b) = (limbs(long), limbs(short));
            b[short - 1] = b[short - 1].max(1);
            let mut product = vec![1; long + short];
            radix.multiply(&mut product, &a, &b, 4);
            let expected = value(&radix, &a) * value(&radix, &b);
            assert_eq!(value(&radix, &product), expected, "{a:?} * {b:?}");
            check_division(&radix, &a, &b, 2);
            // Just below a multiple of the divisor, the top limbs of the two are equal.
            let mut below = [vec![0; long], b.clone()].concat();
            radix.subtract(&mut below, &[1]);
            check_division(&radix, &below, &b, 2);
        }
    }
}

#[test]
fn the_tallest_column_does_not_overflow() {
    let radix = Radix::of(2).unwrap();
    let full = vec![radix.size - 1; super::multiply::TALLEST_COLUMN];
    let mut square = vec![0; 2 * full.len()];
    radix.multiply(&mut square, &full, &full, usize::MAX);
    assert_eq!(value(radix, &square), value(radix, &full).pow(2));
}
