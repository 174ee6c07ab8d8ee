//! A check's findings, for people.

use std::io::{self, Write};

use indicatif::HumanCount;

use super::Finding;
use super::replay::Replay;
use crate::ValueKind;
use crate::check::{Coverage, Flaw, Group, Handler, Part, Phases, Review, Tally};

/// The most handlers that are listed as never fired.
const MOST_LISTED: usize = 50;

pub(super) fn write(out: &mut dyn Write, review: &Review, finding: Finding<'_>) -> io::Result<()> {
    match finding {
        Finding::Nothing(coverage) => {
            passed(out, review, coverage)?;
            if !coverage.parts.is_empty() {
                writeln!(
                    out,
                    "\n`mka prove` takes the same files, and looks for conflicts on inputs of every length."
                )?;
            }
            Ok(())
        }
        Finding::Failure(replay) => failed(out, replay),
        Finding::Interrupted => Ok(()),
        Finding::Overlaps => writeln!(out, "Failed: heads overlap, so nothing was run."),
    }
}

fn passed(out: &mut dyn Write, review: &Review, coverage: &Coverage) -> io::Result<()> {
    let verdict = match coverage.parts.is_empty() {
        true => "Passed, but nothing was run: name a driver (.hsi) that starts these handlers.",
        false => "Passed: no conflict or other fault.",
    };
    writeln!(out, "{verdict}\n")?;
    for part in &coverage.parts {
        write_part(out, part)?;
    }
    if !coverage.parts.is_empty() {
        rows(out, "runs", [runs(&coverage.tally)])?;
    }
    if review.handlers == 0 {
        return Ok(());
    }
    let overlaps = match review.is_complete {
        true => "no two heads overlap",
        false => "not all heads were compared",
    };
    let fired = match coverage.never_fired.len() {
        _ if coverage.parts.is_empty() => String::new(),
        0 => ", and all fired".to_owned(),
        idle => format!(", and all but {idle} fired"),
    };
    rows(
        out,
        "handlers",
        [format!("{}; {overlaps}{fired}", review.handlers)],
    )?;
    rows(out, "never fired", never_fired(&coverage.never_fired))
}

fn write_part(out: &mut dyn Write, part: &Part) -> io::Result<()> {
    let group = |&Group {
                     ref what,
                     tried,
                     all,
                 }: &Group| match all {
        Some(1) if tried == 1 => format!("{what}: the only one"),
        Some(all) if all == tried => format!("{what}: all {}", HumanCount(all)),
        Some(all) => format!(
            "{what}: a sample of {} from {}; --full runs all",
            HumanCount(tried),
            HumanCount(all)
        ),
        None if tried == 0 => format!("{what}: none, since they are too many to count"),
        None => format!("{what}: a sample of {}", HumanCount(tried)),
    };
    let Phases { period, step } = part.phases;
    let starts = match period / step {
        _ if step == 1 => format!("all {period} phases"),
        1 => format!("all {period} phases, which the first wait makes alike"),
        alike => format!("all {period} phases, of which {alike} differ after the first wait"),
    };
    rows(out, "program", part.program.clone())?;
    rows(out, "inputs", part.inputs.iter().cloned())?;
    rows(out, "covered", part.groups.iter().map(group))?;
    rows(out, "starts", [starts])?;
    let unchecked = || "not compared; --against gives the right ones".to_owned();
    rows(
        out,
        "results",
        [part.results.clone().unwrap_or_else(unchecked)],
    )
}

fn runs(tally: &Tally) -> String {
    let mut line = format!(
        "{}, with {} messages",
        HumanCount(tally.runs),
        HumanCount(tally.messages)
    );
    let endings = [
        (tally.refused, "refused their input"),
        (tally.cut_short, "were stopped at a count of commands"),
    ];
    for (count, how) in endings.into_iter().filter(|&(count, _)| count > 0) {
        line += &format!("; {} {how}", HumanCount(count));
    }
    line
}

/// Neighbours with one excuse share a line.
fn never_fired(handlers: &[Handler]) -> Vec<String> {
    let are_alike = |a: &Handler, b: &Handler| {
        a.excuse.is_some() && (&a.excuse, &a.site.file) == (&b.excuse, &b.site.file)
    };
    let line = |group: &[Handler]| {
        let Handler { site, excuse, .. } = &group[0];
        let what = excuse
            .as_deref()
            .unwrap_or(site.text.lines().next().unwrap_or_default());
        match group.len() {
            1 => format!("{}:{}: {what}", site.file, site.line),
            count => format!("{}, {count} handlers: {what}", site.file),
        }
    };
    let mut lines: Vec<_> = handlers.chunk_by(are_alike).map(line).collect();
    if lines.len() > MOST_LISTED {
        lines.truncate(MOST_LISTED);
        lines.push("and more; --json lists all".to_owned());
    }
    lines
}

pub(in crate::cli) fn failed(out: &mut dyn Write, replay: &Replay<'_>) -> io::Result<()> {
    let failure = replay.failure;
    match &failure.flaw {
        Flaw::Error(error) if failure.flaw.is_limit() => writeln!(out, "Not finished: {error}"),
        Flaw::Error(error) => writeln!(out, "Failed: {error}"),
        Flaw::WrongResult(why) => writeln!(out, "Failed: a wrong result: {why}"),
        Flaw::AlwaysRefused(error) => writeln!(
            out,
            "Failed: every input was refused, this one with: {error}"
        ),
    }?;
    writeln!(out)?;
    let inputs = failure.case.inputs.iter().map(|input| match input.kind {
        ValueKind::Number => format!("{} = {}", input.ray, input.typed()),
        ValueKind::Text => format!("{} = {:?}", input.ray, input.typed()),
    });
    let program = replay.text.unwrap_or(failure.case.program.source().name());
    rows(out, "program", program.lines().map(str::to_owned))?;
    rows(out, "input", inputs)?;
    rows(
        out,
        "start",
        [format!("instant {}", failure.config.start_instant)],
    )?;
    if let Some(diagram) = failure.diagram() {
        writeln!(out, "\n{diagram}")?;
    }
    writeln!(out, "\nTo replay it:\n  {}", replay.command)
}

/// The title stands before the first.
pub(in crate::cli) fn rows(
    out: &mut dyn Write,
    mut title: &str,
    lines: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    for line in lines {
        writeln!(out, "{:<12} {line}", std::mem::take(&mut title))?;
    }
    Ok(())
}
