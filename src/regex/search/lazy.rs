//! The lazy DFA: a bounded cache of the simulation's steps.
//!
//! A full cache is emptied and filled again, so at worst each symbol costs one step of the simulation.

use std::collections::HashMap;
use std::sync::Arc;

use super::program::{Program, StateId};
use super::simulation::{Goal, Simulation, Threads, side};
use crate::regex::look::Side;

const CACHE_BYTES: usize = 4 << 20;
/// What a state costs besides its row and its threads: two allocations and two entries.
const STATE_OVERHEAD: usize = 128;

/// An entry of the table: the offset of the next state's row, and flags.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Move(u32);

impl Move {
    pub(super) const UNKNOWN: Self = Self(u32::MAX);
    const MATCHED: u32 = 1 << 31;
    const DEAD: u32 = 1 << 30;
    const IDLE: u32 = 1 << 29;

    /// Whether it is known and has no flag.
    pub(super) fn is_plain(self) -> bool {
        self.0 < Self::IDLE
    }

    pub(super) fn row(self) -> usize {
        (self.0 % Self::IDLE) as usize
    }

    /// Whether a match ends before the symbol.
    pub(super) fn matched(self) -> bool {
        self.0 & Self::MATCHED != 0
    }

    pub(super) fn is_dead(self) -> bool {
        self.0 & Self::DEAD != 0
    }

    /// Whether no match is under way, so the scan may skip ahead.
    pub(super) fn is_idle(self) -> bool {
        self.0 & Self::IDLE != 0
    }
}

/// Serves one program. A row's offset holds only until the next state is added.
#[derive(Debug)]
pub(super) struct LazyDfa {
    pub(super) table: Vec<Move>,
    /// A column for each class, and a last one for the text's edge.
    width: usize,
    goal: Goal,
    seeking: bool,
    flag_idle: bool,
    threads: Vec<Arc<Threads>>,
    rows: HashMap<Arc<Threads>, usize>,
    /// By the side before the start.
    starts: [Option<usize>; 4],
    bytes: usize,
    clearings: u64,
    simulation: Simulation,
    /// The state about to be looked up.
    draft: Threads,
}

impl LazyDfa {
    /// Finds matches that start where the scan does.
    pub(super) fn anchored(classes: usize, goal: Goal) -> Self {
        Self {
            table: Vec::new(),
            width: classes + 1,
            goal,
            seeking: false,
            flag_idle: false,
            threads: Vec::new(),
            rows: HashMap::new(),
            starts: [None; 4],
            bytes: 0,
            clearings: 0,
            simulation: Simulation::default(),
            draft: Threads {
                states: Vec::new(),
                before: Side::Edge,
                seeking: false,
            },
        }
    }

    /// Finds the leftmost match.
    pub(super) fn seeking(classes: usize, flag_idle: bool) -> Self {
        Self {
            seeking: true,
            flag_idle,
            ..Self::anchored(classes, Goal::Preferred)
        }
    }

    #[inline(always)]
    pub(super) fn start(&mut self, program: &Program, before: Option<char>) -> usize {
        let before = side(program, before);
        self.starts[before as usize].unwrap_or_else(|| self.learn_start(program, before))
    }

    /// The move from `row` on a symbol of `class`, which is asked for only if the move is new.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        program: &Program,
        row: usize,
        class: usize,
        symbol: impl FnOnce() -> Option<char>,
    ) -> Move {
        match self.table[row + class] {
            Move::UNKNOWN => self.learn(program, row, class, symbol()),
            known => known,
        }
    }

    pub(super) fn matches_at_edge(&mut self, program: &Program, row: usize) -> bool {
        self.step(program, row, self.width - 1, || None).matched()
    }

    /// The state with only the threads to `keep`, or `None` if that is dead.
    pub(super) fn retain(
        &mut self,
        row: usize,
        keep: impl FnMut(&StateId) -> bool,
    ) -> Option<usize> {
        let threads = &self.threads[row / self.width];
        self.draft.states.clone_from(&threads.states);
        self.draft.states.retain(keep);
        if self.draft.states.len() == threads.states.len() {
            return Some(row);
        }
        (self.draft.before, self.draft.seeking) = (threads.before, threads.seeking);
        (self.draft.seeking || !self.draft.states.is_empty()).then(|| self.row_of_draft())
    }

    #[cold]
    fn learn_start(&mut self, program: &Program, before: Side) -> usize {
        self.draft.states.clear();
        (self.draft.states).extend((!self.seeking).then_some(program.start));
        (self.draft.before, self.draft.seeking) = (before, self.seeking);
        let row = self.row_of_draft();
        self.starts[before as usize] = Some(row);
        row
    }

    #[cold]
    fn learn(&mut self, program: &Program, row: usize, class: usize, symbol: Option<char>) -> Move {
        let from = &self.threads[row / self.width];
        let matched = (self.simulation).step(program, self.goal, from, symbol, &mut self.draft);
        let clearings = self.clearings;
        let target = match (self.draft.states.is_empty(), self.draft.seeking) {
            (true, false) => Move::DEAD,
            (true, true) if self.flag_idle => self.row_of_draft() as u32 | Move::IDLE,
            _ => self.row_of_draft() as u32,
        };
        let learned = Move(target | if matched { Move::MATCHED } else { 0 });
        if clearings == self.clearings {
            self.table[row + class] = learned;
        }
        learned
    }

    fn row_of_draft(&mut self) -> usize {
        if let Some(&row) = self.rows.get(&self.draft) {
            return row;
        }
        let cost = (self.width + self.draft.states.len()) * size_of::<Move>() + STATE_OVERHEAD;
        if self.bytes + cost > CACHE_BYTES {
            self.table.clear();
            self.threads.clear();
            self.rows.clear();
            self.starts = [None; 4];
            self.bytes = 0;
            self.clearings += 1;
        }
        self.bytes += cost;
        let row = self.table.len();
        self.table.resize(row + self.width, Move::UNKNOWN);
        let threads = Arc::new(self.draft.clone());
        self.threads.push(threads.clone());
        self.rows.insert(threads, row);
        row
    }
}
