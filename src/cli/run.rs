//! `mka run`: a program from its start to its report.

mod account;
mod saving;
mod session;

pub(super) use self::account::{AccountArgs, Files};
pub(super) use self::session::{Runner, Session};
use super::failure::Failure;
use super::profile;
use super::setup::{Setup, SetupArgs};
use crate::machine::Followers;
use crate::{Direct, Machine};

const EXAMPLES: &str = "\
Examples:
  mka example first > first.si
  mka run first.si Name=Ada --stats                 the results, then what they cost
  mka run first.si --file Name=name.txt --json      an input from a file; every ray as JSON
  mka run first.si Name=Ada --trace first.html      a diagram of every message, for a browser
  mka run driver.hsi --smau handlers.smau x=abc     a protocol of your own
  mka run driver.hsi --smau handlers.smau x=abc --until 20 --print x.sv     its state at a moment";

/// Run a program on the ray machine
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// What runs the program
    #[arg(long, default_value = "machine")]
    pub(super) engine: Engine,
    /// Show the source with each line's commands and share of the moments on standard error
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    pub(super) setup: SetupArgs,
    #[command(flatten)]
    pub(super) account: AccountArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Engine {
    /// The cells and the processor, message by message
    Machine,
    /// Plain strings, with the machine's time by formula; standard SI on the stock firmware only
    Direct,
}

impl Args {
    /// Whether more is wanted of the run than its rays.
    pub(super) fn wants_an_account(&self) -> bool {
        self.profile || self.account.is_wanted()
    }

    /// All that can be read and checked before the run.
    pub(super) fn prepare(&self) -> Result<(Setup, Files), Failure> {
        let replays = "it runs the whole program again on one process";
        (self.account.ranks).refuse(&[(self.profile, "--profile", replays)])?;
        let mut setup = self.setup.set_up()?;
        self.account.ranks.apply(&mut setup.config);
        if self.profile {
            profile::check(&setup.program)?;
        }
        let files = self.account.reserve(self.engine, &setup.printed)?;
        Ok((setup, files))
    }
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    args.account.ranks.lead_or_follow(|followers| {
        let (setup, files) = args.prepare()?;
        run_prepared(&args, &setup, files, followers)
    })
}

pub(super) fn run_prepared(
    args: &Args,
    setup: &Setup,
    files: Files,
    followers: Option<Followers>,
) -> Result<(), Failure> {
    let Setup {
        program,
        inputs,
        config,
        printed,
    } = setup;
    let session = Session::begin(&args.account, program, files);
    let mut runner = match args.engine {
        Engine::Machine => Runner::Machine(Box::new(Machine::new(program, inputs, config)?)),
        Engine::Direct => Runner::direct(Direct::new(program, inputs, config)?, args.profile),
    };
    let outcome = session.run(&mut runner, followers)?;
    match &runner {
        _ if !args.profile => {}
        Runner::Machine(_) => profile::show_replayed(setup, outcome.report.commands)?,
        Runner::Direct(direct) => profile::show(direct, program),
    }
    outcome.write(
        &args.account,
        &runner,
        printed,
        !args.setup.output.print.is_empty(),
    )
}
