//! A tile's memory.

use std::ops::Range;

use super::transpose::{Matrix, gather, scatter};
use crate::circuit::backend::Backend;
use crate::circuit::interpret::Planes;
use crate::circuit::netlist::Halo;
use crate::circuit::scratch::TALLY_ROWS;
use crate::circuit::words::Words;

/// Where the vectors of a tile are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) planes: usize,
    pub(super) rows: usize,
    /// The rows that there is room for on each side.
    pub(super) halo: usize,
    /// Generated code has all planes of a row together; the interpreter, all rows of a plane.
    pub(super) backend: Backend,
}

impl Shape {
    /// The index of a vector's first word.
    pub(super) fn at(&self, plane: usize, row: isize) -> usize {
        let first = match self.backend.is_generated() {
            true => plane * self.backend.words(),
            false => plane * (self.rows + 2 * self.halo) * self.backend.words(),
        };
        first + self.halo.wrapping_add_signed(row) * self.pitch()
    }

    /// The words from one row of a plane to the next.
    fn pitch(&self) -> usize {
        self.backend.words()
            * if self.backend.is_generated() {
                self.planes
            } else {
                1
            }
    }

    fn len(&self) -> usize {
        self.planes * (self.rows + 2 * self.halo) * self.backend.words()
    }

    fn matrix(&self) -> Matrix {
        Matrix {
            rows: self.rows,
            quads: self.backend.words() / 4,
            pitch: self.pitch() / 4,
        }
    }
}

/// The planes of a run of cells, transposed. It keeps its memory from one use to the next.
#[derive(Debug, Clone)]
pub(crate) struct Tile {
    pub(super) shape: Shape,
    pub(super) words: Words,
}

impl Default for Tile {
    fn default() -> Self {
        let shape = Shape {
            planes: 0,
            rows: 1,
            halo: 0,
            backend: Backend::PORTABLE,
        };
        Self {
            shape,
            words: Words::default(),
        }
    }
}

impl Tile {
    pub(crate) const MOST_ROWS: usize = TALLY_ROWS;

    /// Gives it a new size, and clears every plane.
    pub(crate) fn reset(&mut self, planes: usize, rows: usize, backend: Backend) {
        assert!((1..=Self::MOST_ROWS).contains(&rows));
        self.shape = Shape {
            planes,
            rows,
            backend,
            ..self.shape
        };
        self.words.resize(0);
        self.words.resize(self.shape.len());
    }

    pub(crate) fn cells(&self) -> usize {
        self.shape.rows * self.shape.backend.words() * 64
    }

    /// Cell `i` becomes bit `first + i` of the source, or 0 where there is no such bit.
    pub(crate) fn load(&mut self, plane: usize, source: &[u64], first: isize) {
        assert!(plane < self.shape.planes);
        let rows = self.words[self.shape.at(plane, 0)..].as_chunks_mut().0;
        gather(self.shape.backend, self.shape.matrix(), rows, source, first);
    }

    /// Copies some cells to the bits of the target from `first` on. Its other bits stay.
    pub(crate) fn store(
        &self,
        plane: usize,
        cells: Range<usize>,
        target: &mut [u64],
        first: usize,
    ) {
        assert!(plane < self.shape.planes && cells.end <= self.cells());
        if !cells.is_empty() {
            let rows = self.words[self.shape.at(plane, 0)..].as_chunks().0;
            scatter(
                self.shape.backend,
                self.shape.matrix(),
                rows,
                cells,
                target,
                first,
            );
        }
    }

    /// Makes sure of the layout and the halo that a program needs.
    #[inline]
    pub(super) fn prepare(&mut self, backend: Backend, halo: usize) {
        if self.shape.backend != backend || self.shape.halo < halo {
            self.rearrange(Shape {
                backend,
                halo: halo.max(self.shape.halo),
                ..self.shape
            });
        }
    }

    #[cold]
    fn rearrange(&mut self, shape: Shape) {
        let vector = shape.backend.words();
        assert!(
            vector == self.shape.backend.words(),
            "the tile has another width"
        );
        let mut words = Words::zeroed(shape.len());
        for plane in 0..shape.planes {
            for row in 0..shape.rows as isize {
                let source = &self.words[self.shape.at(plane, row)..][..vector];
                words[shape.at(plane, row)..][..vector].copy_from_slice(source);
            }
        }
        *self = Self { shape, words };
    }

    pub(super) fn fill_halo(
        &mut self,
        Halo {
            plane,
            before,
            after,
        }: Halo,
    ) {
        let (shape, words) = (self.shape, &mut self.words[..]);
        let (rows, last) = (shape.rows as isize, shape.backend.words() - 1);
        for row in 0..after as isize {
            let (from, to) = (shape.at(plane, row), shape.at(plane, rows + row));
            for lane in 0..=last {
                let next = if lane < last {
                    words[from + lane + 1]
                } else {
                    0
                };
                words[to + lane] = words[from + lane] >> 1 | next << 63;
            }
        }
        for row in 1..=before as isize {
            let (from, to) = (shape.at(plane, rows - row), shape.at(plane, -row));
            for lane in 0..=last {
                let previous = if lane > 0 { words[from + lane - 1] } else { 0 };
                words[to + lane] = words[from + lane] << 1 | previous >> 63;
            }
        }
    }

    pub(super) fn planes(&mut self) -> Planes<'_> {
        Planes {
            words: &mut self.words,
            rows: self.shape.rows,
            halo: self.shape.halo,
        }
    }
}
