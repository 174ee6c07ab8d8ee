//! `mka completions`: the script that makes a shell complete `mka`'s arguments.

use clap::CommandFactory;
use clap_complete::Shell;

use super::failure::Failure;
use super::{Cli, output};

const EXAMPLES: &str = "\
Examples:
  source <(mka completions bash)                              in ~/.bashrc
  mka completions fish > ~/.config/fish/completions/mka.fish";

/// Print the script that completes mka's arguments in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    // The generator panics where it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "mka", &mut script);
    output::print(|out| Ok(out.write_all(&script)?))
}
