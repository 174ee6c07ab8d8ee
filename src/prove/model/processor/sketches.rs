//! Commands of a standard program, whose names may be any. To the rest of the model such a string is
//! simply unknown. A sketch adds what holds for every choice of names, so that the ROM's lexing can
//! be followed once for all of them.

use std::rc::Rc;

use super::Turn;
use super::strings::Held;
use crate::firmware::processor_code::Function;
use crate::firmware::value::Value;
use crate::prove::model::scope::{ANY_OPERAND, ANY_VARIABLE, Part, is_name_symbol};
use crate::prove::model::set::Set;
use crate::prove::model::terms::{Stop, Term};
use crate::run::functions::{push_number, small_number};

/// What is known of a string that is not empty.
#[derive(Debug, Clone)]
pub(super) enum Sketch {
    /// The name of a ray: a stand-in, or one that is taken out of the pool.
    Ray(Rc<str>),
    /// It has only these symbols, and those that a name can have.
    Made(Vec<char>),
    /// Several pieces, of which some are names.
    Line(Vec<Piece>),
    /// A number: the length of these pieces, of which the last is a name, and so many more.
    Length(Vec<Piece>, usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    Symbol(char),
    /// One or more symbols that a name can have.
    Name(Term),
}

impl Piece {
    fn symbol(&self) -> Option<char> {
        match *self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Name(_) => None,
        }
    }
}

impl Turn<'_> {
    /// A command of this form, with any names.
    pub(super) fn command(&mut self, form: &[Part]) -> Held {
        let pieces = Vec::from_iter(form.iter().map(|&part| match part {
            Part::Symbol(symbol) => Piece::Symbol(symbol),
            Part::Variable => Piece::Name(self.sketched(Sketch::Ray(ANY_VARIABLE.into()))),
            Part::Operand => Piece::Name(self.sketched(Sketch::Ray(ANY_OPERAND.into()))),
            Part::Label => Piece::Name(self.sketched(Sketch::Made(Vec::new()))),
        }));
        self.joined(&pieces)
    }

    pub(super) fn sketched(&mut self, sketch: Sketch) -> Term {
        let term = self.terms.any_of(match sketch {
            Sketch::Length(..) => Set::numbers(1, None),
            _ => Set::strings().without(&Set::of([Value::Empty])),
        });
        self.sketches.insert(term, sketch);
        term
    }

    pub(super) fn sketch(&self, held: &Held) -> Option<&Sketch> {
        match held {
            Held::Known(_) => None,
            Held::Unknown(term) => self.sketches.get(term),
        }
    }

    /// The function's value, if an argument has a sketch and the value is alike for all names.
    pub(super) fn call_on_sketches(
        &mut self,
        function: Function,
        arguments: &[Held],
    ) -> Option<Held> {
        arguments.iter().find_map(|it| self.sketch(it))?;
        match (function, arguments) {
            (Function::Next | Function::Previous, [number]) => {
                let (pieces, more) = self.length(number)?;
                let step = if function == Function::Next { 1 } else { -1 };
                Some(self.number(&pieces, more.checked_add_signed(step)?))
            }
            (Function::From, [text, place]) => {
                let tail = self.tail(text, place)?;
                Some(self.joined(&tail))
            }
            (Function::Str, [text, place, count]) => {
                let (tail, (before, more)) = (self.tail(text, place)?, self.length(count)?);
                match boundary(&tail, &before, more) {
                    Some(end) => Some(self.joined(&tail[..end])),
                    // It ends in or after a name. Each piece has a symbol at least.
                    None if before.is_empty() => {
                        let symbols = tail.iter().take(more).filter_map(Piece::symbol);
                        Some(Held::Unknown(
                            self.sketched(Sketch::Made(symbols.collect())),
                        ))
                    }
                    None => None,
                }
            }
            (Function::Search, [text, Held::Known(wanted), Held::Known(skip)])
                if skip[..] == ['0']
                    && !wanted.is_empty()
                    && !wanted.iter().any(|&it| is_name_symbol(it)) =>
            {
                let text = self.pieces(text)?;
                let wanted = Vec::from_iter(wanted.iter().copied().map(Piece::Symbol));
                Some(
                    match text.windows(wanted.len()).position(|it| it == wanted) {
                        Some(at) => self.number(&text[..at], 1),
                        None => self.number(&[], 0),
                    },
                )
            }
            _ => None,
        }
    }

    /// `old() = value`, if one has a sketch and both are known piece by piece.
    pub(super) fn append_sketches(
        &mut self,
        old: &Held,
        value: &Held,
    ) -> Result<Option<Held>, Stop> {
        let has_sketch = self.sketch(old).or(self.sketch(value)).is_some();
        let both = has_sketch.then(|| Some([self.pieces(old)?, self.pieces(value)?].concat()));
        let Some(pieces) = both.flatten() else {
            return Ok(None);
        };
        // It may be too wide.
        self.may_abort()?;
        Ok(Some(self.joined(&pieces)))
    }

    /// Whether two strings are equal, if their sketches settle that.
    pub(super) fn equal_by_sketches(&self, a: &Held, b: &Held) -> Option<bool> {
        let (sketch, known) = match (self.sketch(a), self.sketch(b), a, b) {
            (Some(Sketch::Ray(a)), Some(Sketch::Ray(b)), ..) => {
                return (self.is_taken(a) && self.is_taken(b)).then(|| a == b);
            }
            (Some(sketch), _, _, Held::Known(known)) | (_, Some(sketch), Held::Known(known), _) => {
                (sketch, known)
            }
            _ => return None,
        };
        let symbols = match sketch {
            Sketch::Ray(ray) if self.is_taken(ray) && self.is_name(known) => return Some(false),
            Sketch::Ray(_) => Vec::new(),
            Sketch::Made(symbols) => symbols.clone(),
            Sketch::Line(pieces) => pieces.iter().filter_map(Piece::symbol).collect(),
            Sketch::Length(..) => return None,
        };
        let is_foreign = |&it: &char| !is_name_symbol(it) && !symbols.contains(&it);
        known.iter().any(is_foreign).then_some(false)
    }

    fn pieces(&self, held: &Held) -> Option<Vec<Piece>> {
        match (held, self.sketch(held)) {
            (Held::Known(string), _) => Some(string.iter().copied().map(Piece::Symbol).collect()),
            (_, Some(Sketch::Line(pieces))) => Some(pieces.clone()),
            (&Held::Unknown(name), Some(Sketch::Ray(_))) => Some(vec![Piece::Name(name)]),
            _ => None,
        }
    }

    fn joined(&mut self, pieces: &[Piece]) -> Held {
        match (pieces, pieces.iter().map(Piece::symbol).collect()) {
            (_, Some(string)) => Held::Known(string),
            (&[Piece::Name(name)], _) => Held::Unknown(name),
            _ => Held::Unknown(self.sketched(Sketch::Line(pieces.to_vec()))),
        }
    }

    /// A number, as the length of some pieces and so many more.
    fn length(&self, held: &Held) -> Option<(Vec<Piece>, usize)> {
        match (held, self.sketch(held)) {
            (Held::Known(digits), _) => Some((Vec::new(), small_number(digits)?.try_into().ok()?)),
            (_, Some(Sketch::Length(pieces, more))) => Some((pieces.clone(), *more)),
            _ => None,
        }
    }

    /// The length of the pieces, and so many more.
    fn number(&mut self, pieces: &[Piece], more: usize) -> Held {
        let symbols = pieces.iter().rev().map_while(Piece::symbol).count();
        let (pieces, more) = (&pieces[..pieces.len() - symbols], symbols + more);
        if pieces.is_empty() {
            let mut digits = Vec::new();
            push_number(&mut digits, more as u64);
            return Held::Known(digits.into());
        }
        Held::Unknown(self.sketched(Sketch::Length(pieces.to_vec(), more)))
    }

    /// The pieces from a place on.
    fn tail(&self, text: &Held, place: &Held) -> Option<Vec<Piece>> {
        let (text, (before, more)) = (self.pieces(text)?, self.length(place)?);
        Some(text[boundary(&text, &before, more.checked_sub(1)?)?..].to_vec())
    }
}

/// How many pieces of `text` are as long as `before` and `more` symbols, or else all of them.
/// `None` if that depends on the names.
fn boundary(text: &[Piece], before: &[Piece], more: usize) -> Option<usize> {
    let rest = text.strip_prefix(before)?;
    let counted = &rest[..more.min(rest.len())];
    (counted.iter().all(|it| it.symbol().is_some())).then_some(before.len() + counted.len())
}
