//! Assertions: conditions on what lies to either side of a place in the text.

use super::unicode;

/// All that an assertion can tell about one side of a place.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Edge,
    Newline,
    Word,
    Other,
}

impl Side {
    pub(super) fn of(symbol: Option<char>) -> Self {
        match symbol {
            None => Self::Edge,
            Some('\n') => Self::Newline,
            Some(symbol) if unicode::is_word(symbol) => Self::Word,
            Some(_) => Self::Other,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Look {
    TextStart,
    TextEnd,
    LineStart,
    LineEnd,
    WordStart,
    WordEnd,
    Boundary,
    NoBoundary,
}

impl Look {
    pub(super) fn holds(self, before: Side, after: Side) -> bool {
        let words = (before == Side::Word, after == Side::Word);
        match self {
            Self::TextStart => before == Side::Edge,
            Self::TextEnd => after == Side::Edge,
            Self::LineStart => matches!(before, Side::Edge | Side::Newline),
            Self::LineEnd => matches!(after, Side::Edge | Side::Newline),
            Self::WordStart => words == (false, true),
            Self::WordEnd => words == (true, false),
            Self::Boundary => words.0 != words.1,
            Self::NoBoundary => words.0 == words.1,
        }
    }

    /// The same assertion for a reader who goes right to left.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::TextStart => Self::TextEnd,
            Self::TextEnd => Self::TextStart,
            Self::LineStart => Self::LineEnd,
            Self::LineEnd => Self::LineStart,
            Self::WordStart => Self::WordEnd,
            Self::WordEnd => Self::WordStart,
            Self::Boundary | Self::NoBoundary => self,
        }
    }

    pub(super) fn is_about_words(self) -> bool {
        use Look::*;
        matches!(self, WordStart | WordEnd | Boundary | NoBoundary)
    }
}
