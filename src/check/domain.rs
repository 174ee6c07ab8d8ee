//! The inputs that are asked about, and from that the strings that each ray is given.

use std::ops::RangeInclusive;

use super::Input;
use super::analysis::{Alphabet, Analysis};
use super::inputs::{LONGEST_INPUT, RayDomain, Space};
use crate::firmware::layout::{Layout, Origin};
use crate::{Program, ValueKind};

/// The default bound on a driver's texts is the highest of these that gives only a few inputs.
const DEFAULT_LENGTHS: RangeInclusive<usize> = 4..=12;
const FEW_INPUTS: u64 = 10_000;

/// The symbols of a standard program's constants that join its alphabet.
const SYMBOLS_OF_CONSTANTS: usize = 4;

/// What the user says of the inputs.
#[derive(Debug, Clone, Default)]
pub(crate) struct InputDomain {
    /// The fewest symbols of each text. A number always has a digit.
    pub(crate) min_length: usize,
    /// At least `min_length`. `None` is the default of the task.
    pub(crate) max_length: Option<usize>,
    /// `None` is `max_length`.
    pub(crate) max_digits: Option<usize>,
    /// In place of the classes of symbols, on the rays that have no alphabet of their own.
    pub(crate) alphabet: Option<String>,
    /// Each has at least one symbol, none twice, and for a number only digits, in rising order.
    pub(crate) ray_alphabets: Vec<(String, Vec<char>)>,
    /// Inputs that keep one value.
    pub(crate) pinned: Vec<Input>,
}

impl InputDomain {
    /// The alphabet that was given for this ray by name.
    pub(crate) fn alphabet_of(&self, ray: &str) -> Option<&[char]> {
        let found = self.ray_alphabets.iter().find(|(name, _)| name == ray);
        found.map(|(_, symbols)| &symbols[..])
    }

    pub(crate) fn is_pinned(&self, ray: &str) -> bool {
        self.pinned.iter().any(|input| input.ray == ray)
    }

    /// One for each input that is not pinned, with the defaults filled in.
    pub(super) fn of_rays(&self, program: &Program, analysis: &Analysis<'_>) -> Vec<RayDomain> {
        let mut alphabet = program
            .layout()
            .map_or_else(|| analysis.alphabet(), |it| standard_alphabet(it));
        if let Some(symbols) = &self.alphabet {
            alphabet = alphabet.narrowed_to(symbols);
        }
        let up_to = |length: usize| {
            let free = input_rays(program).filter(|(ray, _)| !self.is_pinned(ray));
            Vec::from_iter(free.map(|(ray, kind)| self.of_ray(ray, kind, &alphabet, length)))
        };
        let shortest = self.min_length.max(*DEFAULT_LENGTHS.start());
        if self.max_length.is_some() || program.text().is_some() {
            return up_to(self.max_length.unwrap_or(shortest));
        }
        let longest = (self.min_length + DEFAULT_LENGTHS.end()).min(LONGEST_INPUT);
        let are_few = |rays: &Vec<RayDomain>| {
            let space = Space::new(rays.clone());
            let counts = space.counts();
            counts.len() > space.longest() && counts.iter().sum::<u64>() <= FEW_INPUTS
        };
        let longer = (shortest..=longest).map(up_to).take_while(are_few);
        longer.last().unwrap_or_else(|| up_to(shortest))
    }

    fn of_ray(&self, ray: &str, kind: ValueKind, shared: &Alphabet, length: usize) -> RayDomain {
        let symbols = self.alphabet_of(ray).unwrap_or(match kind {
            ValueKind::Number => &shared.digits,
            ValueKind::Text => &shared.text,
        });
        let most_digits = self.max_digits.or(self.max_length);
        let (min_length, max_length) = match kind {
            ValueKind::Number if symbols == ['0'] => (1, 1),
            ValueKind::Number => (1, most_digits.unwrap_or(*DEFAULT_LENGTHS.start()).max(1)),
            ValueKind::Text => (self.min_length, length),
        };
        RayDomain {
            ray: ray.to_owned(),
            kind,
            symbols: symbols.to_vec(),
            min_length,
            max_length,
        }
    }
}

/// Those declared, or else every ray that is not declared an output.
pub(crate) fn input_rays(program: &Program) -> impl Iterator<Item = (&str, ValueKind)> {
    let interface = program.interface();
    let is_input = move |ray: &&String| {
        interface.inputs.is_empty() && !interface.outputs.iter().any(|port| port.name == **ray)
    };
    let undeclared = program.rays().iter().filter(is_input);
    let declared = interface.inputs.iter().map(|port| (&*port.name, port.kind));
    declared.chain(undeclared.map(|ray| (ray.as_str(), ValueKind::Text)))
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
