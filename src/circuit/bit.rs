//! A wire of a circuit.

use std::ops::Not;

/// The output of a node, perhaps complemented, and perhaps taken from another cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit {
    node: u32,
    /// How many cells further on the node is read. Always 0 for a constant.
    shift: i16,
    is_negated: bool,
}

/// One of a cell's two neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    /// The cell with the lower number.
    Previous,
    Next,
}

impl Bit {
    pub(crate) const CLEAR: Self = Self::of(false);
    pub(crate) const SET: Self = Self::of(true);

    pub(crate) const fn of(is_set: bool) -> Self {
        Self {
            node: 0,
            shift: 0,
            is_negated: is_set,
        }
    }

    pub(crate) fn constant(self) -> Option<bool> {
        (self.node == 0).then_some(self.is_negated)
    }

    pub(super) fn from_node(node: usize) -> Self {
        Self {
            node: node as u32,
            ..Self::CLEAR
        }
    }

    pub(super) fn node(self) -> usize {
        self.node as usize
    }

    pub(super) fn shift(self) -> i32 {
        self.shift.into()
    }

    pub(super) fn is_negated(self) -> bool {
        self.is_negated
    }

    pub(super) fn positive(self) -> Self {
        Self {
            is_negated: false,
            ..self
        }
    }

    pub(super) fn negated_if(self, condition: bool) -> Self {
        Self {
            is_negated: self.is_negated ^ condition,
            ..self
        }
    }

    /// The same wire, so many cells further on.
    pub(super) fn shifted(self, cells: i32) -> Self {
        if self.node == 0 {
            return self;
        }
        let shift = i16::try_from(self.shift() + cells).expect("a wire reaches under 2^15 cells");
        Self { shift, ..self }
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}
