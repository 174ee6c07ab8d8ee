//! The three languages, from text to a loaded program.

mod loading;
