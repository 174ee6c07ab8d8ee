//! A loaded program: what the engines run.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use super::layout::Layout;
use super::loader::{LoadError, Loader};
use super::tables::Firmware;
use super::usage::Usage;
use crate::syntax::{Diagnostic, Interface, Source};

/// A checked program and the firmware that runs it. Cheap to clone.
///
/// ```
/// use mka::{Program, Source};
///
/// let program = Program::load(&Source::new("count.si", "Out = len(x); .;"))?;
/// assert_eq!(program.rays(), ["Out", "x"]);
/// assert_eq!(program.text(), Some("Out(0)=len(x);\n.;\n"));
/// # Ok::<(), mka::LoadError>(())
/// ```
#[derive(Clone)]
pub struct Program(pub(super) Arc<Loaded>);

pub(super) struct Loaded {
    pub(super) firmware: Arc<Firmware>,
    /// The firmware's own names.
    pub(super) reserved: Arc<HashSet<String>>,
    pub(super) layout: Option<Arc<Layout>>,
    pub(super) usage: Usage,
    pub(super) interface: Interface,
    pub(super) sources: Vec<Source>,
    /// How many of `sources` are added SMAU files.
    pub(super) added: usize,
    pub(super) has_stock_firmware: bool,
    pub(super) is_stock: bool,
    /// Those that do not depend on the inputs.
    pub(super) warnings: Vec<Diagnostic>,
}

impl Program {
    /// Loads standard SI, or hardware SI where the source's name ends in `.hsi`, with the stock
    /// firmware. A [`Loader`] takes other firmware.
    pub fn load(source: &Source) -> Result<Self, LoadError> {
        Loader::new().load(source)
    }

    /// The rays that the program names, the predefined ones aside, in order of first mention.
    /// For hardware SI, those that the added SMAU files name follow.
    pub fn rays(&self) -> &[String] {
        &self.0.usage.names
    }

    /// What its `//!` lines declare.
    pub fn interface(&self) -> &Interface {
        &self.0.interface
    }

    /// The program's own source.
    pub fn source(&self) -> &Source {
        &self.0.sources[0]
    }

    /// The program's source, then the added SMAU files, then the firmware's.
    pub fn sources(&self) -> &[Source] {
        &self.0.sources
    }

    /// The text as it lies on the `Program` ray; `None` for hardware SI.
    pub fn text(&self) -> Option<&str> {
        self.layout().map(|layout| layout.text.as_str())
    }

    /// Whether it is standard SI on the stock firmware, with nothing added.
    pub fn is_stock(&self) -> bool {
        self.0.is_stock
    }

    /// What looks like a mistake, if the rays that get an input are those in `given`.
    pub fn warnings(&self, given: &[&str]) -> Vec<Diagnostic> {
        let mut warnings = self.0.usage.warnings(given);
        warnings.extend_from_slice(&self.0.warnings);
        warnings.sort_by_key(|warning| (warning.source().shared_name(), warning.line()));
        warnings
    }

    pub(crate) fn added_sources(&self) -> &[Source] {
        &self.0.sources[1..=self.0.added]
    }

    pub(crate) fn firmware_sources(&self) -> &[Source] {
        &self.0.sources[1 + self.0.added..]
    }

    /// Whether its firmware is the built-in one, of this release or of the one that saved it.
    pub(crate) fn has_stock_firmware(&self) -> bool {
        self.0.has_stock_firmware
    }

    pub(crate) fn firmware(&self) -> &Arc<Firmware> {
        &self.0.firmware
    }

    /// `None` for hardware SI.
    pub(crate) fn layout(&self) -> Option<&Arc<Layout>> {
        self.0.layout.as_ref()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Program").field(self.source()).finish()
    }
}
