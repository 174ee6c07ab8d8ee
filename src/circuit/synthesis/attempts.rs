//! Builds some tables in a few ways, and keeps the smallest circuit.

use super::expand::Builder;
use super::search::Effort;
use super::table::{Table, WORD_WIRES};
use crate::circuit::bit::Bit;
use crate::circuit::graph::Circuit;

/// How many orders of the variables are tried.
const MOST_ORDERS: usize = 3;

/// About the XORs that are tried for each state of the search, times the rows of all tables.
const WORK: usize = 60_000;

/// A circuit whose inputs are the tables' wires, and its outputs. `widths` has the wires of each
/// variable. `None` if it would take more gates than `limit`.
pub(super) fn synthesise(
    tables: &[Table],
    widths: &[usize],
    mut limit: usize,
) -> Option<(Circuit, Vec<Bit>)> {
    let mut best = None;
    let mut attempt = |order: &[usize], effort: Effort, with_pairs: bool| {
        let mut builder = Builder::new(order, limit, effort);
        if with_pairs {
            builder.add_pairs();
        }

        let outputs = tables
            .iter()
            .map(|it| Some(builder.function(&it.reordered(order))?.0));
        let outputs = outputs.collect::<Option<Vec<Bit>>>()?;
        limit = Some(builder.circuit.gates(&outputs)).filter(|&it| it <= limit)?;
        best = Some((builder.circuit, outputs));
        Some(order.to_vec())
    };
    let mut order: Vec<usize> = (0..widths.iter().sum()).collect();
    let mut best_order = order.clone();
    // Which variables are split first matters where a table has structure.
    if order.len() > WORD_WIRES {
        for &width in widths.iter().take(MOST_ORDERS) {
            best_order = attempt(
                &order,
                Effort {
                    beam: 1,
                    xors: 0,
                    functions: 64,
                },
                false,
            )
            .unwrap_or(best_order);
            order.rotate_left(width);
        }
    }
    let rows: u32 = tables
        .iter()
        .flat_map(|it| &it.care)
        .map(|it| it.count_ones())
        .sum();
    let work = WORK / (rows as usize + 64);
    let effort = Effort {
        beam: (work / 96).clamp(1, 8),
        xors: work,
        functions: 256,
    };
    attempt(&best_order, effort, false);
    if (3..=4).contains(&order.len()) {
        attempt(&best_order, Effort { beam: 1, ..effort }, true);
    }
    best
}
