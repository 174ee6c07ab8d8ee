//! From syntax trees to checked handler tables, a ROM, and a program laid out on its rays.

pub(crate) mod cell_code;
pub(crate) mod dispatch;
pub(crate) mod layout;
pub(crate) mod processor_code;
pub(crate) mod symbol;
pub(crate) mod tables;

mod compile;
pub(crate) mod constants;
pub(crate) mod functions;
mod lay_out;
mod loader;
mod program;
pub(crate) mod pure;
mod sources;
pub(crate) mod stock;
mod usage;

pub use loader::{LoadError, Loader};
pub use program::Program;
