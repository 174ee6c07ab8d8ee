//! What follows a rule's pattern: a token's name, or as much C as it takes to find one.

use crate::regex::Error;

const EXPECTED: &str =
    "expected TOKEN, `{ return TOKEN; }` or `;` (a space in a pattern needs quotes)";

pub(super) enum Action<'a> {
    Token(&'a str),
    Skip,
    /// `|`: the same as the next rule's.
    AsNext,
}

/// The action from `start` on, a warning, and its end: that of the line where its braces close.
pub(super) fn read(
    source: &str,
    start: usize,
) -> Result<(Action<'_>, Option<&'static str>, usize), Error> {
    let (words, end) = words(source, start)?;
    let fail = |cause| {
        let text = source[start..end].trim_start();
        let first_line = text.lines().next().unwrap_or_default().trim_end();
        let start = end - text.len();
        Err(Error::new(cause).at(source, start..start + first_line.len()))
    };
    let code = match &words[..] {
        [] => {
            let warning = "this rule has no action, so its text is skipped; `;` says so";
            return Ok((Action::Skip, Some(warning), end));
        }
        ["|"] => return Ok((Action::AsNext, None, end)),
        [token] | [token, ";"] if is_token(token) => return Ok((Action::Token(token), None, end)),
        ["{", code @ .., "}"] | ["{", code @ .., "}", ";"] => code,
        code @ ([.., ";"] | ["return", ..]) => code,
        _ => return fail(EXPECTED),
    };
    let statements = code.split(|&word| word == ";");
    let mut statements: Vec<_> = statements.filter(|words| !words.is_empty()).collect();
    let action = match statements.last() {
        Some(["return", token] | ["return", "(", token, ")"]) if is_token(token) => {
            let token = *token;
            statements.pop();
            Action::Token(token)
        }
        _ => Action::Skip,
    };
    let has = |word| statements.iter().any(|words| words.contains(&word));
    let looks_like_c = |words: &&[&str]| words.iter().any(|w| matches!(*w, "(" | "=" | "+" | "-"));
    if has("return") {
        fail("an action can only return one named token, as its last statement")
    } else if has("BEGIN") || has("REJECT") || has("yymore") || has("yyless") {
        fail("BEGIN, REJECT, yymore and yyless are not supported")
    } else if !statements.iter().all(looks_like_c) {
        fail(EXPECTED)
    } else {
        let warning = "C code other than `return TOKEN;` is not run";
        Ok((action, (!statements.is_empty()).then_some(warning), end))
    }
}

/// A name, a number, or a character in single quotes.
fn is_token(word: &str) -> bool {
    word != "return" && word.starts_with(|c| is_word_symbol(c) || c == '\'' && word.len() > 2)
}

fn is_word_symbol(symbol: char) -> bool {
    symbol.is_alphanumeric() || symbol == '_'
}

/// C's words, less comments, up to the first line end outside braces.
fn words(source: &str, mut at: usize) -> Result<(Vec<&str>, usize), Error> {
    let (mut words, mut open_braces) = (Vec::new(), Vec::new());
    let unclosed = |at: usize| Error::new("this is never closed").at(source, at..at + 1);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let is_comment = rest.starts_with("/*") || rest.starts_with("//");
        let length = match first {
            '\n' if open_braces.is_empty() => break,
            _ if rest.starts_with("/*") => rest[2..].find("*/").ok_or_else(|| unclosed(at))? + 4,
            _ if is_comment => rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => quoted_length(rest, first).ok_or_else(|| unclosed(at))?,
            _ if is_word_symbol(first) => rest.find(|c| !is_word_symbol(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        match first {
            '{' => open_braces.push(at),
            '}' => drop(open_braces.pop()),
            _ => {}
        }
        words.extend((!is_comment && !first.is_whitespace()).then(|| &rest[..length]));
        at += length;
    }
    match open_braces.first() {
        Some(&brace) => Err(unclosed(brace)),
        None => Ok((words, at)),
    }
}

fn quoted_length(rest: &str, quote: char) -> Option<usize> {
    let mut symbols = rest.char_indices().skip(1);
    loop {
        match symbols.next()? {
            (_, '\n') => return None,
            (_, '\\') => drop(symbols.next()),
            (at, symbol) if symbol == quote => return Some(at + 1),
            _ => {}
        }
    }
}
