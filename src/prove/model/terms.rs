//! Symbolic values within one instant. A test whose answer is open splits the run into cases, and
//! each case remembers its answers, so that all heads are tried on the same values.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::Alarm;
use super::set::{LAST, Set};
use crate::firmware::tables::Relation;
use crate::firmware::value::Value;

/// The most cases of one node in one instant.
const MOST_CASES: usize = 50_000;

/// One value, of which only a set is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(usize);

/// Which of less, equal and greater are possible.
pub(super) type Orders = [bool; 3];

const ORDERS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// What two values are ordered by. The rank of a long string says nothing of its spelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scale {
    Rank,
    Spelling,
}

/// Why a case does not run to its end.
#[derive(Debug)]
pub(super) enum Stop {
    Alarm(Alarm),
    /// A `program` fault, after which the machine settles.
    Abort,
    /// A `firmware` fault ends the run, or no values fit this case.
    Dead,
}

/// One case. The next is found by running again from the start, with the last open choice changed.
#[derive(Debug, Default)]
pub(super) struct Terms {
    sets: Vec<Set>,
    constants: FxHashMap<Value, Term>,
    /// For a pair whose lesser term comes first.
    orders: FxHashMap<(Scale, Term, Term), Orders>,
    /// Each choice so far: the option taken, and how many there are.
    choices: Vec<(usize, usize)>,
    made: usize,
    is_void: bool,
}

/// The results of `run` in every case that some values fit.
pub(super) fn all_cases<T>(
    work: &mut u64,
    mut run: impl FnMut(&mut Terms) -> T,
) -> Result<Vec<T>, Alarm> {
    let (mut results, mut choices) = (Vec::new(), Vec::new());
    for _ in 0..MOST_CASES {
        let mut terms = Terms {
            choices,
            ..Terms::default()
        };
        let result = run(&mut terms);
        results.extend((!terms.is_void).then_some(result));
        *work += 50 + 10 * terms.sets.len() as u64;
        choices = terms.choices;
        while choices
            .pop_if(|(taken, count)| *taken + 1 == *count)
            .is_some()
        {}
        match choices.last_mut() {
            Some((taken, _)) => *taken += 1,
            None => return Ok(results),
        }
    }
    Err(Alarm(format!(
        "one instant of one node has more than {MOST_CASES} cases"
    )))
}

impl Terms {
    /// Any number below `count`, which is at least 1.
    pub(super) fn choose(&mut self, count: usize) -> usize {
        if count == 1 {
            return 0;
        }
        if self.made == self.choices.len() {
            self.choices.push((0, count));
        }
        self.made += 1;
        self.choices[self.made - 1].0
    }

    pub(super) fn choices_made(&self) -> usize {
        self.made
    }

    pub(super) fn any_of(&mut self, set: Set) -> Term {
        self.is_void |= set.is_empty();
        self.sets.push(set);
        Term(self.sets.len() - 1)
    }

    pub(super) fn constant(&mut self, value: Value) -> Term {
        *self.constants.entry(value).or_insert_with(|| {
            self.sets.push(Set::of([value]));
            Term(self.sets.len() - 1)
        })
    }

    pub(super) fn set(&self, term: Term) -> &Set {
        &self.sets[term.0]
    }

    /// Goes on only with the values in `set`. For use where the others end the run.
    pub(super) fn narrow(&mut self, term: Term, set: &Set) -> Result<(), Stop> {
        if !self.set(term).meets(set) {
            return Err(Stop::Dead);
        }
        self.sets[term.0] = self.set(term).and(set);
        Ok(())
    }

    pub(super) fn is_in(&mut self, term: Term, set: &Set) -> bool {
        let own = self.set(term).clone();
        if own.is_within(set) || !own.meets(set) {
            return own.meets(set);
        }
        let is_in = self.choose(2) == 0;
        self.sets[term.0] = if is_in {
            own.and(set)
        } else {
            own.without(set)
        };
        is_in
    }

    /// The class that the value lies in. The classes must cover its set.
    pub(super) fn classify(&mut self, term: Term, classes: &[Set]) -> Result<Set, Stop> {
        let met = Vec::from_iter(classes.iter().filter(|it| it.meets(self.set(term))));
        if met.is_empty() {
            return Err(Stop::Dead);
        }
        let class = met[self.choose(met.len())];
        self.narrow(term, class)?;
        Ok(class.clone())
    }

    /// The value itself, if it is one of at most `most`.
    pub(super) fn pin(&mut self, term: Term, most: usize) -> Option<Value> {
        let values = self.set(term).list(most).filter(|it| !it.is_empty())?;
        let value = values[self.choose(values.len())];
        self.sets[term.0] = Set::of([value]);
        Some(value)
    }

    /// Compares by rank.
    pub(super) fn compare(&mut self, a: Term, relation: Relation, b: Term) -> bool {
        let (Some(first), Some(second)) = (self.set(a).span(), self.set(b).span()) else {
            return false;
        };
        let possible = [
            first.0 < second.1,
            self.set(a).meets(self.set(b)),
            first.1 > second.0,
        ];
        let (holds, left) = self.decide(Scale::Rank, a, relation, b, possible);
        if left != possible && a != b {
            let sets = [
                self.such_that(a, left, b),
                self.such_that(b, reversed(left), a),
            ];
            self.is_void |= sets.iter().any(Set::is_empty);
            [self.sets[a.0], self.sets[b.0]] = sets;
        }
        holds
    }

    /// Whether the relation holds, given the `possible` orders; and the orders that are then left.
    pub(super) fn decide(
        &mut self,
        scale: Scale,
        a: Term,
        relation: Relation,
        b: Term,
        possible: Orders,
    ) -> (bool, Orders) {
        let turned = |orders| if a <= b { orders } else { reversed(orders) };
        let pair = (scale, a.min(b), a.max(b));
        let known = turned(
            self.orders
                .get(&pair)
                .copied()
                .unwrap_or([a != b, true, a != b]),
        );
        let side = |holds| -> Orders {
            std::array::from_fn(|at| {
                possible[at] && known[at] && relation.holds(ORDERS[at]) == holds
            })
        };
        let holds = match (side(true).contains(&true), side(false).contains(&true)) {
            (true, true) => {
                let holds = self.choose(2) == 0;
                self.orders.insert(pair, turned(side(holds)));
                holds
            }
            (may_hold, may_fail) => {
                self.is_void |= !may_hold && !may_fail;
                may_hold
            }
        };
        (holds, side(holds))
    }

    /// The values of `a` that stand in one of these orders to some value of `b`.
    fn such_that(&self, a: Term, [less, equal, greater]: Orders, b: Term) -> Set {
        let (low, high) = self.set(b).span().unwrap_or_default();
        let below = high.checked_sub(1).filter(|_| less).map(|top| (0, top));
        let same = self.set(b).intervals().iter().copied().filter(|_| equal);
        let above = greater.then_some((low + 1, LAST));
        self.set(a).and(&Set::new(same.chain(below).chain(above)))
    }
}

fn reversed([less, equal, greater]: Orders) -> Orders {
    [greater, equal, less]
}

impl From<Alarm> for Stop {
    fn from(alarm: Alarm) -> Self {
        Self::Alarm(alarm)
    }
}
