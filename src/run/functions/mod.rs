//! The right sides of SI, on strings in cell order. None of them takes time.

mod numerals;
mod wording;

use std::cmp::Ordering;

use super::operators;
use crate::bignum::{Natural, NumberCell};
use crate::firmware::processor_code::Function;
use crate::regex::Regex;
use numerals::number;
pub(crate) use numerals::{
    count, decrement, increment, is_number, order, push_number, small_number,
};
pub(crate) use wording::{QUOTED, blame, quote, too_wide};

/// How many compiled patterns are kept.
const PATTERNS_KEPT: usize = 16;

/// The processor's arithmetic and its two modules.
#[derive(Debug, Clone)]
pub(crate) struct Functions {
    /// The widest argument or result of a module's function.
    width: usize,
    /// The most recently compiled last.
    patterns: Vec<(Vec<char>, Regex)>,
    text: String,
}

impl Functions {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            width,
            patterns: Vec::new(),
            text: String::new(),
        }
    }

    /// Replaces `out` with the function's value. The error is the text of a `program` fault.
    pub(crate) fn apply(
        &mut self,
        function: Function,
        arguments: &[&[char]],
        out: &mut Vec<char>,
    ) -> Result<(), String> {
        out.clear();
        let x = arguments[0];
        match function {
            Function::Value => out.extend_from_slice(x),
            Function::Len => push_number(out, x.len() as u64),
            Function::Chr => out.extend(symbol_with_code(x)),
            Function::From => out.extend_from_slice(tail(x, count(arguments[1])?)),
            Function::Str => {
                let rest = tail(x, count(arguments[1])?);
                out.extend_from_slice(&rest[..count(arguments[2])?.min(rest.len())]);
            }
            Function::Comp => out.push(comparison(x.cmp(arguments[1]))),
            Function::Next | Function::Previous => {
                out.extend_from_slice(number(x)?);
                match function {
                    Function::Next => increment(out),
                    _ => decrement(out),
                }
            }
            Function::Reverse => out.extend(x.iter().rev()),
            Function::Code => match *x {
                [symbol] => push_number(out, symbol.into()),
                _ => return Err(format!("`Code` takes one symbol, not {}", quote(x))),
            },
            Function::Compare(relation) => {
                push_number(out, relation.holds(order(x, arguments[1])).into())
            }
            Function::Search => {
                let place = search(x, arguments[1], count(arguments[2])?);
                push_number(out, place as u64);
            }
            _ => return self.module(function, arguments, out),
        }
        Ok(())
    }

    fn module(
        &mut self,
        function: Function,
        arguments: &[&[char]],
        out: &mut Vec<char>,
    ) -> Result<(), String> {
        if arguments.iter().any(|string| string.len() > self.width) {
            return Err(too_wide("an argument", self.width));
        }
        match function {
            Function::Match | Function::Find | Function::Extract => {
                self.search_pattern(function, arguments[0], arguments[1], out)?;
            }
            _ => match small_arithmetic(function, arguments) {
                Some(result) => push_number(out, result),
                None => {
                    let digits = arithmetic(function, arguments, self.width)?.to_digits();
                    out.extend(digits.iter().map(|digit| char::from(b'0' + digit)));
                }
            },
        }
        if out.len() > self.width {
            return Err(too_wide("the result", self.width));
        }
        Ok(())
    }

    fn search_pattern(
        &mut self,
        function: Function,
        text: &[char],
        pattern: &[char],
        out: &mut Vec<char>,
    ) -> Result<(), String> {
        let known = self.patterns.iter().position(|(known, _)| known == pattern);
        if known.is_none() {
            let regex = Regex::new(&String::from_iter(pattern))
                .map_err(|error| format!("bad pattern {}: {error}", quote(pattern)))?;
            if self.patterns.len() == PATTERNS_KEPT {
                self.patterns.remove(0);
            }
            self.patterns.push((pattern.to_vec(), regex));
        }
        let regex = &self.patterns[known.unwrap_or(self.patterns.len() - 1)].1;
        self.text.clear();
        self.text.extend(text);
        if function == Function::Match {
            push_number(out, regex.is_full_match(&self.text).into());
            return Ok(());
        }
        let found = regex.find(&self.text).map(|found| found.symbols());
        match function {
            Function::Find => push_number(out, found.map_or(0, |span| span.start as u64 + 1)),
            _ => out.extend_from_slice(&text[found.unwrap_or_default()]),
        }
        Ok(())
    }
}

/// `x(place) = value`.
pub(crate) fn write_at(x: &mut Vec<char>, place: usize, value: &[char]) {
    if place == 0 {
        x.clear();
    }
    let start = place.saturating_sub(1).min(x.len());
    let (over, beyond) = value.split_at(value.len().min(x.len() - start));
    x[start..start + over.len()].copy_from_slice(over);
    x.extend_from_slice(beyond);
}

fn symbol_with_code(code: &[char]) -> Option<char> {
    char::from_u32(count(code).ok()?.try_into().ok()?)
}

fn tail(string: &[char], place: usize) -> &[char] {
    let rest = place.checked_sub(1).and_then(|start| string.get(start..));
    rest.unwrap_or_default()
}

fn comparison(order: Ordering) -> char {
    match order {
        Ordering::Equal => '0',
        Ordering::Less => '1',
        Ordering::Greater => '2',
    }
}

/// The place of `wanted` after the first `skip` symbols, or 0.
fn search(text: &[char], wanted: &[char], skip: usize) -> usize {
    let last = text.len().checked_sub(wanted.len());
    let start = last.and_then(|last| (skip..=last).find(|&at| text[at..].starts_with(wanted)));
    start.map_or(0, |start| start + 1)
}

/// With no allocation, where 64 bits do.
fn small_arithmetic(function: Function, arguments: &[&[char]]) -> Option<u64> {
    let &[a, b] = arguments else { return None };
    function
        .operator()?
        .apply(small_number(a)?, small_number(b)?)
}

fn arithmetic(function: Function, arguments: &[&[char]], width: usize) -> Result<Natural, String> {
    let natural = |string| {
        let digits = number(string)?.iter().map(|&digit| digit as u8 - b'0');
        Natural::from_digits(digits, 10).map_err(|error| error.to_string())
    };
    let (a, b) = (natural(arguments[0])?, natural(arguments[1])?);
    let cell = match arguments.get(2) {
        Some(states) => Some(NumberCell::new(natural(states)?).map_err(|why| why.to_string())?),
        None => None,
    };
    let divided = match (function, &cell) {
        (Function::Operate(operator), _) => {
            return operators::apply(a, operator, b, arguments[1], width);
        }
        (Function::Add, None) => return Ok(&a + &b),
        (Function::Sub, None) => return Ok(a.saturating_sub(&b)),
        (Function::Mul, None) => return Ok(&a * &b),
        (Function::Add, Some(cell)) => return Ok(cell.add(&a, &b)),
        (Function::Sub, Some(cell)) => return Ok(cell.sub(&a, &b)),
        (Function::Mul, Some(cell)) => return Ok(cell.mul(&a, &b)),
        (_, None) => a.div_rem(&b),
        (_, Some(cell)) => cell.div_rem(&a, &b),
    };
    let (quotient, remainder) = divided.map_err(|error| error.to_string())?;
    Ok(match function {
        Function::Div => quotient,
        _ => remainder,
    })
}
