//! The search for an invariant: abstract regular model checking (Bouajjani, Habermehl and Vojnar,
//! 2004), with one set of words for each ray at each state of the processor.
//!
//! Nothing here is trusted. What it finds goes to the checker.

mod image;
pub(super) mod monitored;
mod unroll;
mod widen;
mod words;

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::invariant::Invariant;
use super::meter::{Limit, Meter};
use super::model::scope::{POOL, kind_of_ray};
use super::model::{Alarm, Automaton, ControlId, Model, append};
use image::{Halt, MOST_BYTES, Space};
pub(super) use unroll::{Suspect, unroll};
pub(super) use widen::Widening;
use words::Words;

/// The edges that the cache of unions may hold before it is dropped.
const MOST_CACHED: usize = 1 << 24;

struct Search<'a> {
    space: Space,
    widening: &'a Widening,
    /// The words of each ray, at each control that has been reached.
    sets: IndexMap<ControlId, Vec<Words>, FxBuildHasher>,
    /// The controls whose sets have grown since their successors were found.
    open: VecDeque<ControlId>,
    is_open: FxHashSet<ControlId>,
    /// By the old words and the new ones.
    unions: FxHashMap<(Option<u64>, u64), Words>,
    cached: usize,
}

/// How a search comes to an end.
#[derive(Debug, Clone)]
pub(super) enum Strategy {
    Widening(Widening),
    Monitored(monitored::Guide),
}

/// A set of states that holds all that can be reached, or else the first alarm.
pub(super) fn search(
    model: Model,
    strategy: &Strategy,
    meter: &mut Meter<'_>,
) -> Result<Result<Invariant, Alarm>, Limit> {
    match strategy {
        Strategy::Widening(widening) => search_by_widening(model, widening, meter),
        Strategy::Monitored(guide) => monitored::search(model, guide, meter),
    }
}

/// Adds the ray, and where the ROM stands.
fn located(model: &Model, alarm: Alarm, ray: Option<&str>, control: Option<ControlId>) -> Alarm {
    let (Alarm(mut why), firmware) = (alarm, model.scope().firmware());
    if let Some(ray) = ray {
        why += &match kind_of_ray(ray) {
            POOL => ", on a ray of the program's own".to_owned(),
            _ => format!(", on `{ray}`"),
        };
    }
    let control = control.map(|it| model.control(it));
    if let Some(operation) = control.and_then(|it| it.entered.or(it.paused)) {
        let site = &firmware.sites[firmware.processor_code[operation].site.0 as usize];
        why += &format!(", with the ROM at {}:{}", site.file, site.line);
    }
    Alarm(why)
}

fn search_by_widening(
    model: Model,
    widening: &Widening,
    meter: &mut Meter<'_>,
) -> Result<Result<Invariant, Alarm>, Limit> {
    let mut search = Search {
        space: Space::new(model, false),
        widening,
        sets: IndexMap::default(),
        open: VecDeque::new(),
        is_open: FxHashSet::default(),
        unions: FxHashMap::default(),
        cached: 0,
    };
    match search.run(meter) {
        Ok(()) => Ok(Ok(search.invariant())),
        Err(Halt::Alarm(sighting)) => Ok(Err(sighting.alarm)),
        Err(Halt::Limit(limit)) => Err(limit),
    }
}

impl Search<'_> {
    fn run(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        for control in self.space.model.first_controls() {
            self.add(control, Vec::new(), meter)?;
        }
        while let Some(control) = self.open.pop_front() {
            self.is_open.remove(&control);
            meter.advance.count = self.sets.len();
            let successors = self.space.successors(control, &self.sets[&control], meter);
            for (next, rays) in successors? {
                self.add(next, rays, meter)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        control: ControlId,
        rays: Vec<(usize, Words)>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Limit> {
        let count = self.space.model.control(control).rays.len();
        let old = self.sets.get(&control).cloned();
        let mut new =
            Vec::from_iter((0..count).map(|ray| old.as_ref().map(|old| Rc::clone(&old[ray]))));
        for (ray, words) in rays {
            new[ray] = Some(self.widened_union(new[ray].take(), words, meter)?);
        }
        let new = Vec::from_iter(new.into_iter().flatten());
        if old.is_none_or(|old| old.iter().zip(&new).any(|(old, new)| old.id != new.id)) {
            self.sets.insert(control, new);
            self.open
                .extend(self.is_open.insert(control).then_some(control));
        }
        Ok(())
    }

    fn widened_union(
        &mut self,
        old: Option<Words>,
        new: Words,
        meter: &mut Meter<'_>,
    ) -> Result<Words, Limit> {
        let key = (old.as_ref().map(|it| it.id), new.id);
        if let Some(known) = self.unions.get(&key) {
            return Ok(Rc::clone(known));
        }
        let words = match old {
            Some(old) if old.id == new.id || old.includes(&new, meter)? => old,
            _ => {
                let union = old.map_or(Ok(Rc::clone(&new)), |old| old.union(&new, meter))?;
                let words = self.widening.apply(union, &self.space.model, meter)?;
                self.cached += words.edges + 4 * words.states.len();
                words
            }
        };
        self.cached += 8;
        if self.cached > MOST_CACHED {
            (self.unions, self.cached) = Default::default();
            let distinct = FxHashMap::from_iter(
                self.sets
                    .values()
                    .flatten()
                    .map(|it| (Rc::as_ptr(it), it.edges)),
            );
            if 16 * distinct.values().sum::<usize>() > MOST_BYTES {
                return Err(Limit::Memory);
            }
        }
        self.unions.insert(key, Rc::clone(&words));
        Ok(words)
    }

    fn invariant(&self) -> Invariant {
        let (mut automaton, mut starts) = (Automaton::new(), FxHashMap::default());
        let mut start = |words: &Words| {
            let entry = starts.entry(words.id);
            *entry.or_insert_with(|| append(&mut automaton, &words.states))
        };
        let controls = (self.sets.iter())
            .map(|(&control, rays)| (control, rays.iter().map(&mut start).collect()));
        let controls = Vec::from_iter(controls);
        Invariant::new(&self.space.model, automaton, controls)
    }
}
