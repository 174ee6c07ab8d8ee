//! ε-closure, and the removal of ε-transitions and of useless states.

use super::{Automaton, Edge, ID_BYTES, StateId};
use crate::regex::{Budget, Error};

impl Automaton {
    /// Each state takes over the transitions of its ε-closure, and accepts if any of that does.
    /// States that only ε led to are left out.
    pub(crate) fn without_epsilon(mut self, budget: &mut Budget) -> Result<Self, Error> {
        let mut closure = Closure::new(&self);
        let mut kept = vec![false; self.states.len()];
        kept[self.start as usize] = true;
        let edges = self.states.iter().flat_map(|state| &state.edges);
        for edge in edges.filter(|edge| edge.label.is_some()) {
            kept[edge.to as usize] = true;
        }
        let mut rewritten = Vec::new();
        for id in (0..kept.len()).filter(|&id| kept[id]) {
            let (mut edges, mut accepts): (Vec<Edge>, _) = (Vec::new(), None);
            for member in closure.of(&self, &[id as StateId], budget)? {
                let member = self.state(member);
                budget.spend(size_of_val(&*member.edges))?;
                edges.extend(member.edges.iter().filter(|edge| edge.label.is_some()));
                accepts = accepts.or(member.accepts);
            }
            rewritten.push((id, edges, accepts));
        }
        for (id, edges, accepts) in rewritten {
            (self.states[id].edges, self.states[id].accepts) = (edges, accepts);
        }
        self.drop_repeated_edges();
        Ok(self.keeping(&kept))
    }

    /// Removes the unreachable states and the dead ones. The start stays, even if it is dead.
    pub(crate) fn trimmed(mut self) -> Self {
        let mut kept = self.useful();
        if !std::mem::replace(&mut kept[self.start as usize], true) {
            self.state_mut(self.start).edges.clear();
        }
        self.keeping(&kept)
    }

    /// Whether each state lies on a path from the start to an accepting state.
    pub(super) fn useful(&self) -> Vec<bool> {
        let mut forward = vec![Vec::new(); self.states.len()];
        let mut backward = forward.clone();
        for (from, state) in self.states.iter().enumerate() {
            for edge in &state.edges {
                forward[from].push(edge.to);
                backward[edge.to as usize].push(from as StateId);
            }
        }
        let accepting = (0..).zip(&self.states).filter(|(_, s)| s.accepts.is_some());
        let live = reach(&backward, accepting.map(|(id, _)| id).collect());
        let reachable = reach(&forward, vec![self.start]);
        live.iter().zip(reachable).map(|(a, b)| a & b).collect()
    }

    fn keeping(mut self, kept: &[bool]) -> Self {
        let mut new_ids = vec![0];
        for (id, &keep) in kept.iter().enumerate() {
            new_ids.push(new_ids[id] + StateId::from(keep));
        }
        let mut keeps = kept.iter();
        self.states.retain(|_| keeps.next() == Some(&true));
        for state in &mut self.states {
            state.edges.retain(|edge| kept[edge.to as usize]);
            for edge in &mut state.edges {
                edge.to = new_ids[edge.to as usize];
            }
        }
        self.start = new_ids[self.start as usize];
        self
    }
}

/// The scratch space for ε-closures in one automaton.
pub(super) struct Closure {
    /// All false between calls.
    is_member: Vec<bool>,
}

impl Closure {
    pub(super) fn new(nfa: &Automaton) -> Self {
        let is_member = vec![false; nfa.states.len()];
        Self { is_member }
    }

    /// The states that ε-paths from `seeds` reach, in order.
    pub(super) fn of(
        &mut self,
        nfa: &Automaton,
        seeds: &[StateId],
        budget: &mut Budget,
    ) -> Result<Vec<StateId>, Error> {
        let (mut stack, mut members) = (seeds.to_vec(), Vec::new());
        let mut steps = 0;
        while let Some(id) = stack.pop() {
            if !std::mem::replace(&mut self.is_member[id as usize], true) {
                members.push(id);
                let edges = &nfa.state(id).edges;
                stack.extend(edges.iter().filter(|e| e.label.is_none()).map(|e| e.to));
                steps += edges.len().max(1);
            }
        }
        for &id in &members {
            self.is_member[id as usize] = false;
        }
        budget.spend(steps * ID_BYTES)?;
        members.sort_unstable();
        Ok(members)
    }
}

fn reach(neighbours: &[Vec<StateId>], mut stack: Vec<StateId>) -> Vec<bool> {
    let mut reached = vec![false; neighbours.len()];
    while let Some(id) = stack.pop() {
        if !std::mem::replace(&mut reached[id as usize], true) {
            stack.extend(&neighbours[id as usize]);
        }
    }
    reached
}
