//! The planes kernel: all the messages of a packed block at once, as circuits on bit planes.
//!
//! `instant` runs a block for one instant, and `tile` for a whole epoch. Neither reports a fault.
//! They leave the state as it was instead, so that the scalar kernel can take over.

mod cache;
mod context;
mod instant;
mod lower;
mod routines;
mod schedules;
mod tile;

pub(in crate::machine) use context::Planes;
pub(in crate::machine) use tile::Advanced;
