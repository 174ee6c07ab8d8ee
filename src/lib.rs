//! An emulator of the ray machine.

pub mod bignum;
#[doc(hidden)]
pub mod cli;

mod firmware;
mod syntax;

pub use firmware::{LoadError, Loader, Program};
pub use syntax::{Diagnostic, Interface, Port, Severity, Source, ValueKind};
pub mod regex;

mod direct;
mod machine;

pub use direct::Direct;
pub use firmware::tables::Channel;
pub use machine::{
    Config, ErrorKind, Inputs, Kernel, Progress, Report, RunError, SetupError, Status,
};
#[doc(hidden)]
pub use machine::{Forced, Sharing, Vectors};
