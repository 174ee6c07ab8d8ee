//! What the cells hold: a shade while a register is set, and its symbol where it changes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::frame::Frame;
use super::{SHADE, TEXT, paths, rectangle, text};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::value::Value;
use crate::trace::model::Trace;
use crate::trace::text::{legible_value, string_of};

pub(super) const SHADE_OPACITY: &str = r#"fill-opacity=".11""#;
/// The height of a line of symbols.
const LINE: f64 = 9.0;

/// What a register of one cell holds at the top of the drawing, and each later value.
struct Life {
    at_top: Value,
    changes: Vec<(u64, Value)>,
}

/// By lane and column.
fn lives(trace: &Trace, frame: &Frame, register: CellRegisterId) -> BTreeMap<(usize, usize), Life> {
    let mut lives = BTreeMap::new();
    for (index, lane) in trace.lanes.list.iter().enumerate() {
        for (state, column) in lane.cells.iter().zip(1..) {
            let (at_top, changes) = (state[register.index()], Vec::new());
            lives.insert((index, column), Life { at_top, changes });
        }
    }
    for change in (trace.history.changes.iter()).filter(|it| it.register == register) {
        if let Some(life) = lives.get_mut(&trace.lanes.place(change.ray, change.cell))
            && frame.instants.contains(&change.instant)
        {
            life.changes.push((change.instant, change.value));
        }
    }
    lives
}

pub(super) fn shade(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    let half = frame.column / 2.0 - if frame.column >= 8.0 { 0.5 } else { 0.0 };
    for &register in &trace.window.registers {
        let blank = trace.program.firmware().cell_registers[register.index()].initial();
        let mut shapes = Vec::new();
        for ((lane, column), life) in lives(trace, frame, register) {
            let x = frame.x(lane, column);
            let mut since = (life.at_top != blank).then_some(frame.top);
            let changes = (life.changes.iter()).map(|&(instant, value)| (frame.y(instant), value));
            for (y, value) in changes.chain([(frame.bottom, blank)]) {
                if value != blank {
                    since.get_or_insert(y);
                } else if let Some(top) = since.take() {
                    shapes.push(rectangle((x - half, top), (x + half, y)));
                }
            }
        }
        paths(out, &format!("{} {SHADE_OPACITY}", SHADE.fill()), shapes)?;
    }
    Ok(())
}

pub(super) fn spell(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    if !frame.has_room_for_symbols() {
        return Ok(());
    }
    writeln!(out, r#"<g {} font-size="11">"#, TEXT.fill())?;
    let mut labels: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &register in &trace.window.registers {
        let declared = &trace.program.firmware().cell_registers[register.index()];
        for (place, life) in lives(trace, frame, register) {
            let mut at_top =
                (life.at_top != declared.initial()).then_some((frame.top, life.at_top));
            // The string stands above the diagram.
            if let Some((_, value)) = at_top.take_if(|_| register == CellRegisterId::RV) {
                let (attributes, label) = label(trace, register, value);
                text(
                    out,
                    (frame.x(place.0, place.1), frame.top - 7.0),
                    attributes,
                    &label,
                )?;
            }
            let changes = (life.changes.iter()).map(|&(instant, value)| (frame.y(instant), value));
            for (y, value) in at_top.into_iter().chain(changes) {
                labels.entry(place).or_default().push((y, register, value));
            }
        }
    }

    for ((lane, column), mut labels) in labels {
        labels.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut free = frame.top;
        for (y, register, value) in labels {
            let (attributes, label) = label(trace, register, value);
            let is_short = register <= CellRegisterId::SV;
            let is_too_wide = !is_short && label.width() as f64 * 4.8 > frame.column;
            // A label gives way to the one before by a line at most, and is otherwise left out.
            if is_too_wide || free > y + LINE {
                continue;
            }
            free = free.max(y + 2.0) + LINE;
            let x = frame.x(lane, column) - f64::from(is_short) * frame.column * 0.27;
            text(out, (x, free), attributes, &label)?;
        }
    }
    writeln!(out, "</g>")
}

fn label(trace: &Trace, register: CellRegisterId, value: Value) -> (&'static str, String) {
    let value = match value {
        Value::Empty => "⊖".to_owned(),
        _ => legible_value(&string_of(value)),
    };
    let name = &trace.program.firmware().cell_registers[register.index()].name;
    match register {
        CellRegisterId::RV => (r#"font-weight="bold""#, value),
        CellRegisterId::SV => (r#"font-style="italic""#, value),
        _ => (r#"font-size="8""#, format!("{name}={value}")),
    }
}
