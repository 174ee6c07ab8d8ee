//! Running an instant on several threads.
//!
//! A run is a series of batches. In a solo batch the calling thread has every block. For a team
//! batch the blocks are dealt out, the parties run in step under the barrier, and all come back.

mod barrier;
mod governor;
mod host;
mod partition;
mod platform;
mod team;

pub(super) use governor::{Governor, Plan};
pub(super) use host::Host;
pub(super) use partition::Shares;
pub use platform::{Gate, Job, Platform, Queue, Word};
pub(super) use team::{Batch, Length};
