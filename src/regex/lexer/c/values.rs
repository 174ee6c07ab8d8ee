//! The few C expressions whose value is known without running them.

use super::words::{bracketed, is_plain, joined, outermost};
use crate::regex::lexer::action::{Keep, Name};

/// Brackets, casts and the like that are peeled off one expression, at most.
const MOST_LAYERS: usize = 16;
/// How many symbols of an expression serve as a name.
const LONGEST_EXPRESSION: usize = 60;

/// The part of an expression that gives its value, and whether that is sure. Of `c ? a : b`, it is `b`.
pub(super) fn core<'w>(mut words: &'w [&'w str]) -> (&'w [&'w str], bool) {
    let mut is_sure = true;
    for _ in 0..MOST_LAYERS {
        let last = |sign| outermost(words).filter(|&(_, word)| word == sign).last();
        let starts_a_value = |word: &str| is_plain(word) || word.starts_with(['(', '*', '\'']);
        words = if let Some((index, _)) = last(",").or_else(|| last("=")) {
            &words[index + 1..]
        } else if let Some((index, _)) = last("?").and(last(":")) {
            is_sure = false;
            &words[index + 1..]
        } else {
            match (words, bracketed(words)) {
                (_, Some((inside, []))) => inside,
                (_, Some((cast, rest))) if is_type(cast) && starts_a_value(rest[0]) => rest,
                (["int" | "char", rest @ ..] | ["static_cast", "<", _, ">", rest @ ..], _) => rest,
                _ => break,
            }
        };
    }
    (words, is_sure)
}

/// The token that `return` gives with this expression, and whether that is sure.
pub(super) fn token(expression: &[&str]) -> (Option<Name>, bool) {
    let (words, is_sure) = core(expression);
    let name = match words {
        [] => return (None, is_sure),
        _ if is_first_byte(words) => Name::FirstByte,
        [symbol] if symbol.starts_with('\'') => Name::Fixed(joined(words)),
        ["-", number] if is_plain(number) => Name::Fixed(joined(words)),
        _ if is_path(words, &["::"]) => Name::Fixed(joined(words)),
        _ => match made_token(words) {
            Some(name) => Name::Fixed(name.to_owned()),
            None => {
                let text = joined(words).replace(char::is_control, " ");
                let name = text.chars().take(LONGEST_EXPRESSION).collect();
                return (Some(Name::Fixed(name)), false);
            }
        },
    };
    (Some(name), is_sure)
}

/// What `yyless` keeps with this argument.
pub(super) fn kept(argument: &[&str]) -> Option<Keep> {
    match core(argument) {
        ([count], true) => count.parse().ok().map(Keep::First),
        (words, true) => short_of_length(words).map(Keep::AllBut),
        (_, false) => None,
    }
}

/// The n of `yyleng - n`.
fn short_of_length(words: &[&str]) -> Option<usize> {
    match words {
        ["yyleng", "-", count] | ["strlen", "(", "yytext", ")", "-", count] => count.parse().ok(),
        _ => None,
    }
}

/// The last name in a variable such as `caller` or `yyextra->caller`.
pub(super) fn variable<'w>(words: &[&'w str]) -> Option<&'w str> {
    let last = words
        .last()
        .filter(|_| is_path(words, &["->", ".", "::"]))?;
    Some(last)
}

pub(super) fn is_first_byte(words: &[&str]) -> bool {
    matches!(
        words,
        ["yytext", "[", "0", "]"]
            | ["*", "yytext"]
            | ["*", "(", "yytext", ")"]
            | ["YYText", "(", ")", "[", "0", "]"]
            | ["*", "YYText", "(", ")"]
    )
}

pub(super) fn is_last_byte(words: &[&str]) -> bool {
    matches!(words, ["yytext", "[", index @ .., "]"] | ["*", "(", "yytext", "+", index @ .., ")"]
        if short_of_length(index) == Some(1))
}

/// How C writes this byte as a character, such as `'+'` or `'\n'`.
pub(in crate::regex::lexer) fn character(byte: u8) -> String {
    match byte {
        b'"' => "'\"'".to_owned(),
        _ => format!("'{}'", byte.escape_ascii()),
    }
}

/// `ID`, of the `yy::parser::make_ID(…)` that Bison generates for C++.
fn made_token<'w>(words: &[&'w str]) -> Option<&'w str> {
    let open = words.iter().position(|&word| word == "(")?;
    variable(&words[..open])?.strip_prefix("make_")
}

fn is_path(words: &[&str], separators: &[&str]) -> bool {
    let mut parts = words.split(|word| separators.contains(word));
    parts.all(|part| matches!(part, [name] if is_plain(name)))
}

fn is_type(words: &[&str]) -> bool {
    words.iter().all(|&word| is_plain(word) || word == "::")
}
