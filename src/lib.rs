//! An emulator of the ray machine.

#[doc(hidden)]
pub mod cli;
