//! Which party gets which block.

use crate::machine::block::Block;
use crate::machine::processor::Rays;
use crate::machine::worker::Worker;

/// How the work of a ray is divided. Party 0 gets less, as it has the processor too.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) struct Shares {
    pub(super) parties: usize,
    /// What party 0 is spared, as a part of an even share.
    relief: f64,
}

impl Shares {
    pub(in crate::machine) fn even(parties: usize) -> Self {
        let relief = 0.0;
        Self { parties, relief }
    }

    /// Moves work towards whoever has waited longer at the barrier.
    pub(super) fn learn(&mut self, lead_waited: u64, others_waited: u64) {
        let lead = lead_waited as f64;
        let others = others_waited as f64 / (self.parties - 1) as f64;
        let step = 0.04 * (others - lead) / (others + lead + 1.0);
        self.relief = (self.relief + step).clamp(-0.3, 0.6);
    }

    /// Where each party's part ends and the next begins, between 0 and 1.
    fn cuts(self) -> impl Iterator<Item = f64> {
        let first = (1.0 - self.relief) / self.parties as f64;
        let others = self.parties - 1;
        (0..others).map(move |party| first + (1.0 - first) * party as f64 / others as f64)
    }
}

/// Shares out the work of the last batch, and gives the party for each block id.
///
/// Rays are busy in different instants, so each is divided on its own into runs of blocks. Few
/// messages then cross between threads, and a block mostly stays in one core's cache. Party 0 has the
/// processor, and so the first blocks and all blocks of idle rays.
pub(super) fn by_load(worker: &Worker, rays: &Rays, shares: Shares) -> Vec<u16> {
    let mut owners = vec![0; worker.blocks.len()];
    let mut loads = vec![0; shares.parties];
    let mut lumps: Vec<&Block> = Vec::new();
    for first in rays.list.iter().filter_map(|ray| ray.first) {
        let blocks = || worker.blocks_from(first).skip(1);
        let loaded = || blocks().filter(|block| block.load > 0);
        loads[0] += worker.block(first).map_or(0, |block| block.load);
        if loaded().count() < shares.parties {
            lumps.extend(loaded());
            continue;
        }
        let (total, mut passed) = (blocks().map(|block| block.load).sum::<u64>() as f64, 0);
        for block in blocks() {
            let middle = (passed + block.load / 2) as f64 / total;
            let party = shares.cuts().take_while(|&cut| cut <= middle).count();
            passed += block.load;
            loads[party] += block.load;
            owners[block.place.id.index()] = party as u16;
        }
    }
    // These rays have too few busy blocks to go round.
    lumps.sort_by_key(|block| std::cmp::Reverse(block.load));
    for block in lumps {
        let parties = 0..shares.parties;
        let party = parties.min_by_key(|&party| loads[party]).unwrap_or(0);
        loads[party] += block.load;
        owners[block.place.id.index()] = party as u16;
    }
    owners
}

/// Puts neighbouring blocks on different threads, to test the edges between them.
pub(super) fn in_turn(worker: &Worker, rays: &Rays, parties: usize) -> Vec<u16> {
    let mut owners = vec![0; worker.blocks.len()];
    for first in rays.list.iter().filter_map(|ray| ray.first) {
        for (index, block) in worker.blocks_from(first).enumerate() {
            owners[block.place.id.index()] = (index % parties) as u16;
        }
    }
    owners
}

/// The party of each tiled block, given their loads in order and the load that party 0 has besides.
/// Each party gets one run of blocks, and the largest load is as small as it can be.
pub(super) fn in_runs(fixed: u64, loads: &[u64], parties: usize) -> Vec<usize> {
    let fill = |limit: u64| {
        let (mut party, mut load) = (0, fixed);
        let owners = loads.iter().map(move |&more| {
            if load > 0 && load + more > limit {
                (party, load) = (party + 1, 0);
            }
            load += more;
            party
        });
        owners.collect::<Vec<_>>()
    };
    let (mut low, mut high) = (0, fixed + loads.iter().sum::<u64>());
    while low < high {
        let limit = low.midpoint(high);
        match fill(limit).last().is_none_or(|&party| party < parties) {
            true => high = limit,
            false => low = limit + 1,
        }
    }
    fill(high)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn largest_load(fixed: u64, loads: &[u64], owners: &[usize]) -> u64 {
        let own = |party| {
            loads
                .iter()
                .zip(owners)
                .filter(move |it| *it.1 == party)
                .map(|it| it.0)
        };
        let of = |party| own(party).sum::<u64>() + if party == 0 { fixed } else { 0 };
        (0..3).map(of).max().unwrap()
    }

    #[test]
    fn runs_of_blocks_are_as_even_as_a_search_of_all_cuts_makes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let loads = Vec::from_iter((0..rng.usize(..9)).map(|_| rng.u64(..50)));
            let (fixed, count) = (rng.u64(..80), loads.len());
            let cuts = (0..=count).flat_map(|a| (a..=count).map(move |b| (a, b)));
            let best = cuts.map(|(a, b)| {
                let owners = Vec::from_iter(
                    (0..count).map(|it| usize::from(it >= a) + usize::from(it >= b)),
                );
                largest_load(fixed, &loads, &owners)
            });
            let owners = in_runs(fixed, &loads, 3);
            assert!(owners.is_sorted() && owners.iter().all(|&it| it < 3));
            assert_eq!(
                Some(largest_load(fixed, &loads, &owners)),
                best.min(),
                "{fixed} {loads:?}"
            );
        }
    }
}
