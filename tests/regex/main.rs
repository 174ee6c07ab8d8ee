//! The regex module and its subcommands, against published vectors, other engines and models.

mod model;
mod search;
