//! One thread's part in a batch of epochs.

use std::collections::BTreeMap;
use std::time::Instant;

use super::ends::Ends;
use crate::machine::block::{Block, Body, Packed};
use crate::machine::geometry::{INNER, OUTER};
use crate::machine::kernel::Advanced;
use crate::machine::message::BlockId;
use crate::machine::rules::Rules;
use crate::machine::worker::Worker;

/// A batch is not ended for the sake of its ends before so many epochs.
const LEAST_EPOCHS: u64 = 4;

/// How parties send each other ghost zones, and agree on an epoch.
pub(in crate::machine) trait Exchange {
    /// Sends each zone to its party, waits for all parties, and gives their joint verdict with the
    /// zones sent here. Those are complete unless the epoch is spoiled.
    fn cross(&mut self, zones: Vec<(usize, Zone)>, verdict: Verdict) -> (Verdict, Vec<Zone>);
}

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::machine) struct Verdict {
    /// Some party could not finish the epoch.
    pub(in crate::machine) is_spoiled: bool,
    /// Something is due after it.
    pub(in crate::machine) is_busy: bool,
    pub(in crate::machine) ends_batch: bool,
}

/// The cells that lie on one side of a block.
#[derive(Debug)]
pub(in crate::machine) struct Zone {
    pub(in crate::machine) beside: BlockId,
    pub(in crate::machine) side: usize,
    pub(in crate::machine) cells: Packed,
}

/// One side of a block, at which it or its neighbour is tiled.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) struct Link {
    pub(in crate::machine) block: BlockId,
    pub(in crate::machine) side: usize,
    pub(in crate::machine) neighbour: BlockId,
    /// The neighbour's.
    pub(in crate::machine) party: usize,
}

#[derive(Debug, Default)]
pub(in crate::machine) struct Party {
    pub(in crate::machine) tiled: BTreeMap<BlockId, Box<Block>>,
    /// Those of its tiled blocks, and for party 0 also those of the ends.
    pub(in crate::machine) links: Vec<Link>,
    /// The nanoseconds that the ends take in an epoch.
    pub(in crate::machine) ends_load: u64,
}

/// What a batch has come to.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::machine) struct Ran {
    pub(in crate::machine) epochs: u64,
    /// Whether one more was begun and thrown away.
    pub(in crate::machine) was_abandoned: bool,
}

impl Party {
    /// Runs epochs from `start` on. Party 0 has the `ends`, and says after so many epochs whether the
    /// batch `is_over`.
    pub(in crate::machine) fn run(
        &mut self,
        (worker, mut ends): (&mut Worker, Option<&mut Ends<'_>>),
        (mut start, rules): (u64, &Rules),
        exchange: &mut impl Exchange,
        mut is_over: impl FnMut(u64) -> bool,
    ) -> Ran {
        let sent = self.zones(worker, &BTreeMap::new(), start, rules);
        let (mut agreed, mut zones) = exchange.cross(sent, Verdict::default());
        let mut epochs = 0;
        while !agreed.is_spoiled && !agreed.ends_batch {
            let end = start + rules.geometry.instants;
            let mut by_block =
                BTreeMap::from_iter(zones.into_iter().map(|it| ((it.beside, it.side), it.cells)));
            let advanced = self.run_tiles(worker, &mut by_block, start, rules);
            let mut verdict = Verdict {
                is_spoiled: advanced.is_none(),
                ..Verdict::default()
            };
            let advanced = advanced.unwrap_or_default();
            let mut new = advanced.values().filter_map(|it| it.cells.as_ref());
            verdict.is_busy = new.any(|it| !it.occupied().is_empty());
            if let Some(ends) = ends.as_mut().filter(|_| !verdict.is_spoiled) {
                let borders = by_block
                    .into_iter()
                    .map(|((id, side), cells)| (id, side, cells));
                let began = Instant::now();
                verdict.is_spoiled = !ends.run(worker, borders.collect(), (start, end), rules);
                self.ends_load = average(self.ends_load, began);
                verdict.is_busy |= ends.is_busy(worker, end - 1);
                let has_outgrown = epochs >= LEAST_EPOCHS && ends.has_outgrown(worker, end, rules);
                verdict.ends_batch = is_over(epochs + 1) || has_outgrown || ends.is_reaching_out();
            }
            let goes_on = !verdict.is_spoiled && !verdict.ends_batch;
            let sent = if goes_on {
                self.zones(worker, &advanced, end, rules)
            } else {
                Vec::new()
            };
            (agreed, zones) = exchange.cross(sent, verdict);
            // A tile does not know in which instant it fell quiet, and a run's last instant is reported.
            agreed.is_spoiled |= !agreed.is_busy;
            if let Some(ends) = &mut ends {
                ends.close(worker, !agreed.is_spoiled);
            }
            if !agreed.is_spoiled {
                self.commit(advanced, worker);
                (start, epochs) = (end, epochs + 1);
            }
        }
        Ran {
            epochs,
            was_abandoned: agreed.is_spoiled,
        }
    }

    /// Takes the zones that it uses. `None` if a block has to be run an instant at a time.
    fn run_tiles(
        &mut self,
        worker: &mut Worker,
        zones: &mut BTreeMap<(BlockId, usize), Packed>,
        start: u64,
        rules: &Rules,
    ) -> Option<BTreeMap<BlockId, Advanced>> {
        let advanced = self.tiled.iter_mut().map(|(&id, block)| {
            let began = Instant::now();
            let [inner, outer] = [INNER, OUTER].map(|side| {
                zones
                    .remove(&(id, side))
                    .expect("every neighbour sends a zone")
            });
            let Body::Packed(own) = &mut block.body else {
                unreachable!("only packed blocks are tiled");
            };
            worker.planes.cache.agree_with(own, &rules.firmware);
            let setting = (&*rules.firmware, rules.backend);
            let advanced = worker.planes.run_epoch(
                [&inner, own, &outer],
                (start, &rules.geometry),
                setting,
            )?;
            block.load = average(block.load, began);
            Some((id, advanced))
        });
        advanced.collect()
    }

    /// The zones for the epoch from `start` on, from the `advanced` blocks where there are any.
    fn zones(
        &self,
        worker: &Worker,
        advanced: &BTreeMap<BlockId, Advanced>,
        start: u64,
        rules: &Rules,
    ) -> Vec<(usize, Zone)> {
        let firmware = &*rules.firmware;
        let zones = self.links.iter().map(|link| {
            let block = self
                .tiled
                .get(&link.block)
                .map(|it| &**it)
                .or(worker.block(link.block));
            let block = block.expect("a party has the blocks of its links");
            let (side, all) = (INNER + OUTER - link.side, block.place.cells);
            let width = rules.geometry.zones[side] as u32;
            let edge = if link.side == INNER {
                0..width
            } else {
                all - width..all
            };
            let cells = match (
                advanced.get(&link.block).and_then(|it| it.cells.as_ref()),
                &block.body,
            ) {
                (Some(packed), _) | (None, Body::Packed(packed)) => {
                    Packed::splice(&[(packed, edge)], firmware)
                }
                (None, Body::Sparse(_)) => Packed::new(
                    &block.section(edge, start - 1, firmware),
                    &worker.planes.cache.layout,
                    firmware,
                ),
            };
            (
                link.party,
                Zone {
                    beside: link.neighbour,
                    side,
                    cells,
                },
            )
        });
        zones.collect()
    }

    fn commit(&mut self, advanced: BTreeMap<BlockId, Advanced>, worker: &mut Worker) {
        for (block, advanced) in self.tiled.values_mut().zip(advanced.into_values()) {
            if !block.is_ghost {
                worker.output.delivered += advanced.delivered;
            }
            worker.output.work += advanced.work;
            if let Some(cells) = advanced.cells {
                block.replace(Body::Packed(cells));
            }
        }
    }
}

/// A running average of nanoseconds, in which the time since `began` counts half. A thread that was
/// interrupted must not look many times as loaded, so the time counts as at most three averages.
fn average(before: u64, began: Instant) -> u64 {
    let took = began.elapsed().as_nanos() as u64;
    if before == 0 {
        took
    } else {
        before.midpoint(took.min(3 * before + 20_000))
    }
}
