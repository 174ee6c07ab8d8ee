//! The column working of each operation, as on paper. Both operands are in one base.
//!
//! It is worked out a digit at a time, apart from the limb arithmetic, and written as it goes:
//! the text of a product or a division grows with the square of the operands.

mod columns;
mod sheet;

use std::io::{self, Write};

use super::Natural;
use columns::{carry, digit, minus, times, trimmed};
use sheet::{Sheet, text};

pub(crate) fn sum(out: &mut dyn Write, a: &Natural, b: &Natural) -> io::Result<()> {
    let (a, b, base) = digits_and_base(a, b);
    let totals = (0..a.len().max(b.len())).map(|column| digit(&a, column) + digit(&b, column));
    let sum = carry(totals, base);
    let mut sheet = Sheet::new(out, sum.digits.len());
    sheet.number("", &a, 0, "")?;
    sheet.number("+", &b, 0, "")?;
    sheet.marks(&sum.marks, 0, "carries")?;
    sheet.total(&sum.digits)
}

pub(crate) fn difference(out: &mut dyn Write, a: &Natural, b: &Natural) -> io::Result<()> {
    let (x, y, base) = digits_and_base(a, b);
    let Some(difference) = minus(&x, &y, base) else {
        return writeln!(out, "{a} is less than {b}, and subtraction stops at 0.\n");
    };
    let mut sheet = Sheet::new(out, x.len());
    sheet.number("", &x, 0, "")?;
    sheet.number("-", &y, 0, "")?;
    sheet.marks(&difference.marks, 0, "borrows")?;
    sheet.total(&difference.digits)
}

/// The product with each different digit of `b`, then the sum of those in their places.
pub(crate) fn product(out: &mut dyn Write, a: &Natural, b: &Natural) -> io::Result<()> {
    let (a, b, base) = digits_and_base(a, b);
    if let [factor] = b[..] {
        return short_product(out, &a, factor, base);
    }
    let partials = multiples(&a, base);
    let mut totals = vec![0; a.len() + b.len()];
    for (shift, &factor) in b.iter().enumerate() {
        if factor > 1 && !b[..shift].contains(&factor) {
            short_product(out, &a, factor, base)?;
        }
        let partial = &partials[usize::from(factor)];
        for (total, &digit) in totals[shift..].iter_mut().zip(partial) {
            *total += usize::from(digit);
        }
    }
    let product = carry(totals, base);
    let columns = product.digits.len().max(a.len()).max(b.len());
    let mut sheet = Sheet::new(out, columns);
    sheet.column_width = product.marks.iter().map(String::len).fold(1, usize::max);
    sheet.number("", &a, 0, "")?;
    sheet.number("*", &b, 0, "")?;
    sheet.rule(0, columns)?;
    for (shift, &factor) in b.iter().enumerate() {
        let sign = if shift == 0 { "" } else { "+" };
        let remark = format!("times {}", text(&[factor]));
        sheet.number(sign, &partials[usize::from(factor)], shift, &remark)?;
    }
    sheet.marks(&product.marks, 0, "carries")?;
    sheet.total(&product.digits)
}

/// Long division by `b`, which is not 0.
pub(crate) fn division(out: &mut dyn Write, a: &Natural, b: &Natural) -> io::Result<()> {
    let (a, b, base) = digits_and_base(a, b);
    let multiples = multiples(&b, base);
    // Brings a digit down to `rest`, and takes from that the largest multiple that fits.
    let step = |rest: &[u8], column: usize| {
        let part = trimmed([&[a[column]], rest].concat());
        let fits = |multiple: &Vec<u8>| minus(&part, multiple, base).is_some();
        let factor = multiples[1..].partition_point(fits);
        let left = minus(&part, &multiples[factor], base).expect("the multiple fits");
        (part, factor, left)
    };
    // The quotient heads the sheet, so a first pass finds it.
    let (mut quotient, mut rest) = (vec![0; a.len()], Vec::new());
    for column in (0..a.len()).rev() {
        let (_, factor, left) = step(&rest, column);
        (quotient[column], rest) = (factor as u8, left.digits);
    }
    let quotient = trimmed(quotient);

    let divisor = format!("{} )", text(&b));
    let mut sheet = Sheet::new(out, a.len());
    sheet.margin = divisor.len();
    sheet.number("", &quotient, 0, "quotient")?;
    sheet.rule(0, a.len())?;
    sheet.number(&divisor, &a, 0, "")?;
    rest = a[quotient.len()..].to_vec();
    for column in (0..quotient.len()).rev() {
        let (part, factor, left) = step(&rest, column);
        if column + 1 < quotient.len() {
            let remark = format!("bring down {}", text(&[a[column]]));
            sheet.number("", &part, column, &remark)?;
        }
        let remark = format!("divisor times {}", text(&[factor as u8]));
        sheet.number("-", &multiples[factor], column, &remark)?;
        sheet.marks(&left.marks, column, "borrows")?;
        sheet.rule(column, column + part.len())?;
        rest = left.digits;
    }
    sheet.number("", &rest, 0, "remainder")?;
    sheet.end()
}

/// Points at the highest column in which the numbers differ.
pub(crate) fn comparison(out: &mut dyn Write, a: &Natural, b: &Natural) -> io::Result<()> {
    let (a, b, _) = digits_and_base(a, b);
    let columns = a.len().max(b.len());
    let mut sheet = Sheet::new(out, columns);
    sheet.number("", &a, 0, "")?;
    sheet.number("", &b, 0, "")?;
    let pointer = ["^".to_owned()];
    match (0..columns).rfind(|&column| digit(&a, column) != digit(&b, column)) {
        None => sheet.row("", &[], 0, "equal in every column")?,
        Some(column) if digit(&a, column) < digit(&b, column) => {
            sheet.row("", &pointer, column, "the first is less")?;
        }
        Some(column) => sheet.row("", &pointer, column, "the first is greater")?,
    }
    sheet.end()
}

fn short_product(out: &mut dyn Write, a: &[u8], factor: u8, base: usize) -> io::Result<()> {
    let product = times(a, factor, base);
    let mut sheet = Sheet::new(out, product.digits.len().max(a.len()));
    sheet.number("", a, 0, "")?;
    sheet.number("*", &[factor], 0, "")?;
    sheet.marks(&product.marks, 0, "carries")?;
    sheet.total(&product.digits)
}

/// The number times each digit, from 0 up.
fn multiples(digits: &[u8], base: usize) -> Vec<Vec<u8>> {
    let multiple = |factor| times(digits, factor, base).digits;
    (0..base as u8).map(multiple).collect()
}

fn digits_and_base(a: &Natural, b: &Natural) -> (Vec<u8>, Vec<u8>, usize) {
    debug_assert_eq!(a.base(), b.base());
    (a.to_digits(), b.to_digits(), a.base() as usize)
}
