//! Runs a driver or a standard program on its inputs, the shortest first.

use std::ops::{Range, RangeInclusive};

use super::analysis::{Alphabet, Analysis};
use super::case::{Case, Oracle, compared_rays};
use super::inputs::{Domain, Space};
use super::runner::{Cases, Quota, Runner, Stop};
use super::{Group, Options, Part};
use crate::firmware::layout::{Layout, Origin};
use crate::{Program, ValueKind};

/// The default bound on a driver's texts is the highest of these that gives only a few inputs.
const DEFAULT_LENGTHS: RangeInclusive<usize> = 4..=12;
const FEW_INPUTS: u64 = 10_000;

/// The work after which inputs are only sampled; and the work of the whole sample.
const WORK: (u64, u64) = (150_000_000, 50_000_000);

/// A standard program need not end, and is stopped after this many commands.
const MOST_COMMANDS: u64 = 100;

/// The symbols of a standard program's constants that join its alphabet.
const SYMBOLS_OF_CONSTANTS: usize = 4;

/// Those declared, or else every ray that is not declared an output.
pub(super) fn input_rays(program: &Program) -> impl Iterator<Item = (&str, ValueKind)> {
    let interface = program.interface();
    let is_input = move |ray: &&String| {
        interface.inputs.is_empty() && !interface.outputs.iter().any(|port| port.name == **ray)
    };
    let undeclared = program.rays().iter().filter(is_input);
    let declared = interface.inputs.iter().map(|port| (&*port.name, port.kind));
    declared.chain(undeclared.map(|ray| (ray.as_str(), ValueKind::Text)))
}

pub(super) fn explore(
    program: &Program,
    analysis: &Analysis<'_>,
    runner: &mut Runner<'_>,
) -> Result<Part, Stop> {
    let options = runner.options;
    let domains = domains(program, analysis, options);
    let pinned = options
        .pinned
        .iter()
        .filter(|it| program.rays().contains(&it.ray));
    let pinned: Vec<_> = pinned.cloned().collect();
    let given = pinned.iter().map(|it| format!("{}: as given", it.ray));
    let inputs = domains.iter().map(describe).chain(given).collect();
    let (oracle, results) = oracle(program, options);
    let text = domains.iter().find(|it| it.kind == ValueKind::Text);
    let alphabet = text.map(|it| it.symbols.clone()).unwrap_or_default();
    let space = Space::new(domains);
    let case = |total, number| Case {
        program: program.clone(),
        inputs: [space.input(total, number), pinned.clone()].concat(),
        oracle: oracle.clone(),
        max_commands: program.text().map(|_| MOST_COMMANDS),
    };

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
            case: &|number| case(total, number),
            alphabet: &alphabet,
        };
        tried.push(runner.run(&cases, Quota::Work(work))?);
        first_sampled = first_sampled.or((tried[total] < count).then_some(total));
    }
    if let Some(shortest) = counts.iter().position(|&count| count > 0) {
        runner.require_a_result(case(shortest, 0))?;
    }
    Ok(Part {
        program: Some(program.source().name().to_owned()),
        inputs,
        groups: groups(&counts, &tried, first_sampled, space.longest()),
        phases: runner.phases,
        results,
    })
}

fn domains(program: &Program, analysis: &Analysis<'_>, options: &Options) -> Vec<Domain> {
    let mut alphabet = program
        .layout()
        .map_or_else(|| analysis.alphabet(), |it| standard_alphabet(it));
    if let Some(symbols) = &options.alphabet {
        alphabet = alphabet.narrowed_to(symbols);
    }
    let length = options.max_length.unwrap_or(*DEFAULT_LENGTHS.start());
    let free =
        input_rays(program).filter(|(ray, _)| !options.pinned.iter().any(|it| it.ray == *ray));
    let domain = |(ray, kind): (&str, _)| {
        let (symbols, max_length) = match kind {
            ValueKind::Number => (
                &alphabet.digits,
                options.max_digits.unwrap_or(length).max(1),
            ),
            ValueKind::Text => (&alphabet.text, length),
        };
        let (ray, symbols) = (ray.to_owned(), symbols.clone());
        Domain {
            ray,
            kind,
            symbols,
            max_length,
        }
    };
    let domains: Vec<_> = free.map(domain).collect();
    if options.max_length.is_some() || program.text().is_some() {
        return domains;
    }
    let lengthened = DEFAULT_LENGTHS.map(|length| {
        let mut domains = domains.clone();
        let texts = domains.iter_mut().filter(|it| it.kind == ValueKind::Text);
        texts.for_each(|it| it.max_length = length);
        domains
    });
    let are_few =
        |it: &Vec<Domain>| Space::new(it.clone()).counts().iter().sum::<u64>() <= FEW_INPUTS;
    lengthened.take_while(are_few).last().unwrap_or(domains)
}

/// The ROM's guards read the program's text too, so their classes would say little of its inputs.
fn standard_alphabet(layout: &Layout) -> Alphabet {
    let mut text = vec!['a', 'b', '0', '1'];
    let most = text.len() + SYMBOLS_OF_CONSTANTS;
    for ray in &layout.rays {
        if let Origin::Constant(constant) = &ray.origin
            && ray.shown.contains('(')
            && constant.chars().count() == 1
            && text.len() < most
        {
            text.extend(constant.chars().next().filter(|it| !text.contains(it)));
        }
    }
    let digits = vec!['0', '1', '2', '9'];
    Alphabet { text, digits }
}

fn oracle(program: &Program, options: &Options) -> (Oracle, Option<String>) {
    if let Some(reference) = &options.reference {
        let rays: Vec<_> = compared_rays(program, reference)
            .map(String::as_str)
            .collect();
        let results = format!("{} as from {}", rays.join(", "), reference.source().name());
        return (Oracle::Reference(reference.clone()), Some(results));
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

fn describe(domain: &Domain) -> String {
    let (ray, length, from) = (
        &domain.ray,
        domain.max_length,
        String::from_iter(&domain.symbols),
    );
    match domain.kind {
        ValueKind::Number if length == 1 => format!("{ray}: a digit from {from:?}"),
        ValueKind::Number => format!("{ray}: a number of up to {length} digits from {from:?}"),
        ValueKind::Text => format!("{ray}: up to {} from {from:?}", symbols(length)),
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
