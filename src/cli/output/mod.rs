//! Standard output, standard error, and files that are replaced only by whole ones.

mod draft;
mod file;
mod place;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

pub(super) use self::file::OutputFile;
use super::failure::Failure;

/// Runs `write` on buffered standard output, then flushes it.
pub(super) fn print<T>(
    write: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let result = write(&mut out);
    out.flush()?;
    result
}

/// A line on standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub(super) fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn warn(line: impl Display) {
    note(format_args!("warning: {line}"));
}

/// As [`note`], for text with ANSI colours. They are kept only on a terminal, unless `NO_COLOR` is set.
pub(super) fn styled(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// As [`note`], but it takes no lock, for a thread that may be in the middle of anything.
pub(super) fn note_now(line: &str) {
    #[cfg(unix)]
    for part in [line, "\n"] {
        let _ = nix::unistd::write(io::stderr(), part.as_bytes());
    }
    #[cfg(not(unix))]
    note(line);
}
