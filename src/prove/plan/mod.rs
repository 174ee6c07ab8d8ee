//! Chooses what to keep of a state, from the firmware's text. A bad choice costs only the proof.

mod classes;
mod hints;
mod liveness;
mod monitors;
mod reach;

use std::collections::{BTreeMap, BTreeSet};

use super::lookup::Lookup;
use super::model::abstraction::{Abstraction, Clock, View};
use super::model::processor::value_of;
use super::model::scope::Scope;
use super::model::set::{Rank, Set, rank};
use super::search::{Strategy, Widening};
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Grid;
use crate::firmware::value::Value;
pub(crate) use hints::Hints;
use reach::Reach;

/// How much of the data is kept.
#[derive(Debug, Clone, Copy)]
struct Detail {
    tests: Heeded,
    /// Numbers that go into a tested result are kept exactly where a place has at most so many.
    exact: usize,
    /// The processor's counters are kept exactly up to this.
    count: u64,
}

/// The tests whose two sides get classes of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Heeded {
    /// Those of a ray's own handlers that steer a message, and the processor's heads. Nothing is
    /// carried back through a formula.
    Direct,
    /// All that steer a message in a cell, and all of the processor.
    Steering,
    All,
}

/// From the least.
const DETAILS: [Detail; 5] = [
    Detail {
        tests: Heeded::Direct,
        exact: 2,
        count: 2,
    },
    Detail {
        tests: Heeded::Steering,
        exact: 2,
        count: 2,
    },
    Detail {
        tests: Heeded::Steering,
        exact: 1024,
        count: 16,
    },
    Detail {
        tests: Heeded::All,
        exact: 16,
        count: 16,
    },
    Detail {
        tests: Heeded::All,
        exact: 1024,
        count: 1024,
    },
];

/// The length of tails, and the sight, from the coarsest.
const WIDENINGS: [(usize, usize); 4] = [(2, 0), (1, 3), (3, 3), (9, 1)];

/// The ways to try, each list from the cheapest.
#[derive(Debug)]
pub(super) struct Plan {
    pub(super) abstractions: Vec<Abstraction>,
    pub(super) strategies: Vec<Strategy>,
}

impl Plan {
    pub(super) fn new(scope: &Scope, hints: &Hints) -> Self {
        let (firmware, reach) = (scope.firmware(), Reach::new(scope.firmware()));
        let grids = || reach.grids(firmware).chain([Grid::of_index(0)]);
        let clock = Clock {
            finest: grids().min().unwrap_or(Grid(0)),
            coarsest: grids().max().unwrap_or(Grid(0)),
        };
        let lookup = Lookup::new(firmware);
        let kept_at = hints.kept_at(&lookup);
        let live = liveness::live(firmware, &reach, &kept_at, &hints.transient(&lookup));
        let mut abstractions = Vec::new();
        let details = match hints.has_classes() {
            true => &DETAILS[1..2],
            false => &DETAILS[..],
        };
        for &detail in details {
            let mut views =
                hints.views(&lookup, |given| classes::view(scope, &reach, detail, given));
            if detail.tests == Heeded::Direct {
                add_own_views(scope, &reach, detail, &mut views);
            }
            let classes = views
                .iter()
                .flat_map(|view| view.divided().values().flatten());
            let cuts = cuts(scope, &reach, detail, classes);
            let (live, kept_at, loose) = (live.clone(), kept_at.clone(), hints.loose(&lookup));
            let abstraction = Abstraction {
                clock,
                views,
                cuts,
                live,
                kept_at,
                loose,
                remembered: hints.remembered(&lookup),
            };
            if !abstractions.contains(&abstraction) {
                abstractions.push(abstraction);
            }
        }
        let strategies = match hints.guide(&lookup) {
            Some(guide) => vec![Strategy::Monitored(guide)],
            None => widenings(scope),
        };
        Self {
            abstractions,
            strategies,
        }
    }
}

fn widenings(scope: &Scope) -> Vec<Strategy> {
    let mut widenings = WIDENINGS.to_vec();
    // Where the inputs are finitely many, it may do to merge nothing.
    if scope.has_longest_input() {
        widenings.insert(1, (usize::MAX, 0));
    }
    let strategy = |(tails, sight)| Strategy::Widening(Widening { tails, sight });
    widenings.into_iter().map(strategy).collect()
}

/// A ray that only some types of message reach needs only their tests.
fn add_own_views(scope: &Scope, reach: &Reach, detail: Detail, views: &mut Vec<View>) {
    for (ray, name) in (0..).map(RayId).zip(&scope.firmware().rays) {
        let reach = reach.on_ray(scope.firmware(), ray);
        let mut own = classes::view(scope, &reach, detail, &BTreeMap::new());
        if own.divided() != views[0].divided() {
            own.rays.push(name.clone());
            views.push(own);
        }
    }
}

/// The processor tells apart its constants, its first numbers, and the classes of the cells.
fn cuts<'a>(
    scope: &Scope,
    reach: &Reach,
    detail: Detail,
    classes: impl Iterator<Item = &'a Set>,
) -> Vec<Rank> {
    let constants = reach
        .constants
        .iter()
        .filter_map(|it| value_of(&scope.firmware().constants[it.0 as usize]));
    let constants = Vec::from_iter(constants);
    let largest = constants
        .iter()
        .filter_map(|it| it.number())
        .max()
        .unwrap_or(0);
    let counted = (0..=detail.count.min(largest.max(2))).map(Value::Number);
    let alone = constants
        .into_iter()
        .chain(counted)
        .chain([Value::Empty])
        .map(|it| (rank(it), rank(it)));
    let digits = Set::digits();
    let intervals = classes
        .flat_map(Set::intervals)
        .copied()
        .chain(digits.intervals().iter().copied());
    let cuts = intervals
        .chain(alone)
        .flat_map(|(low, high)| [low, high + 1]);
    BTreeSet::from_iter(cuts).into_iter().collect()
}
