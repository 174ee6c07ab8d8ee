//! A program as the interpreter holds it.

use super::kernels::Kernel;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Area {
    Planes,
    Tallies,
    Temporaries,
}

/// A row of one of an area's planes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Location {
    pub(super) area: Area,
    pub(super) plane: u32,
    pub(super) row: i32,
}

impl Location {
    pub(super) fn new(area: Area, plane: usize) -> Self {
        Self {
            area,
            plane: plane as u32,
            row: 0,
        }
    }

    pub(super) fn down(self, rows: i32) -> Self {
        Self {
            row: self.row + rows,
            ..self
        }
    }
}

#[derive(Debug)]
pub(super) enum Step {
    Gate {
        kernel: Kernel,
        target: Location,
        operands: [Location; 3],
        extra_rows: u32,
    },
    Flag(usize, Location),
}

#[derive(Debug, Default)]
pub(in crate::circuit) struct Interpreter {
    pub(super) steps: Vec<Step>,
    pub(super) flags: usize,
    pub(super) tallies: usize,
    pub(super) temporaries: usize,
    /// The most rows that a temporary has beyond those of a plane.
    pub(super) extra_rows: usize,
}
