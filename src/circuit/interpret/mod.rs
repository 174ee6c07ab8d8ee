//! The portable interpreter: each gate is a plain loop over rows.
//!
//! A gate that is read in other rows than its own is also computed for those rows of the halo.

mod kernels;
mod plan;
mod steps;

use std::cell::Cell;

use super::backend::Backend;
use super::quad::vectorised;
use super::scratch::{Frame, TALLY_ROWS};
use kernels::Run;
pub(super) use steps::Interpreter;
use steps::{Location, Step};

/// Planes that follow each other, each with its rows together.
pub(super) struct Planes<'a> {
    pub(super) words: &'a mut [u64],
    pub(super) rows: usize,
    /// The rows of halo before and after each plane.
    pub(super) halo: usize,
}

impl Interpreter {
    /// Leaves the flags and tallies in the frame, and tells whether a watched flag is set.
    pub(super) fn run(&self, backend: Backend, planes: Planes<'_>, frame: &mut Frame) -> bool {
        let words = backend.words();
        let temporaries = self.temporaries * (planes.rows + self.extra_rows);
        frame.ensure(words, self.flags, self.tallies * TALLY_ROWS + temporaries);
        frame.fixed[words..][..self.flags * words].fill(0);
        execute(backend, self, words / 4, planes, frame);
        (0..self.flags).any(|it| frame.is_raised(words, it))
    }
}

vectorised! {
    fn execute<V>(program: &Interpreter, row_quads: usize, planes: Planes<'_>, frame: &mut Frame) {
        fn cells(words: &mut [u64]) -> Run<'_> {
            Cell::from_mut(words.as_chunks_mut().0).as_slice_of_cells()
        }
        let (tallies, temporaries) = cells(&mut frame.rows).split_at(program.tallies * TALLY_ROWS * row_quads);
        let areas = [
            (cells(planes.words), planes.rows + 2 * planes.halo, planes.halo),
            (tallies, TALLY_ROWS, 0),
            (temporaries, planes.rows + program.extra_rows, 0),
        ];
        let find = |at: Location, rows: usize| {
            let (area, pitch, origin) = areas[at.area as usize];
            let row = (at.plane as usize * pitch + origin).wrapping_add_signed(at.row as isize);
            &area[row * row_quads..][..rows * row_quads]
        };
        for step in &program.steps {
            match *step {
                Step::Gate { kernel, target, operands: [a, b, c], extra_rows } => {
                    let rows = planes.rows + extra_rows as usize;
                    kernel.run::<V>(find(target, rows), [find(a, rows), find(b, rows), find(c, rows)]);
                }
                Step::Flag(flag, source) => {
                    let sums = &mut frame.fixed.as_chunks_mut().0[(1 + flag) * row_quads..];
                    for (part, sum) in sums[..row_quads].iter_mut().enumerate() {
                        let mut any = V::from_words(*sum);
                        for row in find(source, planes.rows).chunks_exact(row_quads) {
                            any = any | V::from_words(row[part].get());
                        }
                        *sum = any.words();
                    }
                }
            }
        }
    }
}
