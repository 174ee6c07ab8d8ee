//! Reads an action's C for what it tells the lexer. The C is never run.
//!
//! The steps are: cut it into words, expand the file's macros and simple functions, choose one path through its
//! statements, and note the `return`, `BEGIN` and so on that lie on that path.

mod control;
mod functions;
mod macros;
mod path;
mod reading;
mod values;
pub(super) mod words;

use std::collections::HashMap;

use super::action::{Action, Change, Condition, Name, Target};
use crate::regex::ast::Ast;
use control::Control;
use functions::Function;
use macros::Macros;
use reading::Reading;
pub(super) use values::character;

/// What all the actions of one file share.
pub(super) struct Actions<'a> {
    macros: Macros<'a>,
    functions: Vec<Function<'a>>,
    conditions: HashMap<&'a str, Condition>,
    variables: HashMap<String, Variable>,
}

/// A C variable, which may hold a start condition.
#[derive(Default)]
struct Variable {
    index: usize,
    assignments: usize,
    /// How many of those the lexer carries out.
    stores: usize,
}

/// An action, and what was not understood of it.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) action: Action,
    pub(super) warnings: Vec<String>,
    /// Whether it has statements that mean nothing to the lexer.
    pub(super) has_other_code: bool,
}

impl<'a> Actions<'a> {
    /// `code` is the words of the C before and after the rules.
    pub(super) fn new(
        source: &'a str,
        code: &[&'a str],
        conditions: HashMap<&'a str, Condition>,
    ) -> Self {
        let (mut macros, functions) = (Macros::of(source), Function::all(code));
        // A file may define `input` and the like for another lex. Here they keep their usual meaning.
        let is_own = |it: &&Function<'_>| it.can_be_inlined() && Control::of(it.name).is_none();
        for function in functions.iter().filter(is_own) {
            macros.inline(function);
        }
        Self {
            macros,
            functions,
            conditions,
            variables: HashMap::new(),
        }
    }

    /// The action of rules with these patterns. `None` for words that are neither a token nor C.
    pub(super) fn read(&mut self, words: &[&'a str], patterns: &[Ast]) -> Option<Outcome> {
        let expansion = self.macros.expand(words);
        let expanded = match &expansion {
            Some(expansion) => expansion.iter().map(|word| &**word).collect(),
            None => words.to_vec(),
        };
        let mut outcome = Outcome::default();
        match words {
            _ if is_code(&expanded) => outcome = Reading::of(self, &expanded, patterns),
            [token] | [token, ";"] if is_token(token) && expanded.iter().any(|&it| it != ";") => {
                outcome.action.token = Some(Name::Fixed((*token).to_owned()));
            }
            _ if expanded.is_empty() || expanded.contains(&";") || expanded.contains(&"{") => {
                outcome = Reading::of(self, &expanded, patterns);
            }
            _ => return None,
        }
        if expansion.is_none() {
            let warning =
                "the file's macros grow too long, so those in this action are not expanded";
            outcome.warnings.push(warning.to_owned());
        }
        Some(outcome)
    }

    /// The changes that code outside the rules makes, and whether more of it may steer the lexer.
    pub(super) fn read_setup(&mut self, words: &[&'a str]) -> (Vec<Change>, bool) {
        let Outcome {
            action, warnings, ..
        } = self.read(words, &[]).unwrap_or_default();
        let is_doubtful = !warnings.is_empty() || action.token.is_some();
        (action.changes, is_doubtful)
    }

    pub(super) fn constant(&self, name: &str) -> Option<&[&'a str]> {
        self.macros.constant(name)
    }

    /// The name and the steering word of each function that no action has inlined.
    pub(super) fn unused_functions(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let unused = self
            .functions
            .iter()
            .filter(|it| !self.macros.is_used(it.name));
        unused.map(|it| (it.name, it.steering))
    }

    pub(super) fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// A warning for each variable whose value the lexer cannot follow, by its index.
    /// Call it once all actions are read.
    pub(super) fn doubtful_variables(&self) -> HashMap<usize, String> {
        let doubt = |(name, variable): (&String, &Variable)| {
            let warning = match variable.stores {
                0 => format!("`{name}` is not a declared start condition; INITIAL is taken"),
                stores if stores < variable.assignments => format!(
                    "code that is not run also sets `{name}`; \
                     the last start condition plainly assigned to it is taken"
                ),
                _ => return None,
            };
            Some((variable.index, warning))
        };
        self.variables.iter().filter_map(doubt).collect()
    }

    fn variable(&mut self, name: &str) -> &mut Variable {
        let index = self.variables.len();
        let fresh = Variable {
            index,
            ..Variable::default()
        };
        self.variables.entry(name.to_owned()).or_insert(fresh)
    }

    /// The start condition that these words name, other than by a variable or a number.
    fn named_target(&self, words: &[&str]) -> Option<Target> {
        match words {
            ["YY_START" | "YYSTATE"] => Some(Target::Current),
            ["yy_top_state", "(", ..] => Some(Target::Top),
            [name] => {
                let alias = || self.conditions.get(*self.constant(name)?.first()?);
                (self.conditions.get(*name).or_else(alias)).map(|&it| Target::Named(it))
            }
            _ => None,
        }
    }
}

/// Whether these words do something, unlike a lone name or the constant that it stands for.
fn is_code(words: &[&str]) -> bool {
    let is_call = |pair: &[&str]| words::is_plain(pair[0]) && pair[1] == "(";
    let acts = |word: &&str| {
        matches!(
            *word,
            "ECHO" | "break" | "continue" | "{" | "=" | "+=" | "++" | "--"
        )
    };
    Control::uses(words).next().is_some() || words.windows(2).any(is_call) || words.iter().any(acts)
}

/// A name, a number, or a character in single quotes.
fn is_token(word: &str) -> bool {
    words::is_plain(word) || word.len() > 2 && word.starts_with('\'') && word.ends_with('\'')
}
