//! From what the user says of the inputs to the scope of a proof, and back into words.

use super::model::scope::{Lengths, Scope, Strings};
use super::model::set::Set;
use crate::check::{InputDomain, input_rays};
use crate::firmware::value::Value;
use crate::{Program, Source, ValueKind};

/// An alphabet with more symbols is not one that the user gave.
const MOST_SHOWN: usize = 4096;

impl Scope {
    /// A standard program stands for all, whatever their inputs.
    pub(crate) fn new(program: &Program, domain: &InputDomain) -> Self {
        if program.text().is_some() {
            let program = program.with_source(&Source::new("any program", ".;"));
            return Self {
                program: program.expect("a lone stop is a program"),
                inputs: Vec::new(),
                exclusions: Vec::new(),
            };
        }
        let pinned = domain
            .pinned
            .iter()
            .filter(|it| program.rays().contains(&it.ray));
        let pinned = pinned.map(|it| (it.ray.clone(), Strings::One(it.text.clone())));
        let free = input_rays(program).filter(|(ray, _)| !domain.is_pinned(ray));
        let free = free.map(|(ray, kind)| (ray.to_owned(), strings(ray, kind, domain)));
        Self {
            program: program.clone(),
            inputs: free.chain(pinned).collect(),
            exclusions: Vec::new(),
        }
    }

    pub(super) fn has_longest_input(&self) -> bool {
        let is_bounded = |(_, strings): &(String, Strings)| match strings {
            Strings::One(_) => true,
            Strings::Texts(lengths, _) | Strings::Numbers(lengths, _) => lengths.most.is_some(),
            Strings::Lines => false,
        };
        !self.is_interpreter() && self.inputs.iter().all(is_bounded)
    }

    /// What each input ranges over.
    pub(crate) fn describe_inputs(&self) -> Vec<String> {
        if self.is_interpreter() {
            return vec!["any text on each of its rays, endless ones too".to_owned()];
        }
        let line = |(ray, strings): &(String, Strings)| {
            let (what, unit, Lengths { least, most }, symbols, all) = match strings {
                Strings::One(_) | Strings::Lines => return format!("{ray}: as given"),
                Strings::Texts(lengths, symbols) => {
                    ("text", "symbols", *lengths, symbols, Set::symbols())
                }
                Strings::Numbers(lengths, digits) => {
                    ("number", "digits", *lengths, digits, Set::digits())
                }
            };
            let listed = symbols.list(MOST_SHOWN).filter(|_| *symbols != all);
            let from = listed.map(|it| {
                format!(
                    " from {:?}",
                    String::from_iter(it.into_iter().filter_map(Value::char))
                )
            });
            let length = match (least, most) {
                (0, None) => String::new(),
                (_, None) => format!(" of {least} or more {unit}"),
                (0, Some(most)) => format!(" of up to {most} {unit}"),
                (_, Some(most)) => format!(" of {least} to {most} {unit}"),
            };
            let endless = if most.is_none() {
                ", endless ones too"
            } else {
                ""
            };
            format!(
                "{ray}: any {what}{length}{}{endless}",
                from.unwrap_or_default()
            )
        };
        self.inputs.iter().map(line).collect()
    }
}

fn strings(ray: &str, kind: ValueKind, domain: &InputDomain) -> Strings {
    let own = domain
        .alphabet_of(ray)
        .map(|it| Set::of(it.iter().copied().map(Value::of_char)));
    let shared = domain
        .alphabet
        .as_ref()
        .map(|it| Set::of(it.chars().map(Value::of_char)));
    match kind {
        ValueKind::Text => {
            let lengths = Lengths {
                least: domain.min_length,
                most: domain.max_length,
            };
            Strings::Texts(lengths, own.or(shared).unwrap_or_else(Set::symbols))
        }
        ValueKind::Number => {
            let lengths = Lengths {
                least: 0,
                most: domain.max_digits.or(domain.max_length).map(|it| it.max(1)),
            };
            // As for `mka check`, the digits of a shared alphabet make the numbers, with 0.
            let shared = shared
                .map(|it| it.and(&Set::digits()))
                .filter(|it| !it.is_empty());
            let shared = shared.map(|it| it.or(&Set::of([Value::Number(0)])));
            Strings::Numbers(lengths, own.or(shared).unwrap_or_else(Set::digits))
        }
    }
}
