//! Running an instant on several threads.
//!
//! A run is a series of stretches. In a solo stretch the calling thread has every block. For a team
//! stretch the blocks are dealt out, the parties run in step under the barrier, and all come back.

mod barrier;
mod deal;
mod governor;
mod host;
mod platform;
mod team;

pub(super) use deal::Shares;
pub(super) use governor::{Governor, Plan};
pub(super) use host::Host;
pub use platform::{Gate, Job, Platform, Queue, Word};
pub(super) use team::{Length, Stretch};
