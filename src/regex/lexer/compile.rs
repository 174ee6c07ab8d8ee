//! From the rules as read to the lexer's tables.

use super::action::Name;
use super::file::RulesFile;
use super::head::Head;
use super::table::{Table, entry};
use super::{Lexer, Rule, useless};
use crate::regex::ast::Ast;
use crate::regex::automaton::{Automaton, Subsets};
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Error};

const DANGEROUS: &str = "dangerous trailing context: the text after `/` may start as the text \
                         before it goes on; as in flex, the token is then the longer one";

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
                && file.on_entry.is_empty()
                && !file.reads_bytes,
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
