//! Which blocks are tiled.

use std::collections::BTreeSet;

use crate::firmware::processor_code::RayId;
use crate::machine::arrange::is_packable;
use crate::machine::block::{Block, Body, Place};
use crate::machine::message::BlockId;
use crate::machine::recut::Recut;
use crate::machine::worker::Worker;

/// With fewer busy cells than this, the ends would cost more than the tiles save.
const LEAST_TILED: usize = 8192;

/// Cuts the ends of busy rays to size, and gives the blocks to tile, by ray and from the inside out.
/// They are the busy packed blocks and their neighbours, apart from those on the `spared` rays.
pub(in crate::machine) fn select(mut recut: Recut<'_>, spared: &[Option<RayId>]) -> Vec<BlockId> {
    let (rules, start) = (recut.rules, recut.now + 1);
    let busy = |worker: &Worker| {
        let blocks = worker
            .agenda
            .due(start)
            .iter()
            .filter_map(|&id| worker.block(id));
        let blocks = blocks.filter(|it| !spared.contains(&Some(it.place.ray)));
        Vec::from_iter(blocks.filter_map(|block| match &block.body {
            Body::Packed(packed) => Some((block.place, packed.busy_cells().len())),
            Body::Sparse(_) => None,
        }))
    };
    let crowds = busy(recut.worker);
    let least = if rules.forces_tiles { 1 } else { LEAST_TILED };
    if crowds.iter().map(|it| it.1).sum::<usize>() < least {
        return Vec::new();
    }
    let zone = rules.geometry.widest_zone();
    // A crowd's front must find the next block packed.
    for id in with_neighbours(&crowds) {
        let is_worth_it = |it: &&Block| it.place.cells >= zone && is_packable(it, start, rules);
        match recut.worker.block(id).filter(is_worth_it) {
            Some(_) => recut
                .pack(id)
                .into_iter()
                .for_each(|id| cut_ends(&mut recut, id)),
            None => cut_ends(&mut recut, id),
        }
    }
    let worker = recut.worker;
    worker.renew_agenda();
    let candidates = with_neighbours(&busy(worker)).into_iter();
    let blocks = candidates
        .filter_map(|id| worker.block(id))
        .filter(|block| {
            let has_a_zone = |id: Option<BlockId>| {
                let place = id.and_then(|id| worker.block(id)).map(|it| it.place);
                place.is_some_and(|it| it.cells >= zone + u32::from(it.before == 0))
            };
            let Place {
                id, previous, next, ..
            } = block.place;
            block.is_packed() && [previous, Some(id), next].into_iter().all(has_a_zone)
        });
    let mut places = Vec::from_iter(blocks.map(|it| it.place));
    places.sort_unstable_by_key(|it| (it.ray, it.before));
    places.iter().map(|it| it.id).collect()
}

fn with_neighbours(blocks: &[(Place, usize)]) -> BTreeSet<BlockId> {
    let near = blocks
        .iter()
        .flat_map(|(it, _)| [it.previous, Some(it.id), it.next]);
    near.flatten().collect()
}

/// A packed block beside the few sparse cells at a ray's end cannot be tiled, since those make no
/// ghost zone. So it is kept at about one zone, and the rest of it becomes a block that can be.
fn cut_ends(recut: &mut Recut<'_>, mut id: BlockId) {
    let zone = recut.rules.geometry.widest_zone();
    let place_of = |recut: &Recut<'_>, id: Option<BlockId>| Some(recut.worker.block(id?)?.place);
    let is_short = |place: Option<Place>| place.is_some_and(|it| it.cells < zone);
    let Some(place) = recut
        .worker
        .block(id)
        .filter(|it| it.is_packed())
        .map(|it| it.place)
    else {
        return;
    };
    if place.cells >= 2 * zone && is_short(place_of(recut, place.previous)) {
        id = recut.split(id, zone);
    }
    let place = recut.worker.own(id).place;
    let Some(previous) = place
        .previous
        .filter(|_| is_short(place_of(recut, place.next)))
    else {
        return;
    };
    let capacity = recut.rules.capacity(place.before);
    if place.cells >= 2 * zone {
        recut.split(id, place.cells - zone);
        let before_that =
            place_of(recut, Some(previous)).and_then(|it| place_of(recut, it.previous));
        if !is_short(before_that) {
            recut.try_join(previous, capacity);
        }
    } else if place.cells < zone && recut.try_join(previous, capacity + zone) {
        cut_ends(recut, previous);
    }
}
