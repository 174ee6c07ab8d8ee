//! Checkpoints: the stored format, and what both engines share of it.
//!
//! `docs/checkpoint-format.md` specifies the file. Each engine writes and reads its own state.

mod column;
mod error;
mod live;
mod names;
mod records;
pub(crate) mod schema;

use std::fmt;
use std::io::{BufReader, Read, Write};

pub use self::error::CheckpointError;
pub(crate) use self::error::{Result, damaged, require, unnamed, unsuitable};
pub(crate) use self::live::is_live;
pub(crate) use self::names::{Names, name_declared};
pub(crate) use self::records::{Reader, Writer};
use self::schema::{Engine, File, Header};
use crate::firmware::symbol::MOMENT;
use crate::firmware::{Loader, Program};
use crate::run::Config;
use crate::syntax::Source;

/// More commands or messages than any run has the time for, and far from overflow.
pub(crate) const MOST_COUNTED: u64 = 1 << 63;

/// A saved run that has been opened. [`Machine::resume`](crate::Machine::resume) or
/// [`Direct::resume`](crate::Direct::resume) reads the rest of it, as a stream.
///
/// ```
/// use mka::{Checkpoint, Config, Inputs, Kernel, Machine, Program, Source};
///
/// let program = Program::load(&Source::new("copy.si", "Out = x; .;"))?;
/// let inputs = Inputs::new().text("x", "there and back");
/// let mut machine = Machine::new(&program, &inputs, &Config::default())?;
/// for _ in 0..100 {
///     machine.step();
/// }
/// let mut file = Vec::new();
/// machine.save(&mut file)?;
///
/// let checkpoint = Checkpoint::open(&file[..])?;
/// let mut config = checkpoint.config();
/// config.kernel = Kernel::Scalar;
/// assert_eq!(Machine::resume(checkpoint, &config)?.run(), machine.run());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Checkpoint<'a> {
    pub(crate) records: Reader<'a>,
    pub(crate) program: Program,
    config: Config,
    engine: Engine,
    /// These two are as in [`Header`].
    pub(crate) instants: u64,
    pub(crate) commands: u64,
}

impl<'a> Checkpoint<'a> {
    /// Reads the sources and the settings, and loads the program.
    ///
    /// # Errors
    /// If `input` fails, or what it has so far is foreign, newer, truncated or damaged.
    pub fn open(input: impl Read + 'a) -> Result<Self> {
        let mut records = Reader::new(Box::new(BufReader::new(input)))?;
        let header: Header = records.record()?;
        let config = Config {
            max_moments: header.max_moments,
            max_commands: header.max_commands,
            max_cells: header.max_cells,
            register_width: header.register_width.try_into().unwrap_or(usize::MAX),
            ..Config::default()
        };
        let most_commands = header.max_commands.unwrap_or(u64::MAX).min(MOST_COUNTED);
        let is_possible = config.check().is_ok() && header.commands <= most_commands;
        require(is_possible, "its settings are out of range")?;
        Ok(Self {
            records,
            program: load(&header)?,
            config,
            engine: header.engine,
            instants: header.instants,
            commands: header.commands,
        })
    }

    /// The program that was being run.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The run's limits and register width, and the defaults for all else. A run that was saved
    /// after it reached [`Config::max_moments`] no longer has that limit.
    pub fn config(&self) -> Config {
        self.config.clone()
    }

    /// Whether [`Direct`](crate::Direct) saved it. Each engine resumes only its own.
    pub fn is_direct(&self) -> bool {
        self.engine == Engine::Direct
    }

    /// Refuses another engine, and a new limit that the run has already passed.
    pub(crate) fn check(&self, engine: Engine, config: &Config) -> Result<()> {
        config.check()?;
        let is_late = config.max_moments != self.config.max_moments
            && (config.max_moments).is_some_and(|it| it.saturating_mul(MOMENT) < self.instants);
        Err(unsuitable(match self.engine {
            Engine::Machine if engine != self.engine => {
                "the machine engine saved it, so --engine must be machine".to_owned()
            }
            Engine::Direct if engine != self.engine => {
                "the direct engine saved it, so --engine must be direct".to_owned()
            }
            _ if is_late => return Err(too_late(self.instants)),
            _ if config.max_commands.is_some_and(|it| it < self.commands) => format!(
                "the run has already begun {} commands; raise --max-commands",
                self.commands
            ),
            _ => return Ok(()),
        }))
    }
}

impl fmt::Debug for Checkpoint<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Checkpoint");
        (fields.field("program", &self.program)).field("instants", &self.instants);
        fields.finish_non_exhaustive()
    }
}

/// Writes a checkpoint as far as its header.
pub(crate) fn begin<'a>(
    out: &'a mut dyn Write,
    engine: Engine,
    (program, config): (&Program, &Config),
    (instants, commands): (u64, u64),
) -> Result<Writer<'a>> {
    let file = |source: &Source| File {
        name: source.name().to_owned(),
        text: source.text().to_owned(),
    };
    let mut records = Writer::new(out)?;
    records.record(&Header {
        engine,
        program: file(program.source()),
        added: program.added_sources().iter().map(file).collect(),
        firmware: program.firmware_sources().iter().map(file).collect(),
        firmware_is_stock: program.has_stock_firmware(),
        max_moments: config.max_moments,
        max_commands: config.max_commands,
        max_cells: config.max_cells,
        register_width: config.register_width as u64,
        instants,
        commands,
    })?;
    Ok(records)
}

pub(crate) fn too_many_cells(config: &Config) -> CheckpointError {
    let most = config.max_cells;
    unsuitable(format!(
        "the run already has more than {most} cells; raise --max-cells"
    ))
}

pub(crate) fn too_late(instant: u64) -> CheckpointError {
    let moment = instant.div_ceil(MOMENT);
    unsuitable(format!(
        "the run has already reached moment {moment}; raise --max-moments"
    ))
}

fn load(header: &Header) -> Result<Program> {
    // `Source::new` drops one byte-order mark, and a second one is part of the text.
    let source = |file: &File| Source::new(&file.name, format!("\u{FEFF}{}", file.text));
    let firmware = header.firmware.iter().map(source);
    let loader = match (header.firmware_is_stock, header.engine) {
        (false, _) => Loader::new().firmware(firmware),
        (true, Engine::Machine) => Loader::new().stock_of_any_release(firmware.collect()),
        // It runs no firmware, and the stock firmware of every release takes the same time.
        (true, Engine::Direct) => Loader::new(),
    };
    let loader = header.added.iter().map(source).fold(loader, Loader::smau);
    (loader.load(&source(&header.program)))
        .map_err(|error| damaged(&format!("its sources do not load\n{error}")))
}
