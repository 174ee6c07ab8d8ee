//! The state of a block actor: a run of cells on one ray, with the messages in flight to them.
//!
//! Nothing here runs a handler. The kernels work on this state, each on its own layout.

mod layout;
mod packed;
mod planes;
mod records;
mod relay;
mod section;
mod shape;
mod sparse;
mod splice;
mod state;
mod tip;
mod wave;

pub(super) use layout::{Form, Holder, Layout};
pub(super) use packed::Packed;
pub(super) use planes::MARGIN;
pub(super) use records::{RecordLayout, Records};
pub(crate) use section::{Column, Section};
pub(super) use shape::{Encoding, Shape};
pub(super) use sparse::{Queue, Queued, Sparse};
pub(super) use state::{Block, Body, Place};
pub(super) use tip::{Fate, MOST_RETIRED, Tip};
pub(super) use wave::{Shift, Wave, hull};
