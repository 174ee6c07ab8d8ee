//! The order in which numbered cases are run.

/// Visits every number below `count` once.
#[derive(Debug, Clone, Copy)]
pub(super) struct Order {
    count: u64,
    first: u64,
    /// Has no factor in common with `count`.
    stride: u64,
}

impl Order {
    pub(super) fn plain(count: u64) -> Self {
        let (first, stride) = (0, 1);
        Self {
            count,
            first,
            stride,
        }
    }

    /// Strides by the golden ratio, so that however early it is left, the visits lie evenly.
    pub(super) fn scattered(count: u64, seed: u64) -> Self {
        let count = count.max(1);
        let golden = ((u128::from(count) * 0x9E37_79B9_7F4A_7C15) >> 64) as u64;
        let stride = (golden..count).find(|&it| common_factor(it, count) == 1);
        Self {
            count,
            first: fastrand::Rng::with_seed(seed).u64(..count),
            stride: stride.unwrap_or(1),
        }
    }

    pub(super) fn at(self, position: u64) -> u64 {
        let far = u128::from(self.first) + u128::from(position) * u128::from(self.stride);
        (far % u128::from(self.count)) as u64
    }
}

fn common_factor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_factor(b, a % b) }
}
