//! The two sets of files that make a firmware: the base, and the user's additions.

use crate::syntax::tree::Tree;
use crate::syntax::{Diagnostics, Language, Problem, Source, Span, parse};

/// Whose a message type or a register is. The user's files see the base's too, behind their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    /// The stock firmware, or what takes its place.
    Base,
    User,
}

/// One owner's files.
#[derive(Debug, Default)]
pub(super) struct Parsed<'a> {
    /// The ROM, or the user's driver.
    pub(super) rom: Option<Tree<'a>>,
    pub(super) smau: Vec<Tree<'a>>,
    pub(super) is_stock: bool,
}

impl<'a> Parsed<'a> {
    /// Reads the one `.hsi` among `sources` as the ROM, and the rest as SMAU.
    pub(super) fn firmware(sources: &'a [Source], is_stock: bool, found: &mut Diagnostics) -> Self {
        let mut parsed = Self {
            is_stock,
            ..Self::default()
        };
        for source in sources {
            if source.language() != Language::Hardware {
                parsed.smau.push(parse(source, Language::Smau, found));
            } else if let Some(rom) = &parsed.rom {
                let message = format!("the firmware already has a ROM, {}", rom.source.name());
                found.add(source, Problem::error(Span::default(), message));
            } else {
                parsed.rom = Some(parse(source, Language::Hardware, found));
            }
        }
        parsed
    }

    pub(super) fn trees(&self) -> impl Iterator<Item = &Tree<'a>> {
        self.rom.iter().chain(&self.smau)
    }
}
