//! Epochs: many instants between two crossings of the barrier.
//!
//! Each tiled block runs the epoch alone, given a ghost zone from each neighbour. The processor and
//! all other blocks run it an instant at a time, with a ghost block in the place of each tiled
//! neighbour. The old state stays until all have succeeded.

mod border;
mod ends;
mod party;
mod select;

pub(super) use ends::Ends;
pub(super) use party::{Exchange, Link, Party, Ran, Verdict, Zone};
pub(super) use select::select;
