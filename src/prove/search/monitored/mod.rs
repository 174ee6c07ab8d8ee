//! The search that hints steer: predicate abstraction, with monitors as the predicates.
//!
//! A ray's state is named by the processor's situation and by the monitors' summary of the cells so
//! far. There are finitely many such names, so nothing needs widening, and the search finds the
//! least invariant that they can express.

mod graph;
pub(in crate::prove) mod monitor;
mod situation;

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::located;
use super::words::equivalent;
use crate::prove::invariant::Invariant;
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::abstraction::Phase;
use crate::prove::model::processor::Origin;
use crate::prove::model::{Alarm, Automaton, ControlId, Mail, Model, Move};
use graph::{Graph, LaneId, StateId};
use monitor::Monitor;
pub(in crate::prove) use situation::Context;
use situation::Situation;

/// What the hints say of the search.
#[derive(Debug, Clone)]
pub(in crate::prove) struct Guide {
    pub(in crate::prove) context: Context,
    pub(in crate::prove) monitors: Vec<Monitor>,
}

enum Halt {
    Graph(graph::Halt),
    Processor(Alarm, ControlId),
}

struct Search<'a> {
    graph: Graph<'a>,
    context: &'a Context,
    /// The controls that have been reached, with the state that each ray starts in.
    starts: IndexMap<ControlId, Vec<StateId>, FxBuildHasher>,
    /// The controls that have a ray which starts in this state.
    users: FxHashMap<StateId, Vec<ControlId>>,
    /// For each situation, a control that is in it.
    examples: FxHashMap<u64, ControlId>,
    untouched: FxHashMap<(Rc<str>, Phase), StateId>,
    /// The controls that may have new successors.
    open: BTreeSet<ControlId>,
    /// Those with a move that needs a first cell which no word has yet.
    blocked: BTreeSet<ControlId>,
    /// The moves that are made, by the control, each ray's lane, the move, and whether a cell aborts.
    made: FxHashSet<(ControlId, Vec<LaneId>, usize, bool)>,
}

impl<T: Into<graph::Halt>> From<T> for Halt {
    fn from(halt: T) -> Self {
        Self::Graph(halt.into())
    }
}

/// A set of states that holds all that can be reached, or else the first alarm.
pub(super) fn search(
    model: Model,
    guide: &Guide,
    meter: &mut Meter<'_>,
) -> Result<Result<Invariant, Alarm>, Limit> {
    let (starts, users, examples, untouched, open, blocked, made) = Default::default();
    let mut search = Search {
        graph: Graph::new(model, &guide.monitors),
        context: &guide.context,
        starts,
        users,
        examples,
        untouched,
        open,
        blocked,
        made,
    };
    let ended = search.run(meter);
    let graph = &search.graph;
    match ended {
        Ok(()) => search.invariant(meter).map(Ok),
        Err(Halt::Graph(graph::Halt::Limit(limit))) => Err(limit),
        Err(Halt::Graph(graph::Halt::Alarm(alarm, state))) => {
            let (ray, situation) = graph.describe(state);
            let control = situation.and_then(|it| search.examples.get(&it).copied());
            Ok(Err(located(&graph.model, alarm, Some(ray), control)))
        }
        Err(Halt::Processor(alarm, control)) => {
            Ok(Err(located(&graph.model, alarm, None, Some(control))))
        }
    }
}

impl Search<'_> {
    fn run(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        for control in self.graph.model.first_controls() {
            self.reach(control);
        }
        let mut made_before = None;
        // A blocked move is tried again only when nothing else is left to do.
        while made_before.replace(self.made.len()) != Some(self.made.len()) {
            self.open.append(&mut self.blocked);
            while !self.open.is_empty() {
                let aborted = self.graph.aborts;
                for control in std::mem::take(&mut self.open) {
                    self.expand(control, meter)?;
                }
                meter.advance.count = self.starts.len();
                self.graph.saturate(meter)?;
                for state in std::mem::take(&mut self.graph.grown) {
                    self.open
                        .extend(self.users.get(&state).into_iter().flatten());
                }
                if self.graph.aborts != aborted {
                    self.open.extend(self.starts.keys());
                }
            }
        }
        Ok(())
    }

    /// Gives the states that its rays start in.
    fn reach(&mut self, id: ControlId) -> &[StateId] {
        self.starts.entry(id).or_insert_with(|| {
            self.open.insert(id);
            let control = self.graph.model.control(id);
            let (phase, situations) = (control.phase, self.context.situations(control));
            let start = |situation: Situation| {
                let state = self.graph.start(&situation, phase);
                self.examples.entry(situation.hash).or_insert(id);
                self.users.entry(state).or_default().push(id);
                state
            };
            situations.into_iter().map(start).collect()
        })
    }

    fn expand(&mut self, control: ControlId, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let mut choices = vec![Vec::new()];
        for &state in &self.starts[&control] {
            let longer = |chosen: &Vec<_>| {
                let lanes = self.graph.lanes(state);
                Vec::from_iter(lanes.map(|lane| [&chosen[..], &[lane]].concat()))
            };
            choices = choices.iter().flat_map(longer).collect();
            meter.spend(10 * choices.len() as u64)?;
        }
        let moves = self.graph.model.moves(control);
        for choice in choices {
            let (lanes, mail): (Vec<_>, Vec<_>) = choice.into_iter().unzip();
            let heard = self.graph.model.check_senders(control, &mail);
            heard.map_err(|alarm| Halt::Processor(alarm, control))?;
            for (index, next) in moves.iter().enumerate() {
                let made = (control, lanes.clone(), index, self.graph.aborts);
                if self.made.contains(&made) {
                    continue;
                }
                match self.make(control, &lanes, &mail, next)? {
                    true => self.made.insert(made),
                    false => self.blocked.insert(control),
                };
                meter.spend(100 + std::mem::take(&mut self.graph.model.work))?;
            }
        }
        Ok(())
    }

    /// Says whether the move can happen.
    fn make(
        &mut self,
        control: ControlId,
        lanes: &[LaneId],
        mail: &[Mail],
        next: &Move,
    ) -> Result<bool, Halt> {
        let mut sources = Vec::new();
        for route in &next.routes {
            let lane = match &route.from {
                &Origin::Tracked(ray) => Some(lanes[ray]),
                Origin::Untouched(ray) => self.untouched(ray, control)?,
            };
            match lane.filter(|&lane| self.graph.allows(lane, route.edits)) {
                Some(lane) => sources.push(lane),
                None => return Ok(false),
            }
        }
        let end = next.end.as_ref();
        let end = end.map_err(|alarm| Halt::Processor(alarm.clone(), control))?;
        for aborts in BTreeSet::from([false, self.graph.aborts]) {
            let reached = self.graph.model.deliver(end, mail, aborts);
            let starts = self.reach(reached).to_vec();
            for (route, &lane) in next.routes.iter().zip(&sources) {
                self.graph.connect(lane, route.edits, starts[route.to]);
            }
        }
        Ok(true)
    }

    /// Nothing is due on such a ray, so it has one lane.
    fn untouched(&mut self, ray: &Rc<str>, control: ControlId) -> Result<Option<LaneId>, Halt> {
        let key = (Rc::clone(ray), self.graph.model.control(control).phase);
        let state = match self.untouched.get(&key) {
            Some(&state) => state,
            None => self.graph.untouched(ray, key.1)?,
        };
        self.untouched.insert(key, state);
        Ok(self.graph.lanes(state).next().map(|(lane, _)| lane))
    }

    /// States with the same words become one.
    fn invariant(self, meter: &mut Meter<'_>) -> Result<Invariant, Limit> {
        let all = self.graph.automaton();
        let classes = equivalent(&all, meter)?;
        let mut kept = IndexMap::<u64, StateId, FxBuildHasher>::default();
        let number = |kept: &mut IndexMap<_, _, _>, state: StateId| {
            let entry = kept.entry(classes[state as usize]);
            let number = entry.index() as u32;
            entry.or_insert(state);
            number
        };
        let controls = Vec::from_iter(self.starts.iter().map(|(&control, starts)| {
            (
                control,
                starts.iter().map(|&it| number(&mut kept, it)).collect(),
            )
        }));
        let mut automaton = Automaton::new();
        while let Some((_, &state)) = kept.get_index(automaton.len()) {
            let edges = all[state as usize].iter();
            automaton.push(
                edges
                    .map(|&(letter, next)| (letter, number(&mut kept, next)))
                    .collect(),
            );
        }
        Ok(Invariant::new(&self.graph.model, automaton, controls))
    }
}
