//! Keeps a series of scans over one text linear in time.
//!
//! A scan reads past the end of its match in the hope of a better one, and the next scan reads that
//! stretch again: `a*b|a` on n a's would take n² steps. But a scan starts no earlier than the last
//! match ended, so if it meets a state where an earlier scan met it, that state is known to lead to
//! no match from there. This is Reps's memo for maximal munch, kept only at checkpoints so that it
//! takes at most a byte for each byte of text and short scans never touch it.

#[derive(Debug)]
pub(super) struct Visits {
    /// The bytes between checkpoints: a power of two.
    spacing: usize,
    words_per_checkpoint: usize,
    seen: Vec<u64>,
}

impl Visits {
    pub(super) fn new(states: usize) -> Self {
        Self {
            spacing: states.div_ceil(8).next_power_of_two().max(32),
            words_per_checkpoint: states.div_ceil(64),
            seen: Vec::new(),
        }
    }

    /// Where a scan that starts at `at` first reports. It reports at the first symbol from there on.
    #[inline]
    pub(super) fn first_checkpoint(&self, at: usize) -> usize {
        self.next_checkpoint(at) + self.spacing
    }

    #[inline]
    pub(super) fn next_checkpoint(&self, at: usize) -> usize {
        (at | (self.spacing - 1)) + 1
    }

    /// Notes that a scan is in `state` at the checkpoint `at`, and tells whether it is the first.
    pub(super) fn is_first(&mut self, at: usize, state: usize) -> bool {
        let word = at / self.spacing * self.words_per_checkpoint + state / 64;
        if word >= self.seen.len() {
            self.seen.resize(word + 1, 0);
        }
        let bit = 1 << (state % 64);
        let first = self.seen[word] & bit == 0;
        self.seen[word] |= bit;
        first
    }
}
