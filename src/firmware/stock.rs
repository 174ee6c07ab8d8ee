//! The files under `programs/`, built into the binary, and the stock firmware among them.

use std::sync::LazyLock;

use super::compile::{Compiled, compile};
use super::sources::Parsed;
use crate::syntax::{Diagnostics, Source};

/// Each file's path under `programs/` and its text, in the order of the paths.
pub(crate) const PROGRAMS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

pub(crate) static SOURCES: LazyLock<Vec<Source>> = LazyLock::new(|| {
    let firmware = PROGRAMS
        .iter()
        .filter(|(path, _)| path.starts_with("firmware/") && !path.ends_with(".toml"));
    firmware
        .map(|(path, text)| Source::new(path, text))
        .collect()
});

pub(super) static PARSED: LazyLock<(Parsed<'static>, Diagnostics)> = LazyLock::new(|| {
    let mut found = Diagnostics::default();
    (Parsed::firmware(&SOURCES, true, &mut found), found)
});

/// The stock firmware alone, which every plain standard program shares.
pub(super) static COMPILED: LazyLock<(Compiled, Diagnostics)> = LazyLock::new(|| {
    let (parsed, found) = &*PARSED;
    let mut found = found.clone();
    (compile(parsed, &Parsed::default(), &mut found), found)
});
