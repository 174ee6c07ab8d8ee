//! State elimination: an automaton back to a pattern.
//!
//! The order decides the pattern's length. Next to go is always the state that adds the least
//! text, which is the rule of Delgado and Morais.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::{Automaton, ID_BYTES, STATE_BYTES, algebra};
use crate::regex::ast::Ast;
use crate::regex::{Budget, Error, Limits};

/// A path's node, and its entries at both of its ends.
const PATH_BYTES: usize = 128;

impl Automaton {
    pub(in crate::regex) fn eliminate(
        &self,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<Ast, Error> {
        let (source, sink) = (self.states.len(), self.states.len() + 1);
        budget.spend(self.states.len() * STATE_BYTES)?;
        let mut graph = Graph {
            nodes: (0..=sink).map(|_| Node::default()).collect(),
            limits,
            budget,
        };
        let useful = self.useful();
        graph.add(source, self.start as usize, Ast::empty())?;
        for (from, state) in self.states.iter().enumerate().filter(|s| useful[s.0]) {
            for edge in state.edges.iter().filter(|edge| useful[edge.to as usize]) {
                let symbols = self.symbols(edge).cloned();
                let path = symbols.map_or_else(Ast::empty, Ast::set);
                graph.add(from, edge.to as usize, path)?;
            }
            if state.accepts.is_some() {
                graph.add(from, sink, Ast::empty())?;
            }
        }
        let entry = |graph: &Graph<'_>, id: usize| Reverse((graph.nodes[id].cost(), id));
        let mut queue: BinaryHeap<_> = (0..source).map(|id| entry(&graph, id)).collect();
        while let Some(next @ Reverse((_, id))) = queue.pop() {
            if next == entry(&graph, id) {
                let neighbours = graph.bypass(id)?.into_iter().filter(|&id| id < source);
                queue.extend(neighbours.map(|id| entry(&graph, id)));
            }
        }
        let paths = graph.take(source, sink);
        graph.checked(algebra::either(paths))
    }
}

struct Graph<'a> {
    nodes: Vec<Node>,
    limits: &'a Limits,
    budget: &'a mut Budget,
}

#[derive(Default)]
struct Node {
    /// The alternative paths to each other node.
    paths: BTreeMap<usize, Vec<Ast>>,
    sources: BTreeSet<usize>,
    loops: Vec<Ast>,
    /// The sizes of all the paths in, out and round.
    size_in: usize,
    size_out: usize,
    size_round: usize,
}

impl Node {
    /// How much the paths grow if it is bypassed. Among equals the smallest go first, so that a
    /// chain is joined by halves.
    fn cost(&self) -> (usize, usize) {
        let (ins, outs) = (self.sources.len(), self.paths.len());
        let copies = |size: usize, count: usize| size.saturating_mul(count.saturating_sub(1));
        let growth = copies(self.size_in, outs)
            .saturating_add(copies(self.size_out, ins))
            .saturating_add(copies(self.size_round, ins.saturating_mul(outs)));
        (growth, self.size_in + self.size_out)
    }
}

impl Graph<'_> {
    /// Replaces the paths through a node by direct ones, and returns its neighbours.
    fn bypass(&mut self, id: usize) -> Result<Vec<usize>, Error> {
        let sources: Vec<_> = self.nodes[id].sources.iter().copied().collect();
        let targets: Vec<_> = self.nodes[id].paths.keys().copied().collect();
        let loops = std::mem::take(&mut self.nodes[id].loops);
        let round = self.checked(algebra::star(loops))?;
        let mut ways_out = Vec::new();
        for &to in &targets {
            let paths = self.take(id, to);
            ways_out.push((to, self.checked(algebra::either(paths))?));
        }
        for &from in &sources {
            let paths = self.take(from, id);
            let way_in = self.checked(algebra::either(paths))?;
            for (to, way_out) in &ways_out {
                self.add(from, *to, algebra::sequence([&way_in, &round, way_out]))?;
            }
        }
        Ok([sources, targets].concat())
    }

    fn add(&mut self, from: usize, to: usize, path: Ast) -> Result<(), Error> {
        let path = self.checked(path)?;
        if from == to {
            self.nodes[from].size_round += path.size();
            self.nodes[from].loops.push(path);
        } else {
            self.nodes[to].size_in += path.size();
            self.nodes[to].sources.insert(from);
            self.nodes[from].size_out += path.size();
            self.nodes[from].paths.entry(to).or_default().push(path);
        }
        Ok(())
    }

    fn take(&mut self, from: usize, to: usize) -> Vec<Ast> {
        let paths = self.nodes[from].paths.remove(&to).unwrap_or_default();
        let size: usize = paths.iter().map(Ast::size).sum();
        self.nodes[from].size_out -= size;
        self.nodes[to].size_in -= size;
        self.nodes[to].sources.remove(&from);
        paths
    }

    /// Counts a path as if written out, since comparing two may take that long.
    fn checked(&mut self, path: Ast) -> Result<Ast, Error> {
        path.check(self.limits)?;
        self.budget.spend(PATH_BYTES + path.size() * ID_BYTES)?;
        Ok(path)
    }
}
