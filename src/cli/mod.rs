//! The command line: the only code that reads files or prints.

mod calc;
mod failure;
mod input;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

/// Runs the `mka` command on the process's arguments.
pub fn main() -> ExitCode {
    match dispatch(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// An emulator of the ray machine
#[derive(Debug, Parser)]
#[command(name = "mka", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Calc(calc::Args),
}

fn dispatch(command: Command) -> Result<(), Failure> {
    match command {
        Command::Calc(args) => calc::run(args),
    }
}
