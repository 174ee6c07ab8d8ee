//! A lexer: rules laid out as for flex, compiled to one DFA.
//!
//! `file` reads the rules, with `c` for their actions. `compile` makes the `table`, which `scanner`
//! runs over a text. `memo` keeps that linear in time.

mod action;
mod c;
mod compile;
mod file;
mod head;
mod memo;
mod scanner;
mod state;
mod table;
mod tokens;
mod useless;

use super::{Error, Limits};
use action::{Action, Change};
use file::RulesFile;
use head::Head;
pub(crate) use scanner::Piece;
use scanner::Scanner;
use table::Table;
pub use tokens::{Token, Tokens};

/// Cuts texts into tokens: the longest match wins, and then the first rule.
///
/// ```
/// let lexer = mka::regex::Lexer::new("digit [0-9]\n%%\n{digit}+ NUMBER\n\" \" ;")?;
/// let tokens: Vec<_> = lexer.tokens("12 ?").map(|t| (t.name(), t.bytes())).collect();
/// assert_eq!(tokens, [(Some("NUMBER"), 0..2), (None, 3..4)]);
/// # Ok::<(), mka::regex::Error>(())
/// ```
#[derive(Debug)]
pub struct Lexer {
    table: Table,
    /// In the file's order. The table names a rule by its index here.
    rules: Vec<Rule>,
    actions: Vec<Action>,
    /// For each start condition, its rule for `<<EOF>>`.
    endings: Vec<Option<usize>>,
    variable_count: usize,
    /// What happens before the first token.
    at_start: Vec<Change>,
    /// What happens before every token.
    on_entry: Vec<Change>,
    /// Each with its line, in order.
    warnings: Vec<(usize, String)>,
}

#[derive(Debug)]
struct Rule {
    head: Head,
    /// An index into [`Lexer::actions`].
    action: usize,
    line: usize,
    /// Whether it takes all that it matches and changes no state, as most rules do.
    is_plain: bool,
    /// A copy of the action's token where that has a fixed name, for the inner loop.
    name: Option<String>,
}

impl Lexer {
    /// Compiles the text of a rules file.
    ///
    /// # Errors
    ///
    /// If the rules are malformed, or their patterns or their automaton are too large.
    pub fn new(rules: &str) -> Result<Self, Error> {
        Self::with(rules, &Limits::DEFAULT)
    }

    /// The tokens of `text`, in time linear in its length. Skipped text gives none.
    ///
    /// A token's text may be empty, as that of a rule for `<<EOF>>` is.
    pub fn tokens<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        Tokens(self.scanner(text))
    }

    pub(crate) fn with(source: &str, limits: &Limits) -> Result<Self, Error> {
        compile::lexer(
            RulesFile::read(source, limits)?,
            &mut limits.automaton_budget(),
        )
    }

    /// Every match in `text`, skipped ones too.
    pub(crate) fn scanner<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(self, text)
    }

    pub(crate) fn gives_tokens(&self) -> bool {
        self.actions.iter().any(|action| action.token.is_some())
    }

    pub(crate) fn warnings(&self) -> &[(usize, String)] {
        &self.warnings
    }
}
