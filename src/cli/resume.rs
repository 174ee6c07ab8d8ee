//! `mka resume`: a run from its checkpoint to its report.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::run::{AccountArgs, Engine, Runner, Session};
use super::setup::{LimitArgs, MachineArgs, PrintArgs};
use super::{input, profile, rays};
use crate::firmware::symbol::MOMENT;
use crate::machine::Followers;
use crate::{Checkpoint, CheckpointError, Direct, Machine};

const EXAMPLES: &str = "\
Examples:
  mka run copy.si --file x=big.txt --checkpoint copy.mka    saved every ten minutes, and on Ctrl-C
  mka resume copy.mka --checkpoint copy.mka                 go on, and keep saving
  mka resume copy.mka --until 5000 --print x.sv             look at a later moment

The limits are those of the saved run, unless they are given again.";

/// Go on with a run from its checkpoint
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// What --checkpoint wrote; - is standard input
    file: PathBuf,
    /// What runs the program; it must be the one that saved it
    #[arg(long)]
    engine: Option<Engine>,
    /// As for `mka run`, from the checkpoint on; on the direct engine only
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    output: PrintArgs,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    account: AccountArgs,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    (args.account.ranks).lead_or_follow(|followers| resume(&args, followers))
}

fn resume(args: &Args, followers: Option<Followers>) -> Result<(), Failure> {
    let refuse = |error: CheckpointError| {
        let verb = if matches!(error, CheckpointError::Io(_)) {
            "read"
        } else {
            "resume"
        };
        Failure::usage(format!(
            "cannot {verb} {}: {error}",
            input::name_of(&args.file)
        ))
    };
    let checkpoint = open(&args.file).map_err(refuse)?;
    let (program, mut config) = (checkpoint.program().clone(), checkpoint.config());
    args.machine.apply(&mut config);
    args.limits.apply(&mut config);
    args.account.ranks.apply(&mut config);
    let saver = if checkpoint.is_direct() {
        Engine::Direct
    } else {
        Engine::Machine
    };
    let engine = args.engine.unwrap_or(saver);
    if args.profile && engine == Engine::Machine {
        return Err(Failure::usage(
            "--profile on the machine engine needs the run from its start; use `mka run --engine direct --profile`",
        ));
    }
    if args
        .account
        .until
        .is_some_and(|until| until < checkpoint.instants)
    {
        let moment = checkpoint.instants.div_ceil(MOMENT);
        let message = format!("the run has already reached moment {moment}; raise --until");
        return Err(Failure::usage(message));
    }
    let printed = rays::printed(&program, &args.output.print)?;
    let files = args.account.reserve(engine, &printed)?;
    let session = Session::begin(&args.account, &program, files);
    let mut runner = match engine {
        Engine::Machine => Runner::Machine(Box::new(
            Machine::resume(checkpoint, &config).map_err(refuse)?,
        )),
        Engine::Direct => Runner::direct(
            Direct::resume(checkpoint, &config).map_err(refuse)?,
            args.profile,
        ),
    };
    let outcome = session.run(&mut runner, followers)?;
    if let (Runner::Direct(direct), true) = (&runner, args.profile) {
        profile::show(direct, &program);
    }
    outcome.write(
        &args.account,
        &runner,
        &printed,
        !args.output.print.is_empty(),
    )
}

fn open(path: &Path) -> Result<Checkpoint<'static>, CheckpointError> {
    let input: Box<dyn Read> = match input::is_standard_input(path) {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path)?),
    };
    Checkpoint::open(input)
}
