//! Multiplication and division with other thresholds than the ones that ship.
//!
//! The thresholds are no part of the public API, so the limb algorithms are compiled in here again.

#![allow(dead_code)]

#[path = "../../src/bignum/divide.rs"]
mod divide;
#[path = "../../src/bignum/limbs.rs"]
mod limbs;
#[path = "../../src/bignum/multiply.rs"]
mod multiply;
#[path = "../../src/bignum/radix.rs"]
mod radix;

use criterion::Criterion;
use mka::bignum::Error;

use crate::{best, time};

/// A line for each threshold: the time for a spread of lengths, against the best threshold's.
pub(crate) fn sweep(criterion: &mut Criterion, full_size: bool) -> Vec<String> {
    let radix = radix::Radix::of(10).unwrap();
    let mut rng = fastrand::Rng::with_seed(2);
    let limbs = Vec::from_iter((0..3000).map(|_| rng.u64(1..radix.size)));
    // Spread over an octave, so that no threshold gains from how one length happens to halve.
    let lengths = [512, 558, 609, 664, 724, 790, 861, 939];
    let lengths = if full_size { &lengths[..] } else { &[40] };

    let multiply = |length: usize, threshold| {
        let mut product = vec![0; 2 * length];
        let (a, b) = limbs[..2 * length].split_at(length);
        radix.multiply(&mut product, a, b, threshold);
        product
    };
    let divide = |length: usize, threshold| {
        let (a, b) = limbs[..3 * length].split_at(2 * length);
        radix.div_rem(a, b, threshold).0
    };
    let mut table = |name, thresholds: &[usize], work: &dyn Fn(usize, usize) -> Vec<u64>| {
        let measure = |&threshold| {
            let case = format!("threshold/{name}/{threshold}");
            let all_lengths = || Vec::from_iter(lengths.iter().map(|&n| work(n, threshold)));
            let seconds = best(criterion, &case, |turns| time(turns, all_lengths))?;
            Some((case, seconds))
        };
        let times = Vec::from_iter(thresholds.iter().filter_map(measure));
        let least = times.iter().map(|time| time.1).fold(f64::MAX, f64::min);
        let line = |(case, seconds)| format!("{case:24} {:.2} of the best time", seconds / least);
        Vec::from_iter(times.into_iter().map(line))
    };
    [
        table("karatsuba", &[16, 32, 48, 64, 96, 128, 192, 256], &multiply),
        table("division", &[4, 8, 12, 16, 24, 32, 64, 128], &divide),
    ]
    .concat()
}
