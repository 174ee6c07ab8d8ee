//! Why a text is no number, or a sum has no answer.

/// An error in reading a number or in computing with one. Places count symbols from 1.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The base is outside 2 to 36.
    #[error("base {0} is not between 2 and 36")]
    Base(u32),
    /// The text has no digits.
    #[error("there are no digits; zero is written 0")]
    Empty,
    /// A symbol of the text has no place in a natural number.
    #[error(
        "{symbol:?} at place {place} is not a digit in base {base}{}",
        hint.map(|hint| format!(": {hint}")).unwrap_or_default()
    )]
    #[non_exhaustive]
    Digit {
        /// The first such symbol.
        symbol: char,
        /// Where it stands, from the left.
        place: usize,
        /// The base that was asked for.
        base: u32,
        /// What the writer may have meant, and why that is not read.
        hint: Option<&'static str>,
    },
    /// A digit value is not below the base.
    #[error("the value {value} at place {place} is not a digit in base {base}")]
    #[non_exhaustive]
    DigitValue {
        /// The first such value.
        value: u8,
        /// Where it stands, from the units.
        place: usize,
        /// The base that was asked for.
        base: u32,
    },
    /// The divisor is zero, in a number cell after it is reduced.
    #[error("division by zero")]
    DivisionByZero,
    /// A number cell was given zero states.
    #[error("a number cell needs at least 1 state")]
    NoStates,
}
