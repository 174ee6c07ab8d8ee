//! How a run is carried out, and where it is cut short.

use std::sync::LazyLock;

use super::forced::{Forced, Sharing};
use super::inputs::SetupError;
use crate::firmware::Program;
use crate::firmware::symbol::MOMENT;

/// The most threads that are started.
pub(crate) const MOST_THREADS: usize = 256;
const LAST_START: u64 = 1 << 62;
/// Centuries of running away from any start, and far from overflow.
pub(crate) const LAST_INSTANT: u64 = 1 << 63;

/// The settings of a run. Start from [`Config::default`] and set fields.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// How blocks step their cells.
    pub kernel: Kernel,
    /// The most threads to use, at least 1. `None` is one for each core.
    pub threads: Option<usize>,
    /// The most cells in a block, at least 1. `None` is the size of a time tile.
    pub block_size: Option<usize>,
    /// Ends the run where it would go past this many moments.
    pub max_moments: Option<u64>,
    /// Stops the ROM before it begins one command more than this.
    pub max_commands: Option<u64>,
    /// Ends the run where all rays together would have more cells.
    pub max_cells: u64,
    /// The instant at which the ROM starts.
    pub start_instant: u64,
    /// The symbols that a processor register holds.
    pub register_width: usize,
    /// Choices that change no result, forced by tests and benchmarks.
    #[doc(hidden)]
    pub forced: Forced,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            kernel: Kernel::Auto,
            threads: None,
            block_size: None,
            max_moments: None,
            max_commands: None,
            max_cells: 1 << 28,
            start_instant: 0,
            register_width: 1 << 16,
            forced: Forced::default(),
        }
    }
}

impl Config {
    pub(crate) fn check(&self) -> Result<(), SetupError> {
        let why = match self {
            Self {
                threads: Some(0), ..
            } => "--threads must be at least 1",
            Self {
                block_size: Some(0),
                ..
            } => "--block-size must be at least 1",
            Self {
                register_width: 0, ..
            } => "--register-width must be at least 1",
            _ if self.start_instant > LAST_START => "--start-instant must be at most 2^62",
            _ => return Ok(()),
        };
        Err(SetupError::Setting(why.to_owned()))
    }

    /// The last instant at which the ROM may stop.
    pub(crate) fn last_instant(&self) -> u64 {
        (self.max_moments.unwrap_or(u64::MAX))
            .saturating_mul(MOMENT)
            .min(LAST_INSTANT)
    }

    /// The threads of a team. More than there are cores would only wait for each other.
    pub(crate) fn parties(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        let parties = match (self.threads, self.forced.sharing) {
            (Some(1), _) => 1,
            (None, _) => *CORES,
            (Some(threads), Sharing::Measured) => threads.min(*CORES),
            (Some(threads), _) => threads,
        };
        parties.min(MOST_THREADS)
    }
}

/// The symbols that a register holds. A standard program's commands must fit whatever the width,
/// so there the width binds only the functions of the two modules.
pub(crate) fn register_room(program: &Program, width: usize) -> usize {
    let Some(layout) = program.layout() else {
        return width;
    };
    let command = layout.commands.iter().map(|it| it.length as usize).max();
    let constant = program.firmware().constants.iter().map(Vec::len).max();
    width.max(command.unwrap_or(0) + 2 * constant.unwrap_or(0))
}

/// How blocks step their cells. All give the same results.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// For each block, whichever suits its messages.
    #[default]
    Auto,
    /// One message at a time.
    Scalar,
    /// All messages of a block at once, on bit planes.
    Planes,
}
