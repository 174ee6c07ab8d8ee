//! Why a command did not succeed, and the exit status that says so.

use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;

/// The exit statuses that scripts rely on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// The reader of standard output went away, which is no error.
    ClosedPipe = 0,
    /// A fault in the run, a failed check, or no match.
    Negative = 1,
    /// Bad usage, an unreadable file, or an error in a source or pattern.
    Usage = 2,
    Limit = 3,
    /// The process dies of the signal instead, which a shell shows as 128 and its number.
    Interrupted = 130,
}

#[derive(Debug)]
pub(super) struct Failure {
    exit: Exit,
    /// `None` where the command has already said what went wrong.
    message: Option<String>,
}

impl Failure {
    pub(super) fn new(exit: Exit, message: impl Into<String>) -> Self {
        let message = Some(message.into());
        Self { exit, message }
    }

    pub(super) fn usage(message: impl Into<String>) -> Self {
        Self::new(Exit::Usage, message)
    }

    pub(super) fn limit(message: impl Into<String>) -> Self {
        Self::new(Exit::Limit, message)
    }

    pub(super) fn silent(exit: Exit) -> Self {
        let message = None;
        Self { exit, message }
    }

    pub(super) fn report(self) -> ExitCode {
        if let Some(message) = self.message {
            super::output::note(format_args!("error: {message}"));
        }
        let _ = io::stderr().flush();
        ExitCode::from(self.exit as u8)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.message.as_deref().unwrap_or_default())
    }
}

/// For writes to standard output only: files go through `input` and `output`, which name the path.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::silent(Exit::ClosedPipe),
            _ => Self::usage(format!("cannot write to standard output: {error}")),
        }
    }
}
