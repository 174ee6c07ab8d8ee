//! An output file, reserved before the work so that a path that cannot be written is found early.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::draft::{self, Draft};
use super::place::{self, Place, folder_of};
use crate::cli::failure::Failure;

#[derive(Debug)]
pub(in crate::cli) struct OutputFile {
    /// As the user wrote it.
    path: PathBuf,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which must stay what it is.
    Stream(File),
    /// A draft is renamed to this path.
    Renamed(PathBuf),
    /// A file that a rename would rob of its owner or its other names, or that it cannot replace.
    InPlace {
        target: File,
        staged: File,
    },
}

impl OutputFile {
    /// `-` is standard output. A file that exists keeps its owner, its permissions and its links.
    pub(in crate::cli) fn reserve(path: &Path) -> Result<Self, Failure> {
        Self::open(path, false)
    }

    /// For a file that must be whole even after SIGKILL, which only a rename can promise.
    pub(in crate::cli) fn reserve_atomic(path: &Path) -> Result<Self, Failure> {
        Self::open(path, true)
    }

    /// Whether it was given as `-`, so that nothing else should be printed.
    pub(in crate::cli) fn is_standard_output(&self) -> bool {
        matches!(self.sink, Sink::StandardOutput)
    }

    /// Whether a second commit replaces the first, and does not follow it.
    pub(in crate::cli) fn is_replaceable(&self) -> bool {
        matches!(self.sink, Sink::Renamed(_))
    }

    /// Whether the one would undo the other, or be mixed with it.
    pub(in crate::cli) fn clashes_with(&self, other: &Self) -> bool {
        let folder = |path| fs::canonicalize(folder_of(path)).ok();
        match (&self.sink, &other.sink) {
            (Sink::Renamed(a), Sink::Renamed(b)) => {
                a.file_name() == b.file_name() && folder(a) == folder(b)
            }
            _ => self.path == other.path,
        }
    }

    /// Fills the file. What it held is lost only once the new content is whole.
    pub(in crate::cli) fn commit(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.sink.fill(write).map_err(|error| {
            match self.is_standard_output() || error.kind() == io::ErrorKind::BrokenPipe {
                true => error.into(),
                false => cannot_write(&self.path, error),
            }
        })
    }

    fn open(path: &Path, is_atomic: bool) -> Result<Self, Failure> {
        let sink = Sink::open(path, is_atomic).map_err(|error| cannot_write(path, error))?;
        let path = path.to_owned();
        Ok(Self { path, sink })
    }
}

impl Sink {
    fn open(path: &Path, is_atomic: bool) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let path = match place::find(path)? {
            Place::Open(file) => return Ok(Self::Stream(file)),
            Place::Named(path) => path,
        };
        // The drafts made here are only trials, so that none lies about during the work.
        let target = match File::options().write(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(&path) => {
                return Draft::beside(&path).map(|_| Self::Renamed(path));
            }
            opened => opened?,
        };
        let old = target.metadata()?;
        if !old.is_file() {
            return Ok(Self::Stream(target));
        }
        match Draft::beside(&path).map(|draft| draft.imitate(&old)) {
            Ok(true) if is_atomic || draft::has_one_name(&old) => Ok(Self::Renamed(path)),
            Ok(false) if is_atomic && !draft::is_sticky(folder_of(&path)) => {
                Ok(Self::Renamed(path))
            }
            _ if is_atomic => Err(io::Error::other(
                "its folder does not let it be replaced in one step; choose another",
            )),
            _ => draft::staging_file(&path).map(|staged| Self::InPlace { target, staged }),
        }
    }

    fn fill(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match self {
            Self::StandardOutput => {
                let mut out = BufWriter::new(io::stdout().lock());
                write(&mut out)?;
                out.flush()
            }
            Self::Stream(file) => draft::fill(file, write),
            Self::Renamed(path) => {
                let draft = Draft::beside(path)?;
                if let Ok(old) = fs::metadata(path) {
                    draft.imitate(&old);
                }
                draft.replace(path, write)
            }
            Self::InPlace { target, staged } => {
                draft::fill(staged, write)?;
                draft::copy_over(staged, target)
            }
        }
    }
}

fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some() && !path.to_string_lossy().ends_with(std::path::is_separator)
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::usage(format!("cannot write {}: {error}", path.display()))
}
