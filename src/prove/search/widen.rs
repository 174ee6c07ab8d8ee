//! Widening: merging an automaton's states, so that the search ends.

use indexmap::IndexSet;

use super::words::{Dfa, Words, count_distinct, hash, refined};
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::cell::Cell;
use crate::prove::model::{Automaton, Model};

/// Which states stay apart.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Widening {
    /// Those that differ in the next so many letters: their k-tails.
    pub(crate) tails: usize,
    /// If not 0, those that differ in the messages that can lie ahead, or within fewer cells than this.
    pub(crate) sight: usize,
}

impl Widening {
    pub(super) fn apply(
        &self,
        mut words: Words,
        model: &Model,
        meter: &mut Meter<'_>,
    ) -> Result<Words, Limit> {
        // Merging makes new states, which may merge in their turn. A few rounds settle that.
        for _ in 0..8 {
            if self.tails >= words.states.len() {
                break;
            }
            let mut classes = vec![0; words.states.len()];
            for _ in 0..self.tails {
                classes = refined(&words.states, &classes);
            }
            meter.spend((words.edges * (self.tails + 4 * self.sight) / 2) as u64)?;
            if self.sight > 0 && count_distinct(&classes) < classes.len() {
                self.split_by_sight(&words.states, model, &mut classes);
            }
            if count_distinct(&classes) == classes.len() {
                break;
            }
            let merged = merged(&words.states, &classes, meter)?;
            if std::mem::replace(&mut words, merged).id == words.id {
                break;
            }
        }
        Ok(words)
    }

    fn split_by_sight(&self, states: &Automaton, model: &Model, classes: &mut [u64]) {
        let (mut ahead, mut links) = (vec![0_u128; states.len()], Vec::new());
        for (state, edges) in states.iter().enumerate() {
            for &(letter, next) in edges {
                ahead[state] |= seen_in(model.cell(letter));
                links.push((state, next as usize));
            }
        }
        links.sort_unstable();
        links.dedup();
        for cells in 1.. {
            let before = ahead.clone();
            links
                .iter()
                .for_each(|&(state, next)| ahead[state] |= before[next]);
            if cells < self.sight || before == ahead {
                classes
                    .iter_mut()
                    .zip(&before)
                    .for_each(|(class, seen)| *class = hash((*class, seen)));
            }
            if before == ahead {
                break;
            }
        }
    }
}

fn seen_in(cell: &Cell) -> u128 {
    let messages = (cell.inbox.iter()).map(|it| 2 * usize::from(it.kind.0) + it.channel as usize);
    let waits = cell
        .nodes
        .iter()
        .filter_map(|it| Some(it.waiting.as_ref()?.at));
    let bits = messages.chain(waits).map(|number| 1 << (1 + number % 127));
    bits.fold(cell.is_marked.into(), |all, bit: u128| all | bit)
}

fn merged(states: &Automaton, classes: &[u64], meter: &mut Meter<'_>) -> Result<Words, Limit> {
    let mut distinct = IndexSet::new();
    let numbers = Vec::from_iter(
        classes
            .iter()
            .map(|class| distinct.insert_full(class).0 as u32),
    );
    let mut result = vec![Vec::new(); distinct.len()];
    for (edges, &number) in states.iter().zip(&numbers) {
        result[number as usize].extend(
            edges
                .iter()
                .map(|&(letter, next)| (letter, numbers[next as usize])),
        );
    }
    for edges in &mut result {
        edges.sort_unstable();
        edges.dedup();
    }
    Dfa::new(&result, vec![0], meter)
}
