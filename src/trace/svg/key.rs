//! The key, at the right of the diagram.

use std::io::{self, Write};

use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

use super::cells::{strip, strip_fill, tint, with_strips};
use super::frame::Frame;
use super::margins::{LETTER, MODES, ROW, mode_fill};
use super::messages::DASHED;
use super::{FAINT, Ink, RULE, TEXT, head, line, paths, rectangle, text};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::{Channel, TypeId};
use crate::trace::model::{Fate, Trace};
use crate::trace::text::{clipped, legible};

/// Between two groups of rows.
const GAP: f64 = 10.0;

struct Key<'a> {
    trace: &'a Trace,
    frame: &'a Frame,
    out: &'a mut dyn Write,
    left: f64,
    /// The middle of the last row.
    y: f64,
    /// Of the labels, in symbols.
    widest: usize,
}

/// Gives the right and the bottom edge.
pub(super) fn write(
    trace: &Trace,
    frame: &Frame,
    legend: &IndexMap<TypeId, usize>,
    out: &mut dyn Write,
) -> io::Result<(f64, f64)> {
    let mut key = Key {
        trace,
        frame,
        out,
        left: frame.right + 4.0,
        y: frame.top - ROW,
        widest: 0,
    };
    if !trace.window.hides_messages {
        key.messages(legend)?;
    }
    key.registers()?;
    key.y += GAP;
    for (mode, opacity) in MODES {
        key.row(&format!("P in {mode} mode"))?;
        key.patch(&mode_fill(opacity))?;
    }
    Ok((key.left + 44.0 + key.widest as f64 * LETTER, key.y))
}

impl Key<'_> {
    fn messages(&mut self, legend: &IndexMap<TypeId, usize>) -> io::Result<()> {
        let messages = &self.trace.history.messages;
        for (rank, &kind) in legend.keys().enumerate() {
            let ink = Ink::of_type(rank);
            self.row(self.trace.type_name(kind))?;
            self.stroke(&ink.stroke())?;
            write!(self.out, "<g {}>", ink.fill())?;
            head(self.out, (self.left + 22.0, self.y), rank)?;
            writeln!(self.out, "</g>")?;
        }
        self.y += GAP;
        if (messages.iter()).any(|it| it.content.channel == Channel::Shadow) {
            self.row("real channel")?;
            self.stroke(&FAINT.stroke())?;
            self.row("shadow channel")?;
            self.stroke(&format!("{} {DASHED}", FAINT.stroke()))?;
            self.y += GAP;
        }
        if messages.iter().any(|it| it.fate == Fate::Retired) {
            self.row("no head: flies on for ever")?;
            self.stroke(&FAINT.stroke())?;
            self.y += GAP;
        }
        Ok(())
    }

    fn registers(&mut self) -> io::Result<()> {
        let (trace, firmware) = (self.trace, self.trace.program.firmware());
        let name = |register: CellRegisterId| &firmware.cell_registers[register.index()].name;
        let palette = trace.palette(trace.window.coloured());
        let colours = palette.colours();
        for swatch in palette.key(firmware) {
            self.row(&format!(
                "{} = {}",
                name(trace.window.coloured()),
                swatch.label
            ))?;
            self.patch(&match usize::from(swatch.index) {
                0 => RULE.stroke(),
                index => tint(trace, self.frame, colours[index]),
            })?;
        }
        if !palette.is_key_whole() {
            self.row("and shades between")?;
        }
        for (place, register) in with_strips(trace).enumerate() {
            let style = match register {
                CellRegisterId::RV if self.frame.has_room_for_symbols() => " (bold)",
                CellRegisterId::SV if self.frame.has_room_for_symbols() => " (italic)",
                _ => "",
            };
            self.row(&format!("{} is set{style}", name(register)))?;
            self.patch(&RULE.stroke())?;
            let shape = strip(trace, place, self.corners());
            paths(self.out, &strip_fill(), [shape])?;
        }
        Ok(())
    }

    fn row(&mut self, label: &str) -> io::Result<()> {
        let label = legible(&clipped(label.chars(), 40));
        (self.y, self.widest) = (self.y + ROW, self.widest.max(label.width()));
        let place = (self.left + 32.0, self.y + 4.0);
        text(self.out, place, &TEXT.fill(), &label)
    }

    fn stroke(&mut self, attributes: &str) -> io::Result<()> {
        let shape = line((self.left, self.y), (self.left + 22.0, self.y));
        let attributes = format!(r#"{attributes} stroke-width="1.8""#);
        paths(self.out, &attributes, [shape])
    }

    fn patch(&mut self, attributes: &str) -> io::Result<()> {
        let [from, to] = self.corners();
        paths(self.out, attributes, [rectangle(from, to)])
    }

    fn corners(&self) -> [(f64, f64); 2] {
        let (left, y) = (self.left, self.y);
        [(left + 3.0, y - 6.0), (left + 19.0, y + 6.0)]
    }
}
