//! The files beside an interpreter's firmware: its hints and its assumptions.

use std::path::PathBuf;

use serde::de::DeserializeOwned;

use super::Args;
use crate::cli::failure::Failure;
use crate::cli::output;
use crate::prove::{Assumptions, Hints, Scope};

const MOST_WARNINGS: usize = 50;

pub(super) fn hints(args: &Args, scope: &Scope) -> Result<Hints, Failure> {
    let (hints, own) = read::<Hints>(args, Hints::FILE, Hints::STOCK)?;
    warn(own, hints.warnings(scope));
    Ok(hints)
}

pub(super) fn assume(args: &Args, scope: &mut Scope) -> Result<(), Failure> {
    let (assumptions, own) = read(args, Assumptions::FILE, Assumptions::STOCK)?;
    warn(own, scope.assume(&assumptions));
    Ok(())
}

/// The file of this name in the firmware's folder, with its path, or else the stock one.
fn read<T: DeserializeOwned>(
    args: &Args,
    file: &str,
    stock: &str,
) -> Result<(T, Option<PathBuf>), Failure> {
    let mut paths = args.firmware.firmware.iter().map(|it| it.join(file));
    let Some(path) = paths.find(|it| it.exists()) else {
        return Ok((
            toml::from_str(stock).expect("the stock file is valid"),
            None,
        ));
    };
    match toml::from_str(&args.reader.source(&path)?) {
        Ok(read) => Ok((read, Some(path))),
        Err(why) => Err(Failure::usage(format!(
            "{}: {}",
            path.display(),
            why.to_string().trim_end()
        ))),
    }
}

/// A stock file may well name what other firmware lacks, so it gives no warnings.
fn warn(own: Option<PathBuf>, warnings: Vec<String>) {
    let Some(path) = own else { return };
    for warning in warnings.iter().take(MOST_WARNINGS) {
        output::warn(format_args!("{}: {warning}", path.display()));
    }
}
