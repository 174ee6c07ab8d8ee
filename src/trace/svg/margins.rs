//! What stands around the diagram: the axes, the processor and the notes.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::frame::{AXIS, BAR, Frame, command, lane_name, phases_within};
use super::{FAINT, FAULT, MONOSPACE, RULE, TEXT, line, paths, rectangle, text};
use crate::firmware::symbol::MOMENT;
use crate::trace::model::Trace;
use crate::trace::text::{clipped, legible};

pub(super) const ROW: f64 = 18.0;
/// A generous width for a symbol of the text font.
pub(super) const LETTER: f64 = 6.4;
/// The modes that have a bar, and its opacity.
pub(super) const MODES: [(&str, f64); 2] = [("SI", 0.85), ("SMAU", 0.28)];

pub(super) fn axes(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    let step = round_step(34.0 / frame.moment);
    let first = frame.instants.start().div_ceil(MOMENT * step) * step;
    let moments = (first..=frame.instants.end() / MOMENT).step_by(step as usize);
    let rules = moments.clone().map(|moment| {
        let y = frame.y(moment * MOMENT);
        line((AXIS + 4.0, y), (frame.right - frame.column / 2.0, y))
    });
    paths(out, &RULE.stroke(), rules)?;
    let (faint, above) = (FAINT.fill(), frame.top - 24.0);
    writeln!(out, r#"<g {faint} font-size="10" text-anchor="end">"#)?;
    text(out, (AXIS, above), "", "moment")?;
    for moment in moments {
        let y = frame.y(moment * MOMENT) + 3.5;
        text(out, (AXIS, y), "", &moment.to_string())?;
    }
    writeln!(out, "</g>")?;

    writeln!(out, r#"<g {faint} font-size="10" text-anchor="middle">"#)?;
    for (index, lane) in trace.lanes.list.iter().enumerate() {
        let digits = (lane.first.saturating_add(lane.cells.len() as u64)).ilog10() + 1;
        let step = round_step((f64::from(digits) * 6.0 + 6.0) / frame.column);
        if lane.first == 1 {
            text(out, (frame.x(index, 0), above), "", "P")?;
        }
        for column in 1..=lane.cells.len() {
            let cell = lane.first + (column as u64 - 1);
            if cell.is_multiple_of(step) {
                text(out, (frame.x(index, column), above), "", &cell.to_string())?;
            }
        }
    }
    writeln!(out, r#"</g><g {} font-weight="bold">"#, TEXT.fill())?;
    let right = (frame.processor + BAR / 2.0, 30.0);
    text(out, right, r#"text-anchor="end""#, "processor (P)")?;
    for (index, lane) in trace.lanes.list.iter().enumerate() {
        let place = (frame.x(index, 0) - 4.0, 30.0);
        text(out, place, "", &lane_name(&lane.name))?;
    }
    writeln!(out, "</g>")
}

/// Its mode, as a bar beside the commands and beside each ray; and each command as it begins.
pub(super) fn processor(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    let phases = phases_within(trace, &frame.instants);
    let lanes = trace.lanes.list.iter().enumerate();
    let beside = (lanes.filter(|(_, lane)| lane.first == 1))
        .map(|(index, _)| (frame.x(index, 0), (frame.column / 8.0).clamp(1.0, 2.0)));
    let bars = Vec::from_iter([(frame.processor, BAR / 2.0)].into_iter().chain(beside));
    // Phases thinner than a pixel join the one before, which bounds the size of the file.
    let mut spans: Vec<(&str, f64)> = Vec::new();
    for phase in phases {
        let y = frame.y_within(phase.instant);
        spans.pop_if(|last| y - last.1 < 0.5);
        if spans.last().is_none_or(|last| last.0 != phase.mode) {
            spans.push((phase.mode, y));
        }
    }
    spans.push(("", frame.bottom));
    for (mode, opacity) in MODES {
        let shapes = (spans.windows(2).filter(|pair| pair[0].0 == mode)).flat_map(|pair| {
            let bar = |&(x, half): &_| rectangle((x - half, pair[0].1), (x + half, pair[1].1));
            bars.iter().map(bar)
        });
        paths(out, &mode_fill(opacity), shapes)?;
    }

    let ink = TEXT.fill();
    writeln!(
        out,
        r#"<g {ink} {MONOSPACE} font-size="11" text-anchor="end">"#
    )?;
    let (mut free, mut shown) = (0.0, None);
    for phase in phases.iter().filter(|phase| phase.line.is_some()) {
        let (y, key) = (frame.y_within(phase.instant), (phase.line, phase.command));
        if shown.replace(key) != Some(key) && y >= free {
            let place = (frame.processor - BAR, y + 10.0);
            text(out, place, "", &command(trace, phase))?;
            free = y + 12.0;
        }
    }
    writeln!(out, "</g>")
}

/// The fault and the warnings, under all else. Gives the bottom edge.
pub(super) fn notes(
    trace: &Trace,
    (width, top): (f64, f64),
    out: &mut dyn Write,
) -> io::Result<f64> {
    let error = trace.report.error.iter().flat_map(|it| it.message.lines());
    let error = error.map(|line| (FAULT, line.to_owned()));
    let warnings = trace.warnings().into_iter().map(|line| (TEXT, line));
    let (mut y, most) = (top + 14.0, ((width - 32.0) / LETTER) as usize);
    for (ink, note) in error.chain(warnings) {
        let mut rows = vec![String::new()];
        for word in legible(&note).split_inclusive(' ') {
            match rows.last_mut() {
                Some(row) if row.width() + word.width() <= most => row.push_str(word),
                _ => rows.push(clipped(word.chars(), most)),
            }
        }
        for row in rows {
            y += ROW;
            text(out, (16.0, y), &ink.fill(), row.trim())?;
        }
    }
    Ok(y + 12.0)
}

pub(super) fn mode_fill(opacity: f64) -> String {
    format!(r#"{} fill-opacity="{opacity}""#, FAINT.fill())
}

/// The first of 1, 2, 5, 10, 20 and so on that is at least `least`.
fn round_step(least: f64) -> u64 {
    let mut steps = (0..17).flat_map(|power| [1, 2, 5].map(|it| it * 10_u64.pow(power)));
    (steps.find(|&step| step as f64 >= least)).unwrap_or(10_u64.pow(17))
}
