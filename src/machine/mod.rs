//! The ray machine, message by message.

mod config;
pub(crate) mod functions;
pub(crate) mod inputs;
mod report;

pub use config::{Config, Forced, Kernel, Sharing, Vectors};
pub use inputs::{Inputs, SetupError};
pub use report::{ErrorKind, Progress, Report, RunError, Status};
