//! Which party gets which block.

use crate::machine::block::Block;
use crate::machine::processor::Rays;
use crate::machine::worker::Worker;

/// Shares out the work of the last stretch, and gives the party for each block id.
///
/// Rays are busy in different instants, so each is cut on its own into runs of equal load. Few
/// letters then cross between threads, and a block mostly stays in one core's cache. Party 0 has the
/// processor, and so the first cells and all blocks of idle rays.
pub(super) fn by_load(worker: &Worker, rays: &Rays, parties: usize) -> Vec<u16> {
    let mut owners = vec![0; worker.blocks.len()];
    let mut loads = vec![0; parties];
    let mut lumps: Vec<&Block> = Vec::new();
    for first in rays.list.iter().filter_map(|ray| ray.first) {
        let blocks = || worker.blocks_from(first).skip(1);
        loads[0] += worker.block(first).map_or(0, |block| block.load);
        let total: u64 = blocks().map(|block| block.load).sum();
        let heaviest = blocks().map(|block| block.load).max().unwrap_or(0);
        if total < heaviest * parties as u64 {
            lumps.extend(blocks().filter(|block| block.load > 0));
            continue;
        }
        let mut passed = 0;
        for block in blocks().filter(|_| total > 0) {
            let party = (passed + block.load / 2) * parties as u64 / total;
            let party = (party as usize).min(parties - 1);
            passed += block.load;
            loads[party] += block.load;
            owners[block.id.index()] = party as u16;
        }
    }
    // These rays have too few busy blocks to go round.
    lumps.sort_by_key(|block| std::cmp::Reverse(block.load));
    for block in lumps {
        let party = (0..parties).min_by_key(|&party| loads[party]).unwrap_or(0);
        loads[party] += block.load;
        owners[block.id.index()] = party as u16;
    }
    owners
}

/// Puts neighbouring blocks on different threads, to test the edges between them.
pub(super) fn in_turn(worker: &Worker, rays: &Rays, parties: usize) -> Vec<u16> {
    let mut owners = vec![0; worker.blocks.len()];
    for first in rays.list.iter().filter_map(|ray| ray.first) {
        for (index, block) in worker.blocks_from(first).enumerate() {
            owners[block.id.index()] = (index % parties) as u16;
        }
    }
    owners
}
