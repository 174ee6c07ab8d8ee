//! The checker of proofs. It trusts the model, and shares no code with the search.
//!
//! From the first controls on, it makes sure that no state of the invariant raises an alarm, and
//! that every instant leads to a state of the invariant.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::Names;
use super::invariant::Invariant;
use super::meter::{Limit, Meter};
use super::model::abstraction::Phase;
use super::model::processor::{Control, Origin};
use super::model::scope::Scope;
use super::model::{
    Alarm, Automaton, ControlId, Edits, Letter, Mail, Model, NO_MAIL, Outcome, append,
};

/// Why an invariant is not accepted.
#[derive(Debug)]
pub(crate) enum Rejection {
    Flaw(String),
    Limit(Limit),
}

/// The words from a state of the automaton, after the cells have acted in an instant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Source {
    state: u32,
    now: Phase,
    /// What the first of those cells has sent inward.
    inward: Mail,
    /// What the cell before it has sent outward.
    coming: Mail,
    edits: Edits,
    follows_mark: bool,
}

/// By the mail sent inward: the outcomes of a state's letters, each with the next state.
type Stepped = Rc<BTreeMap<Mail, Vec<(Outcome, u32)>>>;

/// A control, and for some of its rays the words that they must have.
type Successor = (ControlId, Vec<(Source, usize)>);

struct Checker<'a, 'm> {
    model: Model,
    meter: &'a mut Meter<'m>,
    /// The invariant's states, then those of untouched rays. Edges are sorted.
    automaton: Automaton,
    untouched: FxHashMap<Rc<str>, u32>,
    stepped: FxHashMap<(u32, Phase), Stepped>,
    /// The states from which every letter has been stepped in this phase: whether one may abort.
    aborts: FxHashMap<(u32, Phase), bool>,
    can_begin: FxHashMap<Source, bool>,
    /// Words, and a state that has them all. It is enough to test each pair once, since the first
    /// that fails ends the check.
    inclusions: FxHashSet<(Source, u32)>,
}

impl From<Alarm> for Rejection {
    fn from(Alarm(why): Alarm) -> Self {
        Self::Flaw(format!("it does not rule this out: {why}"))
    }
}

impl From<Limit> for Rejection {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// Gives the controls that it has reached, each with the states that its rays start in.
pub(super) fn check<'a>(
    scope: &Scope,
    invariant: &'a Invariant,
    meter: &mut Meter<'_>,
) -> Result<Vec<(Control, &'a Vec<u32>)>, Rejection> {
    meter.begin("checking the proof", "states", u64::MAX);
    let mut model = Model::new(scope, &invariant.abstraction);
    let letters = Vec::from_iter(
        invariant
            .cells
            .iter()
            .map(|cell| model.letter(cell.clone())),
    );
    let mut automaton = invariant.automaton.clone();
    for edges in &mut automaton {
        edges
            .iter_mut()
            .for_each(|edge| edge.0 = letters[edge.0 as usize]);
        edges.sort_unstable();
    }
    let names = Names::new(scope);
    let rays_of = |model: &Model, control| {
        let control = model.control(control);
        let rays = invariant
            .controls
            .get(&names.describe(control))
            .filter(|it| it.len() == control.rays.len());
        rays.ok_or_else(|| {
            Rejection::Flaw("it lacks a state that the processor can reach".to_owned())
        })
    };
    let mut open = model.first_controls();
    let mut reached = FxHashMap::default();
    for &control in &open {
        reached.insert(control, rays_of(&model, control)?);
    }
    let (untouched, stepped, aborts, can_begin, inclusions) = Default::default();
    let mut checker = Checker {
        model,
        meter,
        automaton,
        untouched,
        stepped,
        aborts,
        can_begin,
        inclusions,
    };
    while let Some(control) = open.pop() {
        checker.meter.advance.count += 1;
        for (next, sources) in checker.successors(control, reached[&control])? {
            if let Entry::Vacant(entry) = reached.entry(next) {
                entry.insert(rays_of(&checker.model, next)?);
                open.push(next);
            }
            for (source, ray) in sources {
                checker.require_within(source, reached[&next][ray])?;
            }
        }
    }
    let with_rays = |(control, rays)| (checker.model.control(control).clone(), rays);
    Ok(reached.into_iter().map(with_rays).collect())
}

impl Checker<'_, '_> {
    fn successors(
        &mut self,
        control: ControlId,
        rays: &[u32],
    ) -> Result<Vec<Successor>, Rejection> {
        let now = self.model.control(control).phase;
        let (mut mailings, mut endings) = (vec![Vec::new()], BTreeSet::from([false]));
        for &state in rays {
            endings.insert(self.step_all(state, now)?);
            let replies = self.step(state, now)?;
            self.meter
                .spend((10 * mailings.len() * replies.len()) as u64)?;
            let longer = |mail: &Vec<Mail>| {
                Vec::from_iter(replies.keys().map(|&reply| [&mail[..], &[reply]].concat()))
            };
            mailings = mailings.iter().flat_map(longer).collect();
        }
        mailings
            .iter()
            .try_for_each(|mail| self.model.check_senders(control, mail))?;
        let (moves, mut successors) = (self.model.moves(control), Vec::new());
        for (mail, next) in mailings
            .iter()
            .flat_map(|mail| moves.iter().map(move |it| (mail, it)))
        {
            let (mut sources, mut can_happen) = (Vec::new(), true);
            for route in &next.routes {
                let (state, inward) = match &route.from {
                    &Origin::Tracked(ray) => (rays[ray], mail[ray]),
                    // Nothing is due on it, so an instant leaves it as it is.
                    Origin::Untouched(ray) => (self.untouched(ray), NO_MAIL),
                };
                let source = Source {
                    state,
                    now,
                    inward,
                    coming: NO_MAIL,
                    edits: route.edits,
                    follows_mark: false,
                };
                can_happen &= self.can_begin(source)?;
                sources.push((source, route.to));
            }
            for &aborts in endings.iter().filter(|_| can_happen) {
                let end = next.end.as_ref().map_err(Alarm::clone)?;
                successors.push((self.model.deliver(end, mail, aborts), sources.clone()));
            }
            self.meter
                .spend(100 + std::mem::take(&mut self.model.work))?;
        }
        Ok(successors)
    }

    fn untouched(&mut self, ray: &Rc<str>) -> u32 {
        *self
            .untouched
            .entry(ray.clone())
            .or_insert_with(|| append(&mut self.automaton, &self.model.untouched(ray, false)))
    }

    /// Steps every letter of the words from `start`, and says whether one may abort.
    fn step_all(&mut self, start: u32, now: Phase) -> Result<bool, Rejection> {
        let (mut seen, mut open, mut aborts) = (FxHashSet::from_iter([start]), vec![start], false);
        while let Some(state) = open.pop() {
            if let Some(&known) = self.aborts.get(&(state, now)) {
                aborts |= known;
                continue;
            }
            for &(outcome, next) in self.step(state, now)?.values().flatten() {
                aborts |= outcome.aborts;
                open.extend(seen.insert(next).then_some(next));
            }
        }
        // If any state on the way has an abort, which of them lead to it is not known.
        let settled = seen.into_iter().filter(|&it| !aborts || it == start);
        self.aborts.extend(settled.map(|it| ((it, now), aborts)));
        Ok(aborts)
    }

    /// An alarm of any of the state's letters is a flaw.
    fn step(&mut self, state: u32, now: Phase) -> Result<Stepped, Rejection> {
        if let Some(known) = self.stepped.get(&(state, now)) {
            return Ok(Rc::clone(known));
        }
        let mut by_mail = BTreeMap::<_, Vec<_>>::new();
        for &(letter, next) in &self.automaton[state as usize] {
            for &outcome in self.model.step(letter, now)?.iter() {
                let alike = by_mail.entry(outcome.inward).or_default();
                alike.push((outcome, next));
            }
            self.meter.spend(5 + std::mem::take(&mut self.model.work))?;
        }
        for alike in by_mail.values_mut() {
            alike.sort_unstable();
            alike.dedup();
        }
        let stepped = self.stepped.entry((state, now)).or_insert(by_mail.into());
        Ok(Rc::clone(stepped))
    }

    /// An edit may read what no first cell holds, and then leaves no word.
    fn can_begin(&mut self, source: Source) -> Result<bool, Rejection> {
        if !self.can_begin.contains_key(&source) {
            let letters = self.first_letters(source)?;
            self.can_begin.insert(source, !letters.is_empty());
        }
        Ok(self.can_begin[&source])
    }

    /// Each letter that the words can begin with, and the words that follow it.
    fn first_letters(&mut self, source: Source) -> Result<Vec<(Letter, Source)>, Rejection> {
        let (now, edits) = (source.now, self.model.beyond_first(source.edits));
        let (stepped, mut letters) = (self.step(source.state, now)?, Vec::new());
        for &(outcome, state) in stepped.get(&source.inward).into_iter().flatten() {
            for &inward in self.step(state, now)?.keys() {
                let joined = self.model.join(outcome.rest, source.coming, inward);
                let edited = self.model.edit(joined, source.edits, source.follows_mark);
                letters.extend(edited.map(|(letter, follows_mark)| {
                    let rest = Source {
                        state,
                        now,
                        inward,
                        coming: outcome.outward,
                        edits,
                        follows_mark,
                    };
                    (letter, rest)
                }));
            }
        }
        let work = 5 * letters.len() as u64 + std::mem::take(&mut self.model.work);
        self.meter.spend(work)?;
        Ok(letters)
    }

    /// The state `target` must have every word of `source`.
    fn require_within(&mut self, source: Source, target: u32) -> Result<(), Rejection> {
        let first = (source, target);
        let mut open = Vec::from_iter(self.inclusions.insert(first).then_some(first));
        while let Some((source, target)) = open.pop() {
            for (letter, rest) in self.first_letters(source)? {
                let edges = &self.automaton[target as usize];
                let Ok(edge) = edges.binary_search_by_key(&letter, |edge| edge.0) else {
                    let why = "it lacks a state that a ray can reach";
                    return Err(Rejection::Flaw(why.to_owned()));
                };
                let next = (rest, edges[edge].1);
                open.extend(self.inclusions.insert(next).then_some(next));
            }
        }
        Ok(())
    }
}
