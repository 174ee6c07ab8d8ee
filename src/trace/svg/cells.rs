//! What the cells hold: a colour for the first register, a strip for each other one that is set,
//! and a value where it changes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::frame::Frame;
use super::{SHADE, TEXT, paths, rectangle, text};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::value::Value;
use crate::trace::model::Trace;
use crate::trace::palette::Colour;
use crate::trace::style::{STRIP, TINTS};
use crate::trace::text::shown;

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

impl Life {
    /// The stretches of time in which `class` gives one result, each with its top and bottom.
    fn spans<T: PartialEq>(&self, frame: &Frame, class: impl Fn(Value) -> T) -> Vec<(T, f64, f64)> {
        let mut spans = vec![(class(self.at_top), frame.top, frame.bottom)];
        for &(instant, value) in &self.changes {
            let (new, y) = (class(value), frame.y(instant));
            if let Some((_, _, bottom)) = spans.last_mut().filter(|last| last.0 != new) {
                *bottom = y;
                spans.push((new, y, frame.bottom));
            }
        }
        spans.retain(|(_, top, bottom)| top < bottom);
        spans
    }
}

pub(super) fn colour(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    let palette = trace.palette(trace.window.coloured());
    let colours = palette.colours();
    let mut shapes = vec![Vec::new(); colours.len()];
    for ((lane, column), life) in lives(trace, frame, trace.window.coloured()) {
        let (left, right) = frame.sides(lane, column);
        for (index, top, bottom) in life.spans(frame, |value| palette.index_of(value)) {
            shapes[usize::from(index)].push(rectangle((left, top), (right, bottom)));
        }
    }
    writeln!(out, r#"<g id="values" shape-rendering="crispEdges">"#)?;
    for (colour, shapes) in colours.into_iter().zip(shapes).skip(1) {
        paths(out, &tint(trace, frame, colour), shapes)?;
    }
    writeln!(out, "</g>")
}

/// The attributes of a value's colour, which is paler the more is drawn over it.
pub(super) fn tint(trace: &Trace, frame: &Frame, colour: Colour) -> String {
    let opacity = match (trace.window.hides_messages, frame.has_room_for_symbols()) {
        (false, _) => TINTS[0],
        (true, true) => TINTS[1],
        (true, false) => TINTS[2],
    };
    format!(r#"fill="{colour}" fill-opacity="{opacity}""#)
}

/// The registers after the first that are ever set. Their strips stand in this order from the right.
pub(super) fn with_strips(trace: &Trace) -> impl Iterator<Item = CellRegisterId> {
    let others = trace.window.registers[1..].iter().copied();
    others.filter(|&register| {
        let blank = trace.program.firmware().domain(register).initial();
        trace.values_of(register).any(|value| value != blank)
    })
}

/// The strip with this place, in a box with these corners.
pub(super) fn strip(trace: &Trace, place: usize, corners: [(f64, f64); 2]) -> String {
    let [(left, top), (right, bottom)] = corners;
    let width = (right - left) * STRIP.0.min(1.0 / trace.window.registers.len() as f64);
    let right = right - place as f64 * width;
    rectangle((right - width, top), (right, bottom))
}

pub(super) fn strip_fill() -> String {
    format!(r#"{} fill-opacity="{}""#, SHADE.fill(), STRIP.1)
}

pub(super) fn shade(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    for (place, register) in with_strips(trace).enumerate() {
        let blank = trace.program.firmware().domain(register).initial();
        let mut shapes = Vec::new();
        for ((lane, column), life) in lives(trace, frame, register) {
            let (left, right) = frame.sides(lane, column);
            for (is_set, top, bottom) in life.spans(frame, |value| value != blank) {
                shapes.extend(is_set.then(|| strip(trace, place, [(left, top), (right, bottom)])));
            }
        }
        paths(out, &strip_fill(), shapes)?;
    }
    Ok(())
}

pub(super) fn spell(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    if !frame.has_room_for_symbols() {
        return Ok(());
    }
    writeln!(out, r#"<g {} font-size="11">"#, TEXT.fill())?;
    let coloured = trace.window.coloured();
    let has_ramp = trace.palette(coloured).is_ramp();
    let mut labels: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &register in &trace.window.registers {
        let declared = &trace.program.firmware().cell_registers[register.index()];
        for (place, life) in lives(trace, frame, register) {
            let mut at_top =
                (life.at_top != declared.initial()).then_some((frame.top, life.at_top));
            // The string stands above the diagram.
            if let Some((_, value)) = at_top.take_if(|_| register == CellRegisterId::RV) {
                let (attributes, label) =
                    label(trace, register, value, has_ramp && register == coloured);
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
            let (attributes, label) =
                label(trace, register, value, has_ramp && register == coloured);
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

/// A value cannot be read exactly from a ramp, so there the label leaves out the name to fit.
fn label(
    trace: &Trace,
    register: CellRegisterId,
    value: Value,
    is_on_ramp: bool,
) -> (&'static str, String) {
    let value = shown(trace.program.firmware(), value);
    let name = &trace.program.firmware().cell_registers[register.index()].name;
    match register {
        CellRegisterId::RV => (r#"font-weight="bold""#, value),
        CellRegisterId::SV => (r#"font-style="italic""#, value),
        _ if is_on_ramp => (r#"font-size="8""#, value),
        _ => (r#"font-size="8""#, format!("{name}={value}")),
    }
}
