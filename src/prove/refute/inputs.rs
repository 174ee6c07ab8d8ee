//! Guesses at faulty inputs: one symbol repeated, rising, falling or at random.

use fastrand::Rng;

use crate::ValueKind;
use crate::check::Input;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::value::Value;
use crate::prove::model::abstraction::{Abstraction, Place};
use crate::prove::model::scope::{Lengths, Scope, Strings};
use crate::prove::model::set::{Set, value_at};
use crate::prove::search::Suspect;
use crate::run::functions::push_number;

/// Of the inputs that are guessed. A traced alarm may give a longer one.
pub(super) const LONGEST: usize = 1024;

/// The symbols that people read best come first.
const PLAIN: &str = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ_-.+*?!#";

#[derive(Debug, Clone, Copy)]
enum Pattern {
    /// The symbol of one class, by its index.
    Repeated(usize),
    Rising,
    Falling,
    Random,
}

pub(super) struct Guesser<'a> {
    scope: &'a Scope,
    /// The classes of `rv`.
    classes: Vec<Set>,
}

/// Some of its symbols, the plainest first.
fn samples(set: &Set) -> Vec<char> {
    let mut samples = Vec::from_iter(PLAIN.chars().filter(|&it| set.contains(Value::of_char(it))));
    if samples.is_empty() {
        let ranks = set
            .intervals()
            .iter()
            .rev()
            .flat_map(|&(low, high)| (low..=high).take(32));
        samples.extend(ranks.filter_map(value_at).filter_map(Value::char).take(32));
    }
    samples
}

/// A symbol from each list, none of which is empty.
fn spell(choices: &[Vec<char>], pattern: Pattern, rng: &mut Rng) -> Vec<char> {
    let mut text: Vec<char> = Vec::new();
    for all in choices {
        // A short text keeps to the plainest symbols.
        let symbols = all.iter().copied().take(choices.len().max(2));
        let (least, greatest, last) = (
            symbols.clone().min(),
            symbols.clone().max(),
            text.last().copied(),
        );
        text.extend(match pattern {
            Pattern::Repeated(index) => Some(all[index % all.len()]),
            Pattern::Rising => symbols.filter(|&it| Some(it) > last).min().or(least),
            Pattern::Falling => symbols.filter(|&it| Some(it) < last).max().or(greatest),
            Pattern::Random => Some(all[rng.usize(..all.len())]),
        });
    }
    text
}

impl<'a> Guesser<'a> {
    pub(super) fn new(scope: &'a Scope, abstraction: &Abstraction) -> Self {
        let classes =
            abstraction.views[0].classes(scope.firmware(), Place::Register(CellRegisterId::RV));
        // The processor may compute with a string that the cells only carry.
        let digits = Set::digits();
        let parts = classes
            .iter()
            .flat_map(|it| [it.without(&digits), it.and(&digits)]);
        Self {
            scope,
            classes: parts.filter(|it| !it.is_empty()).collect(),
        }
    }

    /// Inputs with a string of about this length, or a number of this size.
    pub(super) fn of_length(&self, length: usize, rng: &mut Rng) -> Vec<Vec<Input>> {
        let classes = self.classes.len() - 1;
        let (repeated, others) = match length {
            0..=12 => (classes.min(16), 32),
            13..=64 => (classes.min(4), 5),
            _ => (classes.min(2), 0),
        };
        let first = if repeated < classes {
            rng.usize(..classes)
        } else {
            0
        };
        let varied = [Pattern::Rising, Pattern::Falling]
            .into_iter()
            .chain(std::iter::repeat(Pattern::Random));
        let varied = varied
            .skip(if others == 0 { length % 3 } else { 0 })
            .take(others.max(1));
        let mut guesses = Vec::new();
        for pattern in (first..first + repeated)
            .map(Pattern::Repeated)
            .chain(varied)
        {
            // Of several inputs, some are long and the others short.
            for are_mixed in [false, true]
                .into_iter()
                .take(self.scope.inputs.len().max(1))
            {
                let inputs = self.scope.inputs.iter().map(|(ray, strings)| {
                    let length = if are_mixed && rng.bool() {
                        rng.usize(..=length.min(4))
                    } else {
                        length
                    };
                    self.input(ray, self.guess(strings, length, pattern, rng))
                });
                add(&mut guesses, inputs.collect());
            }
        }
        // Past the longest input there is nothing new to try.
        let is_reached =
            |it: &Input| it.text.len() >= length || (it.kind == ValueKind::Number && length > 0);
        guesses.retain(|inputs| length == 0 || inputs.iter().any(is_reached));
        guesses
    }

    /// Inputs whose cells lie in the suspect's sets.
    pub(super) fn like(&self, suspect: &Suspect, rng: &mut Rng) -> Vec<Vec<Input>> {
        let patterns = [
            Pattern::Repeated(0),
            Pattern::Rising,
            Pattern::Falling,
            Pattern::Repeated(1),
        ];
        let mut guesses = Vec::new();
        for pattern in patterns.into_iter().chain([Pattern::Random; 8]) {
            let inputs = self.scope.inputs.iter().map(|(ray, strings)| {
                let cells = suspect
                    .iter()
                    .find(|(name, _)| **name == **ray)
                    .map_or(&[][..], |it| &it.1);
                let text = spell(&Vec::from_iter(cells.iter().map(samples)), pattern, rng);
                // What the processor reads whole is not traced, and is guessed.
                let is_guessed = !admits(strings, &text)
                    || (text.len() < 2 && matches!(pattern, Pattern::Random));
                self.input(
                    ray,
                    if is_guessed {
                        self.guess(strings, rng.usize(..8), pattern, rng)
                    } else {
                        text
                    },
                )
            });
            add(&mut guesses, inputs.collect());
        }
        guesses
    }

    fn input(&self, ray: &str, text: Vec<char>) -> Input {
        let port = self
            .scope
            .program
            .interface()
            .inputs
            .iter()
            .find(|it| it.name == ray);
        Input {
            ray: ray.to_owned(),
            text,
            kind: port.map_or(ValueKind::Text, |it| it.kind),
        }
    }

    fn guess(
        &self,
        strings: &Strings,
        length: usize,
        pattern: Pattern,
        rng: &mut Rng,
    ) -> Vec<char> {
        let (Lengths { least, most }, symbols) = match strings {
            Strings::One(text) => return text.clone(),
            Strings::Lines => return Vec::new(),
            Strings::Texts(lengths, symbols) | Strings::Numbers(lengths, symbols) => {
                (*lengths, symbols)
            }
        };
        let (is_number, mut as_value) = (matches!(strings, Strings::Numbers(..)), Vec::new());
        push_number(&mut as_value, length as u64);
        if is_number
            && admits(strings, &as_value)
            && (matches!(pattern, Pattern::Repeated(0)) || rng.bool())
        {
            return as_value;
        }
        let of_classes = self
            .classes
            .iter()
            .map(|it| samples(&it.and(symbols)))
            .filter(|it| !it.is_empty());
        let mut choices = match pattern {
            Pattern::Repeated(_) => Vec::from_iter(of_classes.map(|it| it[0])),
            Pattern::Random => of_classes.flat_map(|it| it.into_iter().take(2)).collect(),
            Pattern::Rising | Pattern::Falling => samples(symbols),
        };
        choices.sort_by_key(|&it| PLAIN.find(it).unwrap_or(PLAIN.len()));
        let length = length
            .max(least)
            .max(is_number.into())
            .min(most.unwrap_or(usize::MAX));
        let mut text = spell(&vec![choices; length], pattern, rng);
        while is_number && matches!(text[..], [_, .., '0']) {
            text.pop();
        }
        text
    }
}

fn admits(strings: &Strings, text: &[char]) -> bool {
    let fits = |lengths: &Lengths, symbols: &Set| {
        let has_length = (lengths.least..=lengths.most.unwrap_or(usize::MAX)).contains(&text.len());
        has_length && text.iter().all(|&it| symbols.contains(Value::of_char(it)))
    };
    match strings {
        Strings::One(own) => own == text,
        Strings::Texts(lengths, symbols) => fits(lengths, symbols),
        Strings::Numbers(lengths, digits) => {
            fits(lengths, digits) && crate::run::functions::is_number(text)
        }
        Strings::Lines => false,
    }
}

fn add(guesses: &mut Vec<Vec<Input>>, inputs: Vec<Input>) {
    if !guesses.contains(&inputs) {
        guesses.push(inputs);
    }
}
