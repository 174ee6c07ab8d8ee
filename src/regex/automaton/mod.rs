//! Finite automata, and the textbook constructions between them and patterns.
//!
//! A transition reads a set of symbols, so `.` and `\w` cost no more than a letter. Every
//! construction counts what it writes against one [`Budget`], which bounds its time as well.

mod algebra;
mod cleanup;
mod complement;
mod dfa;
mod eliminate;
mod entries;
mod equivalence;
mod files;
mod labels;
mod minimise;
mod positions;
mod subsets;
mod thompson;

use super::ast::Ast;
use super::set::SymbolSet;
use super::syntax::Parser;
use super::{Budget, Dialect, Error, Limits, print};
pub(super) use complement::others_of_its_length;
pub(super) use dfa::Dfa;
use labels::{LabelId, Labels};
pub(super) use subsets::Subsets;

/// An index into an automaton's states.
pub(super) type StateId = u32;

/// A state's record, its name and its first few transitions.
const STATE_BYTES: usize = 160;
const ID_BYTES: usize = size_of::<StateId>();
/// What may be spent on looking for a shorter pattern when one is already at hand.
const SECOND_TRY_BYTES: usize = 8 << 20;

/// A pattern that describes a set of whole words, and so has an automaton.
#[derive(Debug)]
pub(crate) struct Pattern(Ast);

impl Pattern {
    /// Also gives warnings.
    pub(crate) fn parse(
        source: &str,
        dialect: Dialect,
        limits: &Limits,
    ) -> Result<(Self, Vec<String>), Error> {
        let mut parser = Parser::for_automaton(source, dialect, limits);
        Ok((Self(parser.parse(0..source.len())?), parser.warnings()))
    }

    pub(crate) fn thompson(&self, budget: &mut Budget) -> Result<Automaton, Error> {
        Automaton::thompson(&self.0, budget)
    }

    pub(crate) fn positions(&self, budget: &mut Budget) -> Result<Automaton, Error> {
        Automaton::positions(&self.0, budget)
    }

    pub(crate) fn text(&self, dialect: Dialect, budget: &mut Budget) -> Result<String, Error> {
        print::pattern(&self.0, dialect, budget)
    }
}

/// Deterministic or not, with or without ε-transitions.
#[derive(Debug, Default)]
pub(crate) struct Automaton {
    states: Vec<State>,
    start: StateId,
    labels: Labels,
    /// What the states' notes tell, or nothing if they have none.
    legend: &'static str,
    /// Whether the names are a user's, and so worth keeping.
    is_named: bool,
}

impl Automaton {
    /// Eliminates states, of this automaton and of its minimal DFA, and keeps the smaller result.
    pub(crate) fn pattern(&self, limits: &Limits, budget: &mut Budget) -> Result<Pattern, Error> {
        let through_minimal = |budget: &mut Budget| self.minimal(budget)?.eliminate(limits, budget);
        let ast = match self.eliminate(limits, budget) {
            Ok(direct) => match through_minimal(&mut budget.trial(SECOND_TRY_BYTES)) {
                Ok(other) if other.size() < direct.size() => other,
                _ => direct,
            },
            Err(error) => through_minimal(&mut budget.trial(usize::MAX)).map_err(|_| error)?,
        };
        Ok(Pattern(ast))
    }

    /// Accepts what any part does, and marks each accepting state with the index of its part.
    fn union(parts: &[&Self], budget: &mut Budget) -> Result<Self, Error> {
        let mut union = Self::default();
        union.add_state(budget)?;
        for (index, part) in parts.iter().enumerate() {
            let start = union.add_part(part, index, budget)?;
            union.connect(union.start, None, start, budget)?;
        }
        Ok(union)
    }

    /// Copies in the part of a union with this index, and gives the copy's start.
    fn add_part(
        &mut self,
        part: &Self,
        index: usize,
        budget: &mut Budget,
    ) -> Result<StateId, Error> {
        let offset = self.states.len() as StateId;
        for state in &part.states {
            let copy = self.add_state(budget)?;
            self.state_mut(copy).accepts = state.accepts.and(Some(index as u32));
            for edge in &state.edges {
                self.connect(copy, part.symbols(edge), offset + edge.to, budget)?;
            }
        }
        Ok(offset + part.start)
    }

    /// Adds a state that is named by its number.
    fn add_state(&mut self, budget: &mut Budget) -> Result<StateId, Error> {
        self.add_named(self.states.len().to_string(), budget)
    }

    fn add_named(&mut self, name: String, budget: &mut Budget) -> Result<StateId, Error> {
        budget.spend(STATE_BYTES + name.len())?;
        self.states.push(State {
            name,
            ..State::default()
        });
        Ok(self.states.len() as StateId - 1)
    }

    /// `None` is ε. An empty set makes no transition.
    fn connect(
        &mut self,
        from: StateId,
        symbols: Option<&SymbolSet>,
        to: StateId,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        budget.spend(size_of::<Edge>())?;
        if !symbols.is_some_and(SymbolSet::is_empty) {
            let label = symbols.map(|set| self.labels.id(set));
            self.state_mut(from).edges.push(Edge { label, to });
        }
        Ok(())
    }

    fn accept(&mut self, id: StateId) {
        self.state_mut(id).accepts = Some(0);
    }

    fn state(&self, id: StateId) -> &State {
        &self.states[id as usize]
    }

    fn state_mut(&mut self, id: StateId) -> &mut State {
        &mut self.states[id as usize]
    }

    fn symbols(&self, edge: &Edge) -> Option<&SymbolSet> {
        edge.label.map(|label| &self.labels.sets()[label as usize])
    }

    fn drop_repeated_edges(&mut self) {
        for state in &mut self.states {
            state.edges.sort_unstable();
            state.edges.dedup();
        }
    }
}

#[derive(Debug, Default, Clone)]
struct State {
    name: String,
    /// Where the state came from, for the last column of a table.
    note: String,
    /// In an accepting state, the part of a union that accepts; 0 outside a union.
    accepts: Option<u32>,
    edges: Vec<Edge>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    to: StateId,
    /// `None` is ε.
    label: Option<LabelId>,
}

/// `{a,b,c}`.
fn braced<S: AsRef<str>>(
    names: impl IntoIterator<Item = S>,
    budget: &mut Budget,
) -> Result<String, Error> {
    let mut text = String::from("{");
    for (index, name) in names.into_iter().enumerate() {
        budget.spend(name.as_ref().len() + 1)?;
        text.extend([if index == 0 { "" } else { "," }, name.as_ref()]);
    }
    Ok(text + "}")
}
