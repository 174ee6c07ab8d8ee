//! From sources to a [`Program`].

use std::fmt;
use std::sync::Arc;

use super::compile::{Compiled, compile};
use super::lay_out::lay_out;
use super::program::{Loaded, Program};
use super::sources::Parsed;
use super::stock;
use crate::syntax::{
    Diagnostic, Diagnostics, Language, MAX_DIAGNOSTICS, Problem, Severity, Source, Span, parse,
};

/// Loads programs with more handlers than the stock ones, or with other firmware.
///
/// ```
/// use mka::{Loader, Source};
///
/// let handlers = Source::new("touch.smau", "cell:\n(/# touch #/, symbol)\n    rv = symbol\n");
/// let driver = Source::new("touch.hsi", "SendTo_0 x (/# touch #/, Const(a)); .;");
/// let program = Loader::new().smau(handlers).load(&driver)?;
/// assert_eq!(program.rays(), ["x"]);
/// # Ok::<(), mka::LoadError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Loader {
    smau: Vec<Source>,
    firmware: Option<Vec<Source>>,
    /// Whether `firmware` is the stock one of another release.
    was_stock: bool,
}

impl Loader {
    /// A loader with the stock firmware alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a SMAU file. The types that it handles and the registers that it declares are its own.
    #[must_use]
    pub fn smau(mut self, source: Source) -> Self {
        self.smau.push(source);
        self
    }

    /// Puts these in the stock firmware's place: SMAU files, and a ROM whose name ends in `.hsi`.
    #[must_use]
    pub fn firmware(mut self, sources: impl IntoIterator<Item = Source>) -> Self {
        self.firmware = Some(sources.into_iter().collect());
        self
    }

    /// With the stock firmware that a checkpoint holds, which may not be this release's.
    pub(crate) fn stock_of_any_release(mut self, sources: Vec<Source>) -> Self {
        let own = stock::SOURCES.iter().map(|it| (it.name(), it.text()));
        if !own.eq(sources.iter().map(|it| (it.name(), it.text()))) {
            (self.firmware, self.was_stock) = (Some(sources), true);
        }
        self
    }

    /// Loads standard SI, or hardware SI where the source's name ends in `.hsi`.
    pub fn load(&self, source: &Source) -> Result<Program, LoadError> {
        let mut found = Diagnostics::default();
        let loaded = self.build(source, &mut found);
        found.sort();
        match loaded {
            Some(loaded) if found.errors.is_empty() => {
                let warnings = found.warnings;
                Ok(Program(Arc::new(Loaded { warnings, ..loaded })))
            }
            _ => Err(LoadError {
                errors: found.errors,
            }),
        }
    }

    fn build(&self, source: &Source, found: &mut Diagnostics) -> Option<Loaded> {
        let whole_file = |message| Problem::error(Span::default(), message);
        let language = source.language();
        if language == Language::Smau {
            let help = "give a `.hsi` driver as the program, and this file with `--smau`";
            found.add(
                source,
                whole_file("handlers alone are no program").help(help),
            );
            return None;
        }
        let is_driver = language == Language::Hardware;
        let is_stock = self.firmware.is_none() && self.smau.is_empty() && !is_driver;
        let replaced;
        let base = match &self.firmware {
            Some(sources) => {
                replaced = Parsed::firmware(sources, self.was_stock, found);
                &replaced
            }
            None => {
                found.clone_from(if is_stock {
                    &stock::COMPILED.1
                } else {
                    &stock::PARSED.1
                });
                &stock::PARSED.0
            }
        };
        if base.rom.is_none() && !is_driver {
            let problem = whole_file("the firmware has no ROM to interpret standard SI");
            found.add(
                source,
                problem.help("its ROM is the one file that ends in `.hsi`"),
            );
        }

        let tree = parse(source, language, found);
        let interface = tree.interface.clone();
        let (driver, standard) = if is_driver {
            (Some(tree), None)
        } else {
            (None, Some(tree))
        };
        let smau = self
            .smau
            .iter()
            .map(|source| parse(source, Language::Smau, found));
        let user = Parsed {
            rom: driver,
            smau: smau.collect(),
            is_stock: false,
        };
        let own;
        let compiled: &Compiled = if is_stock {
            &stock::COMPILED.0
        } else {
            own = compile(base, &user, found);
            &own
        };
        let (layout, usage) = match standard.map(|tree| lay_out(&tree, &compiled.reserved, found)) {
            Some((layout, usage)) => (Some(Arc::new(layout)), usage),
            None => (None, compiled.usage.clone()),
        };
        let base_sources = self.firmware.as_ref().unwrap_or(&stock::SOURCES);
        let sources = [source].into_iter().chain(&self.smau).chain(base_sources);
        Some(Loaded {
            firmware: Arc::clone(&compiled.firmware),
            reserved: Arc::clone(&compiled.reserved),
            layout,
            usage,
            interface,
            sources: sources.cloned().collect(),
            added: self.smau.len(),
            has_stock_firmware: base.is_stock,
            is_stock,
            warnings: Vec::new(),
        })
    }
}

impl Program {
    /// Another standard program on the firmware of this one, which is not compiled again.
    /// `None` if it has an error.
    pub(crate) fn with_source(&self, source: &Source) -> Option<Self> {
        let mut found = Diagnostics::default();
        let tree = parse(source, Language::Standard, &mut found);
        let (layout, usage) = lay_out(&tree, &self.0.reserved, &mut found);
        let sources = [source].into_iter().chain(&self.0.sources[1..]);
        let loaded = Loaded {
            firmware: Arc::clone(&self.0.firmware),
            reserved: Arc::clone(&self.0.reserved),
            layout: Some(Arc::new(layout)),
            usage,
            interface: tree.interface.clone(),
            sources: sources.cloned().collect(),
            added: self.0.added,
            has_stock_firmware: self.0.has_stock_firmware,
            is_stock: self.0.is_stock,
            warnings: found.warnings,
        };
        found.errors.is_empty().then(|| Self(Arc::new(loaded)))
    }
}

/// Why a program did not load. It displays every error with its source line.
#[derive(Debug, Clone)]
pub struct LoadError {
    errors: Vec<Diagnostic>,
}

impl LoadError {
    /// The errors, at least one and at most 50, in the order of files and lines.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// Whether a source is past one of the loader's limits.
    pub fn is_limit(&self) -> bool {
        self.errors
            .iter()
            .any(|error| error.severity() == Severity::Limit)
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let mut parts: Vec<_> = self
            .errors
            .iter()
            .map(|error| error.render(colour))
            .collect();
        if parts.len() == MAX_DIAGNOSTICS {
            parts.push(format!("stopped after {MAX_DIAGNOSTICS} errors"));
        }
        parts.join("\n\n")
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl std::error::Error for LoadError {}
