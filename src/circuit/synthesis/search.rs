//! A beam search for a chain of gates that makes a function from the literals of a pool.
//!
//! The chain is found from its output inward. An AND or an OR with a literal settles some rows,
//! which the rest of the chain may then ignore. An XOR settles none, but changes what is wanted.

use super::pool::{Literal, Pool};

#[derive(Debug, Clone, Copy)]
pub(super) enum Link {
    And,
    Or,
    Xor,
}

/// The innermost literal, and the gates from there outward.
pub(super) type Chain = (Literal, Vec<(Link, Literal)>);

/// How hard to search.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    /// The states that are kept for each number of gates.
    pub(super) beam: usize,
    /// The XORs that are tried in each state.
    pub(super) xors: usize,
    /// The functions in the pool.
    pub(super) functions: usize,
}

/// What is left to make, after some gates.
#[derive(Debug, Clone, Copy)]
struct State {
    value: u64,
    care: u64,
    /// The last gate, as an index into the trail.
    last: Option<usize>,
}

struct Search<'a> {
    pool: &'a Pool,
    effort: Effort,
    /// Each gate tried, with the one outside it.
    trail: Vec<(Link, Literal, Option<usize>)>,
    /// The most promising states for each number of gates, best first.
    layers: Vec<Vec<State>>,
    /// The fewest gates that were enough, with the innermost literal and gate.
    best: Option<(usize, Literal, Option<usize>)>,
}

/// `None` if no chain of at most `most_gates` is found.
pub(super) fn search(
    pool: &Pool,
    value: u64,
    care: u64,
    most_gates: usize,
    effort: Effort,
) -> Option<Chain> {
    if let Some(literal) = pool.find(value, care) {
        return Some((literal, Vec::new()));
    }
    let mut search = Search {
        pool,
        effort,
        trail: Vec::new(),
        layers: vec![Vec::new(); most_gates + 1],
        best: None,
    };
    search.layers[0].push(State {
        value,
        care,
        last: None,
    });
    for gates in 0..most_gates {
        let states = std::mem::take(&mut search.layers[gates]);
        states
            .iter()
            .for_each(|&it| search.settle_rows(it, None, gates + 1));
        states.iter().for_each(|&it| search.try_xors(it, gates + 1));
    }
    let (_, innermost, last) = search.best?;
    let gates = std::iter::successors(last, |&it| search.trail[it].2);
    Some((
        innermost,
        gates
            .map(|it| (search.trail[it].0, search.trail[it].1))
            .collect(),
    ))
}

impl Search<'_> {
    fn is_worth(&self, gates: usize) -> bool {
        gates < self.best.map_or(self.layers.len(), |it| it.0)
    }

    fn try_xors(&mut self, state: State, gates: usize) {
        // The first function is the constant, and a complement would give nothing new.
        for &literal in self
            .pool
            .literals()
            .iter()
            .step_by(2)
            .skip(1)
            .take(self.effort.xors)
        {
            if !self.is_worth(gates) {
                return;
            }
            let changed = State {
                value: state.value ^ literal.1,
                ..state
            };
            match self.pool.find(changed.value, changed.care) {
                Some(innermost) => {
                    self.best = Some((gates, innermost, self.link(Link::Xor, literal, state.last)))
                }
                None => self.settle_rows(changed, Some(literal), gates + 1),
            }
        }
    }

    /// Tries each AND and OR, behind the XOR with a literal if there is one.
    fn settle_rows(&mut self, state: State, xor: Option<Literal>, gates: usize) {
        for (link, flip) in [(Link::And, 0), (Link::Or, !0)] {
            if !self.is_worth(gates) {
                return;
            }
            self.pool
                .matches(state.value, state.care & (state.value ^ flip), |literal| {
                    let care = state.care & (literal.1 ^ flip);
                    if care == state.care || !self.is_worth(gates) {
                        return;
                    }
                    let innermost = self.pool.find(state.value, care);
                    let layer = &self.layers[gates];
                    let rank =
                        layer.partition_point(|it| it.care.count_ones() <= care.count_ones());
                    if innermost.is_none()
                        && (rank >= self.effort.beam
                            || layer
                                .iter()
                                .any(|it| it.care == care && (it.value ^ state.value) & care == 0))
                    {
                        return;
                    }
                    let outer = xor.map_or(state.last, |it| self.link(Link::Xor, it, state.last));
                    let last = self.link(link, literal, outer);
                    match innermost {
                        Some(innermost) => self.best = Some((gates, innermost, last)),
                        None => {
                            self.layers[gates].insert(
                                rank,
                                State {
                                    care,
                                    last,
                                    ..state
                                },
                            );
                            self.layers[gates].truncate(self.effort.beam);
                        }
                    }
                });
        }
    }

    fn link(&mut self, link: Link, literal: Literal, outer: Option<usize>) -> Option<usize> {
        self.trail.push((link, literal, outer));
        Some(self.trail.len() - 1)
    }
}
