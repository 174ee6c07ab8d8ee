//! The arguments that every subcommand which runs a program takes, and what they come to.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::failure::Failure;
use super::input::{self, Reader};
use super::loading::{self, FirmwareArgs};
use super::rays::{self, InputArgs, Printed};
use crate::bignum::clean_digits;
use crate::{Config, Inputs, Kernel, Program, SetupError};

/// A program, its firmware, its inputs and the settings of the machine.
#[derive(Debug, Clone, clap::Args)]
pub(super) struct SetupArgs {
    /// Standard SI, or hardware SI (.hsi) in the ROM's place; - is standard input
    pub(super) program: PathBuf,
    #[command(flatten)]
    pub(super) inputs: InputArgs,
    #[command(flatten)]
    pub(super) output: PrintArgs,
    #[command(flatten)]
    pub(super) firmware: FirmwareArgs,
    #[command(flatten)]
    pub(super) reader: Reader,
    #[command(flatten)]
    machine: MachineArgs,
    /// Start the ROM at this instant, to replay what `mka check` found
    #[arg(long, value_name = "N", value_parser = count, help_heading = "The machine")]
    #[arg(default_value_t = Config::default().start_instant)]
    start_instant: u64,
    #[command(flatten)]
    limits: LimitArgs,
}

/// All that a run needs.
#[derive(Debug)]
pub(super) struct Setup {
    pub(super) program: Program,
    pub(super) inputs: Inputs,
    pub(super) config: Config,
    pub(super) printed: Vec<Printed>,
}

impl SetupArgs {
    /// Reads and checks everything, and shows the program's warnings.
    pub(super) fn set_up(&self) -> Result<Setup, Failure> {
        self.set_up_giving(&[])
    }

    /// The same, where the caller will itself give an input to the rays in `also_given`.
    pub(super) fn set_up_giving(&self, also_given: &[&str]) -> Result<Setup, Failure> {
        if self.readers_of_standard_input() > 1 {
            let message = "only one file can be read from standard input";
            return Err(Failure::usage(message));
        }
        let program = self.firmware.load(&self.program, &self.reader)?;
        let printed = rays::printed(&program, &self.output.print)?;
        let inputs = self.inputs.read(&program, &self.reader)?;
        let given = [&self.inputs.names(), also_given].concat();
        loading::show_warnings(&program.warnings(&given));
        let mut config = Config {
            start_instant: self.start_instant,
            ..Config::default()
        };
        self.machine.apply(&mut config);
        self.limits.apply(&mut config);
        Ok(Setup {
            program,
            inputs,
            config,
            printed,
        })
    }

    pub(super) fn readers_of_standard_input(&self) -> usize {
        let sources = self.firmware.smau.iter().chain([&self.program]);
        let paths = sources.map(PathBuf::as_path).chain(self.inputs.paths());
        paths
            .filter(|path: &&Path| input::is_standard_input(path))
            .count()
    }
}

#[derive(Debug, Clone, clap::Args)]
pub(super) struct PrintArgs {
    /// What to print, one a line: a ray, or a register of its cells; repeatable [default: the declared outputs, else Out]
    #[arg(long, value_name = "RAY[:number|:text|.REGISTER]")]
    pub(super) print: Vec<String>,
}

/// The flags that change no result.
#[derive(Debug, Clone, clap::Args)]
pub(super) struct MachineArgs {
    /// How blocks step their cells; all give the same results
    #[arg(long, default_value = "auto", help_heading = "The machine")]
    kernel: KernelName,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "The machine")]
    threads: Option<usize>,
    /// The most cells in a block [default: suits the threads]
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "The machine")]
    block_size: Option<usize>,
}

#[derive(Debug, Clone, clap::Args)]
pub(super) struct LimitArgs {
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Limits")]
    #[arg(help = with_default("The symbols that a processor register holds", Config::default().register_width))]
    register_width: Option<usize>,
    /// End the run after this many moments
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_moments: Option<u64>,
    /// Stop before command N + 1
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_commands: Option<u64>,
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    #[arg(help = with_default("The most cells on all rays together", Config::default().max_cells))]
    max_cells: Option<u64>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum KernelName {
    /// Whichever suits the messages of each block and instant
    Auto,
    /// One message at a time
    Scalar,
    /// All messages of one type at once, on bit planes
    Planes,
}

impl MachineArgs {
    pub(super) fn apply(&self, config: &mut Config) {
        config.kernel = match self.kernel {
            KernelName::Auto => Kernel::Auto,
            KernelName::Scalar => Kernel::Scalar,
            KernelName::Planes => Kernel::Planes,
        };
        (config.threads, config.block_size) = (self.threads, self.block_size);
    }
}

impl LimitArgs {
    /// Sets the limits that were given, and leaves the others.
    pub(super) fn apply(&self, config: &mut Config) {
        config.register_width = self.register_width.unwrap_or(config.register_width);
        config.max_moments = self.max_moments.or(config.max_moments);
        config.max_commands = self.max_commands.or(config.max_commands);
        config.max_cells = self.max_cells.unwrap_or(config.max_cells);
    }
}

fn with_default(help: &str, value: impl Display) -> String {
    format!("{help} [default: {value}]")
}

impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        Self::usage(error.to_string())
    }
}

/// The value of a flag, written as any number that is given as input may be.
pub(super) fn count(argument: &str) -> Result<u64, String> {
    let digits = clean_digits(argument, 10).map_err(|error| error.to_string())?;
    (digits.parse()).map_err(|_| format!("the most is {}", u64::MAX))
}

pub(super) fn positive(argument: &str) -> Result<usize, String> {
    match count(argument)? {
        0 => Err("the least is 1".to_owned()),
        count => Ok(count.try_into().unwrap_or(usize::MAX)),
    }
}

pub(super) fn seconds(argument: &str) -> Result<Duration, String> {
    let seconds = argument.parse().ok().filter(|&seconds| seconds > 0.0);
    (seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()))
        .ok_or_else(|| "write a number of seconds above 0, such as 2.5".to_owned())
}
