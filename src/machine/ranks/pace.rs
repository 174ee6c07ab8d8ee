//! How many ranks share the dense work, in what parts, and how long a superstep is.
//!
//! Let an instant of all the work take `s` seconds on one rank, let that work lie on `c` cells, and
//! let the ghost zones of a border be `v` cells wide for each instant of the superstep. A zone
//! shrinks as the superstep goes on, so half of it is run on average. On `m` ranks, with supersteps
//! of `p` instants that each cost `l` seconds besides, an instant then takes
//!
//! ```text
//! s / m  +  s v p / 2c  +  l / p
//! ```
//!
//! which is least at p = √(2 l c / s v). So a longer latency gives longer supersteps.

use fastrand::Rng;

use crate::machine::geometry::{Geometry, INNER, OUTER};

/// Idle cells are dealt out to the ranks in turn, this many at a time. A shorter ray that has no
/// dense work stays with the leader.
const IDLE_CELLS: u64 = 1 << 20;
/// No rank gets fewer busy cells on average.
const LEAST_SHARE: u64 = 1 << 14;
/// The round trips of a superstep: the order and the status, and half of one for the ghost zones.
const ROUND_TRIPS: f64 = 1.5;
/// The seconds that a superstep costs a rank besides: planning, cutting, copying and uneven luck.
const HANDLING: f64 = 600e-6;
/// Sharing must be expected to take at most this part of the time.
const WORTH_IT: f64 = 0.95;
/// Another count of ranks moves many cells, so its time is reckoned this much longer.
const CHANGE: f64 = 1.1;
/// The most seconds and instants of a superstep, with dense work shared and without.
const LONGEST_SHARED: (f64, u64) = (0.25, 1 << 20);
const LONGEST_UNSHARED: (f64, u64) = (0.05, 1 << 17);
/// The part of a superstep's imbalance that the next makes up for, and the most imbalance believed.
const GAIN: f64 = 0.4;
const MOST_IMBALANCE: f64 = 0.25;

/// Tiny sizes and random shares in place of the measured ones, for tests.
#[derive(Debug, Clone, Copy)]
pub struct Spread {
    /// Idle cells are dealt out this many at a time.
    pub idle_cells: u64,
    /// The most epochs of a superstep.
    pub epochs: u64,
    /// Of the shares, and of the lengths of supersteps.
    pub seed: u64,
}

#[derive(Debug)]
pub(super) struct Pace {
    /// `l` and `s` of the formula.
    latency: f64,
    cost: f64,
    /// By rank: the weight that it is spared, since it is slower or has a ray's end to run.
    handicaps: Vec<f64>,
    /// Of the last choice: the ranks that share, their weight, and the instants.
    last: (usize, f64, u64),
    forced: Option<(Spread, Rng)>,
}

#[derive(Debug)]
pub(super) struct Choice {
    pub(super) instants: u64,
    /// For the first ranks, each one's part of the dense work. Empty if that stays where it lies.
    pub(super) shares: Vec<f64>,
}

impl Pace {
    pub(super) fn new(ranks: usize, round_trip: f64, forced: Option<Spread>) -> Self {
        Self {
            latency: ROUND_TRIPS * round_trip + HANDLING,
            cost: 0.0,
            handicaps: vec![0.0; ranks],
            last: (0, 0.0, 0),
            forced: forced.map(|it| (it, Rng::with_seed(it.seed))),
        }
    }

    pub(super) fn idle_cells(&self) -> u64 {
        (self.forced.as_ref()).map_or(IDLE_CELLS, |it| it.0.idle_cells)
    }

    /// The instants of the last choice.
    pub(super) fn length(&self) -> u64 {
        self.last.2
    }

    /// Whether a superstep might share anything, given the dense cells and the longest ray.
    pub(super) fn may_share(&self, cells: u64, extent: u64, geometry: &Geometry) -> bool {
        self.forced.is_some() || extent > IDLE_CELLS || self.best(cells, geometry).is_some()
    }

    /// For dense work of this weight on so many cells.
    pub(super) fn choose(&mut self, (cells, weight): (u64, u64), geometry: &Geometry) -> Choice {
        let epoch = geometry.instants;
        if let Some((spread, rng)) = &mut self.forced {
            let ranks = rng.usize(..=2 * self.handicaps.len());
            let shares = (0..ranks.min(self.handicaps.len())).map(|_| 0.2 + rng.f64());
            return Choice {
                shares: shares.collect(),
                instants: epoch * rng.u64(1..=spread.epochs),
            };
        }
        let (ranks, instants) = self.best(cells, geometry).unwrap_or_else(|| {
            let instants = (LONGEST_UNSHARED.0 / self.cost) as u64;
            (0, instants.min(2 * self.last.2).min(LONGEST_UNSHARED.1))
        });
        let (instants, weight) = ((instants / epoch).max(1) * epoch, weight as f64);
        self.last = (ranks, weight, instants);
        let even = weight / ranks as f64;
        let shares = self.handicaps[..ranks].iter_mut().map(|handicap| {
            *handicap = handicap.clamp(-even, even);
            even - *handicap
        });
        Choice {
            shares: shares.collect(),
            instants,
        }
    }

    /// Takes note of the seconds that each rank has worked on so many instants.
    pub(super) fn note(&mut self, seconds: &[f64], instants: u64) {
        let cost = seconds.iter().sum::<f64>() / instants.max(1) as f64;
        self.cost = match self.cost {
            0.0 => cost,
            before => before.midpoint(cost),
        };
        let (ranks, weight, _) = self.last;
        let Some(seconds) = seconds.get(..ranks).filter(|_| cost > 0.0) else {
            return;
        };
        let mean = seconds.iter().sum::<f64>() / ranks as f64;
        for (handicap, own) in self.handicaps.iter_mut().zip(seconds) {
            let imbalance = (own / mean - 1.0).clamp(-MOST_IMBALANCE, MOST_IMBALANCE);
            *handicap += GAIN * imbalance * weight / ranks as f64;
        }
    }

    /// The ranks and the instants by the formula, if sharing is worth it.
    fn best(&self, cells: u64, geometry: &Geometry) -> Option<(usize, u64)> {
        let most = self.handicaps.len().min((cells / LEAST_SHARE) as usize);
        (self.cost > 0.0).then_some(())?;
        let (s, l, c) = (self.cost, self.latency, cells as f64);
        let v = (geometry.zones[INNER] + geometry.zones[OUTER]) as f64 / geometry.instants as f64;
        let options = (2..=most).map(|ranks| {
            let m = ranks as f64;
            // A range must be wider than the ghost zones in it, also where its share is a small
            // one.
            let longest = (c / m / v / 2.0).min(LONGEST_SHARED.0 * m / s);
            let p = (2.0 * l * c / (s * v)).sqrt().min(longest);
            let p = p.clamp(geometry.instants as f64, LONGEST_SHARED.1 as f64);
            let seconds = s / m + s * v * p / (2.0 * c) + l / p;
            let change = if ranks == self.last.0 { 1.0 } else { CHANGE };
            (seconds * change, ranks, p as u64)
        });
        let (seconds, ranks, instants) = options.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (seconds < s * WORTH_IT).then_some((ranks, instants))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Program, Source};

    /// For 600,000 busy cells, of which an instant takes 2 µs.
    fn choice(ranks: usize, round_trip: f64) -> Choice {
        let program = Program::load(&Source::new("stop.si", ".;")).unwrap();
        let mut pace = Pace::new(ranks, round_trip, None);
        pace.note(&[2.0], 1_000_000);
        pace.choose((600_000, 600_000), &Geometry::new(program.firmware(), None))
    }

    #[test]
    fn supersteps_lengthen_with_the_latency_until_sharing_no_longer_pays() {
        let [near, far, hopeless] = [2e-6, 4e-3, 1.0].map(|it| choice(2, it));
        assert!(far.instants > 3 * near.instants, "{near:?} {far:?}");
        let ranks = [near, far, hopeless].map(|it| it.shares.len());
        assert_eq!(ranks, [2, 2, 0]);
    }

    #[test]
    fn only_as_many_ranks_share_as_the_work_and_the_latency_allow() {
        let [near, far] = [2e-6, 4e-3].map(|it| choice(256, it).shares.len());
        assert!(
            (16..=36).contains(&near) && (2..16).contains(&far),
            "{near} {far}"
        );
    }
}
