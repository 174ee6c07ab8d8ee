//! The space-time diagram as a still drawing.
//!
//! Attributes give the light colours, for converters that know no style sheets. A style sheet turns
//! them dark on a dark screen.

mod cells;
mod frame;
mod key;
mod margins;
mod messages;

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::model::Trace;
use super::style::{self, COLOURS, HEADS};
use super::text::markup;
use frame::Frame;

/// A class, and its colour on a light and on a dark ground.
#[derive(Debug, Clone, Copy)]
struct Ink(&'static str, [&'static str; 2]);

const PAPER: Ink = Ink("paper", ["#ffffff", "#0d1117"]);
const TEXT: Ink = Ink("text", ["#1f2328", "#e6edf3"]);
const FAINT: Ink = Ink("faint", ["#656d76", "#9198a1"]);
const RULE: Ink = Ink("rule", ["#e1e5ea", "#262c36"]);
const SHADE: Ink = Ink("shade", ["#4a6d94", "#8fb0d6"]);
const FAULT: Ink = Ink("fault", ["#cf222e", "#ff6a69"]);
const GLOW: Ink = Ink("glow", ["#ffe14d", "#7a6400"]);

/// The classes of the colours of message types.
const TYPE_CLASSES: [&str; COLOURS.len()] = ["a", "b", "c", "d", "e", "f", "g"];

const MONOSPACE: &str = r#"font-family="ui-monospace,Menlo,Consolas,DejaVu Sans Mono,monospace""#;

impl Ink {
    /// For the type with this place in the legend.
    fn of_type(rank: usize) -> Self {
        let index = rank % COLOURS.len();
        Self(TYPE_CLASSES[index], COLOURS[index])
    }

    fn fill(self) -> String {
        format!(r#"class="fill-{}" fill="{}""#, self.0, self.1[0])
    }

    fn stroke(self) -> String {
        let Self(class, [light, _]) = self;
        format!(r#"class="line-{class}" stroke="{light}" fill="none""#)
    }
}

/// A length, to a tenth of a pixel.
struct Px(f64);

impl Display for Px {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", (self.0 * 10.0).round() / 10.0)
    }
}

pub(super) fn write(trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    let (frame, legend) = (Frame::new(trace), style::legend(trace));
    let (mut key, mut notes) = (Vec::new(), Vec::new());
    let (width, key_bottom) = key::write(trace, &frame, &legend, &mut key)?;
    let height = margins::notes(trace, (width, key_bottom.max(frame.bottom)), &mut notes)?;
    let (width, height) = (width.ceil(), height.ceil());

    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica,Arial,sans-serif" font-size="12">"#
    )?;
    let name = markup(trace.program.source().name());
    writeln!(out, "<title>{name}: cells across, time down</title>")?;
    write_definitions(&frame, out)?;
    let paper = PAPER.fill();
    writeln!(
        out,
        r#"<rect width="{width}" height="{height}" rx="6" {paper}/>"#
    )?;
    margins::axes(trace, &frame, out)?;
    margins::processor(trace, &frame, out)?;
    cells::colour(trace, &frame, out)?;
    cells::shade(trace, &frame, out)?;
    if !trace.window.hides_messages {
        messages::draw(trace, &frame, &legend, out)?;
    }
    writeln!(out, r#"<g class="halo" {MONOSPACE} text-anchor="middle">"#)?;
    if !trace.window.hides_messages {
        messages::spell(trace, &frame, &legend, out)?;
    }
    cells::spell(trace, &frame, out)?;
    writeln!(out, "</g>")?;
    messages::mark_fault(trace, &frame, out)?;
    out.write_all(&key)?;
    out.write_all(&notes)?;
    writeln!(out, "</svg>")
}

fn write_definitions(frame: &Frame, out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        "<style>@media screen and (prefers-color-scheme:dark){{"
    )?;
    let inks = [PAPER, TEXT, FAINT, RULE, SHADE, FAULT, GLOW].into_iter();
    for Ink(class, [_, dark]) in inks.chain((0..COLOURS.len()).map(Ink::of_type)) {
        write!(
            out,
            ".fill-{class}{{fill:{dark}}}.line-{class}{{stroke:{dark}}}"
        )?;
    }
    // Only browsers are sure to paint a halo under the text, and not over it.
    let [light, dark] = PAPER.1;
    write!(
        out,
        ".halo text{{--halo:{dark}}}}}@media screen{{.halo text{{"
    )?;
    writeln!(
        out,
        "stroke:var(--halo,{light});stroke-width:2px;stroke-opacity:.7;paint-order:stroke}}}}</style>\n<defs>"
    )?;
    for (index, head) in HEADS.iter().enumerate() {
        let radius = Px(frame.head_radius().unwrap_or(3.0));
        writeln!(
            out,
            r#"<path id="h{index}" d="{head}" transform="scale({radius})"/>"#
        )?;
    }
    let (top, height) = (Px(frame.top - 4.0), Px(frame.bottom - frame.top + 8.0));
    writeln!(
        out,
        r#"<clipPath id="time"><rect y="{top}" width="{}" height="{height}"/></clipPath></defs>"#,
        Px(frame.right + 8.0)
    )
}

/// Writes `content`, which may be a user's.
fn text(
    out: &mut dyn Write,
    (x, y): (f64, f64),
    attributes: &str,
    content: &str,
) -> io::Result<()> {
    let (x, y, content) = (Px(x), Px(y), markup(content));
    let gap = if attributes.is_empty() { "" } else { " " };
    writeln!(
        out,
        r#"<text x="{x}" y="{y}"{gap}{attributes}>{content}</text>"#
    )
}

/// The head of the type with this place in the legend.
fn head(out: &mut dyn Write, (x, y): (f64, f64), rank: usize) -> io::Result<()> {
    let (x, y, shape) = (Px(x), Px(y), rank % HEADS.len());
    write!(out, r##"<use href="#h{shape}" x="{x}" y="{y}"/>"##)
}

/// Draws shapes given as path data. XML parsers refuse very long attributes, so it takes several.
fn paths(
    out: &mut dyn Write,
    attributes: &str,
    shapes: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    let mut shapes = shapes.into_iter().peekable();
    while shapes.peek().is_some() {
        let data: String = shapes.by_ref().take(2000).collect();
        writeln!(out, r#"<path {attributes} d="{data}"/>"#)?;
    }
    Ok(())
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> String {
    format!("M{} {} {} {}", Px(x1), Px(y1), Px(x2), Px(y2))
}

fn rectangle((left, top): (f64, f64), (right, bottom): (f64, f64)) -> String {
    let (left, top, right, bottom) = (Px(left), Px(top), Px(right), Px(bottom));
    format!("M{left} {top}H{right}V{bottom}H{left}z")
}
