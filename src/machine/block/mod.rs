//! The state of a block actor: a run of cells on one ray, with the messages in flight to them.
//!
//! Nothing here runs a handler. The kernels work on this state, each on its own layout.

mod records;
mod relay;
mod section;
mod sparse;
mod state;
mod tip;

pub(crate) use section::{Column, Section};
pub(super) use sparse::{Queue, Queued, Sparse};
pub(super) use state::{Block, Body, Place};
pub(super) use tip::{Fate, MOST_RETIRED, Tip};
