//! From syntax trees to checked handler tables, a ROM, and a program laid out on its rays.

pub(crate) mod accesses;
pub(crate) mod cell_code;
pub(crate) mod concrete;
pub(crate) mod dispatch;
pub(crate) mod expression;
pub(crate) mod layout;
mod listeners;
pub(crate) mod processor_code;
pub(crate) mod specialised;
pub(crate) mod symbol;
pub(crate) mod tables;
pub(crate) mod value;
pub(crate) mod walk;

mod compile;
pub(crate) mod constants;
pub(crate) mod functions;
mod lay_out;
mod loader;
mod print;
mod program;
pub(crate) mod pure;
mod sources;
pub(crate) mod stock;
mod usage;

pub use loader::{LoadError, Loader};
pub use program::Program;
