//! The runs that a proof is about: one driver on all its inputs, or a ROM on every standard program.

use super::cell::Pattern;
use super::set::Set;
use crate::Program;
use crate::firmware::constants::{CONSTANT_RAYS, PROGRAM_RAY};
use crate::firmware::functions::FUNCTIONS;
use crate::firmware::tables::{Firmware, TypeId};
use crate::firmware::value::Value;

/// These stand in for any ray that may be assigned, and any that may be read.
pub(crate) const ANY_VARIABLE: &str = "‹variable›";
pub(crate) const ANY_OPERAND: &str = "‹operand›";

/// All of a standard program's own rays that no register names, taken as one.
pub(crate) const POOL: &str = "‹others›";

/// A ray that is taken out of the pool has a name such as `‹1›`, and is of the pool's kind. Any other
/// is the only one of its kind.
pub(crate) fn kind_of_ray(ray: &str) -> &str {
    if ray.starts_with('‹') { POOL } else { ray }
}

#[derive(Debug, Clone)]
pub(crate) struct Scope {
    /// A driver. If it is a standard program, it stands for all.
    pub(crate) program: Program,
    /// A driver's inputs.
    pub(crate) inputs: Vec<(String, Strings)>,
    pub(crate) exclusions: Vec<Exclusion>,
}

/// It is assumed that a message of this type never reaches a cell that fits the pattern.
#[derive(Debug, Clone)]
pub(crate) struct Exclusion {
    pub(crate) kind: TypeId,
    pub(crate) registers: Pattern,
}

/// What a ray may hold at the start.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Strings {
    /// In cell order.
    One(Vec<char>),
    Texts(Lengths, Set),
    /// Of these digits, with no leading zero.
    Numbers(Lengths, Set),
    /// Nothing, or any text that ends in a line feed.
    Lines,
}

/// With no `most`, endless strings count too.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub(crate) least: usize,
    pub(crate) most: Option<usize>,
}

impl Scope {
    pub(crate) fn firmware(&self) -> &Firmware {
        self.program.firmware()
    }

    pub(crate) fn is_interpreter(&self) -> bool {
        self.program.text().is_some()
    }

    pub(crate) fn strings_of(&self, ray: &str) -> Strings {
        let input = self.inputs.iter().find(|(name, _)| name == ray);
        let constant = CONSTANT_RAYS.iter().find(|(name, _)| *name == ray);
        match (input, ray) {
            (_, PROGRAM_RAY) if self.is_interpreter() => Strings::Lines,
            (_, POOL) if self.is_interpreter() => {
                Strings::Texts(Lengths::default(), Set::symbols())
            }
            (Some((_, strings)), _) => strings.clone(),
            (None, _) => Strings::One(constant.map_or("", |it| it.1).chars().collect()),
        }
    }
}

/// Of a command: a symbol, or a name of some kind.
#[derive(Debug, Clone, Copy)]
pub(super) enum Part {
    Symbol(char),
    Variable,
    Operand,
    Label,
}

/// Whether a name on the `Program` ray may have it.
pub(super) fn is_name_symbol(symbol: char) -> bool {
    !symbol.is_ascii() || symbol.is_ascii_alphanumeric() || matches!(symbol, '_' | '-')
}

/// Every form of a line of the `Program` ray, and the nothing that lies past its end.
pub(super) fn command_forms() -> Vec<Vec<Part>> {
    let mut forms = Vec::from(["", "[@];\n", ".;\n", "goto ?;\n"].map(str::to_owned));
    for (_, function, parameters) in FUNCTIONS {
        // Arithmetic may be given a count of states too.
        let most = parameters.len() + usize::from(parameters == ["a", "b"]);
        for count in parameters.len()..=most {
            let arguments = vec!["?"; count].join(",");
            forms.extend(["", "?"].map(|place| format!("!({place})={function}({arguments});\n")));
        }
    }
    let part = |symbol| match symbol {
        '!' => Part::Variable,
        '?' => Part::Operand,
        '@' => Part::Label,
        _ => Part::Symbol(symbol),
    };
    forms
        .iter()
        .map(|it| it.chars().map(part).collect())
        .collect()
}

impl Strings {
    /// An automaton for the cells' `rv`, whose start state 0 no edge leads to.
    pub(super) fn automaton(&self) -> Vec<Vec<(Set, u32)>> {
        const BLANK: u32 = 1;
        // After `count` symbols it is in this state.
        let after = |count: usize| count as u32 + 1;
        let end = (Set::of([Value::Empty]), BLANK);
        let mut states: Vec<Vec<_>> = match self {
            Self::One(string) => {
                let symbols = string.iter().map(|&it| Set::of([Value::of_char(it)]));
                let edges = symbols
                    .zip(1..)
                    .map(|(symbol, count)| vec![(symbol, after(count))]);
                edges.chain([vec![end.clone()]]).collect()
            }
            Self::Texts(Lengths { least, most }, symbols)
            | Self::Numbers(Lengths { least, most }, symbols) => {
                let (last, is_text) = (
                    most.unwrap_or(1.max(*least)),
                    matches!(self, Self::Texts(..)),
                );
                let edges = (0..=last).map(|count| {
                    let has_room = |more| most.is_none_or(|most| count + more <= most);
                    let can_lead = is_text || count == 0;
                    let closing = if can_lead {
                        symbols.clone()
                    } else {
                        symbols.without(&Set::of([Value::Number(0)]))
                    };
                    let edges = [
                        has_room(2).then(|| (symbols.clone(), after(last.min(count + 1)))),
                        (has_room(1) && count + 1 >= *least).then_some((closing, BLANK)),
                        (is_text && count == 0 && *least == 0).then(|| end.clone()),
                    ];
                    edges.into_iter().flatten().collect()
                });
                edges.collect()
            }
            Self::Lines => {
                let within = vec![
                    (Set::symbols(), after(1)),
                    (Set::of([Value::of_char('\n')]), BLANK),
                ];
                vec![[&within[..], std::slice::from_ref(&end)].concat(), within]
            }
        };
        states.insert(BLANK as usize, vec![end]);
        states
    }
}
