//! Runs a driver or a standard program on its inputs, the shortest first.

use std::ops::Range;

use super::Input;
use super::analysis::Analysis;
use super::case::{Case, Oracle, compared_rays};
use super::inputs::{RayDomain, Space};
use super::runner::{Cases, Quota, Runner, Stop};
use super::{Group, Options, Part};
use crate::{Program, ValueKind};

/// The work after which inputs are only sampled; and the work of the whole sample.
const WORK: (u64, u64) = (150_000_000, 50_000_000);

/// A standard program need not end, and is stopped after this many commands.
const MOST_COMMANDS: u64 = 100;

/// The most inputs that are drawn at random, where even the shortest are too many to count.
const RANDOM_INPUTS: u64 = 10_000;

pub(super) fn explore(
    program: &Program,
    analysis: &Analysis<'_>,
    runner: &mut Runner<'_>,
) -> Result<Part, Stop> {
    let options = runner.options;
    let domains = options.domain.of_rays(program, analysis);
    let pinned = (options.domain.pinned.iter()).filter(|it| program.rays().contains(&it.ray));
    let pinned: Vec<_> = pinned.cloned().collect();
    let given = pinned.iter().map(|it| format!("{}: as given", it.ray));
    let inputs = domains.iter().map(describe).chain(given).collect();
    let (oracle, results) = oracle(program, options);
    let case = |varied: Vec<Input>| Case {
        program: program.clone(),
        inputs: [varied, pinned.clone()].concat(),
        oracle: oracle.clone(),
        max_commands: program.text().map(|_| MOST_COMMANDS),
    };
    let space = Space::new(domains);
    let groups = match space.counts().iter().position(|&count| count > 0) {
        Some(shortest) => run_by_length(&space, shortest, &case, runner)?,
        None => vec![run_at_random(&space, &case, runner)?],
    };
    Ok(Part {
        program: Some(program.source().name().to_owned()),
        inputs,
        groups,
        phases: runner.phases,
        results,
    })
}

type MakeCase<'a> = &'a (dyn Fn(Vec<Input>) -> Case + Sync);

fn run_by_length(
    space: &Space,
    shortest: usize,
    case: MakeCase<'_>,
    runner: &mut Runner<'_>,
) -> Result<Vec<Group>, Stop> {
    let counts = space.counts();
    let mut tried = Vec::new();
    let mut first_sampled = None;
    for (total, &count) in counts.iter().enumerate() {
        let work = match first_sampled {
            None => WORK.0.saturating_sub(runner.tally.work),
            Some(first) => WORK.1 / (counts.len() - first) as u64,
        };
        let cases = Cases {
            what: &format!("inputs of {}", symbols(total)),
            count,
            case: &|number| case(space.input(total, number)),
            domains: space.domains(),
        };
        tried.push(runner.run(&cases, Quota::Work(work))?);
        first_sampled = first_sampled.or((tried[total] < count).then_some(total));
    }
    runner.require_a_result(case(space.input(shortest, 0)))?;
    Ok(groups(&counts, &tried, first_sampled, space.longest()))
}

fn run_at_random(
    space: &Space,
    case: MakeCase<'_>,
    runner: &mut Runner<'_>,
) -> Result<Group, Stop> {
    let seed = runner.options.seed.rotate_left(32);
    let cases = Cases {
        what: "random inputs",
        count: RANDOM_INPUTS,
        case: &|number| case(space.random_input(seed ^ number)),
        domains: space.domains(),
    };
    let tried = runner.run(&cases, Quota::Work(WORK.0))?;
    runner.require_a_result((cases.case)(0))?;
    Ok(Group {
        what: cases.what.to_owned(),
        tried,
        all: None,
    })
}

fn oracle(program: &Program, options: &Options) -> (Oracle, Option<String>) {
    if let Some(reference) = &options.reference {
        let rays: Vec<_> = compared_rays(program, reference)
            .map(String::as_str)
            .collect();
        let results = format!("{} as from {}", rays.join(", "), reference.source().name());
        return (Oracle::Reference(reference.clone()), Some(results));
    }
    if let Some(reference) = &options.outside_reference {
        return (Oracle::None, Some(format!("as from {}", reference.name())));
    }
    match program
        .text()
        .and_then(|_| Program::load(program.source()).ok())
    {
        Some(twin) => (Oracle::Twin(twin), Some(as_direct(program))),
        None => (Oracle::None, None),
    }
}

pub(super) fn as_direct(program: &Program) -> String {
    match program.is_stock() {
        true => "rays, faults, commands and time as on the direct engine".to_owned(),
        false => "rays, faults and commands as on the direct engine".to_owned(),
    }
}

fn describe(domain: &RayDomain) -> String {
    let (ray, length, from) = (
        &domain.ray,
        domain.max_length,
        String::from_iter(&domain.symbols),
    );
    match domain.kind {
        ValueKind::Number if length == 1 => format!("{ray}: a digit from {from:?}"),
        ValueKind::Number => format!("{ray}: a number of up to {length} digits from {from:?}"),
        ValueKind::Text => match domain.min_length {
            0 => format!("{ray}: up to {} from {from:?}", symbols(length)),
            least if least == length => format!("{ray}: {} from {from:?}", symbols(length)),
            least => format!("{ray}: {least} to {} from {from:?}", symbols(length)),
        },
    }
}

fn groups(
    counts: &[u64],
    tried: &[u64],
    first_sampled: Option<usize>,
    longest: usize,
) -> Vec<Group> {
    let (split, end) = (first_sampled.unwrap_or(counts.len()), counts.len());
    let group = |what, lengths: Range<usize>| Group {
        what,
        tried: tried[lengths.clone()].iter().sum(),
        all: Some(counts[lengths].iter().sum()),
    };
    if split > longest {
        return vec![group("inputs".to_owned(), 0..end)];
    }
    let in_all = |total: usize| format!("{} in all", symbols(total.saturating_sub(1)));
    let mut groups = vec![
        group(format!("inputs of up to {}", in_all(split)), 0..split),
        group(format!("inputs of {split} to {}", in_all(end)), split..end),
    ];
    groups.retain(|group| group.all != Some(0));
    groups.extend((end <= longest).then(|| Group {
        what: format!("inputs of more than {}", in_all(end)),
        tried: 0,
        all: None,
    }));
    groups
}

pub(super) fn symbols(count: usize) -> String {
    format!("{count} symbol{}", if count == 1 { "" } else { "s" })
}
