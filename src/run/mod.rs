//! What both engines share: a run's settings, inputs and report, and the functions of SI.

mod config;
mod forced;
pub(crate) mod functions;
mod inputs;
mod operators;
mod report;

pub use config::{Config, Kernel};
pub(crate) use config::{LAST_INSTANT, MOST_THREADS, register_room};
pub use forced::{Forced, Sharing, Tiling, Vectors};
pub use inputs::{Inputs, SetupError};
pub use report::{ErrorKind, Progress, Report, RunError, Status};
