//! Automata as Graphviz drawings.

use super::Page;
use crate::regex::automaton::{Automaton, Edge};
use crate::regex::{Budget, Error, print};

impl Automaton {
    pub(crate) fn dot(&self, budget: &mut Budget) -> Result<String, Error> {
        let labels: Vec<_> = self.labels.sets().iter().map(print::label).collect();
        let label = |edge: &Edge| edge.label.map_or("ε", |id| &labels[id as usize]);
        let mut page = Page::new(budget);
        writeln!(page, "digraph automaton {{\n  rankdir=LR;")?;
        writeln!(page, "  node [shape=circle];\n  start [shape=point];")?;
        for (id, state) in self.states.iter().enumerate() {
            let shape = state.accepts.map_or("", |_| ", shape=doublecircle");
            let name = quoted(&print::visible(&state.name));
            writeln!(page, "  {id} [label={name}{shape}];")?;
        }
        writeln!(page, "  start -> {};", self.start)?;
        for (from, state) in self.states.iter().enumerate() {
            let mut edges = state.edges.clone();
            edges.sort_unstable();
            for parallel in edges.chunk_by(|a, b| a.to == b.to) {
                let text = parallel.iter().map(label).collect::<Vec<_>>().join(", ");
                let (to, text) = (parallel[0].to, quoted(&text));
                writeln!(page, "  {from} -> {to} [label={text}];")?;
            }
        }
        writeln!(page, "}}")?;
        Ok(page.text)
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn quoted(text: &str) -> String {
    let text = text.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace('&', "&amp;"))
}
