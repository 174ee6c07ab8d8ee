//! The processor actor: it runs the ROM in SI mode and its handlers in SMAU mode.
//!
//! It shares a worker with the first block of every ray. Where it needs a cell that another worker
//! has, it breaks off, and goes on in the same instant once the blocks are all back with its own.

mod access;
mod execute;
mod formulas;
mod heads;
mod mail;
mod operand;
mod rays;
mod receive;
mod state;
mod step;
mod stored;
mod turn;

pub(super) use rays::Rays;
pub(crate) use state::Mode;
pub(super) use state::Processor;
