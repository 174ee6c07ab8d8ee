//! The library under `programs/examples/`, each program against a result found another way.

mod arithmetic;
mod automata;
mod example;
mod library;
mod simulator;
mod texts;

#[path = "../common/rounds.rs"]
mod rounds;
