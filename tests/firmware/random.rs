//! Seeded random programs, drawn towards the edges of every protocol.

use fastrand::Rng;

use crate::model::{Case, Command, Term};

/// Mostly numbers and mostly text. Two have names that the ROM uses too.
const NUMBER_RAYS: &[&str] = &["i", "j", "Result"];
const TEXT_RAYS: &[&str] = &["x", "y", "Command", "луч"];
const PREDEFINED: &[&str] = &[
    "0",
    "ChrEmpty",
    "ChrEnter",
    "ChrClosing",
    "iProgram",
    "Program",
];

const LABELS: &[&str] = &["a", "ab", "abc", "a0", "a1", "b", "bé", "ab_1"];
const PLACES: &[u64] = &[0, 1, 1, 1, 2, 2, 3, 4, 5, 6, 9, 10, 11, 12];
const NUMBERS: &[&str] = &[
    "19",
    "20",
    "97",
    "99",
    "100",
    "101",
    "110",
    "999",
    "1000",
    "1078",
    "55296",
    "128512",
    "1114111",
    "1114112",
    "10000097",
    "999999999999999999",
    "1000000000000000000",
    "18446744073709551617",
    "100000000000000000000",
];
/// In cell order.
const NON_NUMBERS: &[&str] = &[
    "", "00", "10", "90", "010", "1a", "0a", "a1", "-1", "12 ", "00a", "٣",
];
const SYMBOLS: &[char] = &[
    'a', 'a', 'a', 'b', 'b', 'c', '0', '1', '9', '[', ']', ';', ' ', 'é', 'ж', '😀', '\0',
];
const PATTERNS: &[&str] = &["a*", "[ab]+", "b|ab", "[0-9]+", "a.?b", "ж|😀", ".*", "[a"];
const CYCLES: &[&str] = &["a", "ab", "aab", "1", "1a", "é0"];

pub(crate) fn case(seed: u64) -> Case {
    let mut draw = Draw(Rng::with_seed(seed));
    let mut case = Case::default();
    for &ray in NUMBER_RAYS {
        case.inputs.push((ray, draw.number(), ""));
    }
    let has_endless = draw.one_in(4);
    for &ray in TEXT_RAYS {
        let cycle = if has_endless && draw.one_in(2) {
            draw.pick(CYCLES)
        } else {
            ""
        };
        case.inputs.push((ray, draw.text(), cycle));
    }
    for _ in 0..draw.0.usize(1..10) {
        match draw.one_in(4) {
            true => case.commands.extend(draw.idiom()),
            false => case.commands.push(draw.command()),
        }
    }
    if !draw.one_in(20) {
        case.commands.push(Command::Stop);
    }
    case
}

struct Draw(Rng);

impl Draw {
    fn command(&mut self) -> Command {
        match self.0.u32(..20) {
            0..=2 => Command::Label(self.pick(LABELS)),
            3..=4 => Command::Goto(Term::Text(self.pick(LABELS).to_owned())),
            5 => Command::Goto(self.any_term()),
            _ => self.assignment(),
        }
    }

    /// What programs do most, and the direct engine has shortcuts for; and near misses.
    fn idiom(&mut self) -> Vec<Command> {
        let (text, number) = (self.pick(TEXT_RAYS), self.pick(NUMBER_RAYS));
        let replace = |to, function, arguments| {
            Command::Assign(to, Some(Term::Ray("0")), function, arguments)
        };
        let constant = |text: &str| Term::Text(text.to_owned());
        match self.0.u32(..3) {
            0 => vec![
                replace(
                    text,
                    "Value",
                    vec![constant(self.pick(&[
                        "a",
                        "a",
                        "",
                        "fifteen_symbols",
                        "sixteen_symbols_",
                    ]))],
                ),
                Command::Assign(text, None, "Comp", vec![self.any_term(), self.any_term()]),
                Command::Goto(Term::Ray(text)),
            ],
            1 => (0..3)
                .map(|_| {
                    replace(
                        number,
                        self.pick(&["Next", "Previous"]),
                        vec![Term::Ray(number)],
                    )
                })
                .collect(),
            _ => vec![
                replace(number, "Value", vec![Term::Text(self.number())]),
                replace(
                    text,
                    "str",
                    vec![self.any_term(), Term::Ray(number), constant("1")],
                ),
                Command::Assign(
                    self.pick(TEXT_RAYS),
                    Some(Term::Ray(number)),
                    "Value",
                    vec![Term::Ray(text)],
                ),
            ],
        }
    }

    fn assignment(&mut self) -> Command {
        let (function, gives_number, arguments) = match self.0.u32(..18) {
            0..=2 => ("Value", false, vec![self.any_term()]),
            3 => ("len", true, vec![self.any_term()]),
            4 => ("Chr", false, vec![self.number_term()]),
            5..=6 => ("from", false, vec![self.any_term(), self.number_term()]),
            7..=9 => (
                "str",
                false,
                vec![self.any_term(), self.number_term(), self.number_term()],
            ),
            10..=11 => ("Comp", true, vec![self.any_term(), self.any_term()]),
            12..=14 => (
                self.pick(&["Next", "Previous"]),
                true,
                vec![self.number_term()],
            ),
            15..=16 => {
                let arguments = (0..self.0.usize(2..=3))
                    .map(|_| self.number_term())
                    .collect();
                (
                    self.pick(&["Add", "Sub", "Mul", "Div", "Rem"]),
                    true,
                    arguments,
                )
            }
            _ => {
                let arguments = vec![self.any_term(), Term::Text(self.pick(PATTERNS).to_owned())];
                (self.pick(&["Match", "Find", "Extract"]), false, arguments)
            }
        };
        let own = |name: &str| NUMBER_RAYS.contains(&name) || TEXT_RAYS.contains(&name);
        let to = match self.pick(&arguments) {
            Term::Ray(name) if own(name) && self.one_in(3) => name,
            _ if gives_number != self.one_in(5) => self.pick(NUMBER_RAYS),
            _ => self.pick(TEXT_RAYS),
        };
        let place = match self.0.u32(..4) {
            0 => None,
            1 => Some(self.number_term()),
            _ => Some(Term::Ray("0")),
        };
        Command::Assign(to, place, function, arguments)
    }

    fn any_term(&mut self) -> Term {
        match self.0.u32(..16) {
            0 => Term::Ray(self.pick(PREDEFINED)),
            1..=2 => Term::Text(self.text().replace('\0', "")),
            3..=5 => Term::Ray(self.pick(NUMBER_RAYS)),
            _ => Term::Ray(self.pick(TEXT_RAYS)),
        }
    }

    fn number_term(&mut self) -> Term {
        match self.0.u32(..20) {
            0 => self.any_term(),
            1..=7 => Term::Text(self.number()),
            _ => Term::Ray(self.pick(NUMBER_RAYS)),
        }
    }

    fn number(&mut self) -> String {
        match self.0.u32(..30) {
            0 => self.pick(NON_NUMBERS).to_owned(),
            1..=8 => self.pick(NUMBERS).chars().rev().collect(),
            _ => self.pick(PLACES).to_string().chars().rev().collect(),
        }
    }

    fn text(&mut self) -> String {
        match self.0.u32(..8) {
            0 => String::new(),
            1..=2 => self.pick(LABELS).to_owned(),
            3 => self.number(),
            _ => (0..self.pick(PLACES)).map(|_| self.pick(SYMBOLS)).collect(),
        }
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.0.u32(..count) == 0
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.0.usize(..from.len())].clone()
    }
}
