//! Standard output, standard error, and files that are replaced only by whole ones.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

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

/// An output file, reserved before the work so that an unwritable path is found early.
#[derive(Debug)]
pub(super) struct OutputFile {
    path: PathBuf,
    draft: NamedTempFile,
}

impl OutputFile {
    pub(super) fn reserve(path: &Path) -> Result<Self, Failure> {
        if path.is_dir() {
            return Err(cannot_write(path, io::ErrorKind::IsADirectory.into()));
        }
        let folder = match path.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        let draft = tempfile::Builder::new()
            .prefix(".mka-")
            .make_in(folder, |draft| std::fs::File::create_new(draft))
            .map_err(|error| cannot_write(path, error))?;
        let path = path.to_owned();
        Ok(Self { path, draft })
    }

    /// Fills the file. It takes the place of an older one only once it is whole.
    pub(super) fn commit(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Self { path, draft } = self;
        let mut out = BufWriter::new(draft.as_file());
        write(&mut out)
            .and_then(|()| out.flush())
            .and_then(|()| draft.as_file().sync_all())
            .map_err(|error| cannot_write(&path, error))?;
        drop(out);
        match draft.persist(&path) {
            Ok(_) => Ok(()),
            Err(refused) => Err(cannot_write(&path, refused.error)),
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::usage(format!("cannot write {}: {error}", path.display()))
}
