//! The position automaton: a start state, and a state for each symbol written in the pattern.

use super::labels::LabelId;
use super::{Automaton, Edge, StateId};
use crate::regex::ast::{Ast, Count, Kind};
use crate::regex::{Budget, Error, print};

impl Automaton {
    pub(super) fn positions(ast: &Ast, budget: &mut Budget) -> Result<Self, Error> {
        let mut nfa = Self {
            legend: "position of",
            ..Self::default()
        };
        let start = nfa.add_state(budget)?;
        let mut builder = Builder {
            nfa: &mut nfa,
            budget,
            label_texts: Vec::new(),
        };
        let whole = builder.build(ast)?;
        builder.link(&[start], &whole.first)?;
        let empty_word = whole.nullable.then_some(start);
        for id in whole.last.into_iter().chain(empty_word) {
            nfa.accept(id);
        }
        nfa.drop_repeated_edges();
        Ok(nfa)
    }
}

/// What the rest of the pattern needs to know of a part.
#[derive(Default)]
struct Ends {
    nullable: bool,
    /// The transitions into the positions that can begin a word.
    first: Vec<Edge>,
    /// The positions that can end one.
    last: Vec<StateId>,
}

impl Ends {
    fn empty_word() -> Self {
        Self {
            nullable: true,
            ..Self::default()
        }
    }
}

struct Builder<'a> {
    nfa: &'a mut Automaton,
    budget: &'a mut Budget,
    /// By [`LabelId`].
    label_texts: Vec<String>,
}

impl Builder<'_> {
    fn build(&mut self, ast: &Ast) -> Result<Ends, Error> {
        match ast.kind() {
            Kind::Empty => Ok(Ends::empty_word()),
            Kind::Set(set) if set.is_empty() => Ok(Ends::default()),
            Kind::Set(set) => {
                let label = self.nfa.labels.id(set);
                self.position(label)
            }
            Kind::Concat(parts) => parts.iter().try_fold(Ends::empty_word(), |before, part| {
                let part = self.build(part)?;
                self.concat(before, part)
            }),
            Kind::Alternate(branches) => {
                let mut all = Ends::default();
                for branch in branches {
                    let branch = self.build(branch)?;
                    all.nullable |= branch.nullable;
                    all.first.extend(branch.first);
                    all.last.extend(branch.last);
                }
                Ok(all)
            }
            Kind::Repeat(body, count) => self.repeat(body, *count),
            Kind::Look(_) | Kind::Atomic(_) => unreachable!("the parser refuses them here"),
        }
    }

    fn position(&mut self, label: LabelId) -> Result<Ends, Error> {
        let unwritten = &self.nfa.labels.sets()[self.label_texts.len()..];
        self.label_texts.extend(unwritten.iter().map(print::label));
        let note = self.label_texts[label as usize].clone();
        self.budget.spend(note.len())?;
        let to = self.nfa.add_state(self.budget)?;
        self.nfa.state_mut(to).note = note;
        let label = Some(label);
        Ok(Ends {
            nullable: false,
            first: vec![Edge { label, to }],
            last: vec![to],
        })
    }

    /// Each optional copy follows only the one before it, so `a{0,n}` has n transitions, not n².
    fn repeat(&mut self, body: &Ast, count: Count) -> Result<Ends, Error> {
        let copies = count.max.unwrap_or(count.min.max(1));
        let mut all = Ends::empty_word();
        let mut early_ends = Vec::new();
        for index in 0..copies {
            let copy = self.build(body)?;
            if count.max.is_none() && index + 1 == copies {
                self.link(&copy.last, &copy.first)?;
            }
            if index >= count.min && !copy.nullable {
                early_ends.extend_from_slice(&all.last);
            }
            all = self.concat(all, copy)?;
        }
        all.last.extend(early_ends);
        all.nullable |= count.min == 0;
        Ok(all)
    }

    fn concat(&mut self, mut before: Ends, after: Ends) -> Result<Ends, Error> {
        self.link(&before.last, &after.first)?;
        if before.nullable {
            before.first.extend(after.first);
        }
        if !after.nullable {
            before.last.clear();
        }
        before.last.extend(after.last);
        before.nullable &= after.nullable;
        Ok(before)
    }

    fn link(&mut self, sources: &[StateId], edges: &[Edge]) -> Result<(), Error> {
        for &from in sources.iter().take_while(|_| !edges.is_empty()) {
            self.budget.spend(size_of_val(edges))?;
            self.nfa.state_mut(from).edges.extend_from_slice(edges);
        }
        Ok(())
    }
}
