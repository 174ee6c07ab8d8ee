//! Numbers as SI writes them: decimal digits, units first, with no padding zeros.

use std::cmp::Ordering;

use super::wording::quote;

pub(crate) fn is_number(string: &[char]) -> bool {
    !matches!(string, [] | [_, .., '0']) && string.iter().all(char::is_ascii_digit)
}

/// A number as a place or a count. One too large for that is the largest.
pub(crate) fn count(string: &[char]) -> Result<usize, String> {
    let digits = number(string)?.iter().rev();
    Ok(digits.fold(0_usize, |sum, &digit| {
        sum.saturating_mul(10)
            .saturating_add(digit as usize - '0' as usize)
    }))
}

/// `None` for anything but a number below 2^64.
pub(crate) fn small_number(string: &[char]) -> Option<u64> {
    if matches!(string, [] | [_, .., '0']) {
        return None;
    }
    string.iter().try_rfold(0_u64, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
    })
}

pub(crate) fn push_number(out: &mut Vec<char>, mut number: u64) {
    loop {
        out.push(char::from(b'0' + (number % 10) as u8));
        number /= 10;
        if number == 0 {
            return;
        }
    }
}

/// The order of the processor's guards: two numbers as numbers, anything else as `Comp` has it.
pub(crate) fn order(a: &[char], b: &[char]) -> Ordering {
    if is_number(a) && is_number(b) {
        let by_digits = || a.iter().rev().cmp(b.iter().rev());
        a.len().cmp(&b.len()).then_with(by_digits)
    } else {
        a.cmp(b)
    }
}

pub(crate) fn increment(number: &mut Vec<char>) {
    for digit in number.iter_mut() {
        if *digit != '9' {
            *digit = char::from(*digit as u8 + 1);
            return;
        }
        *digit = '0';
    }
    number.push('1');
}

pub(crate) fn decrement(number: &mut Vec<char>) {
    let Some(lender) = number.iter().position(|&digit| digit != '0') else {
        return;
    };
    number[..lender].fill('9');
    number[lender] = char::from(number[lender] as u8 - 1);
    if let [_, .., '0'] = number[..] {
        number.pop();
    }
}

/// The string itself, if it is a number.
pub(super) fn number(string: &[char]) -> Result<&[char], String> {
    match is_number(string) {
        true => Ok(string),
        false => Err(format!("not a number: {}", quote(string))),
    }
}
