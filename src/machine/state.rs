//! A machine, and how it is set up.

use std::fmt;
use std::sync::Arc;

use super::block::Block;
use super::fault::Fault;
use super::geometry::Geometry;
use super::processor::Processor;
use super::rules::{DEFAULT_BLOCK, LARGEST_BLOCK, Rules};
use super::threads::{Governor, Host, Shares};
use super::wheel::NEVER;
use super::worker::Worker;
use crate::firmware::Program;
use crate::firmware::processor_code::RayId;
use crate::run::{Config, Inputs, Progress, Report, SetupError};

/// A run of a program on the ray machine. A clone is a snapshot, which runs on by itself.
///
/// ```
/// use mka::{Config, Inputs, Machine, Program, Source, Status};
///
/// let program = Program::load(&Source::new("twice.si", "Out = x; Out() = x; .;"))?;
/// let inputs = Inputs::new().text("x", "ray");
/// let report = Machine::new(&program, &inputs, &Config::default())?.run();
/// assert_eq!(report.status(), Status::Halted);
/// assert_eq!(report.ray("Out"), Some("rayray"));
/// assert_eq!(report.commands, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Machine {
    pub(super) program: Program,
    pub(super) config: Config,
    pub(super) rules: Arc<Rules>,
    pub(super) processor: Processor,
    /// The calling thread's worker. Between batches it has every block.
    pub(super) lead: Worker,
    /// The other workers, once a team has been tried.
    pub(super) helpers: Vec<Worker>,
    pub(super) threads: usize,
    pub(super) host: Host,
    pub(super) governor: Governor,
    pub(super) shares: Shares,
    pub(super) tiling: TilingHistory,
    /// The last instant that has been run, or before any the first.
    pub(super) now: u64,
    /// The last instant that may be run.
    pub(super) deadline: u64,
    /// The last instant that is run before a pause.
    pub(super) pause: u64,
    /// While it is one rank's part of a machine, which goes on though nothing is due here.
    pub(super) is_part: bool,
    /// The cells that the rays may still gain, besides those in `lead.new_cells`.
    pub(super) spare_cells: u64,
    /// When the ROM stopped.
    pub(super) stopped: Option<u64>,
    /// The cells that the rays then had.
    pub(super) cells_at_stop: u64,
    /// What stopped the ROM, if it was an abort, and its instant. The machine still settles.
    pub(super) abort: Option<(Fault, u64)>,
    /// The fault to report, and its instant: the abort, unless another follows it.
    pub(super) fault: Option<(Fault, u64)>,
    pub(super) report: Option<Report>,
}

/// How epochs have fared.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TilingHistory {
    pub(super) epochs: u64,
    pub(super) abandoned: u64,
    /// Those abandoned since the last that was kept, and the instant before which none is tried.
    pub(super) failures: u32,
    pub(super) resumes: u64,
    /// Whether there were blocks to tile at the last look.
    pub(super) has_blocks: bool,
}

impl Machine {
    /// A machine whose ROM is about to start.
    ///
    /// # Errors
    /// If an input names no ray of the program, or a setting is out of range.
    pub fn new(program: &Program, inputs: &Inputs, config: &Config) -> Result<Self, SetupError> {
        inputs.check_names(program.rays())?;
        config.check()?;
        let threads = config.parties();
        let processor = Processor::new(program, inputs, config);
        let texts = processor.rays.list.iter();
        let cells: u64 = texts.map(|ray| ray.text.chars().count() as u64).sum();
        let block_size = config.block_size.unwrap_or(DEFAULT_BLOCK);
        let rules = Rules {
            firmware: Arc::clone(program.firmware()),
            kernel: config.kernel,
            backend: config.forced.backend()?,
            geometry: Geometry::new(program.firmware(), config.forced.tiling),
            forces_tiles: config.forced.tiling.is_some(),
            forgets_code: config.forced.forgets_code,
            block_size: block_size.min(LARGEST_BLOCK) as u32,
            watch: None,
            is_settling: false,
        };
        let mut machine = Self {
            program: program.clone(),
            config: config.clone(),
            processor,
            lead: Worker::new(&rules),
            rules: Arc::new(rules),
            helpers: Vec::new(),
            threads,
            host: Host::default(),
            governor: Governor::default(),
            shares: Shares::even(threads),
            tiling: TilingHistory::default(),
            now: config.start_instant,
            deadline: config.last_instant(),
            pause: NEVER,
            is_part: false,
            spare_cells: config.max_cells,
            stopped: None,
            cells_at_stop: 0,
            abort: None,
            fault: None,
            report: None,
        };
        machine.lead.new_cells = cells;
        machine.conclude_instant();
        Ok(machine)
    }

    /// None for a ray that is still only its text.
    pub(super) fn blocks_of(&self, ray: RayId) -> impl Iterator<Item = &Block> {
        let first = self.processor.rays.get(ray).first.into_iter();
        first.flat_map(|first| self.lead.blocks_from(first))
    }

    /// Where the run stands.
    pub fn progress(&self) -> Progress {
        Progress {
            instant: self.now,
            commands: self.processor.commands,
            messages: Some(self.lead.output.delivered),
            line: self.processor.line(&self.rules.firmware),
        }
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Machine");
        fields
            .field("program", &self.program)
            .field("progress", &self.progress());
        fields.finish_non_exhaustive()
    }
}
