//! Traces: a window on a run, recorded once and written as a page, a drawing, waveforms or lines;
//! or one register in that window, sampled into a picture.

mod cap;
mod jsonl;
mod lanes;
mod model;
mod page;
mod palette;
mod picture;
mod record;
mod recorder;
mod style;
mod svg;
mod text;
mod vcd;
mod window;

use std::io::{self, Write};

use crate::machine::Machine;
use crate::run::Report;
use model::Trace;
use picture::Picture;
pub(crate) use text::shown;
pub(crate) use window::Window;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Html,
    Svg,
    Vcd,
    Jsonl,
    Png,
}

/// What is kept of a run, ready to be written.
#[derive(Debug)]
pub(crate) enum Recording {
    Messages(Box<Trace>, Writer),
    Picture(Box<Picture>),
}

type Writer = fn(&Trace, &mut dyn Write) -> io::Result<()>;

impl Format {
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "html" | "htm" => Some(Self::Html),
            "svg" => Some(Self::Svg),
            "vcd" => Some(Self::Vcd),
            "jsonl" => Some(Self::Jsonl),
            "png" => Some(Self::Png),
            _ => None,
        }
    }

    /// As [`Machine::run_or_pause`], with what this format needs beside the report. If
    /// `go_on` says no, there is no report, and the recording is of the run so far.
    pub(crate) fn record(
        self,
        machine: &mut Machine,
        window: &Window,
        go_on: impl FnMut(&Machine) -> bool,
    ) -> (Option<Report>, Recording) {
        let writer: Writer = match self {
            Self::Html => page::write,
            Self::Svg => svg::write,
            Self::Vcd => vcd::write,
            Self::Jsonl => jsonl::write,
            Self::Png => {
                let (report, picture) = picture::sample(machine, window, go_on);
                return (report, Recording::Picture(Box::new(picture)));
            }
        };
        let (report, trace) = record::record(machine, window, go_on);
        (report, Recording::Messages(Box::new(trace), writer))
    }
}

impl Recording {
    /// Why it cannot be written, if so.
    pub(crate) fn lack(&self) -> Option<String> {
        match self {
            Self::Messages(..) => None,
            Self::Picture(picture) => picture.lack(),
        }
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Messages(trace, write) => write(trace, out),
            Self::Picture(picture) => picture.write(out),
        }
    }

    /// Lines for the user: what a trace is missing, or the key of a picture.
    pub(crate) fn notes(&self) -> Vec<String> {
        match self {
            Self::Messages(trace, _) => {
                Vec::from_iter(trace.warnings().iter().map(|it| format!("warning: {it}")))
            }
            Self::Picture(picture) => picture.key(),
        }
    }
}
