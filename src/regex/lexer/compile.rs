//! From the rules as read to the lexer's tables.

use super::action::Name;
use super::file::RulesFile;
use super::table::{Table, entry};
use super::{Lexer, Rule, useless};
use crate::regex::ast::Ast;
use crate::regex::automaton::{Automaton, Dfa, StateId, Subsets};
use crate::regex::set::SymbolSet;
use crate::regex::syntax::RulePattern;
use crate::regex::{Budget, Error};

const DANGEROUS: &str = "dangerous trailing context: the text after `/` may start as the text \
                         before it goes on; as in flex, the token is then the longer one";

/// How to find the token within a match. With trailing context, `r/s`, it is the part that r matched.
#[derive(Debug)]
pub(super) enum Head {
    Whole,
    /// r has this fixed length.
    First(usize),
    /// s has this fixed length.
    AllBut(usize),
    /// As in flex, the longest start of the match that r's own table accepts.
    Longest(Box<Table>),
}

pub(super) fn lexer(mut file: RulesFile, budget: &mut Budget) -> Result<Lexer, Error> {
    let (mut parts, mut rules, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let mut entries = vec![Vec::new(); 2 * file.condition_count];
    for (index, rule) in file.rules.iter().enumerate() {
        let action = &file.actions[rule.action];
        let (mut whole, mut head) = (Ast::set(SymbolSet::none()), Head::Whole);
        // A rule that always rejects its match leaves the text to the others.
        if let Some(pattern) = rule.pattern.as_ref().filter(|_| !action.rejects) {
            let is_dangerous;
            (head, is_dangerous) = Head::of(pattern, file.reads_bytes, budget)?;
            warnings.extend(is_dangerous.then(|| (rule.line, DANGEROUS.to_owned())));
            whole = pattern.whole();
            for &condition in &rule.conditions {
                entries[entry(condition, true)].push(index);
                entries[entry(condition, false)].extend((!pattern.at_line_start).then_some(index));
            }
        }
        parts.push(Automaton::thompson(&whole, budget)?);
        rules.push(Rule {
            is_plain: matches!(head, Head::Whole)
                && action.keep.is_none()
                && action.token != Some(Name::FirstByte)
                && action.changes.is_empty()
                && file.on_entry.is_empty(),
            name: match &action.token {
                Some(Name::Fixed(name)) => Some(name.clone()),
                Some(Name::FirstByte) | None => None,
            },
            head,
            action: rule.action,
            line: rule.line,
        });
    }
    let nfa = Automaton::with_entries(&parts, &entries, budget)?;
    let subsets = Subsets::all(&nfa, budget)?;
    warnings.append(&mut file.warnings);
    warnings.extend(useless::rules(&file, &subsets));
    warnings.sort_by_key(|&(line, _)| line);
    // `memo` relies on a state to tell where such a head can still end, which merged states do not.
    let dfa = match rules
        .iter()
        .any(|rule| matches!(rule.head, Head::Longest(_)))
    {
        true => subsets.dfa,
        false => subsets.dfa.minimal(budget)?.0,
    };
    let starts = dfa.entries(entries.len());
    Ok(Lexer {
        table: Table::new(dfa, &starts, file.reads_bytes),
        rules,
        endings: endings(&file),
        actions: file.actions,
        variable_count: file.variable_count,
        at_start: file.at_start,
        on_entry: file.on_entry,
        warnings,
    })
}

fn endings(file: &RulesFile) -> Vec<Option<usize>> {
    let rules = || (file.rules.iter().enumerate()).filter(|(_, rule)| rule.pattern.is_none());
    let general = rules().find(|(_, rule)| rule.conditions.is_empty());
    let mut endings = vec![general.map(|(index, _)| index); file.condition_count];
    for (index, rule) in rules().rev() {
        for &condition in &rule.conditions {
            endings[condition] = Some(index);
        }
    }
    endings
}

impl Head {
    /// Also tells whether the head may take symbols that the trailing context matched.
    fn of(
        pattern: &RulePattern,
        reads_bytes: bool,
        budget: &mut Budget,
    ) -> Result<(Self, bool), Error> {
        let Some(trail) = &pattern.trail else {
            return Ok((Self::Whole, false));
        };
        if let Some(length) = pattern.head.fixed_length() {
            return Ok((Self::First(length), false));
        } else if let Some(length) = trail.fixed_length() {
            return Ok((Self::AllBut(length), false));
        }
        let mut dfa_of = |ast| {
            let nfa = Automaton::thompson(ast, budget)?;
            Ok::<_, Error>(Subsets::all(&nfa, budget)?.dfa)
        };
        let (head, trail) = (dfa_of(&pattern.head)?, dfa_of(trail)?);
        let accepting = (0..)
            .zip(&head.accepts)
            .filter_map(|(state, it)| it.and(Some(state)));
        let (goes_on, starts) = (
            symbols_from(&head, accepting),
            symbols_from(&trail, [Dfa::START]),
        );
        let table = Table::new(head, &[Dfa::START], reads_bytes);
        Ok((
            Self::Longest(Box::new(table)),
            goes_on.minus(&starts) != goes_on,
        ))
    }
}

/// The symbols on which any of these states has a transition.
fn symbols_from(dfa: &Dfa, states: impl IntoIterator<Item = StateId>) -> SymbolSet {
    let mut is_read = vec![false; dfa.alphabet.len()];
    for state in states {
        for (is_read, &to) in is_read.iter_mut().zip(dfa.row(state)) {
            *is_read |= to != Dfa::DEAD;
        }
    }
    let sets = dfa.alphabet.sets();
    let read = sets.iter().zip(is_read).filter(|&(_, is_read)| is_read);
    SymbolSet::from_runs(read.flat_map(|(set, _)| set.runs()))
}
