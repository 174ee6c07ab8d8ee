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
mod manual;
mod memory;
mod outcome;
mod output;
mod patterns;
mod pool;
mod profile;
mod progress;
mod prompt;
mod prove;
mod ranks;
mod rays;
mod regex;
mod registers;
mod resume;
mod run;
mod setup;
mod signals;
mod sweep;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;
pub use memory::CountingAllocator;

/// Runs the `mka` command on the process's arguments.
pub fn main() -> ExitCode {
    signals::install();
    let cli = Cli::parse();
    memory::set_budget(cli.max_memory);
    let exit = dispatch(cli.command).map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    signals::die_of_any_deferred();
    exit
}

/// An emulator of the ray machine
#[derive(Debug, Parser)]
#[command(name = "mka", version, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The most memory to use, such as 500M or 4G [default: what the host, its cgroup and ulimit allow]
    #[arg(long, global = true, value_name = "BYTES", value_parser = memory::bytes)]
    #[arg(help_heading = "Limits")]
    max_memory: Option<u64>,
}

#[derive(Debug, Subcommand)]
enum Command {
    Run(run::Args),
    Resume(resume::Args),
    Check(check::Args),
    Prove(prove::Args),
    Debug(debug::Args),
    Example(example::Args),
    Expand(expand::Args),
    Sweep(sweep::Args),
    Calc(calc::Args),
    Regex(regex::Args),
    Automaton(automaton::Args),
    Lex(lex::Args),
    Completions(completions::Args),
    Man(manual::Args),
}

fn dispatch(command: Command) -> Result<(), Failure> {
    match command {
        Command::Run(args) => run::run(args),
        Command::Resume(args) => resume::run(args),
        Command::Check(args) => check::run(args),
        Command::Prove(args) => prove::run(args),
        Command::Debug(args) => debug::run(args),
        Command::Example(args) => example::run(args),
        Command::Expand(args) => expand::run(args),
        Command::Sweep(args) => sweep::run(args),
        Command::Calc(args) => calc::run(args),
        Command::Regex(args) => regex::run(args),
        Command::Automaton(args) => automaton::run(args),
        Command::Lex(args) => lex::run(args),
        Command::Completions(args) => completions::run(args),
        Command::Man(args) => manual::run(args),
    }
}
