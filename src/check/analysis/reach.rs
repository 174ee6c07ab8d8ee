//! Which steps of the handlers may run: the fixed point of a `Flow`.

use super::flow::Flow;
use super::heads::{Head, Term};
use super::routines::{Exit, Routine, Step, routines};
use super::values::Values;
use crate::firmware::symbol::Grid;
use crate::firmware::tables::Guard;

/// If values still spread after this many passes, everything counts as reached.
const MOST_PASSES: usize = 128;

#[derive(Debug)]
pub(super) struct Reach {
    routines: Vec<Routine>,
    /// For each routine, a flag for each step and one for its end. The first is its head's.
    reached: Vec<Vec<bool>>,
}

impl Reach {
    pub(super) fn new(flow: &mut Flow<'_>) -> Self {
        let routines = routines(flow.firmware);
        let reached = routines
            .iter()
            .map(|it| vec![false; it.steps.len() + 1])
            .collect();
        let mut reach = Self { routines, reached };
        if (0..MOST_PASSES).all(|_| reach.pass(flow)) {
            reach.reached.iter_mut().for_each(|steps| steps.fill(true));
        }
        reach
    }

    /// Every handler's head, and whether it may run.
    pub(super) fn heads(&self) -> impl Iterator<Item = (&Head, bool)> {
        let all = self.routines.iter().zip(&self.reached);
        all.filter_map(|(routine, reached)| Some((routine.head.as_ref()?, reached[0])))
    }

    /// The steps that may run, each with the head of its handler.
    pub(super) fn steps(&self) -> impl Iterator<Item = (&Step, Option<&Head>)> {
        self.routines
            .iter()
            .zip(&self.reached)
            .flat_map(|(routine, reached)| {
                let steps = routine
                    .steps
                    .iter()
                    .zip(reached)
                    .chain([(&routine.for_guards, &reached[0])]);
                steps
                    .filter(|it| *it.1)
                    .map(|it| (it.0, routine.head.as_ref()))
            })
    }

    pub(super) fn coarsest_grid(&self) -> Option<Grid> {
        self.steps().filter_map(|(step, _)| step.grid).max()
    }

    /// Says whether anything changed.
    fn pass(&mut self, flow: &mut Flow<'_>) -> bool {
        let mut has_changed = false;
        for (routine, reached) in self.routines.iter().zip(&mut self.reached) {
            let head = routine.head.as_ref();
            has_changed |= flow.run(&routine.for_guards, head);
            // Taking first cells and others apart keeps `Inward` from reaching both ways in either.
            let places = if head.is_some_and(|it| !it.in_processor) {
                &['0', '1'][..]
            } else {
                &['1']
            };
            for &is_first in places {
                let may = |flow: &Flow<'_>, guard: &Guard<Term>, outcome| {
                    may_be(flow, guard, outcome, head, is_first)
                };
                if head.is_some_and(|it| {
                    !flow.is_taken(it) || !it.guards.iter().all(|guard| may(flow, guard, true))
                }) {
                    continue;
                }
                let mut open = vec![head.is_none(); reached.len()];
                open[0] = true;
                for (at, step) in routine.steps.iter().enumerate() {
                    if !open[at] {
                        continue;
                    }
                    has_changed |= flow.run(step, head);
                    match step.exit {
                        Exit::Next => open[at + 1] = true,
                        Exit::Branch(ref guard, otherwise) => {
                            open[at + 1] |= may(flow, guard, true);
                            open[otherwise] |= may(flow, guard, false);
                        }
                        Exit::Jump(target) => open[target] = true,
                        Exit::End => {}
                    }
                }
                for (reached, _) in reached.iter_mut().zip(open).filter(|it| it.1) {
                    has_changed |= !std::mem::replace(reached, true);
                }
            }
        }
        has_changed
    }
}

/// Whether a guard may have this outcome.
fn may_be(
    flow: &Flow<'_>,
    guard: &Guard<Term>,
    outcome: bool,
    head: Option<&Head>,
    is_first: char,
) -> bool {
    let [a, b] = guard.terms().map(|term| match term {
        Term::IsFirst => Values::of([vec![is_first]]),
        _ => flow.values(term, head),
    });
    let is_so = |a: &Vec<char>| b.constants.iter().any(|b| guard.holds(a, b) == outcome);
    a.is_open() || b.is_open() || a.constants.iter().any(is_so)
}
