//! The instructions of the scalar kernel. They work on stored words, and none of them can fault.

use crate::firmware::cell_code::{CellOperand, CellRegisterId, Expression, Neighbour};
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::{Channel, Firmware, Guard, Relation, SiteId, TypeId};
use crate::firmware::value::{Domain, Value};

/// Jumps are to indices of `Specialised::ops`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Op {
    Ask {
        test: Test,
        yes: u32,
        no: u32,
    },
    /// The head at this site is the one that fits. Its body, which starts with this statement, follows.
    Enter(SiteId, u32),
    Copy {
        to: CellRegisterId,
        from: Source,
    },
    Send {
        value: Source,
        to: Neighbour,
        grid: Grid,
        kind: TypeId,
        channel: Channel,
        site: SiteId,
    },
    Jump(u32),
    End,
    /// The handler goes on by its definition, from this statement.
    Plain(u32),
    /// The heads are tried by their definition: none fits, or several, or one must compute.
    Scan,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Constant(u32),
    Register(CellRegisterId),
    /// The field of a message that has only one.
    Only,
    Field(u8),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Test {
    /// Whether the word is at least the first number, and exceeds it by at most the second.
    Within(Source, u32, u32),
    Compare(Source, Relation, Source),
}

/// What a guard comes to, once constants are folded.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Claim {
    Known(bool),
    /// The subject lies in the interval, or with `false` outside it.
    Open(Subject, Interval, bool),
    /// It must be evaluated by its definition.
    Computed,
}

/// A word, or the order of two: 0 less, 1 equal, 2 greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Word(Source),
    Order(Source, Source),
}

/// Both ends included.
pub(crate) type Interval = (u32, u32);

/// What is known of a handler before any message arrives.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) firmware: &'a Firmware,
    pub(crate) kind: TypeId,
    pub(crate) is_first: bool,
}

enum Operand<'a> {
    Constant(Value),
    Stored(Source, &'a Domain),
}

impl<'a> Setting<'a> {
    /// The word for `expression` in a place of this domain, if it is certain to fit as it is.
    pub(super) fn copy(self, expression: &Expression, to: &Domain) -> Option<Source> {
        match self.operand(expression)? {
            Operand::Constant(value) => to.encode(value).map(Source::Constant),
            Operand::Stored(source, from) => to.includes(from).then_some(source),
        }
    }

    pub(crate) fn claim(self, guard: &Guard<Expression>) -> Claim {
        let numbers = |subject, top, wanted| match self.operand(subject) {
            Some(Operand::Constant(value)) => {
                Claim::Known(value.number().is_some_and(|it| it <= top) == wanted)
            }
            Some(Operand::Stored(source, domain)) => {
                Claim::Open(Subject::Word(source), numbers_up_to(top, domain), wanted)
            }
            None => Claim::Computed,
        };
        match guard {
            Guard::Number(subject, wanted) => numbers(subject, u64::MAX, *wanted),
            Guard::Flag(subject, wanted) => numbers(subject, 1, *wanted),
            Guard::Compare(a, relation, b) => match (self.operand(a), self.operand(b)) {
                (Some(a), Some(b)) => comparison(a, *relation, b),
                _ => Claim::Computed,
            },
        }
    }

    pub(crate) fn domain(self, source: Source) -> Option<&'a Domain> {
        match source {
            Source::Constant(_) => None,
            Source::Register(register) => Some(self.firmware.domain(register)),
            Source::Only => self.firmware.fields(self.kind).first(),
            Source::Field(index) => self.firmware.fields(self.kind).get(usize::from(index)),
        }
    }

    pub(crate) fn field(self, index: u8) -> Source {
        match self.firmware.fields(self.kind) {
            [_] => Source::Only,
            _ => Source::Field(index),
        }
    }

    fn operand(self, expression: &Expression) -> Option<Operand<'a>> {
        let source = match expression.as_operand()? {
            CellOperand::Constant(value) => return Some(Operand::Constant(value)),
            CellOperand::IsFirst => return Some(Operand::Constant(self.is_first.into())),
            CellOperand::Local(_) => return None,
            CellOperand::Register(register) => Source::Register(register),
            CellOperand::Field(index) => self.field(index),
        };
        Some(Operand::Stored(source, self.domain(source)?))
    }
}

fn comparison(a: Operand<'_>, relation: Relation, b: Operand<'_>) -> Claim {
    match (a, b) {
        (Operand::Constant(a), Operand::Constant(b)) => Claim::Known(relation.holds(a.cmp(&b))),
        (a @ Operand::Constant(_), b) => comparison(b, relation.mirrored(), a),
        (Operand::Stored(a, domain), Operand::Constant(b)) => match domain.word_beside(b) {
            Some(pivot) => claim_about(Subject::Word(a), relation, pivot),
            None => Claim::Computed,
        },
        (Operand::Stored(_, a), Operand::Stored(_, b)) if a.is_range() != b.is_range() => {
            Claim::Computed
        }
        (Operand::Stored(a, _), Operand::Stored(b, _)) if a <= b => {
            claim_about(Subject::Order(a, b), relation, 1)
        }
        (Operand::Stored(a, _), Operand::Stored(b, _)) => {
            claim_about(Subject::Order(b, a), relation.mirrored(), 1)
        }
    }
}

fn claim_about(subject: Subject, relation: Relation, pivot: u32) -> Claim {
    let (interval, is_inside) = match relation {
        Relation::Equal => ((pivot, pivot), true),
        Relation::NotEqual => ((pivot, pivot), false),
        Relation::LessOrEqual => ((0, pivot), true),
        Relation::Greater => ((0, pivot), false),
        Relation::GreaterOrEqual => ((pivot, u32::MAX), true),
        Relation::Less => ((pivot, u32::MAX), false),
    };
    Claim::Open(subject, interval, is_inside)
}

/// The words of the numbers from 0 to `top`.
fn numbers_up_to(top: u64, domain: &Domain) -> Interval {
    match domain.is_range() {
        true => (0, top.min(u32::MAX.into()) as u32),
        false => (Symbol::of_digit(0).0, Symbol::of_digit(top.min(9) as u32).0),
    }
}

/// Goes to `inside` if the subject lies in the interval, and else to `outside`.
pub(super) fn question(subject: Subject, (low, high): Interval, inside: u32, outside: u32) -> Op {
    let (test, yes, no) = match (subject, (low, high)) {
        (Subject::Word(a), _) => (Test::Within(a, low, high - low), inside, outside),
        (Subject::Order(a, b), (0, _)) => (Test::Compare(a, Relation::Greater, b), outside, inside),
        (Subject::Order(a, b), (1, 1)) => (Test::Compare(a, Relation::Equal, b), inside, outside),
        (Subject::Order(a, b), _) => (Test::Compare(a, Relation::Less, b), outside, inside),
    };
    Op::Ask { test, yes, no }
}
