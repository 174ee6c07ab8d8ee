//! Makes a failing input shorter and plainer, for as long as it fails in the same way.

use super::Input;
use super::Options;
use super::analysis::Phases;
use super::attempt::Attempt;
use super::case::{Case, Counterexample};
use super::inputs::RayDomain;
use crate::ValueKind;
use crate::run::functions::is_number;

/// The smaller inputs that are tried: in general, and where each may run as long as the limit allows.
const MOST_TRIES: (usize, usize) = (2000, 8);

pub(super) fn shrink(
    mut failure: Counterexample,
    domains: &[RayDomain],
    phases: Phases,
    options: &Options,
) -> Counterexample {
    let mut tries = if failure.flaw.is_limit() {
        MOST_TRIES.1
    } else {
        MOST_TRIES.0
    };
    loop {
        let smaller = smaller_cases(&failure.case, domains, options)
            .take(tries)
            .inspect(|_| tries -= 1)
            .map(|case| Attempt::run(case, phases, options, |_, _| {}))
            // If the reference breaks now, the failure in hand still stands.
            .map_while(|attempt| attempt.verdict(options).ok())
            .flatten()
            .find(|it| it.flaw.kind() == failure.flaw.kind());
        match smaller {
            Some(smaller) => failure = smaller,
            None => return failure,
        }
    }
}

fn smaller_cases(
    case: &Case,
    domains: &[RayDomain],
    options: &Options,
) -> impl Iterator<Item = Case> {
    let inputs = case.inputs.iter().enumerate();
    let free = inputs.filter(|(_, input)| !options.domain.is_pinned(&input.ray));
    free.flat_map(move |(index, input)| {
        let domain = domains.iter().find(|domain| domain.ray == input.ray);
        let least = domain.map_or(0, |domain| domain.min_length);
        let shorter = shorter(&input.text).filter(move |text| text.len() >= least);
        let texts = shorter.chain(plainer(input, domain));
        let valid = texts.filter(|text| input.kind != ValueKind::Number || is_number(text));
        valid.map(move |text| {
            let mut case = case.clone();
            case.inputs[index].text = text;
            case
        })
    })
}

/// Less the whole, a half, a quarter and so on.
fn shorter(text: &[char]) -> impl Iterator<Item = Vec<char>> {
    let sizes = std::iter::successors(Some(text.len()), |size| Some(size / 2));
    sizes.take_while(|&size| size > 0).flat_map(move |size| {
        let starts = (0..=text.len() - size).step_by(size);
        starts.map(move |start| [&text[..start], &text[start + size..]].concat())
    })
}

/// With an earlier symbol in place of one: wherever that stands, or in one place.
fn plainer(input: &Input, domain: Option<&RayDomain>) -> impl Iterator<Item = Vec<char>> {
    let symbols: &[char] = match (domain, input.kind) {
        (Some(domain), _) => &domain.symbols,
        (None, ValueKind::Number) => &['0', '1', '2', '3', '4', '5', '6', '7', '8', '9'],
        (None, ValueKind::Text) => &[],
    };
    let text = &input.text;
    text.iter().enumerate().flat_map(move |(at, &own)| {
        let earlier = symbols.iter().take_while(move |&&it| it != own);
        earlier.flat_map(move |&symbol| {
            let everywhere = text.iter().map(|&it| if it == own { symbol } else { it });
            [
                everywhere.collect(),
                [&text[..at], &[symbol], &text[at + 1..]].concat(),
            ]
        })
    })
}
