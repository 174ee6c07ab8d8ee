//! From text to tokens.

use super::source::{Language, Span};
use super::tree::{Relation, Sign, Word};

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// For a constant or a phrase, what stands between its marks.
    pub(super) text: &'a str,
    pub(super) span: Span,
    pub(super) starts_line: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    Text,
    Phrase,
    Relation(Relation),
    /// `<<` or `>>`.
    Shift(Sign),
    /// The `..` of a range.
    Dots,
    /// Any other symbol.
    Mark(char),
    /// Something that is no token, and why not.
    Bad(&'static str),
    End,
}

pub(super) const EQUALS: Kind = Kind::Relation(Relation::Equal);

const RELATIONS: [(&str, Relation); 9] = [
    ("=", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("≠", Relation::NotEqual),
    ("<=", Relation::LessOrEqual),
    ("≤", Relation::LessOrEqual),
    (">=", Relation::GreaterOrEqual),
    ("≥", Relation::GreaterOrEqual),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

#[derive(Debug)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    language: Language,
    previous: Kind,
    /// How many brackets are open in this command.
    depth: usize,
    /// No `);` stands between here and this offset. It keeps a long line from taking square time.
    no_closer_before: usize,
    /// The `//!` lines, less that mark.
    pub(super) interface_lines: Vec<Word<'a>>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, language: Language) -> Self {
        Self {
            text,
            at: 0,
            language,
            previous: Kind::End,
            depth: 0,
            no_closer_before: 0,
            interface_lines: Vec::new(),
        }
    }

    pub(super) fn token(&mut self) -> Token<'a> {
        let starts_line = self.skip_blanks() || self.previous == Kind::End;
        let start = self.at;
        let (kind, text, length) = self.scan(&self.text[start..]);
        self.at += length;
        self.previous = kind;
        self.depth = match kind {
            Kind::Mark('(') => self.depth + 1,
            Kind::Mark(')') => self.depth.saturating_sub(1),
            Kind::Mark(';') => 0,
            _ => self.depth,
        };
        Token {
            kind,
            text,
            span: Span::new(start, self.at),
            starts_line,
        }
    }

    /// Passes white space and comments, and says whether a line ended among them.
    fn skip_blanks(&mut self) -> bool {
        let start = self.at;
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_blank);
            self.at = self.text.len() - rest.len();
            if rest.starts_with("//") {
                let comment = first_line(rest);
                if let Some(text) = comment.strip_prefix("//!") {
                    let span = Span::new(self.at + 3, self.at + comment.len());
                    self.interface_lines.push(Word { text, span });
                }
                self.at += comment.len();
            } else if let Some(length) = rest.strip_prefix("/*").and_then(|rest| rest.find("*/")) {
                self.at += length + 4;
            } else {
                return self.text[start..self.at].contains('\n');
            }
        }
    }

    /// The kind, text and length of the token that `rest` starts with.
    fn scan(&mut self, rest: &'a str) -> (Kind, &'a str, usize) {
        let Some(first) = rest.chars().next() else {
            return (Kind::End, "", 0);
        };
        if first.is_alphanumeric() || first == '_' {
            let word = leading_word(rest);
            let after = rest[word.len()..].trim_start_matches(|c| c != '\n' && is_blank(c));
            return match after.strip_prefix('(') {
                Some(inside) if word.eq_ignore_ascii_case("Const") => self.constant(rest, inside),
                _ => (kind_of_word(word), word, word.len()),
            };
        }
        if let Some(inside) = rest.strip_prefix("/#") {
            // Stopping at the next opening keeps many unclosed phrases from taking square time.
            let mark = (inside.match_indices('#').map(|(at, _)| at))
                .find(|&at| inside[at..].starts_with("#/") || inside[..at].ends_with('/'));
            let end = mark.filter(|&at| inside[at..].starts_with("#/"));
            return match end.map(|end| &inside[..end]) {
                Some(words) if words.trim().is_empty() => {
                    (Kind::Bad("a phrase needs words"), "", words.len() + 4)
                }
                Some(words) => (Kind::Phrase, words, words.len() + 4),
                None => unclosed(rest, "this phrase has no `#/`"),
            };
        }
        if rest.starts_with("/*") {
            return (Kind::Bad("this comment has no `*/`"), "", rest.len());
        }
        match rest.as_bytes() {
            [b'<', b'<', ..] => return (Kind::Shift(Sign::ShiftLeft), "<<", 2),
            [b'>', b'>', ..] => return (Kind::Shift(Sign::ShiftRight), ">>", 2),
            [b'.', b'.', ..] if self.language == Language::Smau => return (Kind::Dots, "..", 2),
            _ => {}
        }
        if let Some(&(mark, relation)) = RELATIONS.iter().find(|(mark, _)| rest.starts_with(mark)) {
            return (Kind::Relation(relation), mark, mark.len());
        }
        let length = first.len_utf8();
        match first {
            '⊖' | '∅' => (Kind::Name, "ChrEmpty", length),
            _ => (Kind::Mark(first), &rest[..length], length),
        }
    }

    /// `inside` is what follows the `Const(` with which `rest` starts.
    fn constant(&mut self, rest: &'a str, inside: &'a str) -> (Kind, &'a str, usize) {
        let is_right_side =
            self.previous == EQUALS && self.depth == 0 && self.language != Language::Smau;
        let mut ends = inside.match_indices([')', '\n']).map(|(end, _)| end);
        let mut end = ends
            .clone()
            .next()
            .filter(|&end| inside[end..].starts_with(')'));
        if is_right_side && self.at >= self.no_closer_before {
            let stop = ends
                .find(|&end| inside[end..].starts_with('\n') || inside[end..].starts_with(");"));
            match stop.unwrap_or(inside.len()) {
                stop if inside[stop..].starts_with(')') => end = Some(stop),
                stop => self.no_closer_before = self.at + stop,
            }
        }
        match end {
            Some(end) => (
                Kind::Text,
                &inside[..end],
                rest.len() - inside.len() + end + 1,
            ),
            None => unclosed(rest, "this constant has no `)` on its line"),
        }
    }
}

/// Whether all of `text` is one name.
pub(super) fn is_name(text: &str) -> bool {
    !text.is_empty() && leading_word(text) == text && kind_of_word(text) == Kind::Name
}

fn leading_word(text: &str) -> &str {
    let mut previous = ' ';
    let end = text.find(|symbol: char| {
        let belongs = symbol.is_alphanumeric()
            || unicode_ident::is_xid_continue(symbol)
            || symbol == '₋'
            || (symbol == '-' && previous == '_');
        previous = symbol;
        !belongs
    });
    &text[..end.unwrap_or(text.len())]
}

fn kind_of_word(word: &str) -> Kind {
    if word.bytes().all(|byte| byte.is_ascii_digit()) {
        Kind::Number
    } else if word == "_" {
        Kind::Mark('_')
    } else if word.starts_with('_') || word.ends_with('_') || word.contains("__") {
        Kind::Bad("a name may have underscores only inside it, and one at a time")
    } else if !word.starts_with(char::is_alphabetic) {
        Kind::Bad("a name starts with a letter, and a number has only the digits 0 to 9")
    } else {
        Kind::Name
    }
}

/// White space, and the byte-order marks that joining files leaves inside a text.
fn is_blank(symbol: char) -> bool {
    symbol.is_whitespace() || symbol == '\u{FEFF}'
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}

fn unclosed<'a>(rest: &str, why: &'static str) -> (Kind, &'a str, usize) {
    (Kind::Bad(why), "", first_line(rest).len())
}
