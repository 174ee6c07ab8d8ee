//! Expressions, by precedence climbing. Standard SI has only a term or one call.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::{EQUALS, Kind};
use super::source::Language;
use super::suggest::{nearest, suggest};
use super::tree::{Expression, Shape, Sign, Term, TermKind, Word};

/// The most terms in one expression.
const MAX_TERMS: usize = 1024;

/// The most brackets inside each other. Everything that walks an expression recurses on them.
const MAX_DEPTH: usize = 32;

/// How much of the limits an expression has used.
#[derive(Debug, Default)]
struct Size {
    terms: usize,
    depth: usize,
}

impl<'a> Cursor<'a, '_> {
    /// One side of a guard, which a relation may follow.
    pub(super) fn side(&mut self) -> Parsed<Expression<'a>> {
        self.chain(0, &mut Size::default())
    }

    pub(super) fn expression(&mut self) -> Parsed<Expression<'a>> {
        self.value(&mut Size::default())
    }

    /// A term where no call may stand.
    pub(super) fn argument(&mut self) -> Parsed<Term<'a>> {
        let term = self.term()?;
        if term.kind == TermKind::Name && self.kind() == Kind::Mark('(') {
            return Err(
                Problem::error(term.span, "a function cannot stand as an argument")
                    .maybe_help(misspelt_constant(term.text))
                    .help("assign its value first, and put that name here"),
            );
        }
        Ok(term)
    }

    /// Takes the relation that follows a side, if there is one.
    pub(super) fn relation(&mut self) -> Parsed<Option<super::tree::Relation>> {
        let Kind::Relation(relation) = self.kind() else {
            return Ok(None);
        };
        let span = self.take().span;
        if self.kind() == EQUALS {
            return Err(
                Problem::error(span.to(self.token.span), "this is no comparison")
                    .help("the comparisons are `=`, `!=`, `<`, `<=`, `>` and `>=`"),
            );
        }
        Ok(Some(relation))
    }

    fn value(&mut self, size: &mut Size) -> Parsed<Expression<'a>> {
        let value = self.chain(0, size)?;
        let may_compare = self.language != Language::Standard && !self.is_on_new_line();
        if may_compare && matches!(self.kind(), Kind::Relation(_)) {
            return Err(
                Problem::error(self.token.span, "a comparison stands in brackets here")
                    .help("`(a < b)` is 1 or 0"),
            );
        }
        Ok(value)
    }

    /// Operands with signs between them that bind at least as tightly as `loosest`.
    fn chain(&mut self, loosest: u8, size: &mut Size) -> Parsed<Expression<'a>> {
        let first = self.operand(size)?;
        let mut rest = Vec::new();
        while let Some(sign) = self.sign().filter(|sign| sign.precedence() >= loosest) {
            let span = self.take().span;
            if self.language == Language::Standard {
                return Err(match sign {
                    Sign::Plus | Sign::Minus => {
                        Problem::error(span, "standard SI has no `+` or `-`")
                            .help("use `Add(a, b)` and `Sub(a, b)`, or `x() = y;` to append")
                    }
                    _ => Problem::error(span, "standard SI has no operators")
                        .help("use `Mul(a, b)`, `Div(a, b)` and `Rem(a, b)`"),
                });
            }
            if matches!(sign, Sign::And | Sign::Or) && self.sign() == Some(sign) {
                return Err(
                    Problem::error(span.to(self.token.span), "this is no operator").help(
                        "guards are joined by commas, and comparisons in brackets by `&` and `|`",
                    ),
                );
            }
            rest.push((sign, self.chain(sign.precedence() + 1, size)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expression {
            span: first.span.to(self.last),
            shape: Shape::Chain(Box::new(first), rest),
        })
    }

    fn sign(&self) -> Option<Sign> {
        Some(match self.kind() {
            Kind::Mark('+') => Sign::Plus,
            Kind::Mark('-') => Sign::Minus,
            Kind::Mark('*') => Sign::Times,
            Kind::Mark('/') => Sign::Divide,
            Kind::Mark('%') => Sign::Remainder,
            Kind::Mark('&') => Sign::And,
            Kind::Mark('|') => Sign::Or,
            Kind::Mark('^') => Sign::Xor,
            Kind::Shift(sign) => sign,
            _ => return None,
        })
    }

    fn operand(&mut self, size: &mut Size) -> Parsed<Expression<'a>> {
        let start = self.token.span;
        size.terms += 1;
        if size.terms > MAX_TERMS {
            let message = format!("an expression may have at most {MAX_TERMS} terms");
            return Err(Problem::limit(start, message));
        }
        let shape = if self.language != Language::Standard && self.eat('(') {
            self.nested(size, Self::brackets)?
        } else {
            let term = self.term()?;
            if term.kind != TermKind::Name || term.member.is_some() || !self.eat('(') {
                return Ok(term.into());
            }
            let (text, span) = (term.text, term.span);
            let arguments = self.nested(size, Self::arguments);
            let arguments = arguments.map_err(|it| it.maybe_help(misspelt_constant(text)))?;
            Shape::Call(Word { text, span }, arguments)
        };
        let span = start.to(self.last);
        Ok(Expression { span, shape })
    }

    fn nested<T>(
        &mut self,
        size: &mut Size,
        read: fn(&mut Self, &mut Size) -> Parsed<T>,
    ) -> Parsed<T> {
        size.depth += 1;
        if size.depth > MAX_DEPTH {
            let message = format!("brackets may be at most {MAX_DEPTH} deep");
            return Err(Problem::limit(self.last, message));
        }
        let inner = read(self, size)?;
        size.depth -= 1;
        Ok(inner)
    }

    /// What follows an opening bracket, and the closing one.
    fn brackets(&mut self, size: &mut Size) -> Parsed<Shape<'a>> {
        let left = self.chain(0, size)?;
        let shape = match self.relation()? {
            Some(relation) => Shape::Compare(Box::new(left), relation, Box::new(self.value(size)?)),
            None => left.shape,
        };
        self.expect(')').map(|()| shape)
    }

    fn arguments(&mut self, size: &mut Size) -> Parsed<Vec<Expression<'a>>> {
        let arguments = match (self.kind(), self.language) {
            (Kind::Mark(')'), _) => Vec::new(),
            (_, Language::Standard) => self.list(|it| it.argument().map(Expression::from))?,
            _ => self.list(|it| it.value(size))?,
        };
        match self.eat(')') {
            true => Ok(arguments),
            false => Err(self.expected("`,` or `)`")),
        }
    }
}

impl Sign {
    /// As in Rust: the higher binds more tightly.
    fn precedence(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::Xor => 1,
            Self::And => 2,
            Self::ShiftLeft | Self::ShiftRight => 3,
            Self::Plus | Self::Minus => 4,
            Self::Times | Self::Divide | Self::Remainder => 5,
        }
    }
}

fn misspelt_constant(name: &str) -> Option<String> {
    nearest(name, ["Comp", "Const"]).filter(|&near| near == "Const")?;
    suggest(name, ["Const"]).filter(|_| !name.eq_ignore_ascii_case("Comp"))
}
