//! C as a list of words: names, numbers, literals and operators, without comments.

use std::ops::Range;

use crate::regex::Error;

const PAIRS: [&str; 17] = [
    "::", "->", "##", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "|=",
    "&=",
];

/// The words of these bytes of the source, less the preprocessor's lines.
pub(in crate::regex::lexer) fn all(source: &str, bytes: Range<usize>) -> Vec<&str> {
    let mut words = Words::new(&source[bytes]);
    words.is_line_fresh = true;
    words.filter(|&word| word != "\n").collect()
}

/// The words of the action at `start`, and its end: that of the line where its braces close.
pub(in crate::regex::lexer) fn of_action(
    source: &str,
    start: usize,
) -> Result<(Vec<&str>, usize), Error> {
    let (mut words, mut outermost, mut depth) = (Vec::new(), start, 0usize);
    let unclosed = |at: usize| Error::new("this is never closed").at(source, at..at + 1);
    for word in Words::new(&source[start..]) {
        let at = offset(source, word);
        match word {
            "\n" if depth == 0 => return Ok((words, at)),
            "\n" => continue,
            "/*" => return Err(unclosed(at)),
            "{" if depth == 0 => (outermost, depth) = (at, 1),
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        words.push(word);
    }
    match depth {
        0 => Ok((words, source.len())),
        _ => Err(unclosed(outermost)),
    }
}

/// Where `part`, which is a slice of `source`, starts.
pub(in crate::regex::lexer) fn offset(source: &str, part: &str) -> usize {
    part.as_ptr().addr() - source.as_ptr().addr()
}

/// Whether this is a name or a number.
pub(super) fn is_plain(word: &str) -> bool {
    word.starts_with(is_word_symbol)
}

/// Each word outside all brackets, with its index. Opening brackets count, and closing ones that
/// close nothing.
pub(super) fn outermost<'w>(words: &'w [&'w str]) -> impl Iterator<Item = (usize, &'w str)> {
    let mut depth = 0usize;
    words.iter().copied().enumerate().filter(move |&(_, word)| {
        let is_outermost = depth == 0;
        match word {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_outermost
    })
}

/// For words that start with an opening bracket: what the brackets hold, and what follows them.
pub(super) fn bracketed<'w>(words: &'w [&'w str]) -> Option<(&'w [&'w str], &'w [&'w str])> {
    let ["(" | "{", rest @ ..] = words else {
        return None;
    };
    let (close, _) = outermost(rest).find(|(_, word)| matches!(*word, ")" | "]" | "}"))?;
    Some((&rest[..close], &rest[close + 1..]))
}

/// The words as C would be written, with a space only where one is needed or usual.
pub(super) fn joined(words: &[&str]) -> String {
    let mut text = String::new();
    for word in words {
        if text.ends_with(',') || text.ends_with(is_word_symbol) && is_plain(word) {
            text.push(' ');
        }
        text += word;
    }
    text
}

/// Yields line ends too. A comment that is never closed comes as the word `/*`, and is the last.
pub(super) struct Words<'a> {
    rest: &'a str,
    /// Only blanks stand before `rest` on its line, so a `#` there is the preprocessor's.
    is_line_fresh: bool,
}

impl<'a> Words<'a> {
    pub(super) fn new(rest: &'a str) -> Self {
        let is_line_fresh = false;
        Self {
            rest,
            is_line_fresh,
        }
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            let (rest, first) = (self.rest, self.rest.chars().next()?);
            let (length, is_word) = match first {
                '/' if rest.starts_with("/*") => match rest[2..].find("*/") {
                    Some(inside) => (inside + 4, false),
                    None => return Some(&std::mem::take(&mut self.rest)[..2]),
                },
                '/' if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), false),
                '#' if self.is_line_fresh => (length_up_to(rest, '\n'), false),
                '\\' if rest.starts_with("\\\n") => (2, false),
                '\\' if rest.starts_with("\\\r\n") => (3, false),
                '"' | '\'' => (length_up_to(rest, first), true),
                _ if is_plain(rest) => {
                    let end = rest.find(|symbol| !is_word_symbol(symbol));
                    (end.unwrap_or(rest.len()), true)
                }
                _ if PAIRS.iter().any(|pair| rest.starts_with(pair)) => (2, true),
                _ => (first.len_utf8(), first == '\n' || !first.is_whitespace()),
            };
            self.rest = &rest[length..];
            if is_word {
                self.is_line_fresh = first == '\n';
                return Some(&rest[..length]);
            }
        }
    }
}

fn is_word_symbol(symbol: char) -> bool {
    symbol.is_alphanumeric() || symbol == '_'
}

/// From the second symbol through an unescaped `close`. As in flex, it stops short of a line end.
fn length_up_to(rest: &str, close: char) -> usize {
    let mut symbols = rest.char_indices().skip(1);
    while let Some((at, symbol)) = symbols.next() {
        match symbol {
            '\n' => return at,
            '\\' => drop(symbols.next()),
            _ if symbol == close => return at + 1,
            _ => {}
        }
    }
    rest.len()
}
