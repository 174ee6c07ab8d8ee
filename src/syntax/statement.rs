//! The statements that SI and SMAU have in common.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::{EQUALS, Kind};
use super::notation::{INDEXED, grid, misplaced_index, on_the_line, split_index};
use super::source::Language;
use super::suggest::{quoted, suggest};
use super::tree::{Action, Message, Position, Statement, Term, TermKind};

const KEYWORDS: [&str; 7] = [
    "goto", "register", "wait", "Setmode", "Fetched", "Abort", "Fault",
];

impl<'a> Cursor<'a, '_> {
    /// No word is reserved: a keyword before `=`, `(` or `.` names what is assigned.
    pub(super) fn action(&mut self) -> Parsed<Action<'a>> {
        let rest = &self.tree.source.text()[self.token.span.start as usize..];
        let advice = |problem: Problem| problem.maybe_help(misplaced_index(rest));
        self.any_action(rest).map_err(advice)
    }

    /// `rest` is the source from here on.
    fn any_action(&mut self, rest: &str) -> Parsed<Action<'a>> {
        if !matches!(
            self.kind(),
            Kind::Name | Kind::Number | Kind::Text | Kind::Phrase | Kind::Mark('@')
        ) {
            return Err(self.expected("a command"));
        }
        let first = self.term()?;
        let is_plain = first.kind == TermKind::Name && first.member.is_none();
        let stem = split_index(first.text).0.to_ascii_lowercase();
        let is_send = is_plain && matches!(&*stem, "sendto" | "sendtos");
        let lacks_destination =
            is_send && self.language != Language::Standard && !has_subscript(first.text);
        if !is_plain
            || self.kind() == EQUALS
            || (self.kind() == Kind::Mark('(') && !lacks_destination)
        {
            return self.assignment(first);
        }
        let action = match &*first.text.to_ascii_lowercase() {
            "goto" => return Ok(Action::Goto(self.term()?)),
            "let" if self.kind() == Kind::Name => return self.naming(first),
            "for" if self.kind() == Kind::Name && self.language == Language::Hardware => {
                self.feed()
            }
            _ if misplaced_index(rest).is_some() => {
                let message = "a grid's index follows an underscore, or is a subscript";
                return Err(Problem::error(first.span, message));
            }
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
        let index = Some(split_index(word.text).1).filter(|it| !it.is_empty());
        let index = on_the_line(index.unwrap_or("0"));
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
        let is_loop = word.is_keyword("while") || word.is_keyword("for");
        match self.kind() {
            Kind::Mark(':') if self.language != Language::Smau && self.next.kind != EQUALS => {
                unknown.help("a label is written `[name];`")
            }
            _ if is_loop && self.language == Language::Smau => {
                unknown.help("a handler has no loops: to go on, it sends a message")
            }
            _ if word.is_keyword("if") || is_loop => unknown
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

    fn naming(&mut self, keyword: Term<'a>) -> Parsed<Action<'a>> {
        if self.language != Language::Smau {
            return Err(Problem::error(keyword.span, "`let` belongs in a handler")
                .help("an assignment is `name = value;`"));
        }
        let name = self.name("a name")?;
        if self.kind() != EQUALS {
            return Err(self.expected("`=`"));
        }
        self.take();
        Ok(Action::Let(name, self.expression()?))
    }

    /// Reads what follows `for`.
    fn feed(&mut self) -> Parsed<Action<'a>> {
        let help = |problem: Problem| {
            problem.help("it is written `for symbol in x: SendTo_0 y (/# type #/, symbol);`")
        };
        let name = self.name("a name")?;
        if !self.at_keyword("in") {
            return Err(help(self.expected("`in`")));
        }
        self.take();
        let ray = self.term()?;
        (self.tree.used_as_rays).extend((ray.kind == TermKind::Name).then_some(ray.text));
        self.expect(':').map_err(help)?;
        let commands = self.list(|cursor| {
            let start = cursor.token.span;
            if cursor.at_keyword("for") && cursor.next.kind == Kind::Name {
                return Err(Problem::error(start, "one `for` cannot stand in another"));
            }
            let action = cursor.action()?;
            let span = start.to(cursor.last);
            Ok(Statement { span, action })
        })?;
        Ok(Action::Feed(name, ray, commands))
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
        let (kind, fields) = self.message(Self::expression)?;
        Ok(Action::Send(Message {
            grid,
            shadow,
            to,
            kind,
            fields,
        }))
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

fn has_subscript(word: &str) -> bool {
    on_the_line(word) != word
}
