//! Sets of infinite words, as deterministic automata with no accepting states.

use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::prove::meter::{Limit, Meter};
use crate::prove::model::{Automaton, Letter, append};

/// The most edges of one automaton.
pub(super) const MOST_EDGES: usize = 1 << 24;

/// Minimal, and numbered breadth first, so that equal sets are equal automata.
#[derive(Debug)]
pub(super) struct Dfa {
    /// Each state's edges are sorted.
    pub(super) states: Automaton,
    /// A hash that stands for it in the caches. The checker would catch what a collision did.
    pub(super) id: u64,
    pub(super) edges: usize,
}

pub(super) type Words = Rc<Dfa>;

pub(super) fn hash(item: impl Hash) -> u64 {
    mixed(FxBuildHasher.hash_one(item), 0)
}

fn mixed(so_far: u64, word: u64) -> u64 {
    let product = u128::from(so_far ^ word ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

/// One round of Moore's refinement: states stay alike if their edges lead to states that are alike.
pub(super) fn refined(states: &Automaton, classes: &[u64]) -> Vec<u64> {
    let edge = |so_far, &(letter, next): &(Letter, u32)| {
        mixed(mixed(so_far, letter.into()), classes[next as usize])
    };
    states
        .iter()
        .zip(classes)
        .map(|(edges, &own)| edges.iter().fold(mixed(own, 1), edge))
        .collect()
}

/// For each state of a deterministic automaton with sorted edges, a hash of its words.
pub(super) fn equivalent(states: &Automaton, meter: &mut Meter<'_>) -> Result<Vec<u64>, Limit> {
    let edges = states.iter().map(Vec::len).sum::<usize>() as u64;
    let (mut classes, mut count) = (vec![0; states.len()], 1);
    while count < states.len() {
        meter.spend(edges / 2)?;
        classes = refined(states, &classes);
        if std::mem::replace(&mut count, count_distinct(&classes)) >= count {
            break;
        }
    }
    Ok(classes)
}

pub(super) fn count_distinct(classes: &[u64]) -> usize {
    FxHashSet::from_iter(classes).len()
}

impl Dfa {
    /// The words of any automaton from any of `roots`.
    pub(super) fn new(
        states: &Automaton,
        roots: Vec<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<Words, Limit> {
        let states = determinised(states, roots, meter)?;
        let classes = equivalent(&states, meter)?;
        Ok(Self::renumbered(&states, 0, |state| {
            classes[state as usize]
        }))
    }

    /// What may follow in one of its states.
    pub(super) fn after(&self, state: u32) -> Words {
        Self::renumbered(&self.states, state, u64::from)
    }

    fn renumbered(old: &Automaton, root: u32, class: impl Fn(u32) -> u64) -> Words {
        let (mut numbers, mut order) = (FxHashMap::from_iter([(class(root), 0)]), vec![root]);
        let mut states = Automaton::new();
        while let Some(&state) = order.get(states.len()) {
            let edges = old[state as usize].iter().map(|&(letter, next)| {
                let number = numbers.entry(class(next)).or_insert_with(|| {
                    order.push(next);
                    order.len() as u32 - 1
                });
                (letter, *number)
            });
            states.push(edges.collect());
        }
        let edge = |so_far, &(letter, next): &(Letter, u32)| {
            mixed(so_far, u64::from(letter) << 32 | u64::from(next))
        };
        let id = states.iter().fold(0, |so_far, edges| {
            edges.iter().fold(mixed(so_far, u64::MAX), edge)
        });
        let edges = states.iter().map(Vec::len).sum();
        Rc::new(Self { states, id, edges })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.states[0].is_empty()
    }

    pub(super) fn union(&self, other: &Self, meter: &mut Meter<'_>) -> Result<Words, Limit> {
        let mut both = self.states.clone();
        let start = append(&mut both, &other.states);
        Self::new(&both, vec![0, start], meter)
    }

    pub(super) fn includes(&self, other: &Self, meter: &mut Meter<'_>) -> Result<bool, Limit> {
        let (mut seen, mut open) = (FxHashSet::from_iter([(0, 0)]), vec![(0, 0)]);
        while let Some((ours, theirs)) = open.pop() {
            let mut own = self.states[ours as usize].iter();
            meter.spend(own.len() as u64 / 2)?;
            for &(letter, next) in &other.states[theirs as usize] {
                match own
                    .find(|edge| edge.0 >= letter)
                    .filter(|edge| edge.0 == letter)
                {
                    Some(&(_, own_next)) => {
                        open.extend(seen.insert((own_next, next)).then_some((own_next, next)))
                    }
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// A shortest path from `from` whose last letter is wanted, and the state that it ends in.
    pub(super) fn path_to(
        &self,
        from: u32,
        is_wanted: impl Fn(Letter) -> bool,
    ) -> Option<(Vec<Letter>, u32)> {
        let mut reached = IndexSet::from([from]);
        let mut came_by = vec![(0, 0)];
        for index in 0.. {
            for &(letter, next) in &self.states[*reached.get_index(index)? as usize] {
                if is_wanted(letter) {
                    let back = std::iter::successors(Some((index, letter)), |&(at, _)| {
                        (at > 0).then(|| came_by[at])
                    });
                    let mut path = Vec::from_iter(back.map(|(_, letter)| letter));
                    path.reverse();
                    return Some((path, next));
                }
                if reached.insert(next) {
                    came_by.push((index, letter));
                }
            }
        }
        None
    }
}

/// The subset construction.
fn determinised(
    states: &Automaton,
    roots: Vec<u32>,
    meter: &mut Meter<'_>,
) -> Result<Automaton, Limit> {
    let mut subsets = IndexSet::<Vec<u32>, FxBuildHasher>::from_iter([roots]);
    let (mut result, mut size) = (Automaton::new(), 0);
    let (mut gathered, mut targets) = (Vec::<u64>::new(), Vec::new());
    while let Some(subset) = subsets.get_index(result.len()) {
        let edges = subset.iter().flat_map(|&state| &states[state as usize]);
        gathered.clear();
        gathered.extend(edges.map(|&(letter, next)| u64::from(letter) << 32 | u64::from(next)));
        meter.spend(20 + 2 * gathered.len() as u64)?;
        size += subset.len();
        gathered.sort_unstable();
        gathered.dedup();
        let edges = gathered.chunk_by(|a, b| a >> 32 == b >> 32).map(|alike| {
            targets.clear();
            targets.extend(alike.iter().map(|&edge| edge as u32));
            let known = subsets.get_index_of(&targets);
            (
                (alike[0] >> 32) as Letter,
                known.unwrap_or_else(|| subsets.insert_full(targets.clone()).0) as u32,
            )
        });
        result.push(edges.collect());
        size += 8 + result[result.len() - 1].len();
        if size > MOST_EDGES {
            return Err(Limit::Memory);
        }
    }
    Ok(result)
}
