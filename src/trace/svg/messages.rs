//! The messages, and the fault.

use std::io::{self, Write};

use indexmap::IndexMap;

use super::frame::Frame;
use super::{FAULT, GLOW, Ink, Px, head, line, paths, text};
use crate::firmware::tables::{Channel, TypeId};
use crate::trace::model::{Fate, Message, Trace};
use crate::trace::text::legible_value;

/// The most symbols of a message's fields that are written above it.
const LONGEST_LABEL: usize = 6;

pub(super) const DASHED: &str = r#"stroke-dasharray="4 2.5""#;

pub(super) fn draw(
    trace: &Trace,
    frame: &Frame,
    legend: &IndexMap<TypeId, usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let course = |message: &Message| {
        let [from, to] = frame.ends(trace, message);
        line(from, to)
    };
    let width = Px(frame.head_radius().map_or(0.7, |radius| radius * 0.6));
    writeln!(out, r#"<g clip-path="url(#time)" stroke-width="{width}">"#)?;
    let culprits = trace.fault.iter().flat_map(|mark| &mark.culprits);
    let lit = culprits.flat_map(|&last| trace.path(last)).map(course);
    let glow = format!(
        r#"{} stroke-width="9" stroke-linecap="round""#,
        GLOW.stroke()
    );
    paths(out, &glow, lit)?;

    let mut by_type = vec![Vec::new(); legend.len()];
    for message in &trace.history.messages {
        let rank = legend.get_index_of(&message.content.kind);
        by_type[rank.expect("the legend has every type")].push(message);
    }
    for (rank, messages) in by_type.iter().enumerate() {
        let stroke = Ink::of_type(rank).stroke();
        let on =
            |channel| (messages.iter().copied()).filter(move |it| it.content.channel == channel);
        paths(out, &stroke, on(Channel::Real).map(course))?;
        let dashed = format!("{stroke} {DASHED}");
        paths(out, &dashed, on(Channel::Shadow).map(course))?;
    }
    for (rank, messages) in by_type.iter().enumerate() {
        if frame.head_radius().is_some() {
            write!(out, "<g {}>", Ink::of_type(rank).fill())?;
            for message in messages {
                if let Fate::Delivered { .. } = message.fate {
                    head(out, frame.ends(trace, message)[1], rank)?;
                }
            }
            writeln!(out, "</g>")?;
        }
    }
    writeln!(out, "</g>")
}

/// Writes each value above its message, where there is room.
pub(super) fn spell(
    trace: &Trace,
    frame: &Frame,
    legend: &IndexMap<TypeId, usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    if !frame.has_room_for_symbols() || frame.moment < 14.0 {
        return Ok(());
    }
    for message in trace.deliveries() {
        // What moves inward soon shows in a register, and would crowd the rest.
        let [(left, top), (right, bottom)] = frame.ends(trace, message);
        // There is room for one symbol, or for a few of a declared type.
        let (firmware, content) = (trace.program.firmware(), &message.content);
        let is_declared = firmware.types[usize::from(content.kind.0)].is_declared;
        let (value, most) = (
            content.label(firmware),
            if is_declared { LONGEST_LABEL } else { 1 },
        );
        if (1..=most).contains(&value.chars().count()) && right > left && top >= frame.top {
            let rank = legend
                .get_index_of(&message.content.kind)
                .unwrap_or_default();
            let attributes = format!(r#"{} font-size="9""#, Ink::of_type(rank).fill());
            // Short of halfway, since the next cell's own symbols stand there.
            let place = (
                0.7 * left + 0.3 * right + 2.0,
                0.7 * top + 0.3 * bottom - 3.0,
            );
            text(out, place, &attributes, &legible_value(&value))?;
        }
    }
    Ok(())
}

pub(super) fn mark_fault(trace: &Trace, frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    let Some(mark) = &trace.fault else {
        return Ok(());
    };
    let at_node = mark.node.map_or(frame.processor, |node| {
        let (lane, column) = trace.lanes.place(node.ray, node.cell);
        frame.x_of_node(lane, column, mark.node)
    });
    // The processor stands beside every ray, so its messages may arrive in several places.
    let culprits = mark.culprits.iter().filter(|_| mark.node.is_none());
    let arrivals = culprits.map(|&it| frame.ends(trace, &trace.history.messages[it])[1].0);
    let (y, stroke) = (Px(frame.y(mark.instant)), FAULT.stroke());
    for x in arrivals.chain([at_node]).map(Px) {
        writeln!(
            out,
            r#"<circle cx="{x}" cy="{y}" r="10" {stroke} stroke-width="2.5"/>"#
        )?;
    }
    Ok(())
}
