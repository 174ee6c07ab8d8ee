//! What may be typed at the prompt.

use super::help::{self, Topic};
use crate::bignum::clean_digits;
use crate::syntax::suggest::quoted;

#[derive(Debug)]
pub(super) enum Request {
    Move(Move),
    Show(View),
    Display(View),
    Undisplay,
    Break(Target),
    Breakpoints,
    /// `None` is all of them.
    Delete(Option<u64>),
    Help(Option<&'static Topic>),
    Quit,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Move {
    Forward(u64, Unit),
    Back(u64, Option<Unit>),
    Continue,
    To(u64),
    Restart,
}

impl Move {
    pub(super) fn is_step(self) -> bool {
        !matches!(self, Self::To(_) | Self::Restart)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    /// One in which something is due.
    Instant,
    Moment,
    Command,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum View {
    Where,
    List(Listing),
    Rays,
    /// With the first cell to show, and perhaps the last.
    Ray(String, u64, Option<u64>),
    Print(Vec<String>),
    Processor,
    Messages,
    Events,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Listing {
    Program,
    Rom,
    Round(Line),
}

/// A line of the file so named, or else of the program.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Line(pub(super) Option<String>, pub(super) u32);

#[derive(Debug)]
pub(super) enum Target {
    Line(Line),
    Label(String),
    /// A type's words, and perhaps `on RAY`.
    Message(String),
    /// A ray, and perhaps one of its cells and one of the registers. With no such ray, a register
    /// of the processor: by its name alone, or after `Proc`.
    Change(String, Option<u64>, Option<String>),
}

pub(super) fn parse(line: &str) -> Result<Request, String> {
    let (name, rest) = first_word(line);
    let topic = help::find(name)?;
    let usage = || format!("usage: {}", topic.usage);
    let words: Vec<_> = rest.split_whitespace().collect();
    Ok(match (topic.name(), &words[..]) {
        ("step", _) => {
            let (count, unit) = stride(&words)?.ok_or_else(usage)?;
            Request::Move(Move::Forward(count, unit.unwrap_or(Unit::Instant)))
        }
        ("back", _) => {
            let (count, unit) = stride(&words)?.ok_or_else(usage)?;
            Request::Move(Move::Back(count, unit))
        }
        ("next", []) => Request::Move(Move::Forward(1, Unit::Command)),
        ("next", [count]) => Request::Move(Move::Forward(positive(count)?, Unit::Command)),
        ("continue", []) => Request::Move(Move::Continue),
        ("goto", [instant]) => Request::Move(Move::To(number(instant)?)),
        ("restart", []) => Request::Move(Move::Restart),
        ("break", []) => Request::Breakpoints,
        ("break", _) => Request::Break(target(rest)?.ok_or_else(usage)?),
        ("watch", [ray, rest @ ..]) => Request::Break(change(ray, rest)?.ok_or_else(usage)?),
        ("delete", []) => Request::Delete(None),
        ("delete", [which]) => Request::Delete(Some(number(which)?)),
        ("where", []) => Request::Show(View::Where),
        ("list", []) => Request::Show(View::List(Listing::Program)),
        ("list", ["rom" | "ROM"]) => Request::Show(View::List(Listing::Rom)),
        ("list", _) => Request::Show(View::List(Listing::Round(place(rest)?.ok_or_else(usage)?))),
        ("print", []) | ("ray", []) => Request::Show(View::Rays),
        ("print", _) => Request::Show(View::Print(words.iter().map(|&it| it.into()).collect())),
        ("ray", [ray]) => Request::Show(View::Ray((*ray).to_owned(), 1, None)),
        ("ray", [ray, cells]) => {
            let (first, last) = cells.split_once("..").unzip();
            let (first, last) = (first.unwrap_or(cells), last.map(positive).transpose()?);
            Request::Show(View::Ray((*ray).to_owned(), positive(first)?, last))
        }
        ("processor", []) => Request::Show(View::Processor),
        ("messages", []) => Request::Show(View::Messages),
        ("events", []) => Request::Show(View::Events),
        ("display", ["off"]) => Request::Undisplay,
        ("display", [first, ..]) if help::find(first)?.name() != "display" => match parse(rest)? {
            Request::Show(view) => Request::Display(view),
            _ => return Err(usage()),
        },
        ("help", []) => Request::Help(None),
        ("help", [name]) => Request::Help(Some(help::find(name)?)),
        ("quit", []) => Request::Quit,
        _ => return Err(usage()),
    })
}

fn stride(words: &[&str]) -> Result<Option<(u64, Option<Unit>)>, String> {
    let units = [
        ("instants", Unit::Instant),
        ("moments", Unit::Moment),
        ("commands", Unit::Command),
    ];
    let unit = |word: &str| Some(units.iter().find(|(name, _)| name.starts_with(word))?.1);
    Ok(match *words {
        [] => Some((1, None)),
        [word] if word.starts_with(char::is_alphabetic) => unit(word).map(|it| (1, Some(it))),
        [count] => Some((positive(count)?, None)),
        [count, word] => unit(word)
            .map(|unit| positive(count).map(|count| (count, Some(unit))))
            .transpose()?,
        _ => None,
    })
}

fn target(text: &str) -> Result<Option<Target>, String> {
    let label = |name: &str| Target::Label(name.trim_matches(['[', ']', ';']).to_owned());
    Ok(match first_word(text) {
        _ if text.starts_with("/#") => Some(Target::Message(text.to_owned())),
        ("message", words) if !words.is_empty() => Some(Target::Message(words.to_owned())),
        _ if text.contains(':') || text.starts_with(|it: char| it.is_ascii_digit()) => {
            place(text)?.map(Target::Line)
        }
        (name, "") => Some(label(name)),
        _ => None,
    })
}

fn change(ray: &str, words: &[&str]) -> Result<Option<Target>, String> {
    let (cell, register) = match *words {
        [] => (None, None),
        [register] if register.starts_with(char::is_alphabetic) => (None, Some(register)),
        [cell] => (Some(positive(cell)?), None),
        [cell, register] => (Some(positive(cell)?), Some(register)),
        _ => return Ok(None),
    };
    let register = register.map(str::to_owned);
    Ok(Some(Target::Change(ray.to_owned(), cell, register)))
}

fn place(text: &str) -> Result<Option<Line>, String> {
    let (file, line) = text.rsplit_once(':').unzip();
    if file.is_none() && !text.starts_with(|it: char| it.is_ascii_digit()) {
        return Ok(None);
    }
    let line = positive(line.unwrap_or(text))?;
    let line = line.try_into().unwrap_or(u32::MAX);
    Ok(Some(Line(file.map(str::to_owned), line)))
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

fn number(word: &str) -> Result<u64, String> {
    let shown = quoted(word);
    let digits = clean_digits(word, 10).map_err(|error| format!("{shown}: {error}"))?;
    digits.parse().map_err(|_| format!("{shown} is too large"))
}

fn positive(word: &str) -> Result<u64, String> {
    Some(number(word)?)
        .filter(|&number| number > 0)
        .ok_or_else(|| "counts, cells and lines start at 1".to_owned())
}
