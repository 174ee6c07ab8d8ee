//! A lexer: rules laid out as for flex, compiled to one minimal DFA.

mod action;
mod rules;
mod table;
mod tokens;

use super::ast::Ast;
use super::automaton::{Automaton, Dfa, StateId, Subsets};
use super::set::SymbolSet;
use super::{Error, Limits};
use rules::{Rule, RulesFile};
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
    /// Each rule's token, or `None` if it skips its text.
    names: Vec<Option<String>>,
    /// Each with its line, in order.
    warnings: Vec<(usize, String)>,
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
    pub fn tokens<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        Tokens::new(self, text)
    }

    pub(crate) fn with(source: &str, limits: &Limits) -> Result<Self, Error> {
        let RulesFile {
            rules,
            mut warnings,
        } = RulesFile::read(source, limits)?;
        let budget = &mut limits.automaton_budget();
        let mut parts = Vec::new();
        for rule in &rules {
            // The DFA first reads the symbol before the token, which is how `^` is decided.
            let before = match rule.at_line_start {
                true => SymbolSet::one('\n'),
                false => SymbolSet::all(),
            };
            let pattern = Ast::concat(vec![Ast::set(before), rule.pattern.clone()]);
            parts.push(Automaton::thompson(&pattern, budget)?);
        }
        let nfa = Automaton::union(&parts.iter().collect::<Vec<_>>(), budget)?;
        let subsets = Subsets::all(&nfa, budget)?;
        warnings.extend(useless_matches(&rules, &subsets));
        warnings.sort_by_key(|&(line, _)| line);
        Ok(Self {
            table: Table::new(subsets.dfa.minimal(budget)?.0),
            names: rules.into_iter().map(|rule| rule.token).collect(),
            warnings,
        })
    }

    pub(crate) fn warnings(&self) -> &[(usize, String)] {
        &self.warnings
    }
}

/// Warns of the rules that match the empty string, and of those that can never win.
fn useless_matches(rules: &[Rule], subsets: &Subsets<'_>) -> Vec<(usize, String)> {
    let dfa = &subsets.dfa;
    let mut ends_a_text = vec![false; dfa.accepts.len()];
    for from in Dfa::START + 1..dfa.accepts.len() as StateId {
        for &to in dfa.row(from) {
            ends_a_text[to as usize] = true;
        }
    }
    // The latest rule that wins a text which each rule matches: the rule itself, if it ever wins.
    let mut winners = vec![None; rules.len()];
    for state in (0..dfa.accepts.len()).filter(|&state| ends_a_text[state]) {
        for rule in subsets.accepting_parts(state as StateId) {
            winners[rule as usize] = winners[rule as usize].max(dfa.accepts[state]);
        }
    }
    let mut warnings = Vec::new();
    for (rule, winner) in rules.iter().zip(winners) {
        let subject = match &rule.token {
            Some(token) => format!("the rule for {token}"),
            None => "this rule".to_owned(),
        };
        let mut warn = |text: &str| warnings.push((rule.line, format!("{subject} {text}")));
        if rule.pattern.is_nullable() {
            warn("matches the empty string, which never counts as a token");
        }
        match winner.map(|winner| rules[winner as usize].line) {
            Some(line) if line == rule.line => {}
            Some(line) => warn(&format!(
                "can never win: earlier rules, such as that on line {line}, match all that it does"
            )),
            None => warn("can never win: it matches no text"),
        }
    }
    warnings
}
