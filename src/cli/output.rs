//! Standard output, standard error, and files that are replaced only by whole ones.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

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

pub(super) fn warn(line: impl Display) {
    note(format_args!("warning: {line}"));
}

/// As [`note`], for text with ANSI colours. They are kept only on a terminal, unless `NO_COLOR` is set.
pub(super) fn styled(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Makes a write past `ulimit -f` an error like a full disk's, where it would kill the process.
pub(super) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        Arc::new(AtomicBool::new(false)),
    );
}

/// An output file, reserved before the work so that an unwritable path is found early.
#[derive(Debug)]
pub(super) struct OutputFile {
    /// As the user wrote it.
    path: PathBuf,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    /// A draft beside the file whose place it will take.
    Draft(NamedTempFile, PathBuf),
    /// A device or a pipe, which must stay what it is.
    Stream(File),
}

impl OutputFile {
    pub(super) fn reserve(path: &Path) -> Result<Self, Failure> {
        let sink = Sink::open(path).map_err(|error| cannot_write(path, error))?;
        let path = path.to_owned();
        Ok(Self { path, sink })
    }

    /// Fills the file. It takes the place of an older one only once it is whole.
    pub(super) fn commit(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Self { path, sink } = self;
        sink.fill(write).map_err(|error| cannot_write(&path, error))
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        let file = match OpenOptions::new().write(true).open(path) {
            Ok(file) => file,
            Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(path) => {
                return Ok(Self::Draft(draft_beside(path)?, path.to_owned()));
            }
            Err(error) => return Err(error),
        };
        let old = file.metadata()?;
        if !old.is_file() {
            return Ok(Self::Stream(file));
        }
        // A link stays a link, and the file keeps its permissions.
        let target = fs::canonicalize(path)?;
        let draft = draft_beside(&target)?;
        draft.as_file().set_permissions(old.permissions())?;
        Ok(Self::Draft(draft, target))
    }

    fn fill(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::new(match &self {
            Self::Draft(draft, _) => draft.as_file(),
            Self::Stream(file) => file,
        });
        write(&mut out)?;
        out.flush()?;
        drop(out);
        if let Self::Draft(draft, target) = self {
            draft.as_file().sync_all()?;
            draft.persist(target)?;
        }
        Ok(())
    }
}

fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some() && !path.to_string_lossy().ends_with(std::path::is_separator)
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    tempfile::Builder::new()
        .prefix(".mka-")
        .make_in(folder, |draft| File::create_new(draft))
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::usage(format!("cannot write {}: {error}", path.display()))
}
