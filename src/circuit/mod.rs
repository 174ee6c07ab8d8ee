//! Boolean circuits over a line of cells, and the programs that run them on bit planes.
//!
//! A [`Circuit`] says what happens in one cell. It is lowered to a netlist of machine operations,
//! which is interpreted or turned into x86-64 code. A [`LinearProgram`] runs it on planes in which
//! cells follow each other, and a [`TileProgram`] on a transposed [`Tile`]. Nothing here knows of
//! messages, or of the rest of the crate.

mod backend;
mod bit;
mod divide;
mod flatten;
mod fuse;
mod graph;
mod interpret;

mod linear;
mod lower;
mod native;
mod netlist;
mod number;
mod order;
mod print;
mod quad;
mod rewrite;
mod scratch;
mod synthesis;
#[cfg(test)]
mod tests;
mod tile;
mod words;

pub(crate) use backend::{Backend, Width};
pub(crate) use bit::{Bit, Side};
pub(crate) use graph::Circuit;
pub(crate) use linear::{Buffer, LinearProgram};
pub(crate) use number::Number;
pub(crate) use scratch::Scratch;
pub(crate) use synthesis::Variable;
pub(crate) use tile::{Tile, TileProgram};
pub(crate) use words::{Words, count_ones};
