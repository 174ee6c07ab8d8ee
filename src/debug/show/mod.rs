//! The state of a run, as lines of text.

mod messages;
mod ray;
mod source;
mod strings;

use super::point::Point;
use super::request::View;
use crate::firmware::symbol::MOMENT;
use crate::machine::{Machine, Mode};
use crate::run::Status;
pub(super) use messages::{event, events};
pub(super) use strings::register_change;

/// How many rows a list has when it comes unasked, or with something else.
pub(super) const FEW_ROWS: usize = 12;
/// How many it has when it is asked for by itself.
const MANY_ROWS: usize = 200;

pub(super) fn view(view: &View, now: &Point) -> Result<Vec<String>, String> {
    let machine = &now.machine;
    Ok(match view {
        View::Where => [place(now)].into_iter().chain(error(machine)).collect(),
        View::List(listing) => source::list(listing, now)?,
        View::Rays => or_else(strings::rays(machine, machine.program().rays()), "no rays"),
        View::Ray(name, first, last) => ray::cells(machine, name, *first, *last)?,
        View::Print(names) => {
            let lines = names.iter().map(|name| strings::named(machine, name));
            lines.collect::<Result<_, _>>()?
        }
        View::Processor => processor(machine),
        View::Messages => {
            let places = machine.all_rays().map(Some).chain([None]);
            let pending = places.flat_map(|ray| machine.pending(ray));
            or_else(
                messages::in_flight(machine, pending, MANY_ROWS),
                "no message is in flight",
            )
        }
        View::Events => or_else(events(now, MANY_ROWS), "nothing happened in this instant"),
    })
}

/// Such as `instant 40, moment 2, command 1, first.si:10: Out = x;`.
pub(super) fn place(now: &Point) -> String {
    if now.tick == 0 {
        return format!("the start, before instant {}", now.clock);
    }
    let commands = now.machine.progress().commands;
    let parts = [
        Some(format!("instant {}", now.clock)),
        Some(format!("moment {}", now.clock / MOMENT)),
        (commands > 0).then(|| format!("command {commands}")),
        source::current(now),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

/// Any fault, and once the run is over its results.
pub(super) fn outcome(now: &Point, results: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    let is_new = |(_, instant): &(_, u64)| *instant == now.clock || now.report.is_some();
    if now.machine.fault().is_some_and(is_new) {
        lines.extend(error(&now.machine));
    }
    if let Some(report) = now
        .report
        .as_ref()
        .filter(|it| it.status() == Status::Halted)
    {
        let (instant, messages) = (report.instants, report.messages.unwrap_or(0));
        lines.push(format!(
            "halted at instant {instant}, and settled after {messages} messages in all"
        ));
        lines.extend(strings::rays(&now.machine, results));
    }
    lines
}

pub(super) fn or_else(lines: Vec<String>, otherwise: &str) -> Vec<String> {
    match lines.is_empty() {
        true => vec![otherwise.to_owned()],
        false => lines,
    }
}

fn error(machine: &Machine) -> Option<String> {
    Some(format!("stopped: {}", machine.error()?))
}

fn processor(machine: &Machine) -> Vec<String> {
    let (state, firmware) = (machine.processor_state(), machine.program().firmware());
    let mode = match state.mode {
        Mode::Si => "SI",
        Mode::Smau if state.resumes.is_none() => "SMAU, listening",
        Mode::Smau | Mode::LeavingSmau => "SMAU, in a handler",
        Mode::Stopped => "stopped",
        Mode::Aborted => "aborted",
    };
    let mut lines = vec![format!("mode     {mode}")];
    let statement = |site| source::statement(firmware, site);
    lines.extend(
        state
            .rom_site
            .map(|site| format!("ROM      {}", statement(site))),
    );
    lines.extend(
        (state.resumes).map(|(due, site)| format!("goes on  at {due} with {}", statement(site))),
    );
    let registers = firmware.registers.iter().zip(state.registers);
    let in_use = registers.filter(|(name, string)| !name.is_empty() && !string.is_empty());
    let rows = in_use.map(|(name, string)| strings::register(name, string, strings::SHORT));
    lines.extend(or_else(at_most(MANY_ROWS, rows), "all registers are empty"));
    lines.extend(messages::in_flight(
        machine,
        machine.pending(None),
        FEW_ROWS,
    ));
    lines
}

fn at_most(most: usize, mut rows: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<_> = rows.by_ref().take(most).collect();
    lines.extend(more(rows.count()));
    lines
}

fn more(count: usize) -> Option<String> {
    (count > 0).then(|| format!("  … and {count} more"))
}
