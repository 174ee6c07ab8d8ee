//! Generated x86-64 code, in which a vector goes through all gates without leaving the registers.
//!
//! A layout describes its loop as a [`body::Body`]. One allocator turns that into instructions for
//! either width, and the assembler encodes them with VEX or EVEX prefixes.

mod allocate;
mod assemble;
mod body;
mod encode;
mod linear;
mod listing;
mod memory;
mod registers;
mod skew;
mod tile;

pub(super) use linear::{LinearCode, Port};
pub(super) use memory::is_granted;
pub(super) use tile::TileCode;
