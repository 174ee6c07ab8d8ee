//! From paths to a loaded program.

use std::fs;
use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure};
use super::input::{self, Reader};
use super::{example, output};
use crate::syntax::Language;
use crate::{Diagnostic, LoadError, Loader, Program, Source};

/// The flags that say which firmware runs a program.
#[derive(Debug, Clone, Default, clap::Args)]
pub(super) struct FirmwareArgs {
    /// More handlers and registers, beside the stock ones; repeatable
    #[arg(long, value_name = "FILE")]
    pub(super) smau: Vec<PathBuf>,
    /// The .smau files and the .hsi ROM in DIR, in place of the stock ones
    #[arg(long, value_name = "DIR")]
    pub(super) firmware: Option<PathBuf>,
}

impl FirmwareArgs {
    pub(super) fn load(&self, path: &Path, reader: &Reader) -> Result<Program, Failure> {
        let source = read_source(path, reader)?;
        Ok(self.loader(reader)?.load(&source)?)
    }

    pub(super) fn loader(&self, reader: &Reader) -> Result<Loader, Failure> {
        let mut loader = Loader::new();
        if let Some(folder) = &self.firmware {
            loader = loader.firmware(read_firmware(folder, reader)?);
        }
        for path in &self.smau {
            loader = loader.smau(read_source(path, reader)?);
        }
        Ok(loader)
    }
}

pub(super) fn read_source(path: &Path, reader: &Reader) -> Result<Source, Failure> {
    let name = input::name_of(path);
    if !path.exists()
        && let Ok((found, _)) = example::find(&name)
    {
        let file = found.rsplit('/').next().unwrap_or(found);
        return Err(Failure::usage(format!(
            "there is no file {name}; `mka example {name} > {file}` writes the built-in program of that name"
        )));
    }
    Ok(Source::new(name, reader.source(path)?))
}

pub(super) fn show_warnings(warnings: &[Diagnostic]) {
    for warning in warnings {
        output::styled(format_args!("{}\n", warning.render(true)));
    }
}

/// Shows every error, so that nothing is left to say.
impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        output::styled(error.render(true));
        Self::silent(match error.is_limit() {
            true => Exit::Limit,
            false => Exit::Usage,
        })
    }
}

/// The folder's `.smau` and `.hsi` files in the order of their names, hidden ones aside.
fn read_firmware(folder: &Path, reader: &Reader) -> Result<Vec<Source>, Failure> {
    let shown = folder.display();
    let mut paths: Vec<_> = fs::read_dir(folder)
        .and_then(|entries| {
            entries
                .map(|entry| entry.map(|entry| entry.path()))
                .collect::<Result<_, _>>()
        })
        .map_err(|error| Failure::usage(format!("cannot read the folder {shown}: {error}")))?;
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && Language::of_file(&name) != Language::Standard
    });
    if paths.is_empty() {
        let message = format!("the folder {shown} has no .smau or .hsi file");
        return Err(Failure::usage(message));
    }
    paths.sort();
    paths.iter().map(|path| read_source(path, reader)).collect()
}
