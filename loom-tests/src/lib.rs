//! Runs a program on the machine that ships, under every thread interleaving that loom can find.
//!
//! Only the threads, atomics, locks and channels are stand-ins. `docs/loom.md` says what that proves.
//!
//! ```
//! use loom_tests::Model;
//! use mka::{Inputs, Loader, Source};
//!
//! let handlers = Source::new("sort.smau", include_str!("../../programs/protocols/sort.smau"));
//! let driver = Source::new("sort.hsi", include_str!("../../programs/protocols/sort.hsi"));
//! let program = Loader::new().smau(handlers).load(&driver)?;
//! let checked = Model::new(&program, Inputs::new().text("x", "ba")).check()?;
//! assert_eq!(checked.report.ray("x"), Some("ab"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod gate;
mod model;
mod platform;
mod reference;
mod scene;
mod verdict;
mod window;

pub use model::{Checked, Model, Tiled};
pub use scene::{Flaw, Tally};
pub use verdict::{Failure, Symptom};
