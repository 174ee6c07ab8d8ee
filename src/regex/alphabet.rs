//! Classes of symbols that a pattern cannot tell apart: the columns of a transition table.

use std::collections::HashMap;
use std::ops::Range;

use super::set::{RANKS, SymbolSet, rank};

/// Symbols below this, which take at most two bytes, are looked up without a search.
const DIRECT: u32 = 0x800;
/// The most steps spent on merging pieces into classes. Unmerged pieces are right too, only more.
const MERGE_STEPS: usize = 1 << 22;

/// Classes are numbered in the order of their least symbols.
#[derive(Debug, Clone)]
pub(super) struct Alphabet {
    ascii: Box<[u32; 128]>,
    direct: Vec<u32>,
    /// The ranks at which some set starts or ends, from 0. They cut the symbols into pieces.
    cuts: Vec<u32>,
    class_of_piece: Vec<u32>,
    len: usize,
}

impl Alphabet {
    /// Every one of `sets` is a union of the classes.
    pub(super) fn new<'a>(sets: impl IntoIterator<Item = &'a SymbolSet>) -> Self {
        let mut sets: Vec<_> = sets.into_iter().collect();
        sets.sort_unstable();
        sets.dedup();
        let runs = sets.iter().flat_map(|set| set.runs());
        let mut cuts: Vec<_> = runs.flat_map(|run| [run.start, run.end]).collect();
        cuts.push(0);
        cuts.retain(|&cut| cut < RANKS);
        cuts.sort_unstable();
        cuts.dedup();
        let class_of_piece =
            merge(&cuts, &sets).unwrap_or_else(|| (0..cuts.len() as u32).collect());
        let mut direct = Vec::new();
        for (piece, &end) in cuts.iter().skip(1).enumerate() {
            direct.resize(end.min(DIRECT) as usize, class_of_piece[piece]);
        }
        direct.resize(DIRECT as usize, class_of_piece[cuts.len() - 1]);
        Self {
            ascii: Box::new(std::array::from_fn(|code| direct[code])),
            direct,
            len: class_of_piece
                .iter()
                .max()
                .map_or(0, |&last| last as usize + 1),
            cuts,
            class_of_piece,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn class(&self, symbol: char) -> usize {
        match self.direct.get(symbol as usize) {
            Some(&class) => class as usize,
            None => {
                let piece = self.cuts.partition_point(|&cut| cut <= rank(symbol)) - 1;
                self.class_of_piece[piece] as usize
            }
        }
    }

    /// The class and the width of the symbol that starts at byte `at`.
    #[inline(always)]
    pub(super) fn class_at(&self, text: &str, at: usize) -> (usize, usize) {
        match self.ascii.get(usize::from(text.as_bytes()[at])) {
            Some(&class) => (class as usize, 1),
            None => {
                let symbol = text[at..].chars().next().unwrap_or_default();
                (self.class(symbol), symbol.len_utf8())
            }
        }
    }

    /// The symbols of each class.
    pub(super) fn sets(&self) -> Vec<SymbolSet> {
        let mut runs = vec![Vec::new(); self.len];
        for (piece, &class) in self.class_of_piece.iter().enumerate() {
            let end = self.cuts.get(piece + 1).copied().unwrap_or(RANKS);
            runs[class as usize].push(self.cuts[piece]..end);
        }
        runs.into_iter().map(SymbolSet::from_runs).collect()
    }

    /// The classes that make up one of the sets that the alphabet was made from.
    pub(super) fn classes_of(&self, set: &SymbolSet) -> Vec<u32> {
        let pieces = set.runs().flat_map(|run| pieces(&self.cuts, run));
        let mut classes: Vec<_> = pieces.map(|piece| self.class_of_piece[piece]).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }
}

fn pieces(cuts: &[u32], run: Range<u32>) -> Range<usize> {
    cuts.partition_point(|&cut| cut < run.start)..cuts.partition_point(|&cut| cut < run.end)
}

/// Gives one number to the pieces that lie in the same sets.
fn merge(cuts: &[u32], sets: &[&SymbolSet]) -> Option<Vec<u32>> {
    let mut colours = vec![0; cuts.len()];
    // For each colour, the last set that split it and the colour of the part inside that set.
    let mut splits = vec![(usize::MAX, 0)];
    let mut steps_left = MERGE_STEPS;
    for (index, set) in sets.iter().enumerate() {
        for piece in set.runs().flat_map(|run| pieces(cuts, run)) {
            steps_left = steps_left.checked_sub(1)?;
            let colour = colours[piece];
            if splits[colour].0 != index {
                splits[colour] = (index, splits.len());
                splits.push((usize::MAX, 0));
            }
            colours[piece] = splits[colour].1;
        }
    }
    let mut classes = HashMap::new();
    let class = |colour| {
        let fresh = classes.len() as u32;
        *classes.entry(colour).or_insert(fresh)
    };
    Some(colours.into_iter().map(class).collect())
}
