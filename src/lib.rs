//! An emulator of the ray machine: a bounded processor, and unbounded rays of cells that pass
//! messages to their neighbours.
//!
//! Load a [`Program`], give it [`Inputs`] and a [`Config`], and run it on a [`Machine`], message by
//! message. [`Direct`] gives the same [`Report`] without moving the messages. Both engines save
//! and resume a run by a [`Checkpoint`]. The processor's two modules, [`bignum`] and [`regex`], also
//! stand alone.
//!
//! ```
//! use mka::{Config, Inputs, Machine, Program, Source};
//!
//! let program = Program::load(&Source::new("length.si", "Out = len(x); .;"))?;
//! let inputs = Inputs::new().text("x", "twelve cells");
//! let report = Machine::new(&program, &inputs, &Config::default())?.run();
//! // A number lies on its ray units first.
//! assert_eq!(report.ray("Out"), Some("21"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` builds the `mka` command. With `default-features = false` the library
//! is the same, and its argument parser, line editor and plotting crates are not compiled.

// The core has entry points that only the command's tools call. The default build finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod bignum;
pub mod regex;

#[cfg(feature = "cli")]
mod check;
mod checkpoint;
mod circuit;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod debug;
mod direct;
mod firmware;
mod machine;
#[cfg(feature = "cli")]
mod prove;
mod run;
#[cfg(feature = "cli")]
mod sweep;
mod syntax;
#[cfg(feature = "cli")]
mod trace;

#[cfg(test)]
#[path = "../tests/common/rounds.rs"]
mod rounds;

pub use checkpoint::{Checkpoint, CheckpointError};
pub use direct::Direct;
pub use firmware::tables::Channel;
pub use firmware::{LoadError, Loader, Program};
pub use machine::{Delivery, Machine};
pub use run::{Config, ErrorKind, Inputs, Kernel, Progress, Report, RunError, SetupError, Status};
pub use syntax::{Diagnostic, Interface, Port, Severity, Source, ValueKind};

/// For the project's own tests, benchmarks and loom models. No part of the stable interface.
#[doc(hidden)]
pub mod internals {
    pub use crate::machine::{Followers, Leader, Spread, Traffic, Transport, follow};
    pub use crate::machine::{Gate, Job, Platform, Queue, Usage, Word};
    pub use crate::run::{Forced, Sharing, Tiling, Vectors};
}
