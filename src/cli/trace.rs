//! `--trace` and its window.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::output::{self, OutputFile};
use super::setup::count;
use crate::Machine;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::MOMENT;
use crate::syntax::suggest::suggest;
use crate::trace::{Format, Trace, Window};

const HEADING: &str = "Tracing";

#[derive(Debug, clap::Args)]
pub(super) struct TraceArgs {
    /// Record the run: a page (.html), a drawing (.svg), waveforms (.vcd) or messages (.jsonl)
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(super) trace: Option<PathBuf>,
    /// Only these rays, in this order [default: all on which something happens]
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
    /// The cell registers that a diagram shades and spells out [default: rv,sv]
    #[arg(long, value_name = "NAME,...", requires = "trace", help_heading = HEADING)]
    trace_registers: Vec<String>,
    /// The most messages in the trace; the run goes on without it
    #[arg(long, value_name = "N", requires = "trace", help_heading = HEADING)]
    #[arg(value_parser = count, default_value_t = Window::default().limit)]
    trace_limit: u64,
}

impl TraceArgs {
    pub(super) fn window(&self, machine: &Machine) -> Result<Window, Failure> {
        let all = Window::default();
        let rays = look_up(&self.trace_rays, |name| ray(name, machine))?;
        let registers = look_up(&self.trace_registers, |name| register(name, machine))?;
        Ok(Window {
            rays,
            cells: self.trace_cells.clone().unwrap_or(all.cells),
            instants: self.trace_moments.clone().unwrap_or(all.instants),
            limit: self.trace_limit,
            registers: registers.unwrap_or(all.registers),
        })
    }
}

/// A file that a trace will be written to, in the format that its name asks for.
#[derive(Debug)]
pub(super) struct TraceFile(OutputFile, Format);

impl TraceFile {
    pub(super) fn reserve(path: &Path) -> Result<Self, Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let format = Format::of_extension(&extension).ok_or_else(|| {
            Failure::usage(format!(
                "cannot tell the format of the trace {}: end its name in .html, .svg, .vcd or .jsonl",
                path.display()
            ))
        })?;
        Ok(Self(OutputFile::reserve(path)?, format))
    }

    /// Also says on standard error what the trace lacks.
    pub(super) fn write(self, trace: &Trace) -> Result<(), Failure> {
        let Self(file, format) = self;
        file.commit(|out| trace.write(format, out))?;
        trace.warnings().into_iter().for_each(output::warn);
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

/// Of two with one name, the user's comes last.
fn register(name: &str, machine: &Machine) -> Result<CellRegisterId, Failure> {
    let registers = &machine.program().firmware().cell_registers;
    let index = registers.iter().rposition(|it| it.name == name);
    index.map(|it| CellRegisterId(it as u8)).ok_or_else(|| {
        let known = registers.iter().map(|it| it.name.as_str());
        let what = "--trace-registers: a cell has no register";
        unknown(what, name, known.collect())
    })
}

fn unknown(what: &str, name: &str, known: Vec<&str>) -> Failure {
    const LISTED: usize = 20;
    let advice = suggest(name, known.iter().copied()).unwrap_or_else(|| {
        let more = if known.len() > LISTED { ", …" } else { "" };
        let listed = &known[..known.len().min(LISTED)];
        format!("there are {}{more}", listed.join(", "))
    });
    Failure::usage(format!("{what} `{name}`; {advice}"))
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
    let first = from.checked_mul(MOMENT).filter(|&first| first < 1 << 63);
    let first = first.ok_or("no run lasts that long")?;
    Ok(first..=to.saturating_mul(MOMENT).saturating_add(MOMENT - 1))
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
