//! Regular expressions on symbols, searched in time linear in the text, and a lexer.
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
mod automaton;
mod error;
mod lexer;
mod limits;
mod look;
mod print;
mod search;
mod set;
mod syntax;
mod unicode;
mod visits;

pub use error::Error;
pub use lexer::{Lexer, Token, Tokens};
pub use search::{Match, Matches, Regex};

pub(crate) use automaton::{Automaton, Pattern};
pub(crate) use lexer::Piece;
pub(crate) use limits::{Budget, Limit, Limits};
pub(crate) use print::visible;
pub(crate) use syntax::Dialect;
