//! Hopcroft's minimisation.

use std::ops::Range;

use super::{Dfa, StateId};
use crate::regex::{Budget, Error};

impl Dfa {
    /// The minimal DFA, and the state of it that each state here becomes.
    /// States that accept for different parts of a union stay apart.
    pub(in crate::regex) fn minimal(
        &self,
        budget: &mut Budget,
    ) -> Result<(Self, Vec<StateId>), Error> {
        let Partition { block_of, .. } = self.equivalent_states(budget)?;
        let block = |state: StateId| block_of[state as usize];
        let mut ids = vec![None; block_of.len()];
        ids[block(Self::START)] = Some(Self::START);
        ids[block(Self::DEAD)] = Some(Self::DEAD);
        let mut representatives = vec![Self::DEAD, Self::START];
        let (mut table, mut accepts) = (Vec::new(), Vec::new());
        while let Some(&state) = representatives.get(accepts.len()) {
            accepts.push(self.accepts[state as usize]);
            for &to in self.row(state) {
                table.push(*ids[block(to)].get_or_insert_with(|| {
                    representatives.push(to);
                    representatives.len() as StateId - 1
                }));
            }
        }
        let new_ids = block_of.iter().map(|&b| ids[b].unwrap_or(Self::DEAD));
        let minimal = Self {
            alphabet: self.alphabet.clone(),
            table,
            accepts,
        };
        Ok((minimal, new_ids.collect()))
    }

    /// The block of the dead state never serves to split others: the rest of the blocks tell as
    /// much. So the transitions into that state, which are most of a table, are never looked at.
    fn equivalent_states(&self, budget: &mut Budget) -> Result<Partition, Error> {
        let mut incoming = vec![Vec::new(); self.accepts.len()];
        for from in 0..self.accepts.len() as StateId {
            for (class, &to) in (0u32..).zip(self.row(from)) {
                if to != Self::DEAD {
                    budget.spend(size_of::<(u32, StateId)>())?;
                    incoming[to as usize].push((class, from));
                }
            }
        }
        let mut partition = Partition::new(&self.accepts, &incoming);
        let mut waiting: Vec<_> = (1..partition.blocks.len()).collect();
        let mut entries: Vec<(u32, StateId)> = Vec::new();
        while let Some(splitter) = waiting.pop() {
            entries.clear();
            for &to in &partition.states[partition.blocks[splitter].clone()] {
                entries.extend(&incoming[to as usize]);
            }
            entries.sort_unstable();
            for on_one_class in entries.chunk_by(|a, b| a.0 == b.0) {
                let known = partition.blocks.len();
                partition.split(on_one_class.iter().map(|&(_, from)| from));
                waiting.extend(known..partition.blocks.len());
            }
        }
        Ok(partition)
    }
}

struct Partition {
    /// Each block's states lie together, the marked ones first.
    states: Vec<StateId>,
    /// Each state's place in `states`.
    places: Vec<usize>,
    blocks: Vec<Range<usize>>,
    block_of: Vec<usize>,
    /// How many of each block's states are marked: none, between splits.
    marked: Vec<usize>,
}

impl Partition {
    /// Block 0 holds the dead states. The others are told apart by what they accept.
    fn new(accepts: &[Option<u32>], incoming: &[Vec<(u32, StateId)>]) -> Self {
        let mut live: Vec<_> = accepts.iter().map(Option::is_some).collect();
        let mut stack: Vec<_> = (0..live.len()).filter(|&state| live[state]).collect();
        while let Some(to) = stack.pop() {
            let sources = incoming[to].iter().map(|&(_, from)| from as usize);
            stack.extend(sources.filter(|&from| !std::mem::replace(&mut live[from], true)));
        }
        let key = |&state: &StateId| (live[state as usize], accepts[state as usize]);
        let mut states: Vec<_> = (0..live.len() as StateId).collect();
        states.sort_by_key(key);
        let (mut places, mut block_of) = (vec![0; live.len()], vec![0; live.len()]);
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for block in states.chunk_by(|a, b| key(a) == key(b)) {
            let start = blocks.last().map_or(0, |last| last.end);
            for (place, &state) in (start..).zip(block) {
                (places[state as usize], block_of[state as usize]) = (place, blocks.len());
            }
            blocks.push(start..start + block.len());
        }
        Self {
            marked: vec![0; live.len()],
            states,
            places,
            blocks,
            block_of,
        }
    }

    /// Parts `chosen` from the rest of their blocks. The smaller side becomes the new block.
    fn split(&mut self, chosen: impl Iterator<Item = StateId>) {
        let mut touched = Vec::new();
        for state in chosen {
            let block = self.block_of[state as usize];
            touched.extend((self.marked[block] == 0).then_some(block));
            let front = self.blocks[block].start + self.marked[block];
            let displaced = self.states[front];
            self.states.swap(front, self.places[state as usize]);
            self.places.swap(state as usize, displaced as usize);
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let mut sides = [start..middle, middle..end];
            sides.sort_by_key(Range::len);
            let [smaller, larger] = sides;
            if !smaller.is_empty() {
                for &state in &self.states[smaller.clone()] {
                    self.block_of[state as usize] = self.blocks.len();
                }
                self.blocks[block] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}
