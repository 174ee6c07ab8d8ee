//! Standard SI on plain strings. It shares no code with either engine, and knows no time.

use std::collections::BTreeMap;
use std::fmt;

use mka::{ErrorKind, Inputs, Program, Report, Source};
use num_bigint::BigUint;

/// An endless string is modelled by this many symbols, and then this one.
const HORIZON: usize = 3000;
const UNSEEN: char = '\u{E000}';

#[derive(Debug, Clone)]
pub(crate) enum Term {
    Ray(&'static str),
    /// In cell order.
    Text(String),
}

#[derive(Debug, Clone)]
pub(crate) enum Command {
    Label(&'static str),
    Goto(Term),
    Stop,
    /// The ray, the place unless it appends, the function and its arguments.
    Assign(&'static str, Option<Term>, &'static str, Vec<Term>),
}

/// A program with a command a line, and each input's text and cycle.
#[derive(Debug, Clone, Default)]
pub(crate) struct Case {
    pub(crate) commands: Vec<Command>,
    pub(crate) inputs: Vec<(&'static str, String, &'static str)>,
}

/// The part of a report that the language defines.
#[derive(Debug, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) rays: BTreeMap<String, Option<String>>,
    pub(crate) commands: u64,
    pub(crate) error: Option<(ErrorKind, Option<u32>)>,
}

/// Why a command has no value.
enum Stuck {
    Fault,
    /// It never ends, or needs more of an endless string than the model has.
    Unknown,
}

type Rays = BTreeMap<&'static str, Vec<char>>;

impl Case {
    pub(crate) fn load(&self) -> (Program, Inputs) {
        let program = Program::load(&Source::new("case.si", self.to_string()));
        let program = program.unwrap_or_else(|error| panic!("{self}{error}"));
        let named = self
            .inputs
            .iter()
            .filter(|input| program.rays().iter().any(|ray| ray == input.0));
        let inputs = named.fold(Inputs::new(), |all, (ray, text, cycle)| {
            all.text(ray, text).cycle(ray, cycle)
        });
        (program, inputs)
    }

    /// `None` where the model cannot tell.
    pub(crate) fn expected(&self, program: &Program, max_commands: u64) -> Option<Outcome> {
        let mut rays = Rays::new();
        for (ray, text, cycle) in &self.inputs {
            let mut string: Vec<char> = text.chars().collect();
            if !cycle.is_empty() {
                string.extend(cycle.chars().cycle().take(HORIZON).chain([UNSEEN]));
            }
            rays.insert(ray, string);
        }
        let text = program.text().unwrap();
        rays.insert("Program", text.chars().collect());
        let (mut next, mut line, mut commands) = (0, None, 0);
        let error = loop {
            let Some(command) = self.commands.get(next) else {
                break Some(ErrorKind::Program);
            };
            let before = text.lines().take(next).map(|line| line.chars().count() + 1);
            rays.insert("iProgram", written(before.sum::<usize>() + 1));
            next += 1;
            line = Some(next as u32);
            if commands == max_commands {
                break Some(ErrorKind::MaxCommands);
            }
            commands += 1;
            match command {
                Command::Label(_) => {}
                Command::Stop => break None,
                Command::Goto(target) => {
                    let name = String::from_iter(read(&rays, target));
                    let is_it = |command: &Command| matches!(command, Command::Label(label) if *label == name);
                    next = self
                        .commands
                        .iter()
                        .position(is_it)
                        .map_or(next, |at| at + 1);
                }
                Command::Assign(to, place, function, arguments) => {
                    match assigned(&rays, to, place, function, arguments) {
                        Ok(string) => drop(rays.insert(to, string)),
                        Err(Stuck::Fault) => break Some(ErrorKind::Program),
                        Err(Stuck::Unknown) => return None,
                    }
                }
            }
        };
        let shown = |name: &String| {
            let string = rays.get(name.as_str()).cloned().unwrap_or_default();
            (
                name.clone(),
                (!string.contains(&UNSEEN)).then(|| String::from_iter(string)),
            )
        };
        let rays = program.rays().iter().map(shown).collect();
        Some(Outcome {
            rays,
            commands,
            error: error.map(|kind| (kind, line)),
        })
    }
}

impl From<&Report> for Outcome {
    fn from(report: &Report) -> Self {
        Self {
            rays: report.rays.iter().flatten().cloned().collect(),
            commands: report.commands,
            error: report.error.as_ref().map(|error| (error.kind, error.line)),
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |term: &Term| match term {
            Term::Ray(name) => name.to_string(),
            Term::Text(text) => format!("Const({text})"),
        };
        for command in &self.commands {
            match command {
                Command::Label(name) => writeln!(out, "[{name}];"),
                Command::Goto(target) => writeln!(out, "goto {};", term(target)),
                Command::Stop => writeln!(out, ".;"),
                Command::Assign(to, place, function, arguments) => {
                    let arguments: Vec<_> = arguments.iter().map(term).collect();
                    let place = place.as_ref().map(term).unwrap_or_default();
                    writeln!(out, "{to}({place}) = {function}({});", arguments.join(", "))
                }
            }?;
        }
        writeln!(out, "// {:?}", self.inputs)
    }
}

fn read(rays: &Rays, term: &Term) -> Vec<char> {
    match term {
        Term::Ray("0") => vec!['0'],
        Term::Ray("ChrEnter") => vec!['\n'],
        Term::Ray("ChrClosing") => vec![')'],
        Term::Ray(name) => rays.get(name).cloned().unwrap_or_default(),
        Term::Text(text) => text.chars().collect(),
    }
}

fn assigned(
    rays: &Rays,
    to: &'static str,
    place: &Option<Term>,
    function: &str,
    arguments: &[Term],
) -> Result<Vec<char>, Stuck> {
    let place = place
        .as_ref()
        .map_or(Ok(usize::MAX), |place| count(&read(rays, place)))?;
    let strings: Vec<_> = arguments.iter().map(|term| read(rays, term)).collect();
    let value = value(function, &strings)?;
    if value.contains(&UNSEEN) {
        return Err(Stuck::Unknown);
    }
    if place == 0 {
        return Ok(value);
    }
    let mut string = read(rays, &Term::Ray(to));
    let start = string.len().min(place - 1);
    let end = string.len().min(start + value.len());
    let was_endless = string.contains(&UNSEEN);
    string.splice(start..end, value);
    if was_endless && !string.contains(&UNSEEN) {
        return Err(Stuck::Unknown);
    }
    Ok(string)
}

fn value(function: &str, strings: &[Vec<char>]) -> Result<Vec<char>, Stuck> {
    let x = &strings[0];
    let part = |place: usize, count: usize| match place {
        0 => Ok(Vec::new()),
        _ if place > HORIZON && x.contains(&UNSEEN) => Err(Stuck::Unknown),
        _ => Ok(x.iter().copied().skip(place - 1).take(count).collect()),
    };
    Ok(match function {
        "Value" => x.clone(),
        "len" if x.contains(&UNSEEN) => return Err(Stuck::Unknown),
        "len" => written(x.len()),
        "Chr" => count(x)
            .ok()
            .and_then(|code| char::from_u32(code.try_into().ok()?))
            .into_iter()
            .collect(),
        "from" => part(count(&strings[1])?, usize::MAX)?,
        "str" => part(count(&strings[1])?, count(&strings[2])?)?,
        "Comp" => {
            let y = &strings[1];
            if x.iter().zip(y).take_while(|(a, b)| a == b).count() >= HORIZON {
                return Err(Stuck::Unknown);
            }
            written(u8::from(x < y) + 2 * u8::from(x > y))
        }
        "Next" => written(number(x)? + 1_u8),
        "Previous" => written(number(x)?.max(1_u8.into()) - 1_u8),
        _ if strings.iter().any(|string| string.contains(&UNSEEN)) => return Err(Stuck::Fault),
        "Match" | "Find" | "Extract" => search(function, x, &strings[1])?,
        _ => written(arithmetic(function, strings)?),
    })
}

fn arithmetic(function: &str, strings: &[Vec<char>]) -> Result<BigUint, Stuck> {
    let states = strings.get(2).map(|states| number(states)).transpose()?;
    let reduced = |number: BigUint| match &states {
        Some(states) if *states == BigUint::ZERO => Err(Stuck::Fault),
        Some(states) => Ok(number % states),
        None => Ok(number),
    };
    let (a, b) = (
        reduced(number(&strings[0])?)?,
        reduced(number(&strings[1])?)?,
    );
    reduced(match (function, &states) {
        ("Add", _) => a + b,
        ("Sub", Some(states)) => a + states - b,
        ("Sub", None) => a.max(b.clone()) - b,
        ("Mul", _) => a * b,
        _ if b == BigUint::ZERO => return Err(Stuck::Fault),
        ("Div", _) => a / b,
        _ => a % b,
    })
}

fn search(function: &str, text: &[char], pattern: &[char]) -> Result<Vec<char>, Stuck> {
    let (text, pattern) = (String::from_iter(text), String::from_iter(pattern));
    let compile = |pattern: &str| regex_lite::Regex::new(pattern).map_err(|_| Stuck::Fault);
    let found = compile(&pattern)?.find(&text);
    Ok(match function {
        "Match" => written(u8::from(
            compile(&format!("^(?:{pattern})$"))?.is_match(&text),
        )),
        "Find" => written(found.map_or(0, |found| text[..found.start()].chars().count() + 1)),
        _ => found.map_or("", |found| found.as_str()).chars().collect(),
    })
}

fn number(string: &[char]) -> Result<BigUint, Stuck> {
    if string.iter().find(|symbol| !symbol.is_ascii_digit()) == Some(&UNSEEN) {
        return Err(Stuck::Unknown);
    }
    let parsed = String::from_iter(string.iter().rev()).parse::<BigUint>();
    parsed
        .ok()
        .filter(|number| written(number) == string)
        .ok_or(Stuck::Fault)
}

fn count(string: &[char]) -> Result<usize, Stuck> {
    Ok(number(string)?.try_into().unwrap_or(usize::MAX))
}

fn written(number: impl ToString) -> Vec<char> {
    number.to_string().chars().rev().collect()
}
