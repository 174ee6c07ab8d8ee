//! What the leader and the other ranks tell each other. All run one build, and nothing is stored.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::survey::Survey;
use crate::checkpoint;
use crate::checkpoint::schema::Engine;
use crate::firmware::Program;
use crate::firmware::processor_code::RayId;
use crate::run::{Config, Forced, Kernel};

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Order {
    /// Answered with an empty message, as is `Ping`.
    Start(Box<Start>),
    Ping,
    /// Answered with a [`Status`].
    Run(Superstep),
    /// Answered with all the rank's cells: as they are, or as they were before its last superstep.
    Return {
        undoes: bool,
    },
    Quit,
}

/// All that a follower needs to know of the run. It reads no file.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Start {
    pub(super) version: String,
    /// The head of a checkpoint, which has the sources.
    pub(super) program: Vec<u8>,
    #[serde(with = "KernelName")]
    kernel: Kernel,
    threads: Option<usize>,
    block_size: Option<usize>,
    forced: Forced,
}

/// Keeps serde out of the public interface.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Kernel")]
enum KernelName {
    Auto,
    Scalar,
    Planes,
}

/// One rank's part in a superstep.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Superstep {
    /// Both are multiples of `CYCLE`.
    pub(super) instants: Range<u64>,
    pub(super) standing: Standing,
    /// What it sends first, and the other ranks that send it something.
    pub(super) transfers: Vec<Transfer>,
    pub(super) senders: Vec<usize>,
}

/// The state of the whole machine, as far as it bears on cells.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Standing {
    pub(super) rays: usize,
    pub(super) delivered: u64,
    pub(super) spare_cells: u64,
    pub(super) has_stopped: bool,
    pub(super) has_aborted: bool,
}

/// Cells, counted from 0, that go to a rank. That may be the sender itself.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Transfer {
    pub(super) to: usize,
    pub(super) ray: RayId,
    pub(super) cells: Range<u64>,
    /// If they are only copied: the border whose ghost zone they lie in.
    pub(super) border: Option<u64>,
}

/// How a rank's superstep went.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Status {
    /// Whether nothing happened that concerns the whole machine.
    pub(super) is_calm: bool,
    pub(super) delivered: u64,
    pub(super) new_cells: u64,
    pub(super) seconds: f64,
    pub(super) survey: Survey,
}

impl Start {
    pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

    pub(super) fn new(program: &Program, config: &Config) -> checkpoint::Result<Self> {
        let mut head = Vec::new();
        checkpoint::begin(&mut head, Engine::Machine, (program, config), (0, 0))?.finish()?;
        Ok(Self {
            version: Self::VERSION.to_owned(),
            program: head,
            kernel: config.kernel,
            threads: config.threads,
            block_size: config.block_size,
            forced: config.forced,
        })
    }

    /// The limits are the leader's to keep.
    pub(super) fn config(&self) -> Config {
        Config {
            kernel: self.kernel,
            threads: self.threads,
            block_size: self.block_size,
            forced: self.forced,
            max_cells: u64::MAX,
            ..Config::default()
        }
    }
}
