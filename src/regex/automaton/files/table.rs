//! Automata as transition tables.

use unicode_width::UnicodeWidthStr;

use super::Page;
use crate::regex::automaton::{Automaton, StateId, braced};
use crate::regex::{Budget, Error, print};

/// A wider cell sticks out, so that it does not widen every row.
const WIDEST_COLUMN: usize = 32;

impl Automaton {
    pub(crate) fn table(&self, budget: &mut Budget) -> Result<String, Error> {
        let rows = self.rows(budget)?;
        let mut widths = vec![0; rows[0].len()];
        for row in &rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().min(WIDEST_COLUMN).max(*width);
            }
        }
        let mut page = Page::new(budget);
        for row in &rows {
            let mut line = String::new();
            for (width, cell) in widths.iter().zip(row) {
                let padding = width.saturating_sub(cell.width()) + 2;
                line.extend([cell, &*" ".repeat(padding)]);
            }
            writeln!(page, "{}", line.trim_end())?;
        }
        Ok(page.text)
    }

    /// The headings, then a row for each state.
    fn rows(&self, budget: &mut Budget) -> Result<Vec<Vec<String>>, Error> {
        let (alphabet, mut columns_of_label) = self.labels.classes(budget)?;
        let epsilon = alphabet.len();
        columns_of_label.push(vec![epsilon as u32]);
        let mut entries: Vec<Vec<(usize, StateId)>> = Vec::new();
        for state in &self.states {
            let mut row = Vec::new();
            for edge in &state.edges {
                let label = edge.label.map(|label| label as usize);
                let columns = &columns_of_label[label.unwrap_or(columns_of_label.len() - 1)];
                budget.spend(columns.len() * size_of::<(usize, StateId)>())?;
                row.extend(columns.iter().map(|&column| (column as usize, edge.to)));
            }
            row.sort_unstable();
            row.dedup();
            entries.push(row);
        }
        let mut used: Vec<_> = entries.iter().flatten().map(|entry| entry.0).collect();
        used.sort_unstable();
        used.dedup();
        let has_choice = |row: &Vec<(usize, _)>| row.windows(2).any(|two| two[0].0 == two[1].0);
        let as_sets = used.last() == Some(&epsilon) || entries.iter().any(has_choice);

        let classes = alphabet.sets();
        let heading = |&column: &usize| classes.get(column).map_or("ε".into(), print::label);
        let mut rows = vec![vec!["   state".to_owned()]];
        rows[0].extend(used.iter().map(heading).chain([self.legend.to_owned()]));
        let name = |id| print::visible(&self.state(id).name);
        for ((id, state), entries) in (0..).zip(&self.states).zip(&entries) {
            budget.spend(used.len() * 2 * size_of::<String>())?;
            let start = if id == self.start { '>' } else { ' ' };
            let accepting = state.accepts.map_or(' ', |_| '*');
            let mut cells = vec!["-".to_owned(); used.len()];
            for cell in entries.chunk_by(|a, b| a.0 == b.0) {
                let text = braced(cell.iter().map(|entry| name(entry.1)), budget)?;
                let column = used.partition_point(|&column| column < cell[0].0);
                cells[column] = if as_sets { text } else { name(cell[0].1) };
            }
            cells.insert(0, format!("{start}{accepting} {}", name(id)));
            cells.push(print::visible(&state.note));
            rows.push(cells);
        }
        Ok(rows)
    }
}
