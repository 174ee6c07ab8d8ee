//! Squared paper: rows of digits in columns, with a sign on the left and a remark on the right.

use std::io::{self, Write};

use crate::bignum::digits::digit_symbol;

/// Columns count from the units, as do the digits given to every method.
pub(super) struct Sheet<'a> {
    out: &'a mut dyn Write,
    columns: usize,
    /// The symbols in a column, and in the margin that holds the signs.
    pub(super) column_width: usize,
    pub(super) margin: usize,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(out: &'a mut dyn Write, columns: usize) -> Self {
        Self {
            out,
            columns,
            column_width: 1,
            margin: 1,
        }
    }

    /// A number whose units stand in column `shift`.
    pub(super) fn number(
        &mut self,
        sign: &str,
        digits: &[u8],
        shift: usize,
        remark: &str,
    ) -> io::Result<()> {
        let cells: Vec<_> = digits.iter().map(|&digit| text(&[digit])).collect();
        self.row(sign, &cells, shift, remark)
    }

    /// Carries or borrows, each in the column that it goes into. No row is spent on none.
    pub(super) fn marks(&mut self, marks: &[String], shift: usize, name: &str) -> io::Result<()> {
        if marks.iter().all(String::is_empty) {
            return Ok(());
        }
        self.row("", marks, shift, name)
    }

    /// A line under every column from `shift` up to `end`.
    pub(super) fn rule(&mut self, shift: usize, end: usize) -> io::Result<()> {
        let pitch = self.column_width + 1;
        let indent = " ".repeat(self.margin + 1 + (self.columns - end) * pitch);
        let line = "-".repeat((end - shift) * pitch - 1);
        writeln!(self.out, "{indent}{line}")
    }

    /// The rule across the sheet, the result under it, and a blank line.
    pub(super) fn total(mut self, digits: &[u8]) -> io::Result<()> {
        self.rule(0, self.columns)?;
        self.number("", digits, 0, "")?;
        self.end()
    }

    pub(super) fn end(self) -> io::Result<()> {
        writeln!(self.out)
    }

    pub(super) fn row(
        &mut self,
        sign: &str,
        cells: &[String],
        shift: usize,
        remark: &str,
    ) -> io::Result<()> {
        let mut line = " ".repeat(self.margin - sign.len()) + sign;
        for column in (0..self.columns).rev() {
            let cell = column.checked_sub(shift).and_then(|index| cells.get(index));
            let cell = cell.map_or("", String::as_str);
            line.extend(std::iter::repeat_n(' ', self.column_width + 1 - cell.len()));
            line.push_str(cell);
        }
        line.push_str("   ");
        line.push_str(remark);
        writeln!(self.out, "{}", line.trim_end())
    }
}

/// Digits in ordinary order.
pub(super) fn text(digits: &[u8]) -> String {
    let symbols = digits.iter().rev().map(|&digit| digit_symbol(digit));
    symbols.map(char::from).collect()
}
