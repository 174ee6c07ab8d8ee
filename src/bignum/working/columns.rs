//! Arithmetic a digit at a time, keeping the carries and borrows. Digits are units first.

use super::sheet::text;

pub(super) struct Worked {
    pub(super) digits: Vec<u8>,
    /// The carry or borrow into each column, as it is written; empty for none.
    pub(super) marks: Vec<String>,
}

/// Turns the totals of the columns into digits, carrying the excess of each into the next.
pub(super) fn carry(totals: impl IntoIterator<Item = usize>, base: usize) -> Worked {
    let mut totals = totals.into_iter().fuse();
    let (mut digits, mut marks, mut carried) = (Vec::new(), Vec::new(), 0);
    while let Some(total) = totals.next().or((carried > 0).then_some(0)) {
        marks.push(mark(carried, base));
        digits.push(((total + carried) % base) as u8);
        carried = (total + carried) / base;
    }
    let digits = trimmed(digits);
    Worked { digits, marks }
}

pub(super) fn times(digits: &[u8], factor: u8, base: usize) -> Worked {
    let product = |&digit| usize::from(digit) * usize::from(factor);
    carry(digits.iter().map(product), base)
}

/// `a − b`, or `None` where `b` is the larger.
pub(super) fn minus(a: &[u8], b: &[u8], base: usize) -> Option<Worked> {
    let (mut digits, mut marks, mut borrowed) = (Vec::new(), Vec::new(), 0);
    for column in 0..a.len().max(b.len()) {
        marks.push(mark(borrowed, base));
        let (held, taken) = (digit(a, column), digit(b, column) + borrowed);
        borrowed = usize::from(held < taken);
        digits.push((held + borrowed * base - taken) as u8);
    }
    let digits = trimmed(digits);
    (borrowed == 0).then_some(Worked { digits, marks })
}

pub(super) fn digit(digits: &[u8], column: usize) -> usize {
    digits.get(column).copied().map_or(0, usize::from)
}

pub(super) fn trimmed(mut digits: Vec<u8>) -> Vec<u8> {
    while let [_, .., 0] = digits[..] {
        digits.pop();
    }
    digits
}

/// A column of many partial products can carry more than one digit.
fn mark(mut value: usize, base: usize) -> String {
    let mut digits = Vec::new();
    while value > 0 {
        digits.push((value % base) as u8);
        value /= base;
    }
    text(&digits)
}
