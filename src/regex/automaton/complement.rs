//! The handbook's `~V`: the words of V's length that V does not match.

use super::{Automaton, StateId};
use crate::regex::ast::{Ast, Kind, STATE_BYTES};
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Error, Limits};

/// `ast` must have a fixed length above 0. The result has the same.
pub(in crate::regex) fn others_of_its_length(
    ast: &Ast,
    limits: &Limits,
    budget: &mut Budget,
) -> Result<Ast, Error> {
    budget.spend(STATE_BYTES)?;
    let [front, back] = match ast.kind() {
        Kind::Set(set) => {
            budget.spend(set.heap_bytes())?;
            return Ok(Ast::set(set.complement()));
        }
        Kind::Concat(parts) => {
            let (front, back) = parts.split_at(parts.len() / 2);
            [front, back].map(|half| Ast::concat(half.to_vec()))
        }
        Kind::Repeat(body, count) => {
            [count.min / 2, count.min.div_ceil(2)].map(|copies| times(body.clone(), copies))
        }
        _ => return through_dfa(ast, limits, budget),
    };
    // A word differs in its front half, or else in its back half.
    let mut branches = Vec::new();
    if length(&front) > 0 {
        let differs = others_of_its_length(&front, limits, budget)?;
        branches.push(Ast::concat(vec![differs, any_word(length(&back))]));
    }
    if length(&back) > 0 {
        let differs = others_of_its_length(&back, limits, budget)?;
        branches.push(Ast::concat(vec![front, differs]));
    }
    Ok(Ast::alternate(branches))
}

/// Wherever the DFA has no transition, the rest of the word is free.
fn through_dfa(ast: &Ast, limits: &Limits, budget: &mut Budget) -> Result<Ast, Error> {
    let mut dfa = Automaton::thompson(ast, budget)?.minimal(budget)?;
    let (states, total, all) = (dfa.states.len(), length(ast), SymbolSet::all());
    // State `free + n` accepts any n symbols.
    let free = dfa.add_state(budget)?;
    dfa.accept(free);
    for _ in 1..total {
        let longer = dfa.add_state(budget)?;
        dfa.connect(longer, Some(&all), longer - 1, budget)?;
    }
    let mut symbols_left = vec![total; states];
    let mut matches_any = false;
    for id in 0..states as StateId {
        dfa.state_mut(id).accepts = None;
        let Some(after) = symbols_left[id as usize].checked_sub(1) else {
            continue;
        };
        let edges = &dfa.state(id).edges;
        for edge in edges {
            symbols_left[edge.to as usize] = after;
        }
        let sets = edges.iter().filter_map(|edge| dfa.symbols(edge));
        let missing = SymbolSet::from_runs(sets.flat_map(SymbolSet::runs)).complement();
        matches_any |= !missing.is_empty();
        budget.spend(missing.heap_bytes())?;
        dfa.connect(id, Some(&missing), free + after as StateId, budget)?;
    }
    match matches_any {
        true => dfa.eliminate(limits, budget),
        false => Ok(times(Ast::set(SymbolSet::none()), total)),
    }
}

fn length(ast: &Ast) -> usize {
    ast.fixed_length()
        .expect("the parts of V are fixed, as V is")
}

fn any_word(length: usize) -> Ast {
    times(Ast::set(SymbolSet::all()), length)
}

fn times(body: Ast, copies: usize) -> Ast {
    match copies {
        0 => Ast::empty(),
        1 => body,
        _ => body.repeat(copies, Some(copies)),
    }
}
