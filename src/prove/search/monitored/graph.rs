//! The automaton of a monitored search. It only ever gains edges, so each piece of an instant's
//! image is computed once.

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::monitor::{Monitor, Summary, Use};
use super::situation::Situation;
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::abstraction::Phase;
use crate::prove::model::{Alarm, Automaton, Edits, Letter, Mail, Model, NO_MAIL};
use crate::prove::search::image::MOST_BYTES;

pub(super) type StateId = u32;
pub(super) type LaneId = u32;

/// What tells one state from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Label {
    /// A hash of what the processor is doing with the ray. Far cells have none.
    pub(super) situation: Option<u64>,
    pub(super) phase: Phase,
    /// An index into `Graph::summaries`.
    summary: u32,
}

struct State {
    label: Label,
    edges: FxHashMap<Letter, StateId>,
    lanes: Vec<LaneId>,
    /// The outcomes of the edges that lead here: the lane that each is in, the cell that it leaves,
    /// and its mail outward.
    arrivals: IndexSet<(LaneId, Letter, Mail), FxBuildHasher>,
}

/// Those words from a state whose first cell sends the same mail inward.
struct Lane {
    inward: Mail,
    steps: Vec<Step>,
    readers: IndexSet<Reader, FxBuildHasher>,
    /// So many readers have had so many steps.
    served: (usize, usize),
    is_open: bool,
}

/// What an instant leaves of a cell, and the mail that crosses between it and the next.
#[derive(Debug, Clone, Copy)]
struct Step {
    rest: Letter,
    outward: Mail,
    inward: Mail,
    next: LaneId,
}

/// Puts what an instant makes of a lane's words among the words of `target`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Reader {
    target: StateId,
    coming: Mail,
    edits: Edits,
    follows_mark: bool,
}

pub(super) enum Halt {
    Limit(Limit),
    /// With the state whose letter raises it.
    Alarm(Alarm, StateId),
}

pub(super) struct Graph<'a> {
    pub(super) model: Model,
    monitors: &'a [Monitor],
    /// Each with its kind of ray.
    summaries: IndexSet<(Rc<str>, Summary), FxBuildHasher>,
    summary_after: FxHashMap<(u32, Letter), u32>,
    numbers: FxHashMap<Label, StateId>,
    states: Vec<State>,
    lanes: Vec<Lane>,
    open: VecDeque<LaneId>,
    /// The states that have gained a lane since this was last taken.
    pub(super) grown: FxHashSet<StateId>,
    /// Whether any cell may run `Abort`.
    pub(super) aborts: bool,
    /// Edges, steps and readers.
    size: usize,
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl<'a> Graph<'a> {
    pub(super) fn new(model: Model, monitors: &'a [Monitor]) -> Self {
        let (summaries, summary_after, numbers, grown) = Default::default();
        Self {
            model,
            monitors,
            summaries,
            summary_after,
            numbers,
            states: Vec::new(),
            lanes: Vec::new(),
            open: VecDeque::new(),
            grown,
            aborts: false,
            size: 0,
        }
    }

    /// The state before cell 1.
    pub(super) fn start(&mut self, situation: &Situation, phase: Phase) -> StateId {
        let summary = Summary::start(self.monitors, situation);
        let summary = (Rc::clone(&situation.kind_of_ray), summary);
        let summary = self.summaries.insert_full(summary).0 as u32;
        self.state(Label {
            situation: Some(situation.hash),
            phase,
            summary,
        })
    }

    /// The words of a ray that nothing has touched. No reader may have them as its target.
    pub(super) fn untouched(&mut self, ray: &Rc<str>, phase: Phase) -> Result<StateId, Halt> {
        let automaton = self.model.untouched(ray, false);
        let mut state = |index: usize| {
            let situation = Situation {
                kind_of_ray: Rc::clone(ray),
                usage: Use::Idle,
                operation: None,
                hash: index as u64,
            };
            self.start(&situation, phase)
        };
        let states = Vec::from_iter((0..automaton.len()).map(&mut state));
        for (&from, edges) in states.iter().zip(&automaton) {
            for &(letter, next) in edges {
                self.step(from, letter, states[next as usize])?;
            }
        }
        Ok(states[0])
    }

    pub(super) fn describe(&self, state: StateId) -> (&str, Option<u64>) {
        let label = self.states[state as usize].label;
        (&self.summaries[label.summary as usize].0, label.situation)
    }

    /// Each with the mail that its first cell sends inward.
    pub(super) fn lanes(&self, state: StateId) -> impl Iterator<Item = (LaneId, Mail)> {
        let lanes = self.states[state as usize].lanes.iter();
        lanes.map(|&lane| (lane, self.lanes[lane as usize].inward))
    }

    /// Whether some word of the lane holds what the edits read.
    pub(super) fn allows(&mut self, lane: LaneId, edits: Edits) -> bool {
        self.lanes[lane as usize].steps.iter().any(|step| {
            let joined = self.model.join(step.rest, NO_MAIL, step.inward);
            self.model.edit(joined, edits, false).is_some()
        })
    }

    /// From now on `target` gets all that an instant and the edits make of the lane's words.
    pub(super) fn connect(&mut self, lane: LaneId, edits: Edits, target: StateId) {
        let reader = Reader {
            target,
            coming: NO_MAIL,
            edits,
            follows_mark: false,
        };
        self.add_reader(lane, reader);
    }

    /// Adds edges until every reader has had every step.
    pub(super) fn saturate(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        while let Some(id) = self.open.pop_front() {
            let lane = &mut self.lanes[id as usize];
            let (readers, steps) = (lane.readers.len(), lane.steps.len());
            let (old_readers, old_steps) = std::mem::replace(&mut lane.served, (readers, steps));
            lane.is_open = false;
            let first_reader = if steps > old_steps { 0 } else { old_readers };
            for reader in first_reader..readers {
                let first_step = if reader < old_readers { old_steps } else { 0 };
                self.serve(id, reader, first_step..steps)?;
                let work = 5 + 4 * (steps - first_step) as u64;
                meter.spend(work + std::mem::take(&mut self.model.work))?;
            }
            if 32 * self.size + self.model.footprint() > 2 * MOST_BYTES {
                return Err(Limit::Memory.into());
            }
        }
        Ok(())
    }

    /// Its states keep their numbers, and their edges are sorted.
    pub(super) fn automaton(&self) -> Automaton {
        let sorted = |state: &State| {
            let mut edges = Vec::from_iter(state.edges.iter().map(|(&it, &next)| (it, next)));
            edges.sort_unstable();
            edges
        };
        self.states.iter().map(sorted).collect()
    }

    fn serve(
        &mut self,
        lane: LaneId,
        reader: usize,
        steps: std::ops::Range<usize>,
    ) -> Result<(), Halt> {
        let reader = self.lanes[lane as usize].readers[reader];
        let edits = self.model.beyond_first(reader.edits);
        for step in steps {
            let step = self.lanes[lane as usize].steps[step];
            let joined = self.model.join(step.rest, reader.coming, step.inward);
            let edited = self.model.edit(joined, reader.edits, reader.follows_mark);
            if let Some((letter, follows_mark)) = edited {
                let next = Reader {
                    target: self.follow(reader.target, letter)?,
                    coming: step.outward,
                    edits,
                    follows_mark,
                };
                self.add_reader(step.next, next);
            }
        }
        Ok(())
    }

    /// The state after this letter. The edge is added if it is new.
    fn follow(&mut self, from: StateId, letter: Letter) -> Result<StateId, Halt> {
        let State { label, edges, .. } = &self.states[from as usize];
        if let Some(&next) = edges.get(&letter) {
            return Ok(next);
        }
        let summary = *(self.summary_after.entry((label.summary, letter))).or_insert_with(|| {
            let (ray, before) = &self.summaries[label.summary as usize];
            let after = before.after(self.monitors, self.model.cell(letter));
            self.summaries.insert_full((Rc::clone(ray), after)).0 as u32
        });
        let is_far = self.summaries[summary as usize].1.is_far();
        let next = self.state(Label {
            situation: label.situation.filter(|_| !is_far),
            phase: label.phase,
            summary,
        });
        self.states[from as usize].edges.insert(letter, next);
        self.step(from, letter, next)?;
        Ok(next)
    }

    /// Adds the steps of a new edge.
    fn step(&mut self, from: StateId, letter: Letter, to: StateId) -> Result<(), Halt> {
        let now = self.states[from as usize].label.phase;
        let outcomes = self.model.step(letter, now);
        for outcome in outcomes.map_err(|alarm| Halt::Alarm(alarm, from))?.iter() {
            self.aborts |= outcome.aborts;
            let arrival = (
                self.lane(from, outcome.inward),
                outcome.rest,
                outcome.outward,
            );
            if self.states[to as usize].arrivals.insert(arrival) {
                for next in 0..self.states[to as usize].lanes.len() {
                    self.add_step(arrival, self.states[to as usize].lanes[next]);
                }
            }
        }
        self.size += 2;
        Ok(())
    }

    fn state(&mut self, label: Label) -> StateId {
        *self.numbers.entry(label).or_insert_with(|| {
            self.states.push(State {
                label,
                edges: FxHashMap::default(),
                lanes: Vec::new(),
                arrivals: IndexSet::default(),
            });
            self.size += 16;
            self.states.len() as StateId - 1
        })
    }

    fn lane(&mut self, state: StateId, inward: Mail) -> LaneId {
        if let Some((lane, _)) = self.lanes(state).find(|it| it.1 == inward) {
            return lane;
        }
        let lane = self.lanes.len() as LaneId;
        self.lanes.push(Lane {
            inward,
            steps: Vec::new(),
            readers: IndexSet::default(),
            served: (0, 0),
            is_open: false,
        });
        self.states[state as usize].lanes.push(lane);
        self.grown.insert(state);
        for arrival in 0..self.states[state as usize].arrivals.len() {
            self.add_step(self.states[state as usize].arrivals[arrival], lane);
        }
        lane
    }

    fn add_step(&mut self, (lane, rest, outward): (LaneId, Letter, Mail), next: LaneId) {
        let inward = self.lanes[next as usize].inward;
        self.lanes[lane as usize].steps.push(Step {
            rest,
            outward,
            inward,
            next,
        });
        self.reopen(lane);
    }

    fn add_reader(&mut self, lane: LaneId, reader: Reader) {
        if self.lanes[lane as usize].readers.insert(reader) {
            self.reopen(lane);
        }
    }

    fn reopen(&mut self, lane: LaneId) {
        self.size += 1;
        if !std::mem::replace(&mut self.lanes[lane as usize].is_open, true) {
            self.open.push_back(lane);
        }
    }
}
