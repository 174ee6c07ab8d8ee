//! Runs all inputs at once, instant by instant and with no widening, as far as the first alarm.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::image::{Halt, MOST_BYTES, Sighting, Space};
use super::words::{Words, hash};
use crate::firmware::value::Value;
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::set::Set;
use crate::prove::model::{Letter, Model};

/// Inputs that may lead to a fault: for each ray, the symbols that each cell may hold.
pub(in crate::prove) type Suspect = Vec<(Rc<str>, Vec<Set>)>;

/// `None` if there is no alarm however long they run.
pub(in crate::prove) fn unroll(
    model: Model,
    meter: &mut Meter<'_>,
) -> Result<Option<Suspect>, Limit> {
    let mut space = Space::new(model, true);
    let first = space.model.first_controls().into_iter();
    let mut layer = IndexMap::<_, Vec<Option<Words>>>::from_iter(first.map(|it| (it, Vec::new())));
    let mut seen = FxHashSet::default();
    while !layer.is_empty() {
        meter.advance.count += 1;
        let mut bytes = 32 * seen.len();
        for (control, rays) in std::mem::take(&mut layer) {
            let rays = Vec::from_iter(rays.into_iter().flatten());
            if !seen.insert(hash((control, Vec::from_iter(rays.iter().map(|it| it.id))))) {
                continue;
            }
            let successors = match space.successors(control, &rays, meter) {
                Ok(successors) => successors,
                Err(Halt::Alarm(sighting)) => return Ok(Some(suspect(&space.model, *sighting))),
                Err(Halt::Limit(limit)) => return Err(limit),
            };
            for (next, routed) in successors {
                let rays = layer
                    .entry(next)
                    .or_insert_with(|| vec![None; space.model.control(next).rays.len()]);
                for (ray, new) in routed {
                    bytes += 8 * new.edges;
                    rays[ray] = Some(match rays[ray].take() {
                        Some(old) if old.id != new.id => old.union(&new, meter)?,
                        _ => new,
                    });
                }
            }
            if bytes > MOST_BYTES {
                return Err(Limit::Memory);
            }
        }
    }
    Ok(None)
}

/// Each ray's shortest word that has the letter at fault, as it was at the start.
fn suspect(model: &Model, sighting: Sighting) -> Suspect {
    let origin = |letter: Letter| {
        model
            .cell(letter)
            .origin
            .clone()
            .filter(|it| !it.contains(Value::Empty))
    };
    let rays = sighting.rays.into_iter().map(|(name, words, at_fault)| {
        let to_fault = at_fault.and_then(|wanted| words.path_to(0, |letter| letter == wanted));
        let (start, state) = to_fault.unwrap_or_default();
        let (rest, _) = words
            .path_to(state, |letter| origin(letter).is_none())
            .unwrap_or_default();
        (
            name,
            start.into_iter().chain(rest).map_while(origin).collect(),
        )
    });
    rays.collect()
}
