//! The search for an invariant: abstract regular model checking (Bouajjani, Habermehl and Vojnar,
//! 2004), with one set of words for each ray at each state of the processor.
//!
//! Nothing here is trusted. What it finds goes to the checker.

mod image;
mod unroll;
mod widen;
mod words;

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::invariant::Invariant;
use super::meter::{Limit, Meter};
use super::model::processor::Text;
use super::model::{Alarm, ControlId, Model};
use crate::firmware::processor_code::RayName;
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
    /// By the old words, the new ones, and whether the ray is idle.
    unions: FxHashMap<(Option<u64>, u64, bool), Words>,
    cached: usize,
}

/// A set of states that holds all that can be reached, or else the first alarm.
pub(super) fn search(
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
            let is_idle = self.is_idle(control, ray);
            new[ray] = Some(self.widened_union(new[ray].take(), words, is_idle, meter)?);
        }
        let new = Vec::from_iter(new.into_iter().flatten());
        if old.is_none_or(|old| old.iter().zip(&new).any(|(old, new)| old.id != new.id)) {
            self.sets.insert(control, new);
            self.open
                .extend(self.is_open.insert(control).then_some(control));
        }
        Ok(())
    }

    fn is_idle(&self, control: ControlId, ray: usize) -> bool {
        let (control, firmware) = (
            self.space.model.control(control),
            self.space.model.scope().firmware(),
        );
        let (ray, at) = (&*control.rays[ray], control.entered.or(control.paused));
        let is_it = |name: &RayName| match *name {
            RayName::Fixed(fixed) => firmware.rays[fixed.0 as usize] == ray,
            RayName::Held(register) => {
                control.registers[register.0 as usize] == Text::Known(ray.chars().collect())
            }
        };
        at.and_then(|at| self.widening.in_use.get(&at))
            .is_some_and(|used| !used.iter().any(is_it))
    }

    fn widened_union(
        &mut self,
        old: Option<Words>,
        new: Words,
        is_idle: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Words, Limit> {
        let key = (old.as_ref().map(|it| it.id), new.id, is_idle);
        if let Some(known) = self.unions.get(&key) {
            return Ok(Rc::clone(known));
        }
        let words = match old {
            Some(old) if old.id == new.id || old.includes(&new, meter)? => old,
            _ => {
                let union = old.map_or(Ok(Rc::clone(&new)), |old| old.union(&new, meter))?;
                let words = match is_idle {
                    true => widen::blurred(&union, &self.space.model, meter)?,
                    false => self.widening.apply(union, &self.space.model, meter)?,
                };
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
        let model = &self.space.model;
        let (mut letters, mut automata) = (indexmap::IndexSet::new(), IndexMap::new());
        let mut number = |words: &Words| {
            let entry = automata.entry(words.id);
            let index = entry.index();
            entry.or_insert_with(|| {
                let mut edge =
                    |&(letter, next): &(u32, u32)| (letters.insert_full(letter).0 as u32, next);
                words
                    .states
                    .iter()
                    .map(|edges| edges.iter().map(&mut edge).collect())
                    .collect()
            });
            index
        };
        let controls = self.sets.iter().map(|(&control, rays)| {
            (
                model.control(control).clone(),
                rays.iter().map(&mut number).collect(),
            )
        });
        let controls = Vec::from_iter(controls);
        let cells = letters
            .iter()
            .map(|&letter| model.cell(letter).clone())
            .collect();
        Invariant::new(model, cells, automata.into_values().collect(), controls)
    }
}
