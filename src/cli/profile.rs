//! `mka run --profile`: the source, with what each line cost.

use std::fmt::Write;

use super::failure::Failure;
use super::output;
use super::setup::Setup;
use crate::{Direct, Program};

/// What the commands of one line cost together.
#[derive(Debug, Clone, Copy, Default)]
struct Cost {
    commands: u64,
    fetching: u64,
    executing: u64,
}

/// Fails unless the program's time is known by formula.
pub(super) fn check(program: &Program) -> Result<(), Failure> {
    match program.is_stock() {
        true => Ok(()),
        false => Err(Failure::usage(
            "--profile knows the time of standard SI on the stock firmware only",
        )),
    }
}

/// The profile of a run on the machine, whose commands take the same time on the direct engine.
pub(super) fn show_replayed(setup: &Setup, commands: u64) -> Result<(), Failure> {
    let mut config = setup.config.clone();
    config.max_commands = Some(commands);
    let mut direct = Direct::new(&setup.program, &setup.inputs, &config)?.profiled();
    direct.run();
    show(&direct, &setup.program);
    Ok(())
}

pub(super) fn show(direct: &Direct, program: &Program) {
    let lines: Vec<_> = program.source().text().lines().collect();
    let mut costs = vec![None; lines.len()];
    let mut total = Cost::default();
    for spent in direct.profile() {
        let line: &mut Cost = costs[spent.line as usize - 1].get_or_insert_default();
        for sum in [line, &mut total] {
            sum.commands += spent.runs;
            sum.fetching += spent.fetching;
            sum.executing += spent.executing;
        }
    }
    let moments = total.fetching + total.executing;
    let width = |number: u64, least: usize| number.to_string().len().max(least);
    let (counts, times) = (width(total.commands, 8), width(moments, 7));
    let numbers = width(lines.len() as u64, 4);
    let columns = |[commands, moments, share, fetching, executing]: [&str; 5]| {
        format!("{commands:>counts$}  {moments:>times$}  {share:>6}  {fetching:>6}  {executing:>7}")
    };
    let figures = |cost: Cost| {
        let own = cost.fetching + cost.executing;
        let [share, fetching, executing] = [own, cost.fetching, cost.executing]
            .map(|part| format!("{:.1}%", 100.0 * part as f64 / moments.max(1) as f64));
        columns([
            &cost.commands.to_string(),
            &own.to_string(),
            &share,
            &fetching,
            &executing,
        ])
    };

    let mut table = columns(["commands", "moments", "share", "fetch", "execute"]);
    // Writing to a `String` cannot fail.
    let _ = writeln!(table, "  {:>numbers$}", "line");
    for (number, (text, cost)) in (1..).zip(lines.iter().zip(costs)) {
        let figures = cost.map_or_else(|| columns([""; 5]), figures);
        let text = text.replace(
            |symbol: char| symbol.is_control() && symbol != '\t',
            "\u{FFFD}",
        );
        let row = format!("{figures}  {number:>numbers$}  {text}");
        let _ = writeln!(table, "{}", row.trim_end());
    }
    output::note(format_args!(
        "{table}{}  {:>numbers$}",
        figures(total),
        "all"
    ));
}
