//! The command line: the only code that reads files or prints.

mod automaton;
mod calc;
mod check;
mod completions;
mod debug;
mod decode;
mod example;
mod expand;
mod failure;
mod input;
mod json;
mod lex;
mod loading;
mod outcome;
mod output;
mod patterns;
mod profile;
mod progress;
mod prompt;
mod rays;
mod regex;
mod registers;
mod run;
mod setup;
mod sweep;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

/// Runs the `mka` command on the process's arguments.
pub fn main() -> ExitCode {
    output::survive_size_limit();
    match dispatch(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// An emulator of the ray machine
#[derive(Debug, Parser)]
#[command(name = "mka", version, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Run(run::Args),
    Check(check::Args),
    Debug(debug::Args),
    Example(example::Args),
    Expand(expand::Args),
    Sweep(sweep::Args),
    Calc(calc::Args),
    Regex(regex::Args),
    Automaton(automaton::Args),
    Lex(lex::Args),
    Completions(completions::Args),
}

fn dispatch(command: Command) -> Result<(), Failure> {
    match command {
        Command::Run(args) => run::run(args),
        Command::Check(args) => check::run(args),
        Command::Debug(args) => debug::run(args),
        Command::Example(args) => example::run(args),
        Command::Expand(args) => expand::run(args),
        Command::Sweep(args) => sweep::run(args),
        Command::Calc(args) => calc::run(args),
        Command::Regex(args) => regex::run(args),
        Command::Automaton(args) => automaton::run(args),
        Command::Lex(args) => lex::run(args),
        Command::Completions(args) => completions::run(args),
    }
}
