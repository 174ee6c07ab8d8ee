//! Makes a failing input shorter and plainer, for as long as it fails in the same way.

use super::Options;
use super::analysis::Phases;
use super::case::{Case, Counterexample, Input};
use super::runner::attempt;
use crate::ValueKind;
use crate::run::functions::is_number;

/// The smaller inputs that are tried: in general, and where each may run as long as the limit allows.
const MOST_TRIES: (usize, usize) = (2000, 8);

pub(super) fn shrink(
    mut failure: Counterexample,
    alphabet: &[char],
    phases: Phases,
    options: &Options,
) -> Counterexample {
    let mut tries = if failure.flaw.is_limit() {
        MOST_TRIES.1
    } else {
        MOST_TRIES.0
    };
    loop {
        let smaller = smaller_cases(&failure.case, alphabet, options)
            .take(tries)
            .inspect(|_| tries -= 1)
            .filter_map(|case| attempt(&case, phases, options, |_, _| {}))
            .find(|it| it.flaw.kind() == failure.flaw.kind());
        match smaller {
            Some(smaller) => failure = smaller,
            None => return failure,
        }
    }
}

fn smaller_cases(case: &Case, alphabet: &[char], options: &Options) -> impl Iterator<Item = Case> {
    let inputs = case.inputs.iter().enumerate();
    let free = inputs.filter(|(_, input)| !options.pinned.iter().any(|it| it.ray == input.ray));
    free.flat_map(move |(index, input)| {
        let texts = shorter(&input.text).chain(plainer(input, alphabet));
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
fn plainer(input: &Input, alphabet: &[char]) -> impl Iterator<Item = Vec<char>> {
    let symbols = match input.kind {
        ValueKind::Number => &['0', '1', '2', '3', '4', '5', '6', '7', '8', '9'],
        ValueKind::Text => alphabet,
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
