//! Natural numbers in any base from 2 to 36, and number cells with any count of states.
//!
//! A number is kept in the base that it is written in, so its digits load and store in linear time.
//!
//! ```
//! use mka::bignum::{Natural, NumberCell};
//!
//! let a = Natural::parse("FF", 16)?;
//! let b = Natural::from_digits([0, 1], 16)?; // units first
//! assert_eq!((&a * &b).to_string(), "FF0");
//!
//! let byte = NumberCell::new(Natural::parse("100", 16)?)?;
//! assert_eq!(byte.sub(&b, &a).to_string(), "11");
//! # Ok::<(), mka::bignum::Error>(())
//! ```

mod cell;
mod digits;
mod divide;
mod error;
mod limbs;
mod multiply;
mod natural;
mod radix;
mod typed;
pub(crate) mod working;

#[cfg(test)]
mod tests;

pub use cell::NumberCell;
pub use error::Error;
pub use natural::Natural;
pub(crate) use typed::clean_digits;
