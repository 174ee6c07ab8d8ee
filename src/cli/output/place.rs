//! What an output path leads to: a descriptor that is open already, or a name in a folder.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Debug)]
pub(super) enum Place {
    /// Writing through a copy of the descriptor keeps its position and its append mode.
    Open(File),
    /// No link. There may be no such file yet.
    Named(PathBuf),
}

pub(super) fn find(path: &Path) -> io::Result<Place> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(file) = descriptor_at(&path)? {
            return Ok(Place::Open(file));
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => break,
        }
    }
    Ok(standard_stream_at(&path).map_or(Place::Named(path), Place::Open))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

/// The descriptor behind `/dev/fd/N` or `/proc/PID/fd/N`.
#[cfg(unix)]
fn descriptor_at(path: &Path) -> io::Result<Option<File>> {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};
    use std::os::fd::{BorrowedFd, RawFd};

    let number = path
        .file_name()
        .and_then(|it| it.to_str()?.parse::<RawFd>().ok());
    let (Some(number), Ok(folder)) = (number, fs::canonicalize(folder_of(path))) else {
        return Ok(None);
    };
    if !folder.ends_with("fd") || !(folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
        return Ok(None);
    }
    let is_own = |own| folder.starts_with(own) || !folder.starts_with("/proc");
    if !fs::canonicalize("/proc/self").map_or(true, is_own) {
        return File::options().append(true).open(path).map(Some);
    }
    fs::symlink_metadata(path)?;
    // SAFETY: the descriptor is open, since it has an entry, and no other thread runs yet.
    let copy = unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned()?;
    match OFlag::from_bits_retain(fcntl(&copy, FcntlArg::F_GETFL)?) & OFlag::O_ACCMODE {
        OFlag::O_RDONLY => Err(io::Error::other("it is open only for reading")),
        _ => Ok(Some(copy.into())),
    }
}

/// Standard output or error, if the shell has sent it to this very file.
#[cfg(unix)]
fn standard_stream_at(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let wanted = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let is_wanted = |it: fs::Metadata| (it.dev(), it.ino()) == (wanted.dev(), wanted.ino());
    let copies = [io::stdout().as_fd(), io::stderr().as_fd()].map(|it| it.try_clone_to_owned());
    let mut streams = copies.into_iter().flatten().map(File::from);
    streams.find(|stream| stream.metadata().is_ok_and(is_wanted))
}

#[cfg(not(unix))]
fn descriptor_at(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

#[cfg(not(unix))]
fn standard_stream_at(_: &Path) -> Option<File> {
    None
}
