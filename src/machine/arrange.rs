//! Which blocks are packed. It is decided just before each multiple of `CYCLE`, and changes no result.

use std::ops::Range;

use super::block::{Block, Body};
use super::message::BlockId;
use super::recut::Recut;
use super::rules::Rules;
use super::wheel::Bucket;
use super::worker::Worker;
use crate::firmware::tables::Firmware;
use crate::run::Kernel;

/// A crowd is at least so many messages, at most so many cells apart on average. A packed block
/// stays packed down to half of that.
const LEAST_CROWD: u64 = 64;
const WIDEST_SPACING: u64 = 48;
/// Compiling may take this much for each message delivered so far, in the units of `Output::work`:
/// half of what the scalar kernel would spend. So a short run compiles nothing.
const ALLOWANCE: u64 = 4;
/// A crowd on n cells mostly stands for n² messages to come. Each of those allows this much.
const ADVANCE: u64 = 10;
/// What the first code is expected to cost, and each handler of a type that the run has met.
const LEAST_COMPILING: u64 = 250_000;
const HANDLER_COMPILING: u64 = 100_000;
/// The sparse block at a growing tip hands its cells inward once it has so many.
const HANDED_OVER: Range<u32> = 16..1024;

/// Packs the blocks that have a crowd of messages at `start`, and unpacks those that no longer do.
/// The worker must have all blocks.
#[inline]
pub(super) fn arrange(worker: &mut Worker, start: u64, rules: &Rules) {
    worker.expects_crowds = false;
    let may_change = |&id: &BlockId| match worker.block(id).map(|it| &it.body) {
        Some(Body::Sparse(sparse)) => {
            let least = if rules.kernel == Kernel::Planes {
                0
            } else {
                LEAST_CROWD
            };
            sparse.queues[Bucket::of(start).index()].messages.len() as u64 >= least
        }
        _ => true,
    };
    if rules.kernel != Kernel::Scalar && worker.agenda.due(start).iter().any(may_change) {
        change(Recut {
            worker,
            rules,
            now: start - 1,
            has_changed: false,
        });
    }
}

fn change(mut recut: Recut<'_>) {
    let (rules, start) = (recut.rules, recut.now + 1);
    if rules.forgets_code {
        recut.worker.planes.cache.start_over(Default::default());
    }
    let worker = &mut *recut.worker;
    let due = worker.agenda.due(start).iter();
    let cells = due
        .filter_map(|&id| Some(u64::from(worker.block(id)?.place.cells)))
        .max();
    let allowed = match rules.kernel {
        Kernel::Planes => u64::MAX,
        _ => (worker.output.delivered.saturating_mul(ALLOWANCE))
            .saturating_add(cells.unwrap_or(0).pow(2) * ADVANCE),
    };
    let spent = worker.planes.cache.spent;
    let is_affordable =
        |handlers: u64| spent.max(handlers * HANDLER_COMPILING) + LEAST_COMPILING <= allowed;
    // The count only grows, so it is taken again only when that could change the answer.
    if spent == 0 && is_affordable(worker.handlers_met) {
        worker.handlers_met = handlers_met(&worker.output.fired, &rules.firmware);
    }
    let (may_pack, may_stay) = (is_affordable(worker.handlers_met), spent / 8 <= allowed);
    for id in recut.worker.agenda.due(start).to_vec() {
        let Some(block) = recut.worker.block(id).filter(|it| !it.occupied.is_empty()) else {
            continue;
        };
        let is_packed_crowd = |id: Option<BlockId>| {
            let block = id.and_then(|id| recut.worker.block(id));
            block.is_some_and(|it| it.is_packed() && is_crowded(it, 2, start, rules))
        };
        if block.is_packed() {
            let is_wanted = [Some(id), block.place.previous, block.place.next]
                .into_iter()
                .any(is_packed_crowd);
            match is_wanted && may_stay {
                true => recut.worker.expects_crowds = true,
                false => recut.unpack(id),
            }
        } else if !hand_over(&mut recut, id) {
            let block = recut.worker.own(id);
            if may_pack && is_packable(block, start, rules) && is_crowded(block, 1, start, rules) {
                recut.worker.expects_crowds |= recut.pack(id).is_some();
            }
        }
    }
    if recut.has_changed {
        recut.worker.renew_agenda();
    }
}

/// The cells' handlers for all types of which one has run.
fn handlers_met(fired: &[bool], firmware: &Firmware) -> u64 {
    let has_fired = |&index: &usize| fired[firmware.cell_handlers[index].site.0 as usize];
    let of_types = firmware.types.iter().map(|kind| &kind.cell_handlers);
    let met = of_types.filter(|handlers| handlers.iter().any(has_fired));
    met.map(|handlers| handlers.len() as u64).sum()
}

/// If this is a ray's last block, and has grown behind a busy packed one, moves its cells there.
pub(super) fn hand_over(recut: &mut Recut<'_>, id: BlockId) -> bool {
    let (worker, rules) = (&recut.worker, recut.rules);
    let last = worker
        .block(id)
        .filter(|it| it.tip.is_some() && HANDED_OVER.contains(&it.place.cells));
    let last = last.filter(|it| is_packable(it, recut.now + 1, rules));
    let previous = last.and_then(|it| worker.block(it.place.previous?));
    let Some(place) = previous
        .filter(|it| it.is_packed() && !it.occupied.is_empty())
        .map(|it| it.place)
    else {
        return false;
    };
    recut.pack(id);
    recut.try_join(place.id, rules.capacity(place.before));
    true
}

pub(super) fn is_packable(block: &Block, start: u64, rules: &Rules) -> bool {
    !block.is_packed() && block.packs_from <= start && !rules.watches(&block.place)
}

/// Whether the block has a crowd at `start`, or with a `leniency` of 2 half of one.
pub(super) fn is_crowded(block: &Block, leniency: u64, start: u64, rules: &Rules) -> bool {
    let (count, cells) = match &block.body {
        Body::Packed(packed) => (packed.count(), packed.busy_cells().len()),
        Body::Sparse(sparse) => {
            let cells = sparse.queues[Bucket::of(start).index()]
                .messages
                .iter()
                .map(|it| it.cell);
            let ends = cells.clone().min().zip(cells.clone().max());
            (
                cells.len() as u64,
                ends.map_or(0, |(first, last)| (first..last).len()),
            )
        }
    };
    match rules.kernel {
        Kernel::Planes => true,
        _ => leniency * count >= LEAST_CROWD.max(cells as u64 / WIDEST_SPACING),
    }
}
