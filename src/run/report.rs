//! What a run comes to.

use std::fmt;

use crate::firmware::constants::COUNTER_RAY;
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::Channel;

/// The outcome of a run. It depends on neither threads, block size nor kernel.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Each ray that the program names and its string in cell order, `None` if endless.
    /// There are none after a fault or a limit that does not let the machine settle.
    pub rays: Option<Vec<(String, Option<String>)>>,
    /// The standard SI commands begun.
    pub commands: u64,
    /// The instant at which the ROM stopped, or the run was ended. Sixteen make a moment.
    pub instants: u64,
    /// The messages delivered. `None` where `rays` is, and on the direct engine.
    pub messages: Option<u64>,
    /// What ended the run, unless it halted.
    pub error: Option<RunError>,
    /// The string of `iProgram`. `None` where `rays` is, and for hardware SI.
    pub(crate) counter: Option<String>,
}

impl Report {
    /// Whether the run halted, faulted or reached a limit.
    pub fn status(&self) -> Status {
        match &self.error {
            None => Status::Halted,
            Some(error) if error.kind.is_limit() => Status::Limit,
            Some(_) => Status::Fault,
        }
    }

    /// The string of the ray `name`, in cell order, if it is known and finite. Beside the
    /// program's own rays, standard SI has `iProgram`.
    pub fn ray(&self, name: &str) -> Option<&str> {
        if name == COUNTER_RAY {
            return self.counter.as_deref();
        }
        let found = self.rays.as_ref()?.iter().find(|(ray, _)| ray == name)?;
        found.1.as_deref()
    }

    /// The counts of a run that is not over.
    pub(crate) fn so_far(progress: &Progress) -> Self {
        Self {
            rays: None,
            commands: progress.commands,
            instants: progress.instant,
            messages: progress.messages,
            error: None,
            counter: None,
        }
    }

    pub(crate) fn less_rays(&self) -> Self {
        Self {
            rays: None,
            counter: None,
            error: self.error.clone(),
            ..*self
        }
    }

    /// The run's time in moments with all its digits, which a float would not keep.
    pub(crate) fn exact_moments(&self) -> String {
        let fraction = ((self.instants % MOMENT) as f64 / MOMENT as f64).to_string();
        format!("{}{}", self.instants / MOMENT, &fraction[1..])
    }
}

/// How a run ended. It displays as in JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The ROM stopped and the machine settled.
    Halted,
    /// The program or the firmware broke a rule.
    Fault,
    /// A limit was reached.
    Limit,
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Halted => "halted",
            Self::Fault => "fault",
            Self::Limit => "limit",
        })
    }
}

/// A fault, or a limit that was reached.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct RunError {
    /// Which rule or limit.
    pub kind: ErrorKind,
    /// The whole story: a line with the cause and the place, then a line for each message or
    /// statement at fault.
    pub message: String,
    /// The line of the program's own source that was being run.
    pub line: Option<u32>,
    /// When it happened.
    pub instant: Option<u64>,
    /// The ray of the node at fault, or the one whose string is. The processor has none.
    pub ray: Option<String>,
    /// The cell of the node at fault, from 1.
    pub cell: Option<u64>,
    /// The channel of the node at fault.
    pub channel: Option<Channel>,
}

impl RunError {
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self {
            kind,
            message,
            line: None,
            instant: None,
            ray: None,
            cell: None,
            channel: None,
        }
    }

    /// A fault of the SI program. `ray` is the one whose string is at fault.
    pub(crate) fn program(why: &str, line: Option<u32>, instant: u64, ray: Option<String>) -> Self {
        let message = match line {
            Some(line) => format!("line {line}: {why}"),
            None => why.to_owned(),
        };
        Self {
            line,
            instant: Some(instant),
            ray,
            ..Self::new(ErrorKind::Program, message)
        }
    }

    /// One of the three limits of `Config`, whose value is `limit`.
    pub(crate) fn limit(kind: ErrorKind, limit: u64, line: Option<u32>, instant: u64) -> Self {
        let what = kind.name().trim_start_matches("max-");
        let message = format!("the run needs more than {limit} {what}; raise --max-{what}");
        Self {
            line,
            instant: Some(instant),
            ..Self::new(kind, message)
        }
    }
}

/// The kinds of fault, in the order in which those of one node are reported; then the limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Two messages reach one node, or a cell's two nodes write different values, in one instant.
    Conflict,
    /// A message reaches a node that is waiting, or the processor in SI mode.
    Busy,
    /// No handler's head fits a message.
    NoHandler,
    /// More than one does.
    AmbiguousHandler,
    /// The processor is in SMAU mode, and nothing can reach it.
    Deadlock,
    /// A `Fault` statement, a value that its register cannot hold, or a message to nowhere.
    Firmware,
    /// A fault of the SI program.
    Program,
    /// [`Config::max_moments`](super::Config::max_moments).
    MaxMoments,
    /// [`Config::max_commands`](super::Config::max_commands).
    MaxCommands,
    /// [`Config::max_cells`](super::Config::max_cells).
    MaxCells,
    /// A fixed limit of the emulator, which the message names.
    Limit,
    /// A worker thread failed. This is a bug in the emulator.
    Internal,
}

impl ErrorKind {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Conflict => "conflict",
            Self::Busy => "busy",
            Self::NoHandler => "no-handler",
            Self::AmbiguousHandler => "ambiguous-handler",
            Self::Deadlock => "deadlock",
            Self::Firmware => "firmware",
            Self::Program => "program",
            Self::MaxMoments => "max-moments",
            Self::MaxCommands => "max-commands",
            Self::MaxCells => "max-cells",
            Self::Limit => "limit",
            Self::Internal => "internal",
        }
    }

    fn is_limit(self) -> bool {
        (Self::MaxMoments..=Self::Limit).contains(&self)
    }
}

/// Where a run stands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The last instant that has been run.
    pub instant: u64,
    /// The standard SI commands begun.
    pub commands: u64,
    /// The messages delivered. `None` on the direct engine.
    pub messages: Option<u64>,
    /// The line of the program's own source that is being run.
    pub line: Option<u32>,
}
