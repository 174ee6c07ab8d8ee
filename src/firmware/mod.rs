//! From syntax trees to checked handler tables, a ROM, and a program laid out on its rays.

pub(crate) mod cell_code;
pub(crate) mod layout;
pub(crate) mod processor_code;
pub(crate) mod symbol;
pub(crate) mod tables;
