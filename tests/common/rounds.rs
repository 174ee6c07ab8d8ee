//! How long the seeded tests run. `MKA_ROUNDS=10` in the environment makes them ten times as long.
//!
//! Each suite includes this file with `#[path]`.

#![allow(dead_code, reason = "no suite uses every function")]

use std::env::{self, VarError};
use std::num::NonZero;
use std::ops::Range;

/// `count`, times `MKA_ROUNDS`.
pub(crate) fn scaled(count: usize) -> usize {
    let factor = match env::var("MKA_ROUNDS") {
        Err(VarError::NotPresent) => return count,
        text => text.ok().and_then(|text| text.parse().ok()),
    };
    let factor: NonZero<usize> = factor.expect("MKA_ROUNDS must be a whole number above 0");
    count * factor.get()
}

/// The first `count` seeds, or `MKA_ROUNDS` times as many.
pub(crate) fn seeds(count: u64) -> Range<u64> {
    0..count * scaled(1) as u64
}

/// All of `cases`, `MKA_ROUNDS` times over, for a loop that draws new values in each case.
pub(crate) fn repeated<I>(cases: I) -> impl Iterator<Item = I::Item>
where
    I: IntoIterator<IntoIter: Clone>,
{
    std::iter::repeat_n(cases.into_iter(), scaled(1)).flatten()
}
