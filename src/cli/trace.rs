//! `--trace` and its window.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::output::{self, OutputFile};
use super::registers::{self, unknown};
use super::setup::count;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::MOMENT;
use crate::trace::{Format, Recording, Window};
use crate::{Machine, Report};

const HEADING: &str = "Tracing";

#[derive(Debug, clap::Args)]
pub(super) struct TraceArgs {
    /// Record the run: a page (.html), a drawing (.svg), waveforms (.vcd), messages (.jsonl), or a picture of one register (.png)
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(super) trace: Option<PathBuf>,
    /// The trace's format, in place of the end of its name; needed for `--trace -`
    #[arg(long, value_name = "FORMAT", requires = "trace", help_heading = HEADING)]
    #[arg(value_parser = ["html", "svg", "vcd", "jsonl", "png"])]
    trace_format: Option<String>,
    /// Only these rays, in this order; a picture shows the first [default: all on which something happens]
    #[arg(long, value_name = "RAY,...", requires = "trace", help_heading = HEADING)]
    trace_rays: Vec<String>,
    /// Only these cells, both ends included; either end may be left out
    #[arg(long, value_name = "FROM..TO", requires = "trace", help_heading = HEADING)]
    #[arg(value_parser = cells)]
    trace_cells: Option<RangeInclusive<u64>>,
    /// Only these moments, likewise
    #[arg(long, value_name = "FROM..TO", requires = "trace", help_heading = HEADING)]
    #[arg(value_parser = instants)]
    trace_moments: Option<RangeInclusive<u64>>,
    /// The cell registers that a diagram shows, the first in a colour for each value; a picture shows only the first [default: rv,sv]
    #[arg(long, value_name = "NAME,...", requires = "trace", help_heading = HEADING)]
    trace_registers: Vec<String>,
    /// Leave the messages out of a page or a drawing, to see the registers alone
    #[arg(long, requires = "trace", help_heading = HEADING)]
    trace_hide_messages: bool,
    /// The most messages in the trace; the run goes on without it
    #[arg(long, value_name = "N", requires = "trace", help_heading = HEADING)]
    #[arg(value_parser = count, default_value_t = Window::default().limit)]
    trace_limit: u64,
}

impl TraceArgs {
    pub(super) fn reserve(&self) -> Result<Option<TraceFile>, Failure> {
        let reserve = |path| TraceFile::reserve_as(path, self.trace_format.as_deref());
        self.trace.as_deref().map(reserve).transpose()
    }

    /// `until` is the instant of `--until`.
    pub(super) fn window(&self, machine: &Machine, until: Option<u64>) -> Result<Window, Failure> {
        let all = Window::default();
        let (first, last) = (self.trace_moments.clone().unwrap_or(all.instants)).into_inner();
        let last = last.min(until.unwrap_or(u64::MAX));
        if last < first {
            return Err(Failure::usage("--trace-moments starts after --until"));
        }
        let rays = look_up(&self.trace_rays, |name| ray(name, machine))?;
        let registers = look_up(&self.trace_registers, |name| {
            registers::named(name, machine.program(), "--trace-registers")
        })?;
        Ok(Window {
            rays,
            cells: self.trace_cells.clone().unwrap_or(all.cells),
            instants: first..=last,
            limit: self.trace_limit,
            registers: registers.unwrap_or(all.registers),
            hides_messages: self.trace_hide_messages,
            until,
        })
    }
}

/// A file that a trace will be written to, in the format that its name asks for.
#[derive(Debug)]
pub(super) struct TraceFile(OutputFile, Format);

impl TraceFile {
    pub(super) fn reserve(path: &Path) -> Result<Self, Failure> {
        Self::reserve_as(path, None)
    }

    pub(super) fn file(&self) -> &OutputFile {
        &self.0
    }

    fn reserve_as(path: &Path, format: Option<&str>) -> Result<Self, Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let format = Format::of_extension(format.unwrap_or(&extension)).ok_or_else(|| {
            Failure::usage(format!(
                "cannot tell the format of the trace {}: end its name in .html, .svg, .vcd, .jsonl or .png",
                path.display()
            ))
        })?;
        Ok(Self(OutputFile::reserve(path)?, format))
    }

    /// Runs the machine to its end or its pause. There is no report if `go_on` said no.
    pub(super) fn record(
        &self,
        machine: &mut Machine,
        window: &Window,
        go_on: impl FnMut(&Machine) -> bool,
    ) -> (Option<Report>, Recording) {
        self.1.record(machine, window, go_on)
    }

    /// Also says on standard error what a trace is missing, or gives a picture's key.
    pub(super) fn write(self, recording: &Recording) -> Result<(), Failure> {
        if let Some(why) = recording.lack() {
            return Err(Failure::usage(format!("no picture is written: {why}")));
        }
        self.0.commit(|out| recording.write(out))?;
        recording.notes().into_iter().for_each(output::note);
        Ok(())
    }
}

/// What the names in `lists` stand for, each once. `None` if the flag was not given.
fn look_up<T: PartialEq>(
    lists: &[String],
    find: impl Fn(&str) -> Result<T, Failure>,
) -> Result<Option<Vec<T>>, Failure> {
    let mut found = Vec::new();
    for list in lists {
        // The ray of a constant is called as it is written, such as `Const(a, b)`.
        let mut is_in_constant = false;
        let names = list.split(|symbol| {
            is_in_constant = symbol == '(' || (is_in_constant && symbol != ')');
            symbol == ',' && !is_in_constant
        });
        for name in names {
            let item = find(name.trim())?;
            if !found.contains(&item) {
                found.push(item);
            }
        }
    }
    Ok((!lists.is_empty()).then_some(found))
}

fn ray(name: &str, machine: &Machine) -> Result<RayId, Failure> {
    machine.ray_named(name).ok_or_else(|| {
        let known = machine.all_rays().map(|ray| machine.ray_name(ray));
        unknown("--trace-rays: there is no ray", name, known.collect())
    })
}

fn cells(argument: &str) -> Result<RangeInclusive<u64>, String> {
    match range(argument, 1)?.into_inner() {
        (0, _) => Err("cells count from 1".to_owned()),
        (from, to) => Ok(from..=to),
    }
}

/// The instants of a range of moments.
fn instants(argument: &str) -> Result<RangeInclusive<u64>, String> {
    let (from, to) = range(argument, 0)?.into_inner();
    Ok(first_instant(from)?..=to.saturating_mul(MOMENT).saturating_add(MOMENT - 1))
}

pub(super) fn first_instant(moment: u64) -> Result<u64, String> {
    let instant = moment.checked_mul(MOMENT).filter(|&it| it < 1 << 63);
    instant.ok_or_else(|| "no run lasts that long".to_owned())
}

fn range(argument: &str, least: u64) -> Result<RangeInclusive<u64>, String> {
    let end = |text: &str, default| match text.trim() {
        "" if argument.contains("..") => Ok(default),
        text => count(text).map_err(|why| format!("{why}; write FROM..TO, FROM.., ..TO or N")),
    };
    let (from, to) = argument.split_once("..").unwrap_or((argument, argument));
    let (from, to) = (end(from, least)?, end(to, u64::MAX)?);
    match from <= to {
        true => Ok(from..=to),
        false => Err(format!("it ends before it starts, at {from}")),
    }
}
