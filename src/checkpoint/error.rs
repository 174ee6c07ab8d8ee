//! Why a checkpoint cannot be written or resumed.

use std::io;

use super::records::VERSION;
use crate::run::SetupError;

/// Why a checkpoint cannot be written or resumed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The reader or the writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file does not start as a checkpoint does.
    #[error("it is not a checkpoint of mka")]
    Foreign,
    /// The file ends early, after this many bytes.
    #[error("it is truncated: it ends early, after {0} bytes")]
    Truncated(u64),
    /// A checksum is wrong, or the file describes a state that no run can be in.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// The file has this version of the format, which a later release defined.
    #[error(
        "it is from a newer mka: its format has version {0}, and this mka reads up to {VERSION}"
    )]
    Newer(u32),
    /// The settings or the engine do not suit the run that was saved.
    #[error(transparent)]
    Setup(#[from] SetupError),
    /// The run has ended, and not at [`Config::max_moments`](crate::Config::max_moments).
    #[error("the run is over, so there is nothing to save")]
    Over,
}

pub(crate) type Result<T> = std::result::Result<T, CheckpointError>;

pub(crate) fn damaged(why: &str) -> CheckpointError {
    CheckpointError::Damaged(why.to_owned())
}

/// Refuses the file unless `holds`.
pub(crate) fn require(holds: bool, otherwise: &str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| damaged(otherwise))
}

pub(crate) fn unsuitable(why: impl Into<String>) -> CheckpointError {
    SetupError::Setting(why.into()).into()
}

/// For a state that the format has no words for, which would be a bug.
pub(crate) fn unnamed(what: &str) -> CheckpointError {
    io::Error::other(format!("internal error: {what} has no name in the sources")).into()
}
