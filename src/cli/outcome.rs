//! A run's report, as text.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use super::failure::{Exit, Failure};
use super::rays::Printed;
use super::{output, registers};
use crate::firmware::constants::COUNTER_RAY;
use crate::machine::Traffic;
use crate::syntax::Problem;
use crate::{Machine, Program, Report, Status, ValueKind};

/// The rays asked for, one a line. Nothing, where the report has no rays. Registers are read from
/// `machine`, which the direct engine does not have.
pub(super) fn write_rays(
    out: &mut dyn Write,
    report: &Report,
    machine: Option<&Machine>,
    asked: &[Printed],
) -> io::Result<()> {
    let Some(rays) = &report.rays else {
        return Ok(());
    };
    let counter = (report.counter.is_some()).then_some((COUNTER_RAY, &report.counter));
    let rays = rays.iter().map(|(name, string)| (name.as_str(), string));
    let rays = HashMap::<_, _>::from_iter(rays.chain(counter));
    for Printed {
        ray,
        kind,
        register,
    } in asked
    {
        match rays.get(ray.as_str()) {
            None if io::stdout().is_terminal() => {
                output::warn(format_args!(
                    "the program has no ray `{ray}`; choose what to print with --print or --json"
                ));
                continue;
            }
            None => {}
            Some(None) => output::warn(format_args!("`{ray}` is endless, so it is not shown")),
            Some(Some(string)) => match register.zip(machine) {
                Some((register, machine)) => {
                    registers::write(out, machine, (ray, string), register)?
                }
                None => write_string(out, ray, string, *kind)?,
            },
        }
        writeln!(out)?;
    }
    Ok(())
}

pub(super) fn show_stats(report: &Report, machine: Option<&Machine>, wall_time: Duration) {
    let seconds = wall_time.as_secs_f64();
    row("commands", report.commands.to_string());
    row("moments", report.exact_moments());
    if let Some(messages) = report.messages {
        row("messages", messages.to_string());
    }
    row("wall time", format!("{seconds:.3} s"));
    if let Some(messages) = report.messages.filter(|_| seconds > 0.0) {
        let rate = messages as f64 / seconds;
        row("messages a second", format!("{rate:.0}"));
    }
    if let Some(usage) = machine.map(Machine::usage) {
        row(
            "back end",
            usage
                .backend
                .unwrap_or_else(|| "scalar kernel only".to_owned()),
        );
        if usage.epochs > 0 {
            row("epochs", usage.epochs.to_string());
        }
    }
}

pub(super) fn show_traffic(traffic: Traffic) {
    row("ranks", traffic.ranks.to_string());
    row("exchanges", traffic.exchanges.to_string());
    row("shared messages", traffic.delivered.to_string());
}

fn row(name: &str, value: String) {
    output::note(format_args!("{name:<18} {value}"));
}

/// Shows the fault or the limit, if there is one, and fails with its exit status.
pub(super) fn verdict(report: &Report, program: &Program) -> Result<(), Failure> {
    let Some(error) = &report.error else {
        return Ok(());
    };
    show_error(&error.message, error.line, program);
    Err(Failure::silent(match report.status() {
        Status::Limit => Exit::Limit,
        _ => Exit::Negative,
    }))
}

/// An error, and under it the line of the program that was being run.
pub(super) fn show_error(message: &str, line: Option<u32>, program: &Program) {
    let source = program.source();
    match line.and_then(|line| source.span_of_line(line)) {
        Some(span) => output::styled(Problem::error(span, message).within(source).render(true)),
        None => output::note(format_args!("error: {message}")),
    }
}

fn write_string(out: &mut dyn Write, ray: &str, string: &str, kind: ValueKind) -> io::Result<()> {
    let is_number = !matches!(string.as_bytes(), [] | [_, .., b'0'])
        && string.bytes().all(|byte| byte.is_ascii_digit());
    match kind {
        ValueKind::Number if is_number => out.write_all(&Vec::from_iter(string.bytes().rev())),
        ValueKind::Number => {
            output::warn(format_args!(
                "`{ray}` holds no number, so it is shown as text"
            ));
            out.write_all(string.as_bytes())
        }
        ValueKind::Text => out.write_all(string.as_bytes()),
    }
}
