//! Traces: a window on a run, recorded once and written as a page, a drawing, waveforms or lines.

mod cap;
mod jsonl;
mod lanes;
mod model;
mod page;
mod record;
mod recorder;
mod style;
mod svg;
mod text;
mod vcd;
mod window;

use std::io::{self, Write};

pub(crate) use model::Trace;
pub(crate) use record::record;
pub(crate) use window::Window;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Html,
    Svg,
    Vcd,
    Jsonl,
}

impl Format {
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "html" | "htm" => Some(Self::Html),
            "svg" => Some(Self::Svg),
            "vcd" => Some(Self::Vcd),
            "jsonl" => Some(Self::Jsonl),
            _ => None,
        }
    }
}

impl Trace {
    pub(crate) fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Html => page::write(self, out),
            Format::Svg => svg::write(self, out),
            Format::Vcd => vcd::write(self, out),
            Format::Jsonl => jsonl::write(self, out),
        }
    }
}
