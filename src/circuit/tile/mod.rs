//! The transposed layout, in which a cell's neighbour is in the next row and nothing shifts.
//!
//! Cell `i` is in column `i / rows` and row `i % rows`. A row is one vector, and column `c` is bit
//! `c % 64` of its word `c / 64`. The rows before the first and after the last are the halo:
//! copies of the other end, moved by one column.

mod count;
mod program;
mod state;
mod transpose;

pub(crate) use program::TileProgram;
pub(crate) use state::Tile;
