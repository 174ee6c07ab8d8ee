//! Running on several threads.
//!
//! A run is a series of batches. In a solo batch the calling thread has every block. For a team's
//! batch the blocks are partitioned, the parties cross the barrier after each instant or epoch, and
//! all blocks come back at the end.

mod barrier;
mod epochs;
mod governor;
mod host;
mod instants;
mod length;
mod partition;
mod platform;

pub(super) use epochs::Epochs;
pub(super) use governor::{Governor, Plan};
pub(super) use host::Host;
pub(super) use instants::Instants;
pub(super) use length::Length;
pub(super) use partition::Shares;
pub use platform::{Gate, Job, Platform, Queue, Word};
