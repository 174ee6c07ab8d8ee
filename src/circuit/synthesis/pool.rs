//! The functions of six wires that have been built, and so cost nothing more to use.

use crate::circuit::bit::Bit;

/// A wire, and its truth table.
pub(super) type Literal = (Bit, u64);

const BLOCK_WORDS: usize = 2;
const BLOCK: usize = 64 * BLOCK_WORDS;

#[derive(Debug)]
pub(super) struct Pool {
    /// The most literals that it takes.
    capacity: usize,
    /// Each function, followed by its complement.
    literals: Vec<Literal>,
    /// The same, transposed: for each value and row, the literals of a block that have it there.
    blocks: Vec<[[[u64; BLOCK_WORDS]; 64]; 2]>,
}

impl Pool {
    pub(super) fn new(functions: usize) -> Self {
        Self {
            capacity: 2 * functions,
            literals: Vec::new(),
            blocks: Vec::new(),
        }
    }

    pub(super) fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub(super) fn add(&mut self, (bit, table): Literal) {
        if self.literals.len() == self.capacity || self.literals.iter().any(|it| it.1 == table) {
            return;
        }
        for (bit, table) in [(bit, table), (!bit, !table)] {
            let index = self.literals.len();
            self.literals.push((bit, table));
            self.blocks
                .resize(index / BLOCK + 1, [[[0; BLOCK_WORDS]; 64]; 2]);
            let block = &mut self.blocks[index / BLOCK];
            for row in 0..64 {
                block[(table >> row & 1) as usize][row][index % BLOCK / 64] |= 1 << (index % 64);
            }
        }
    }

    /// The first literal that has this value in these rows.
    #[inline]
    pub(super) fn find(&self, value: u64, care: u64) -> Option<Literal> {
        let mut first = None;
        self.matches(value, care, |it| first = first.or(Some(it)));
        first
    }

    /// Visits each literal that has this value in these rows.
    #[inline]
    pub(super) fn matches(&self, value: u64, care: u64, mut visit: impl FnMut(Literal)) {
        if care == 0 {
            return self.literals.iter().copied().for_each(visit);
        }
        for (block, literals) in self.blocks.iter().zip(self.literals.chunks(BLOCK)) {
            let (mut alive, mut rows) = ([!0; BLOCK_WORDS], care);
            while rows != 0 && alive != [0; BLOCK_WORDS] {
                // Rows from both ends, since neighbouring rows tend to rule out the same literals.
                let ends = [rows.trailing_zeros(), rows.ilog2()];
                for row in ends {
                    let having = block[(value >> row & 1) as usize][row as usize];
                    alive = std::array::from_fn(|it| alive[it] & having[it]);
                    rows &= !(1 << row);
                }
            }
            for (word, mut bits) in alive.into_iter().enumerate() {
                while bits != 0 {
                    visit(literals[64 * word + bits.trailing_zeros() as usize]);
                    bits &= bits - 1;
                }
            }
        }
    }
}
