//! Truth tables with don't-cares.

/// The most wires that a table has.
pub(super) const MOST_WIRES: usize = 16;

/// The wires whose table fits one word.
pub(super) const WORD_WIRES: usize = 6;

/// A table of fewer than six wires is repeated to fill its word.
pub(super) fn words_for(wires: usize) -> usize {
    1 << wires.saturating_sub(WORD_WIRES)
}

/// The table of one of the lowest six wires.
pub(super) fn wire_word(wire: usize) -> u64 {
    !(u64::MAX / ((1 << (1 << wire)) + 1))
}

#[derive(Debug, Clone, Default)]
pub(super) struct Table {
    pub(super) value: Vec<u64>,
    /// The rows in which the value matters.
    pub(super) care: Vec<u64>,
}

impl Table {
    /// The halves in which the highest wire is clear, and set.
    pub(super) fn halves(&self) -> [Self; 2] {
        let half = self.value.len() / 2;
        [0..half, half..2 * half].map(|it| Self {
            value: self.value[it.clone()].to_vec(),
            care: self.care[it].to_vec(),
        })
    }

    pub(super) fn xor(&self, other: &[u64]) -> Self {
        Self {
            value: self.value.iter().zip(other).map(|(a, b)| a ^ b).collect(),
            care: self.care.clone(),
        }
    }

    /// Whether it is this function, or with `flip` all ones its complement.
    pub(super) fn is(&self, function: &[u64], flip: u64) -> bool {
        (self.value.iter().zip(&self.care).zip(function))
            .all(|((value, care), it)| (value ^ it ^ flip) & care == 0)
    }

    /// One table for both, or with `flip` all ones for this and the other's complement.
    pub(super) fn merged(&self, other: &Self, flip: u64) -> Option<Self> {
        let mut merged = Self::default();
        for (index, (&value, &care)) in self.value.iter().zip(&self.care).enumerate() {
            let (other_value, other_care) = (other.value[index] ^ flip, other.care[index]);
            if (value ^ other_value) & care & other_care != 0 {
                return None;
            }
            merged.value.push(value & care | other_value & other_care);
            merged.care.push(care | other_care);
        }
        Some(merged)
    }

    /// The table whose wire `k` is this one's wire `order[k]`.
    pub(super) fn reordered(&self, order: &[usize]) -> Self {
        let mut sources = vec![0];
        for wire in order {
            sources.extend_from_within(..);
            let half = sources.len() / 2;
            sources[half..].iter_mut().for_each(|it| *it |= 1 << wire);
        }
        let gather = |old: &[u64]| {
            let bit = |row: usize| old[row / 64] >> (row % 64) & 1;
            let word = |rows: &[usize]| {
                (0..64).fold(0, |bits, it| bits | bit(rows[it & (rows.len() - 1)]) << it)
            };
            sources.chunks(64).map(word).collect()
        };
        Self {
            value: gather(&self.value),
            care: gather(&self.care),
        }
    }
}
