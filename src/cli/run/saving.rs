//! `--checkpoint`: the file, and when it is written.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::CheckpointError;
use crate::cli::failure::Failure;
use crate::cli::output::{self, OutputFile};
use crate::cli::setup::seconds;
use crate::cli::signals;

const HEADING: &str = "Checkpoints";
const USUAL_INTERVAL: Duration = Duration::from_secs(600);

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct CheckpointArgs {
    /// Save the run for `mka resume`: at intervals, at --until or --max-moments, and on a signal
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(in crate::cli) checkpoint: Option<PathBuf>,
    /// The time between two saves [default: 600]
    #[arg(long, value_name = "SECONDS", requires = "checkpoint", help_heading = HEADING)]
    #[arg(value_parser = seconds)]
    checkpoint_every: Option<Duration>,
}

/// Writes an engine's checkpoint.
pub(super) type Save<'a> = &'a dyn Fn(&mut dyn Write) -> Result<(), CheckpointError>;

#[derive(Debug)]
pub(super) struct CheckpointFile {
    pub(super) file: OutputFile,
    pub(super) path: PathBuf,
    /// `None` for a stream, which takes only the last checkpoint.
    interval: Option<Duration>,
    /// The end of the last save, so that the run gets on however short the interval is.
    since: Instant,
}

impl CheckpointArgs {
    pub(super) fn reserve(&self) -> Result<Option<CheckpointFile>, Failure> {
        let Some(path) = self.checkpoint.clone() else {
            return Ok(None);
        };
        let file = OutputFile::reserve_atomic(&path)?;
        if self.checkpoint_every.is_some() && !file.is_replaceable() {
            return Err(Failure::usage(
                "--checkpoint-every needs a file that can be replaced, and not a pipe or a device",
            ));
        }
        let interval = self.checkpoint_every.unwrap_or(USUAL_INTERVAL);
        Ok(Some(CheckpointFile {
            interval: file.is_replaceable().then_some(interval),
            file,
            path,
            since: Instant::now(),
        }))
    }
}

impl CheckpointFile {
    pub(super) fn is_due(&self) -> bool {
        self.interval.is_some_and(|it| self.since.elapsed() >= it)
    }

    /// A save that fails does not end the run, since the next may succeed.
    pub(super) fn write_midway(&mut self, save: Save<'_>) {
        if let Err(failure) = self.write(save) {
            output::warn(format_args!(
                "{failure}; the file is as it was, and the run goes on"
            ));
        }
        self.since = Instant::now();
    }

    pub(super) fn write(&self, save: Save<'_>) -> Result<(), Failure> {
        self.file.commit(|out| match save(&mut Attentive(out)) {
            Err(CheckpointError::Io(error)) => Err(error),
            saved => saved.map_err(io::Error::other),
        })
    }
}

/// Notices a signal while it writes, since one that goes unnoticed for long ends the process.
struct Attentive<'a>(&'a mut dyn Write);

impl Write for Attentive<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        signals::is_interrupted();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
