//! Regular expressions on symbols, searched in time linear in the text.
//!
//! ```
//! let word = mka::regex::Regex::new(r"\w+")?;
//! let found = word.find("— привет").unwrap();
//! assert_eq!((found.symbols(), found.bytes()), (2..8, 4..16));
//! assert!(!word.is_full_match("two words"));
//! # Ok::<(), mka::regex::Error>(())
//! ```

mod alphabet;
mod ast;
mod error;
mod limits;
mod look;
mod search;
mod set;
mod syntax;
mod unicode;
mod visits;

pub use error::Error;
pub use search::{Match, Matches, Regex};

pub(crate) use limits::{Limit, Limits};
pub(crate) use syntax::Dialect;
