//! The one reader of a number as people type it.

use super::Error;
use super::radix::Radix;

/// The digits of `text` in ordinary order and upper case, with no leading zero.
///
/// White space round the number, a `+`, and `_` or spaces between digits are dropped. Tabs and line
/// ends between digits are not: they part two numbers more often than two groups of one. A line end after a
/// backslash is dropped too, since that is how `bc` and `dc` break a long number.
pub(crate) fn clean_digits(text: &str, base: u32) -> Result<String, Error> {
    Radix::of(base)?;
    let signed = text.trim_start();
    let unsigned = signed.strip_prefix('+').unwrap_or(signed);
    let start = text.len() - unsigned.len();
    let number = unsigned.trim_end();
    if number.is_empty() {
        return Err(Error::Empty);
    }
    let mut digits = String::with_capacity(number.len());
    let mut symbols = number.char_indices();
    while let Some((offset, symbol)) = symbols.next() {
        let after = &number[offset + symbol.len_utf8()..];
        let is_inside = offset > 0 && !after.is_empty();
        if symbol.is_digit(base) {
            if symbol != '0' || !digits.is_empty() {
                digits.push(symbol.to_ascii_uppercase());
            }
        } else if is_inside
            && symbol == '\\'
            && (after.starts_with('\n') || after.starts_with("\r\n"))
        {
            symbols.find(|&(_, symbol)| symbol == '\n');
        } else if !(is_inside && parts_groups(symbol)) {
            return Err(Error::Digit {
                symbol,
                place: text[..start + offset].chars().count() + 1,
                base,
                hint: hint(&number[..offset], symbol, after, base),
            });
        }
    }
    if digits.is_empty() {
        digits.push('0');
    }
    Ok(digits)
}

/// An underscore, or a plain, non-breaking, figure, thin or narrow non-breaking space.
fn parts_groups(symbol: char) -> bool {
    matches!(
        symbol,
        '_' | ' ' | '\u{A0}' | '\u{2007}' | '\u{2009}' | '\u{202F}'
    )
}

fn hint(before: &str, symbol: char, after: &str, base: u32) -> Option<&'static str> {
    let power = after.strip_prefix(['+', '-']).unwrap_or(after);
    let is_power = !power.is_empty() && power.bytes().all(|byte| byte.is_ascii_digit());
    Some(match symbol {
        '-' | '\u{2212}' if before.is_empty() => "a natural number cannot be negative",
        ',' => "a comma may mark a fraction or thousands; group digits with _ or spaces",
        '.' => "a natural number has no fraction; group digits with _ or spaces",
        '\'' | '\u{2019}' if !before.is_empty() => "group digits with _ or spaces",
        'e' | 'E' if base == 10 && !before.is_empty() && is_power => {
            "an exponent is not read; write out all the digits"
        }
        'x' | 'X' | 'o' | 'O' | 'b' | 'B' if before == "0" => "write the digits without a prefix",
        '\\' if after.is_empty() => "the number is cut short after a line's backslash",
        '\n' | '\r' | '\t' => "give one number, on one line",
        _ if parts_groups(symbol) => "it may stand only between digits",
        _ if symbol.is_numeric() && !symbol.is_ascii() => "only ASCII digits are read",
        _ => return None,
    })
}
