//! The ray machine, message by message. Nothing here knows a stock message type.

mod bits;
mod block;
mod calendar;
mod circuit;
mod ending;
pub(crate) mod events;
pub(crate) mod fault;
pub(crate) mod inspect;
mod message;
mod observe;
mod processor;
mod rules;
mod run;
mod threads;
mod vector;
mod worker;

use std::fmt;
use std::sync::Arc;

use crate::firmware::Program;
use crate::run::{Config, Inputs, Progress, Report, SetupError};
pub(crate) use events::Watch;
use fault::Fault;
pub(crate) use message::Node;
pub use observe::Delivery;
pub(crate) use processor::Mode;
use processor::Processor;
use rules::{DEFAULT_BLOCK, LARGEST_BLOCK, Rules};
pub use threads::{Gate, Job, Platform, Queue, Word};
use threads::{Governor, Host, Shares};
use vector::Simd;
use worker::Worker;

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
    program: Program,
    config: Config,
    rules: Arc<Rules>,
    processor: Processor,
    /// The calling thread's worker. Between stretches it has every block.
    lead: Worker,
    /// The other workers, once a team has been tried.
    helpers: Vec<Worker>,
    threads: usize,
    host: Host,
    governor: Governor,
    shares: Shares,
    /// The last instant that has been run, or before any the first.
    now: u64,
    /// The last instant that may be run.
    deadline: u64,
    /// The cells that the rays may still gain, besides those in `lead.new_cells`.
    spare_cells: u64,
    /// When the ROM stopped.
    stopped: Option<u64>,
    /// The fault to report, and its instant. After an abort the machine still settles.
    fault: Option<(Fault, u64)>,
    report: Option<Report>,
}

impl Machine {
    /// A machine whose ROM is about to start.
    ///
    /// # Errors
    /// If an input names no ray of the program, or a setting is out of range.
    pub fn new(program: &Program, inputs: &Inputs, config: &Config) -> Result<Self, SetupError> {
        inputs.check_names(program.rays())?;
        config.check()?;
        let simd = Simd::new(config.forced.vectors)
            .ok_or_else(|| SetupError::Setting("this CPU lacks those vectors".to_owned()))?;
        let threads = config.parties();
        let processor = Processor::new(program, inputs, config);
        let texts = processor.rays.list.iter();
        let cells: u64 = texts.map(|ray| ray.text.chars().count() as u64).sum();
        let block_size = config.block_size.unwrap_or(DEFAULT_BLOCK);
        let rules = Rules {
            firmware: Arc::clone(program.firmware()),
            kernel: config.kernel,
            simd,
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
            now: config.start_instant,
            deadline: config.last_instant(),
            spare_cells: config.max_cells,
            stopped: None,
            fault: None,
            report: None,
        };
        machine.lead.new_cells = cells;
        machine.conclude_instant();
        Ok(machine)
    }

    /// Where the run stands.
    pub fn progress(&self) -> Progress {
        Progress {
            instant: self.now,
            commands: self.processor.commands,
            messages: Some(self.lead.desk.delivered),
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
