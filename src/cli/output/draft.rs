//! The two ways to give a regular file new content only once all of that exists.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::place::folder_of;
use crate::cli::signals::{Doomed, Interrupt};

/// A file beside its target, which takes the target's place by a rename.
#[derive(Debug)]
pub(super) struct Draft {
    file: NamedTempFile,
    _doomed: Doomed,
}

impl Draft {
    pub(super) fn beside(target: &Path) -> io::Result<Self> {
        let mut doomed = None;
        let file =
            (tempfile::Builder::new().prefix(".mka-")).make_in(folder_of(target), |path| {
                // The name is known before the file exists, so no signal can come between the two.
                doomed = None;
                doomed = Some(Doomed::new(path));
                File::create_new(path)
            })?;
        let _doomed = doomed.expect("the file was made");
        Ok(Self { file, _doomed })
    }

    /// Gives the draft the owner, the group and the permissions of `old`. Says whether it could.
    pub(super) fn imitate(&self, old: &Metadata) -> bool {
        #[cfg(unix)]
        let has_owner = {
            use std::os::unix::fs::{MetadataExt, fchown};
            fchown(&self.file, Some(old.uid()), Some(old.gid())).is_ok()
        };
        #[cfg(not(unix))]
        let has_owner = true;
        self.file
            .as_file()
            .set_permissions(old.permissions())
            .is_ok()
            && has_owner
    }

    pub(super) fn replace(
        self,
        target: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        fill(self.file.as_file(), write)?;
        self.file.as_file().sync_all()?;
        match self.file.persist(target) {
            // The target is a mount point, as a single file that is shared with a container is.
            Err(failed) if failed.error.kind() == io::ErrorKind::ResourceBusy => {
                let target = File::options().write(true).open(target)?;
                copy_over(failed.file.as_file(), &target)
            }
            Err(failed) => Err(failed.error),
            Ok(_) => {
                // This makes the rename outlast a power cut, where the file system allows it.
                let _ = File::open(folder_of(target)).and_then(|folder| folder.sync_all());
                Ok(())
            }
        }
    }
}

/// A nameless file in which the content for `target` can be put together.
pub(super) fn staging_file(target: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder_of(target)).or_else(|_| tempfile::tempfile())
}

/// Keeps the file itself, and so its owner and its other names.
pub(super) fn copy_over(mut staged: &File, mut target: &File) -> io::Result<()> {
    let _whole = Interrupt::defer();
    let (new, old) = (staged.metadata()?.len(), target.metadata()?.len());
    // The part that needs more space goes first, so that a full disk leaves the old content.
    if new > old {
        staged.seek(SeekFrom::Start(old))?;
        target.seek(SeekFrom::Start(old))?;
        if let Err(error) = io::copy(&mut staged, &mut target) {
            let _ = target.set_len(old);
            return Err(error);
        }
    }
    staged.rewind()?;
    target.rewind()?;
    io::copy(&mut staged.take(old), &mut target)?;
    target.set_len(new)?;
    target.sync_all()
}

pub(super) fn fill(
    file: &File,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write(&mut out)?;
    out.flush()
}

/// Whether the file has one name only, so that a rename changes it for everybody.
pub(super) fn has_one_name(file: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::nlink(file) <= 1;
    #[cfg(not(unix))]
    return file.is_file();
}

/// Whether only a file's owner may replace it in this folder, as in `/tmp`.
pub(super) fn is_sticky(folder: &Path) -> bool {
    #[cfg(unix)]
    let is_sticky = |it: Metadata| std::os::unix::fs::MetadataExt::mode(&it) & 0o1000 != 0;
    #[cfg(not(unix))]
    let is_sticky = |_| false;
    fs::metadata(folder).is_ok_and(is_sticky)
}
