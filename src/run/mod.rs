//! What both engines share: a run's settings, inputs and report, and the functions of SI.

mod config;
pub(crate) mod functions;
mod inputs;
mod operators;
mod report;

pub use config::{Config, Forced, Kernel, Sharing, Vectors};
pub(crate) use config::{LAST_INSTANT, MOST_THREADS, register_room};
pub use inputs::{Inputs, SetupError};
pub use report::{ErrorKind, Progress, Report, RunError, Status};
