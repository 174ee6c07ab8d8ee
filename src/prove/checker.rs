//! The checker of proofs. It trusts the model, and shares no code with the search.
//!
//! From the first controls on, it makes sure that no state of the invariant raises an alarm, and
//! that every instant leads to a state of the invariant.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::Names;
use super::invariant::Invariant;
use super::meter::{Limit, Meter};
use super::model::abstraction::Phase;
use super::model::processor::{Control, Origin};
use super::model::scope::Scope;
use super::model::{Alarm, Automaton, ControlId, Edits, Letter, Mail, Model, NO_MAIL, Outcome};

/// Why an invariant is not accepted.
#[derive(Debug)]
pub(crate) enum Rejection {
    Flaw(String),
    Limit(Limit),
}

/// The words of an automaton, after the cells have acted in an instant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Source {
    automaton: usize,
    now: Phase,
    /// What the first cell has sent to the processor.
    mail: Mail,
}

/// For each state of an automaton, by the mail sent inward: the outcomes, and the next state.
type Stepped = Vec<BTreeMap<Mail, Vec<(Outcome, u32)>>>;

struct Checker<'a, 'm> {
    model: Model,
    meter: &'a mut Meter<'m>,
    /// The invariant's, then those of untouched rays. Edges are sorted.
    automata: Vec<Automaton>,
    untouched: FxHashMap<std::rc::Rc<str>, usize>,
    /// Of each automaton in each phase: the mail that may reach the processor, and whether a cell may abort.
    replies: FxHashMap<(usize, Phase), (BTreeSet<Mail>, bool)>,
    inclusions: FxHashMap<(Source, Edits, Option<usize>), bool>,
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

/// Gives the controls that it has reached, each with the automata of its rays.
pub(super) fn check<'a>(
    scope: &Scope,
    invariant: &'a Invariant,
    meter: &mut Meter<'_>,
) -> Result<Vec<(Control, &'a Vec<usize>)>, Rejection> {
    meter.begin("checking the proof", "states", u64::MAX);
    let mut model = Model::new(scope, &invariant.abstraction);
    let letters = Vec::from_iter(
        invariant
            .cells
            .iter()
            .map(|cell| model.letter(cell.clone())),
    );
    let mut automata = invariant.automata.clone();
    for edges in automata.iter_mut().flatten() {
        edges
            .iter_mut()
            .for_each(|edge| edge.0 = letters[edge.0 as usize]);
        edges.sort_unstable();
    }
    let names = Names::new(scope.firmware());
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
    let (untouched, replies, inclusions) = Default::default();
    let mut checker = Checker {
        model,
        meter,
        automata,
        untouched,
        replies,
        inclusions,
    };
    while let Some(control) = open.pop() {
        checker.meter.advance.count += 1;
        for (next, sources) in checker.successors(control, reached[&control])? {
            if let Entry::Vacant(entry) = reached.entry(next) {
                entry.insert(rays_of(&checker.model, next)?);
                open.push(next);
            }
            for (source, edits, ray) in sources {
                if !checker.is_within(source, edits, Some(reached[&next][ray]))? {
                    return Err(Rejection::Flaw(
                        "it lacks a state that a ray can reach".to_owned(),
                    ));
                }
            }
        }
    }
    let with_rays = |(control, rays)| (checker.model.control(control).clone(), rays);
    Ok(reached.into_iter().map(with_rays).collect())
}

impl Checker<'_, '_> {
    /// Each next control, and what must lie within each of its rays.
    #[expect(clippy::type_complexity)]
    fn successors(
        &mut self,
        control: ControlId,
        rays: &[usize],
    ) -> Result<Vec<(ControlId, Vec<(Source, Edits, usize)>)>, Rejection> {
        let now = self.model.control(control).phase;
        let (mut mailings, mut endings) = (vec![Vec::new()], BTreeSet::from([false]));
        for &automaton in rays {
            let (replies, aborts) = self.replies(automaton, now)?;
            self.meter
                .spend((10 * mailings.len() * replies.len()) as u64)?;
            let longer = |mail: &Vec<Mail>| {
                Vec::from_iter(replies.iter().map(|&reply| [&mail[..], &[reply]].concat()))
            };
            mailings = mailings.iter().flat_map(longer).collect();
            endings.insert(aborts);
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
                let source = match &route.from {
                    &Origin::Tracked(ray) => Source {
                        automaton: rays[ray],
                        now,
                        mail: mail[ray],
                    },
                    // Nothing is due on it, so an instant leaves it as it is.
                    Origin::Untouched(ray) => Source {
                        automaton: self.untouched(ray),
                        now,
                        mail: NO_MAIL,
                    },
                };
                can_happen &= !self.is_within(source, route.edits, None)?;
                sources.push((source, route.edits, route.to));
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

    fn untouched(&mut self, ray: &std::rc::Rc<str>) -> usize {
        *self.untouched.entry(ray.clone()).or_insert_with(|| {
            self.automata.push(self.model.untouched(ray, false));
            self.automata.len() - 1
        })
    }

    fn replies(
        &mut self,
        automaton: usize,
        now: Phase,
    ) -> Result<(BTreeSet<Mail>, bool), Rejection> {
        if !self.replies.contains_key(&(automaton, now)) {
            let stepped = self.step(automaton, now)?;
            let aborts = stepped
                .iter()
                .flat_map(BTreeMap::values)
                .flatten()
                .any(|(outcome, _)| outcome.aborts);
            self.replies.insert(
                (automaton, now),
                (stepped[0].keys().copied().collect(), aborts),
            );
        }
        Ok(self.replies[&(automaton, now)].clone())
    }

    /// Steps every letter. An alarm of any is a flaw.
    fn step(&mut self, automaton: usize, now: Phase) -> Result<Stepped, Rejection> {
        let mut stepped = Stepped::new();
        for edges in self.automata[automaton].iter() {
            let mut by_mail = BTreeMap::<_, Vec<_>>::new();
            for &(letter, next) in edges {
                for &outcome in self.model.step(letter, now)?.iter() {
                    by_mail
                        .entry(outcome.inward)
                        .or_default()
                        .push((outcome, next));
                }
                self.meter.spend(5 + std::mem::take(&mut self.model.work))?;
            }
            stepped.push(by_mail);
        }
        Ok(stepped)
    }

    /// Whether `target` has every word of `source` with these edits. `None` has no word at all.
    fn is_within(
        &mut self,
        source: Source,
        edits: Edits,
        target: Option<usize>,
    ) -> Result<bool, Rejection> {
        if let Some(&known) = self.inclusions.get(&(source, edits, target)) {
            return Ok(known);
        }
        let stepped = self.step(source.automaton, source.now)?;
        // Between two cells: both automata's states, the mail that crosses each way, and the mark.
        let first = (0, 0, NO_MAIL, source.mail, false);
        let (mut seen, mut open, mut holds) = (FxHashSet::from_iter([first]), vec![first], true);
        'search: while let Some((state, in_target, outward, inward, follows_mark)) = open.pop() {
            for &(outcome, next) in stepped[state as usize].get(&inward).into_iter().flatten() {
                for &from_next in stepped[next as usize].keys() {
                    let joined = self.model.join(outcome.rest, outward, from_next);
                    let Some((letter, was_marked)) = self.model.edit(joined, edits, follows_mark)
                    else {
                        continue;
                    };
                    let Some(in_target) =
                        target.and_then(|it| follow(&self.automata[it], in_target, letter))
                    else {
                        holds = false;
                        break 'search;
                    };
                    let between = (next, in_target, outcome.outward, from_next, was_marked);
                    open.extend(seen.insert(between).then_some(between));
                }
                self.meter.spend(5 + std::mem::take(&mut self.model.work))?;
            }
        }
        self.inclusions.insert((source, edits, target), holds);
        Ok(holds)
    }
}

fn follow(automaton: &Automaton, state: u32, letter: Letter) -> Option<u32> {
    let edges = &automaton[state as usize];
    edges
        .binary_search_by_key(&letter, |edge| edge.0)
        .ok()
        .map(|index| edges[index].1)
}
