//! What follows a backslash, in each dialect.

use super::{Dialect, Parser};
use crate::regex::look::Look;
use crate::regex::set::SymbolSet;
use crate::regex::{Error, unicode};

pub(super) enum Escape {
    Symbol(char),
    Set(SymbolSet),
    Look(Look),
}

impl Parser<'_> {
    /// After the backslash at `start`.
    pub(super) fn dialect_escape(&mut self, start: usize, in_class: bool) -> Result<Escape, Error> {
        let Some(letter) = self.next() else {
            return Err(self.error(start, "the pattern ends in a lone backslash"));
        };
        let common = self.dialect == Dialect::Common;
        let (mimic, numeric) = match self.dialect {
            Dialect::Mimic { numeric_escapes } => (true, numeric_escapes),
            _ => (false, true),
        };
        let symbol = match letter {
            'a' => '\x07',
            'b' if in_class || !common => '\x08',
            't' => '\t',
            'n' => '\n',
            'v' => '\x0B',
            'f' => '\x0C',
            'r' => '\r',
            'e' => '\x1B',
            '0' if !numeric => '\0',
            '0'..='7' if numeric && (letter == '0' || in_class || !common) => self.octal(letter),
            'x' if numeric => self.hexadecimal(start, 2)?,
            _ if mimic => letter,
            'u' => self.hexadecimal(start, 4)?,
            'U' => self.hexadecimal(start, 8)?,
            'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'p' | 'P' => {
                return self.class_escape(start, letter);
            }
            '<' | '>' if in_class => letter,
            _ if common => return self.assertion_or_symbol(start, letter),
            _ => letter,
        };
        Ok(Escape::Symbol(symbol))
    }

    fn assertion_or_symbol(&self, start: usize, letter: char) -> Result<Escape, Error> {
        Ok(Escape::Look(match letter {
            'A' => Look::TextStart,
            'z' => Look::TextEnd,
            'b' => Look::Boundary,
            'B' => Look::NoBoundary,
            '<' => Look::WordStart,
            '>' => Look::WordEnd,
            'g' if self.ahead().starts_with(['<', '\'']) => {
                return Err(self.error(start, "recursion is not supported"));
            }
            '1'..='9' | 'g' | 'k' => {
                return Err(self.error(start, "a back-reference is not supported"));
            }
            _ if letter.is_ascii_alphabetic() => {
                return Err(self.error(start, format!("there is no escape `\\{letter}`")));
            }
            _ => return Ok(Escape::Symbol(letter)),
        }))
    }

    fn class_escape(&mut self, start: usize, letter: char) -> Result<Escape, Error> {
        let set = match letter.to_ascii_lowercase() {
            'd' => unicode::DIGIT.clone(),
            's' => unicode::SPACE.clone(),
            'w' => unicode::WORD.clone(),
            _ => {
                self.spend(start, unicode::LOOKUP_BYTES)?;
                let cause = "expected a general category, as in \\pL or \\p{Lu}";
                let set = self.argument(1).and_then(unicode::category);
                set.ok_or_else(|| self.error(start, cause))?
            }
        };
        (self.named_class(start, set, letter.is_ascii_uppercase())).map(Escape::Set)
    }

    fn octal(&mut self, first: char) -> char {
        let mut code = first.to_digit(8).unwrap_or_default();
        for _ in 0..2 {
            if let Some(digit) = self.peek().and_then(|symbol| symbol.to_digit(8)) {
                code = code * 8 + digit;
                self.next();
            }
        }
        char::from_u32(code).expect("three octal digits are far below the surrogates")
    }

    fn hexadecimal(&mut self, start: usize, width: usize) -> Result<char, Error> {
        let digits = self
            .argument(width)
            .filter(|digits| !digits.starts_with('+'));
        let Some(code) = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) else {
            let cause = format!("expected {width} hexadecimal digits, or up to 6 in braces");
            return Err(self.error(start, cause));
        };
        char::from_u32(code).ok_or_else(|| self.error(start, "no symbol has this code"))
    }

    /// What stands in braces, or else exactly `width` symbols.
    fn argument(&mut self, width: usize) -> Option<&str> {
        if self.eat("{") {
            let inside = self.take_while(|symbol| symbol != '}');
            return self.eat("}").then_some(inside);
        }
        let start = self.rest.start;
        for _ in 0..width {
            self.next()?;
        }
        Some(&self.source[start..self.rest.start])
    }
}
