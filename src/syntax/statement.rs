//! The statements that SI and SMAU have in common.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::{EQUALS, Kind};
use super::source::Language;
use super::suggest::{quoted, suggest};
use super::tree::{Action, Expression, Message, Position, Sign, Term, TermKind, Value, Word};

/// The most terms in one sum.
const MAX_TERMS: usize = 64;

const KEYWORDS: [&str; 7] = [
    "goto", "register", "wait", "Setmode", "Fetched", "Abort", "Fault",
];

/// The keywords that take a grid's index after an underscore.
const INDEXED: [&str; 3] = ["SendTo", "SendToS", "wait"];

impl<'a> Cursor<'a, '_> {
    /// No word is reserved: a keyword before `=`, `(` or `.` names what is assigned.
    pub(super) fn action(&mut self) -> Parsed<Action<'a>> {
        if !matches!(
            self.kind(),
            Kind::Name | Kind::Number | Kind::Text | Kind::Phrase | Kind::Mark('@')
        ) {
            return Err(self.expected("a command"));
        }
        let first = self.term()?;
        let is_plain = first.kind == TermKind::Name && first.member.is_none();
        let stem = first
            .text
            .split('_')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let is_send = is_plain && matches!(&*stem, "sendto" | "sendtos");
        let lacks_destination = is_send && self.language != Language::Standard;
        if !is_plain
            || self.kind() == EQUALS
            || (self.kind() == Kind::Mark('(') && !lacks_destination)
        {
            return self.assignment(first);
        }
        let action = match &*first.text.to_ascii_lowercase() {
            "goto" => return Ok(Action::Goto(self.term()?)),
            "setmode" => self.mode(),
            "fetched" => Ok(Action::Fetched),
            "fault" => self.reason().map(Action::Fault),
            "abort" => self.abort(),
            "wait" => Ok(Action::Wait(None)),
            _ if stem == "wait" => grid(first).map(|grid| Action::Wait(Some(grid))),
            _ if is_send => self.send(first, stem == "sendtos"),
            _ => return Err(self.unknown_command(first)),
        };
        self.hardware_only(first.span, &quoted(first.text))?;
        action
    }

    fn unknown_command(&self, word: Term<'_>) -> Problem {
        let index = word.text.split_once('_').map_or("0", |(_, index)| index);
        let indexed = INDEXED.map(|keyword| format!("{keyword}_{index}"));
        let known = KEYWORDS
            .into_iter()
            .chain(indexed.iter().map(String::as_str));
        let count = if self.language == Language::Standard {
            1
        } else {
            usize::MAX
        };
        let help = suggest(word.text, known.take(count));
        let unknown = Problem::error(word.span, format!("{} is no command", quoted(word.text)));
        match self.kind() {
            Kind::Mark(':') if self.language != Language::Smau && self.next.kind != EQUALS => {
                unknown.help("a label is written `[name];`")
            }
            _ if word.is_keyword("while") && self.language == Language::Smau => {
                unknown.help("a handler has no loops: to go on, it sends a message")
            }
            _ if word.is_keyword("if") || word.is_keyword("while") => unknown
                .help("a branch is a `goto` to a label whose name ends in the result of `Comp`"),
            _ if help.is_some() => unknown.maybe_help(help),
            Kind::Mark(';') | Kind::End if self.language != Language::Smau => {
                unknown.help("an assignment is `name = value;`, and the stop is `.;`")
            }
            _ => self.expected("`=`"),
        }
    }

    fn assignment(&mut self, to: Term<'a>) -> Parsed<Action<'a>> {
        let mut position = Position::Replace;
        if self.eat('(') {
            position = Position::Append;
            if !self.eat(')') {
                position = match self.argument()? {
                    Term {
                        kind: TermKind::Number,
                        text: "0",
                        member: None,
                        ..
                    } => Position::Replace,
                    place => Position::At(place),
                };
                self.expect(')')?;
            }
        }
        if self.kind() != EQUALS {
            let help = "`goto` takes no brackets: `goto x;` or `goto Const(label);`";
            return Err(self
                .expected("`=`")
                .maybe_help(to.is_keyword("goto").then(|| help.into())));
        }
        self.take();
        Ok(Action::Assign(to, position, self.expression()?))
    }

    fn expression(&mut self) -> Parsed<Expression<'a>> {
        let first = self.value()?;
        let mut rest = Vec::new();
        loop {
            let sign = match self.kind() {
                Kind::Mark('+') => Sign::Plus,
                Kind::Mark('-') => Sign::Minus,
                _ => return Ok(Expression { first, rest }),
            };
            let span = self.take().span;
            if self.language == Language::Standard {
                return Err(Problem::error(span, "standard SI has no `+` or `-`")
                    .help("use `Add(a, b)` and `Sub(a, b)`, or `x() = y;` to append"));
            }
            if rest.len() + 1 == MAX_TERMS {
                return Err(Problem::limit(
                    span,
                    format!("a sum may have at most {MAX_TERMS} terms"),
                ));
            }
            rest.push((sign, self.value()?));
        }
    }

    fn value(&mut self) -> Parsed<Value<'a>> {
        let term = self.term()?;
        if term.kind != TermKind::Name || term.member.is_some() || !self.eat('(') {
            return Ok(Value::Term(term));
        }
        let name = Word {
            text: term.text,
            span: term.span,
        };
        let arguments = match self.kind() {
            Kind::Mark(')') => Ok(Vec::new()),
            _ => self.list(Self::argument),
        };
        let closed = arguments.and_then(|arguments| match self.eat(')') {
            true => Ok(Value::Call(name, arguments)),
            false => Err(self.expected("`,` or `)`")),
        });
        closed.map_err(|problem| problem.maybe_help(misspelt_constant(name.text)))
    }

    fn argument(&mut self) -> Parsed<Term<'a>> {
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

    fn send(&mut self, keyword: Term<'a>, shadow: bool) -> Parsed<Action<'a>> {
        let grid = grid(keyword)?;
        if self.kind() == Kind::Mark('(') {
            return Err(self.expected("the message's destination"));
        }
        let to = self.term()?;
        self.tree
            .used_as_rays
            .extend((to.kind == TermKind::Name).then_some(to.text));
        let kind = self.message_type()?;
        let value = self.expression()?;
        self.expect(')')?;
        Ok(Action::Send(Message {
            grid,
            shadow,
            to,
            kind,
            value,
        }))
    }

    /// Reads `(type,`.
    pub(super) fn message_type(&mut self) -> Parsed<Term<'a>> {
        self.expect('(')?;
        let kind = self.term()?;
        self.tree.message_types.push(kind);
        let help = "a message is `(type, value)`, with `ChrEmpty` for no value";
        self.expect(',').map_err(|problem| problem.help(help))?;
        Ok(kind)
    }

    fn mode(&mut self) -> Parsed<Action<'a>> {
        let action = if self.at_keyword("SI") {
            Action::SetmodeSi
        } else if self.at_keyword("SMAU") {
            Action::SetmodeSmau
        } else {
            let help = suggest(self.token.text, ["SI", "SMAU"]);
            return Err(self.expected("`SI` or `SMAU`").maybe_help(help));
        };
        self.take();
        Ok(action)
    }

    fn abort(&mut self) -> Parsed<Action<'a>> {
        let why = self.reason()?;
        let ray = self.eat(',').then(|| self.term()).transpose()?;
        Ok(Action::Abort(why, ray))
    }

    fn reason(&mut self) -> Parsed<&'a str> {
        match self.kind() {
            Kind::Text => Ok(self.take().text),
            _ => Err(self.expected("the reason, as `Const(why)`")),
        }
    }
}

/// The index after the underscore of `SendTo_i` or `wait_i`.
fn grid(keyword: Term<'_>) -> Parsed<i8> {
    let (stem, index) = keyword.text.split_once('_').unwrap_or((keyword.text, ""));
    let index = index.parse().ok().filter(|index| (-4..=3).contains(index));
    index.ok_or_else(|| {
        Problem::error(
            keyword.span,
            format!("`{stem}` needs a grid's index from -4 to 3"),
        )
        .help(format!(
            "`{stem}_0` has a point every moment, and `{stem}_-1` two"
        ))
    })
}

fn misspelt_constant(name: &str) -> Option<String> {
    super::suggest::nearest(name, ["Comp", "Const"]).filter(|&near| near == "Const")?;
    suggest(name, ["Const"]).filter(|_| !name.eq_ignore_ascii_case("Comp"))
}
