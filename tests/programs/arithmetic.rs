//! The programs on numbers.

use fastrand::Rng;
use mka::bignum::Natural;

use crate::example::{Example, random_text};

/// `result` gives the outputs by the bignum module, or `None` where there are none.
fn check(name: &str, small: [&str; 2], result: fn(&Natural, &Natural) -> Option<Vec<Natural>>) {
    let example = Example::load(name);
    for (index, (a, b)) in operands(small).into_iter().enumerate() {
        let given = [&*a.to_string(), &*b.to_string()];
        let Some(expected) = result(&a, &b) else {
            example.check_refusal(&given, "division by 0");
            continue;
        };
        let expected: Vec<_> = expected.iter().map(Natural::to_string).collect();
        let expected: Vec<_> = expected.iter().map(String::as_str).collect();
        match index {
            0 => example.check_on_both(&given, &expected),
            _ => example.check(&given, &expected),
        }
    }
}

/// `first`, then all small pairs, then long numbers with runs of zeros and nines.
fn operands(first: [&str; 2]) -> Vec<(Natural, Natural)> {
    let number = |digits: &str| Natural::parse(&format!("0{digits}"), 10).unwrap();
    let mut pairs = vec![(number(first[0]), number(first[1]))];
    let small = || (0..=12).chain(99..=101).map(|n| number(&n.to_string()));
    pairs.extend(small().flat_map(|a| small().map(move |b| (a.clone(), b))));
    let mut rng = Rng::with_seed(1);
    for alphabet in crate::rounds::repeated(["0123456789", "09", "0001", "9998"]) {
        for longest in [4, 4, 4, 8, 8, 8, 30, 30, 30, 120] {
            let [a, b] = [(); 2].map(|()| number(&random_text(&mut rng, alphabet, longest)));
            pairs.extend([(a.clone(), a.clone()), (a.clone(), b.clone()), (b, a)]);
        }
    }
    pairs
}

#[test]
fn add() {
    check("add", ["958", "67"], |a, b| Some(vec![a + b]));
}

#[test]
fn subtract() {
    check("subtract", ["1003", "958"], |a, b| {
        Some(vec![a.saturating_sub(b)])
    });
}

#[test]
fn multiply() {
    check("multiply", ["27", "43"], |a, b| Some(vec![a * b]));
}

#[test]
fn divide() {
    check("divide", ["87", "4"], |a, b| {
        let (quotient, remainder) = a.div_rem(b).ok()?;
        Some(vec![quotient, remainder])
    });
}

#[test]
fn primes() {
    let by_trial = |most: u32| {
        let primes = (2..=most).filter(|n| (2..*n).all(|divisor| n % divisor != 0));
        primes.map(|n| n.to_string()).collect::<Vec<_>>().join(" ")
    };
    let example = Example::load("primes");
    example.check_on_both(&["11"], &[&by_trial(11)]);
    for most in (0..=70).chain([1024, 2003]) {
        example.check(&[&most.to_string()], &[&by_trial(most)]);
    }
}

#[test]
fn subroutines() {
    // With no recursion: the bits of a move's number give its pegs.
    let by_bits = |disks: u32| {
        let pegs = [['A', 'C', 'B'], ['A', 'B', 'C']][disks as usize % 2];
        let moves = (1..1_usize << disks).map(|n| {
            let (from, to) = (n & (n - 1), (n | (n - 1)) + 1);
            format!("{} to {}", pegs[from % 3], pegs[to % 3])
        });
        moves.collect::<Vec<_>>().join("\n")
    };
    let example = Example::load("subroutines");
    example.check_on_both(&["2"], &["A to B\nA to C\nB to C"]);
    for disks in 0..=11 {
        example.check(&[&disks.to_string()], &[&by_bits(disks)]);
    }
}
