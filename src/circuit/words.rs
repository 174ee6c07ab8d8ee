//! Memory for bit planes.

use std::ops::{Deref, DerefMut};

const LINE_WORDS: usize = 8;

/// A growable buffer of words that starts on a cache line.
#[derive(Debug, Default)]
pub(crate) struct Words {
    /// The words are `storage[start..]`.
    storage: Vec<u64>,
    start: usize,
}

impl Words {
    pub(crate) fn zeroed(len: usize) -> Self {
        Self::with_room(len, len)
    }

    /// New words are zero.
    pub(crate) fn resize(&mut self, len: usize) {
        if self.start + len <= self.storage.capacity() {
            self.storage.resize(self.start + len, 0);
        } else {
            let mut larger = Self::with_room(len, len.max(self.len() + self.len() / 2));
            larger[..self.len()].copy_from_slice(self);
            *self = larger;
        }
    }

    /// Grows to at least this length.
    #[inline]
    pub(super) fn ensure(&mut self, len: usize) {
        if self.len() < len {
            self.resize(len);
        }
    }

    fn with_room(len: usize, room: usize) -> Self {
        if room == 0 {
            return Self::default();
        }
        let mut storage = vec![0; room + LINE_WORDS - 1];
        let start = (storage.as_ptr().addr() / size_of::<u64>()).wrapping_neg() % LINE_WORDS;
        storage.truncate(start + len);
        Self { storage, start }
    }
}

impl Clone for Words {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Words {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Words {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.storage[self.start..]
    }
}

/// The set bits, counted by the CPU's own instruction where it has one.
#[inline]
pub(crate) fn count_ones(words: &[u64]) -> u64 {
    #[inline(always)]
    fn plain(words: &[u64]) -> u64 {
        words.iter().map(|it| u64::from(it.count_ones())).sum()
    }

    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("popcnt") {
        #[target_feature(enable = "popcnt")]
        fn with_instruction(words: &[u64]) -> u64 {
            plain(words)
        }
        // SAFETY: the CPU has POPCNT, as just detected.
        return unsafe { with_instruction(words) };
    }
    plain(words)
}
