//! A ray: its two strings, its pointers, a table of cells, and what is due there.

use std::ops::RangeInclusive;

use unicode_width::UnicodeWidthStr;

use super::{FEW_ROWS, messages, strings};
use crate::debug::names;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::Channel;
use crate::firmware::value::Value;
use crate::machine::Machine;

/// The cells in one table, and in all that one request may show.
const COLUMNS: u64 = 20;
const MOST_CELLS: u64 = 1000;
/// The cells named for one register.
const MOST_MARKS: usize = 8;

pub(super) fn cells(
    machine: &Machine,
    name: &str,
    first: u64,
    last: Option<u64>,
) -> Result<Vec<String>, String> {
    let ray = names::ray(machine, name)?;
    let widest = first.saturating_add(COLUMNS - 1);
    let last = last.unwrap_or(widest.min(machine.extent(ray).max(first)));
    if last < first || last - first >= MOST_CELLS {
        return Err(format!("a range has from 1 to {MOST_CELLS} cells"));
    }
    let string = |register| strings::of_ray(machine, ray, register, strings::SHORT);
    let mut lines = vec![
        format!("real    {}", string(CellRegisterId::RV)),
        format!("shadow  {}", string(CellRegisterId::SV)),
    ];
    lines.extend(marks(machine, ray));
    for start in (first..=last).step_by(COLUMNS as usize) {
        lines.extend(table(
            machine,
            ray,
            start..=last.min(start.saturating_add(COLUMNS - 1)),
        ));
    }
    lines.extend(messages::in_flight(
        machine,
        machine.pending(Some(ray)),
        FEW_ROWS,
    ));
    Ok(lines)
}

/// Where on the whole ray each declared register has left its first value. That is what a pointer is.
fn marks(machine: &Machine, ray: RayId) -> impl Iterator<Item = String> {
    let declared = machine.program().firmware().cell_registers.iter().zip(0..);
    declared.skip(2).filter_map(move |(register, index)| {
        let mut cells = machine.marked(ray, CellRegisterId(index));
        let shown: Vec<_> = cells
            .by_ref()
            .take(MOST_MARKS)
            .map(|it| it.to_string())
            .collect();
        let list = match (shown.len(), cells.count()) {
            (0, _) => return None,
            (1, _) => format!("cell {}", shown[0]),
            (_, 0) => format!("cells {}", shown.join(", ")),
            (_, more) => format!("cells {} and {more} more", shown.join(", ")),
        };
        Some(format!("{:<7} set in {list}", register.name))
    })
}

fn table(machine: &Machine, ray: RayId, cells: RangeInclusive<u64>) -> Vec<String> {
    let states = machine.cells(ray, cells.clone());
    let mut rows = vec![("cell", cells.clone().map(|cell| cell.to_string()).collect())];
    for (index, register) in machine
        .program()
        .firmware()
        .cell_registers
        .iter()
        .enumerate()
    {
        let values = states.iter().map(|registers| registers[index]);
        if index < 2 || values.clone().any(|value| value != register.initial()) {
            rows.push((
                &register.name,
                values.map(|it| glyph(machine, it)).collect::<Vec<_>>(),
            ));
        }
    }
    for (title, channel) in [("due", Channel::Real), ("due^S", Channel::Shadow)] {
        let mut row = vec![String::new(); states.len()];
        let nodes = machine.pending(Some(ray)).filter_map(|it| it.node);
        for node in nodes.filter(|it| it.channel == channel && cells.contains(&it.cell)) {
            let stars = &mut row[(node.cell - cells.start()) as usize];
            *stars = if stars.is_empty() { "*" } else { "**" }.to_owned();
        }
        if row.iter().any(|stars| !stars.is_empty()) {
            rows.push((title, row));
        }
    }
    let title_width = rows
        .iter()
        .map(|(title, _)| title.width())
        .fold(6, usize::max);
    let line = |(title, entries): &(&str, Vec<String>)| {
        let mut line = format!("{title}{}", " ".repeat(title_width - title.width()));
        for (column, entry) in entries.iter().enumerate() {
            let width = rows
                .iter()
                .map(|(_, row)| row[column].width())
                .fold(2, usize::max);
            line = line + &" ".repeat(1 + width - entry.width()) + entry;
        }
        line
    };
    rows.iter().map(line).collect()
}

fn glyph(machine: &Machine, value: Value) -> String {
    match value.char() {
        None if value == Value::Empty => "·".to_owned(),
        None => machine.program().firmware().plain(value),
        Some(' ') => "␣".to_owned(),
        Some(symbol @ ('·' | '␣')) => symbol.escape_unicode().to_string(),
        Some(symbol @ ('"' | '\'' | '\\')) => symbol.to_string(),
        Some(symbol) => symbol.escape_debug().to_string(),
    }
}
