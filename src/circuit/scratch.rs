//! Working memory that programs share, and the flags that a run leaves in it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bit::Bit;
use super::netlist::Sink;
use super::words::Words;

/// The most rows that a tile has, and so the length of a tally.
pub(super) const TALLY_ROWS: usize = 64;

/// The memory that a program's code works in.
#[derive(Debug, Default)]
pub(super) struct Frame {
    /// Vectors: the mask of watched columns, each flag's accumulator, and spilled registers.
    pub(super) fixed: Words,
    /// The tallies, and then whatever else has a vector for each row.
    pub(super) rows: Words,
}

impl Frame {
    /// Makes room for so many vectors, besides the mask.
    #[inline]
    pub(super) fn ensure(&mut self, words: usize, fixed: usize, rows: usize) {
        self.fixed.ensure((1 + fixed) * words);
        self.rows.ensure(rows * words);
    }

    pub(super) fn is_raised(&self, words: usize, accumulator: usize) -> bool {
        let sums = &self.fixed[(1 + accumulator) * words..][..words];
        sums.iter()
            .zip(&self.fixed[..words])
            .any(|(sum, watched)| sum & watched != 0)
    }
}

/// Some cells of a tile, with its rows and the words in a row.
pub(super) type Selection = (Range<usize>, usize, usize);

/// Working memory for any number of programs, one run at a time.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub(super) frame: Frame,
    /// The columns that the frame's mask selects, and its words. `None` where it is not known.
    pub(super) watched: Option<(Range<usize>, usize)>,
    /// For each row, the columns that are counted.
    pub(super) count_masks: Words,
    pub(super) counted: Option<Selection>,
    /// For generated code, the address and the stride in bytes of each linear buffer.
    pub(super) buffers: Vec<[usize; 2]>,
    /// For the interpreter, a part of each linear plane.
    pub(super) copies: Words,
    /// Empty where no flag was set.
    pub(super) raised: Vec<bool>,
}

impl Scratch {
    /// Whether the last run set this flag.
    pub(crate) fn raised(&self, flag: usize) -> bool {
        self.raised.get(flag) == Some(&true)
    }

    pub(super) fn watch_all(&mut self, words: usize) {
        self.watched = None;
        self.frame.fixed.ensure(words);
        self.frame.fixed[..words].fill(!0);
    }
}

/// The accumulator of each of a program's flags. Equal flags share one, and a clear flag has none.
#[derive(Debug)]
pub(super) struct Flags(Vec<Option<usize>>);

impl Flags {
    pub(super) fn new(flags: &[Bit], outputs: &mut Vec<(Sink, Bit)>) -> Self {
        let mut known = FxHashMap::default();
        let accumulators = flags.iter().map(|&bit| {
            let next = known.len();
            (bit != Bit::CLEAR).then(|| {
                *known.entry(bit).or_insert_with(|| {
                    outputs.push((Sink::Flag(next), bit));
                    next
                })
            })
        });
        Self(accumulators.collect())
    }

    /// Adds the flags in the frame to those that are raised.
    #[cold]
    pub(super) fn record(&self, words: usize, scratch: &mut Scratch) {
        scratch.raised.resize(self.0.len(), false);
        for (raised, accumulator) in scratch.raised.iter_mut().zip(&self.0) {
            *raised |= accumulator.is_some_and(|it| scratch.frame.is_raised(words, it));
        }
    }
}
