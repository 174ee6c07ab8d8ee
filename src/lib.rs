//! An emulator of the ray machine.

pub mod bignum;
#[doc(hidden)]
pub mod cli;

mod firmware;
pub mod regex;
