//! Warnings about rules that can never give a token.

use super::action::Name;
use super::file::RulesFile;
use crate::regex::automaton::{StateId, Subsets};

/// Warns of the rules that match the empty string, and of those that can never win.
pub(super) fn rules(file: &RulesFile, subsets: &Subsets<'_>) -> Vec<(usize, String)> {
    let mut warnings = Vec::new();
    let winners = winners(file, subsets);
    for ((index, rule), winner) in file.rules.iter().enumerate().zip(winners) {
        let Some(pattern) = &rule.pattern else {
            continue;
        };
        let action = &file.actions[rule.action];
        let subject = match &action.token {
            Some(Name::Fixed(token)) => format!("the rule for {token}"),
            Some(Name::FirstByte) | None => "this rule".to_owned(),
        };
        let mut warn = |text: &str| warnings.push((rule.line, format!("{subject} {text}")));
        if action.rejects {
            warn("is left out, since REJECT passes its text on to the next best rule");
            continue;
        }
        if pattern.whole().is_nullable() {
            warn("matches the empty string, which never counts as a token");
        }
        match winner {
            Some(winner) if winner == index => {}
            Some(winner) => warn(&format!(
                "can never win: earlier rules, such as that on line {}, match all that it does",
                file.rules[winner].line
            )),
            None => warn("can never win: it matches no text"),
        }
    }
    warnings
}

/// For each rule, the latest rule that wins a text which it matches: itself, if it ever wins.
fn winners(file: &RulesFile, subsets: &Subsets<'_>) -> Vec<Option<usize>> {
    let dfa = &subsets.dfa;
    let mut winners = vec![None; file.rules.len()];
    let mut is_reached = vec![false; dfa.accepts.len()];
    let mut waiting: Vec<StateId> = dfa.entries(2 * file.condition_count);
    while let Some(from) = waiting.pop() {
        for &state in dfa.row(from) {
            if std::mem::replace(&mut is_reached[state as usize], true) {
                continue;
            }
            waiting.push(state);
            let winner = dfa.accepts[state as usize].map(|rule| rule as usize);
            for rule in subsets.accepting_parts(state) {
                winners[rule as usize] = winners[rule as usize].max(winner);
            }
        }
    }
    winners
}
