//! Flex reads bytes, so rules written for it may spell UTF-8 as `[\xC2-\xDF][\x80-\xBF]`.
//!
//! Such a file is read a second time, with each symbol up to U+00FF standing for a byte.

use super::escape::Escape;
use super::{Dialect, Parser};
use crate::regex::Error;
use crate::regex::ast::Ast;

/// What the patterns of a rules file have used so far, of the things that flex reads differently.
#[derive(Debug, Default, Clone, Copy)]
pub(in crate::regex) struct Spelling {
    /// Where the first escape from `\x80` to `\xFF` stands.
    pub(in crate::regex) first_high_byte: Option<usize>,
    /// Where the first escape such as `\d` stands, which to flex is a letter.
    pub(in crate::regex) first_perl_escape: Option<usize>,
    has_leading_byte: bool,
    has_continuation_byte: bool,
    /// Whether some pattern makes sense only on whole symbols, as `[а-я]` and `\w` do.
    pub(super) needs_symbols: bool,
}

impl Spelling {
    pub(in crate::regex) fn is_utf_8(&self) -> bool {
        self.has_leading_byte && self.has_continuation_byte && !self.needs_symbols
    }
}

impl Parser<'_> {
    pub(in crate::regex) fn read_bytes(&mut self, on: bool) {
        self.reads_bytes = on;
    }

    pub(in crate::regex) fn spelling(&self) -> Spelling {
        self.spelling
    }

    /// A symbol that stands in the pattern as itself.
    pub(super) fn written(&self, symbol: char) -> Ast {
        if !self.reads_bytes {
            return self.literal(symbol);
        }
        let bytes = symbol.to_string().into_bytes().into_iter();
        Ast::concat(bytes.map(|byte| self.literal(byte.into())).collect())
    }

    /// After the backslash at `start`. Reads the escape, and notes its spelling.
    pub(super) fn escape(&mut self, start: usize, in_class: bool) -> Result<Escape, Error> {
        if self.dialect != Dialect::Rules {
            return self.dialect_escape(start, in_class);
        }
        let escape = match self.flex_escape() {
            Some(symbol) => return Ok(Escape::Symbol(symbol)),
            None => self.dialect_escape(start, in_class)?,
        };
        let (text, spelling) = (&self.source[start + 1..self.rest.start], &mut self.spelling);
        let is_byte = text.starts_with(|c: char| c == 'x' || c.is_ascii_digit()) && text.len() == 3;
        match escape {
            Escape::Symbol(symbol @ '\u{80}'..='\u{FF}') if is_byte => {
                spelling.first_high_byte.get_or_insert(start);
                spelling.has_leading_byte |= symbol >= '\u{C2}';
                spelling.has_continuation_byte |= symbol <= '\u{BF}';
            }
            Escape::Symbol(symbol) => spelling.needs_symbols |= !symbol.is_ascii(),
            Escape::Set(_) | Escape::Look(_) => spelling.needs_symbols = true,
        }
        if matches!(escape, Escape::Set(_)) || text.starts_with(['e', 'u', 'U']) {
            spelling.first_perl_escape.get_or_insert(start);
        }
        Ok(escape)
    }

    /// Reads what would be an error in Perl's syntax but is none in flex's, such as `\x9` or a bare `\u`.
    fn flex_escape(&mut self) -> Option<char> {
        let letter = self.peek().filter(|letter| "xuUpP".contains(*letter))?;
        let after = &self.ahead()[1..];
        let digits = after
            .bytes()
            .take(8)
            .take_while(u8::is_ascii_hexdigit)
            .count();
        let is_whole = match letter {
            _ if after.starts_with('{') => true,
            'x' => digits >= 2,
            'u' => digits >= 4,
            'U' => digits == 8,
            _ => after.starts_with(|c| "LMNPSZC".contains(c)),
        };
        if is_whole {
            return None;
        }
        self.next();
        match (letter, digits) {
            ('x', 1) => char::from_u32(self.next()?.to_digit(16)?),
            _ => Some(letter),
        }
    }
}
