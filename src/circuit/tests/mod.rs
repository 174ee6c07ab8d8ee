//! Programs are held to the plain meaning of their gates, worked out a cell at a time.

pub(super) mod emulator;
mod model;
mod numbers;
mod programs;
mod rewriting;
mod synthesis;

use super::{Backend, Width};
use crate::rounds::seeds;

/// Every back end that this host can run. The others are named on the standard error.
fn backends() -> Vec<Backend> {
    let mut backends = vec![
        Backend::emulated(4),
        Backend::emulated(8),
        Backend::emulated(8).interpreted(),
    ];
    for width in Width::ALL {
        match Backend::exactly(width) {
            Some(backend) => backends.extend([backend, backend.interpreted()]),
            None => eprintln!("not run: this CPU has no {width}"),
        }
    }
    backends.dedup();
    backends
}
