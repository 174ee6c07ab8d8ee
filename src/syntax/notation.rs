//! The paper's subscripts: the grid of `SendTo` and `wait`, and advice on other ways to write one.

use super::cursor::Parsed;
use super::diagnostic::Problem;
use super::tree::Term;

/// The keywords that take a grid's index.
pub(super) const INDEXED: [&str; 3] = ["SendTo", "SendToS", "wait"];

/// `word` with its subscript digits and minus signs on the line.
pub(super) fn on_the_line(word: &str) -> String {
    let lift = |symbol| match symbol {
        '₋' => '-',
        '₀'..='₉' => char::from(b'0' + (symbol as u32 - '₀' as u32) as u8),
        _ => symbol,
    };
    word.chars().map(lift).collect()
}

/// What stands before the underscore or the first subscript, and the index after it.
pub(super) fn split_index(word: &str) -> (&str, &str) {
    let start = word.find(|symbol| matches!(symbol, '_' | '₋' | '₀'..='₉'));
    let (stem, index) = word.split_at(start.unwrap_or(word.len()));
    (stem, index.strip_prefix('_').unwrap_or(index))
}

/// The index of `SendTo_i` or `wait_i`.
pub(super) fn grid(keyword: Term<'_>) -> Parsed<i8> {
    let (stem, index) = split_index(keyword.text);
    let index = on_the_line(index).parse().ok();
    let index = index.filter(|index| (-4..=3).contains(index));
    index.ok_or_else(|| {
        let message = format!("`{stem}` needs a grid's index from -4 to 3");
        Problem::error(keyword.span, message).help(format!(
            "`{stem}_0` has a point every moment, and `{stem}_-1` two"
        ))
    })
}

/// Advice where `line` starts with an index that has lost its subscript, as in `SendTo0`, `wait-2`
/// or `SendTo_{-2}`.
pub(super) fn misplaced_index(line: &str) -> Option<String> {
    let (stem, rest) = line.split_at(line.find(|it: char| !it.is_ascii_alphabetic())?);
    let stem = INDEXED.iter().find(|it| it.eq_ignore_ascii_case(stem))?;
    let index = rest.strip_prefix("_{").unwrap_or(rest);
    let (sign, digits) = index
        .strip_prefix(['-', '−'])
        .map_or(("", index), |it| ("-", it));
    let digit = digits.chars().next().filter(char::is_ascii_digit)?;
    Some(format!("write `{stem}_{sign}{digit}`"))
}
