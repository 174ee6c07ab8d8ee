//! The sections, declarations and handlers of SMAU.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::Kind;
use super::suggest::{quoted, suggest};
use super::tree::{Declaration, Handler, Section, Statement, Term, Test};

/// The most guards in one head.
const MAX_GUARDS: usize = 64;

const PREDICATES: [&str; 4] = ["IsNum", "NotNum", "IsFlag", "NotFlag"];

pub(super) fn file(cursor: &mut Cursor<'_, '_>) {
    let mut reader = Reader {
        section: None,
        body: Body::None,
    };
    while cursor.begin() {
        let read = reader.line(cursor).and_then(|()| end_of_line(cursor));
        if let Err(problem) = read {
            cursor.recover(problem);
            while cursor.token.kind == Kind::Mark(',') {
                cursor.take();
                while !cursor.token.starts_line && cursor.token.kind != Kind::End {
                    cursor.take();
                }
            }
        }
    }
}

struct Reader {
    section: Option<Section>,
    body: Body,
}

/// Whose the indented lines are.
#[derive(PartialEq)]
enum Body {
    None,
    LastHandler,
    /// The head had an error, so they are read only for their own.
    Dropped,
}

impl Reader {
    fn line(&mut self, cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
        let start = cursor.token.span;
        let is_indented = cursor
            .tree
            .source
            .before(start)
            .starts_with(char::is_whitespace);
        if cursor.kind() == Kind::Name && cursor.next.kind == Kind::Mark(':') {
            self.body = Body::None;
            return self.open_section(cursor);
        }
        if cursor.at_keyword("register") && cursor.next.kind == Kind::Name {
            self.body = Body::None;
            let section = self.section(cursor);
            return declaration(cursor, section);
        }
        if cursor.kind() == Kind::Mark('(') {
            self.body = Body::Dropped;
            if is_indented {
                cursor.report(Problem::error(start, "a handler's head starts in column 1"));
            }
            let section = self.section(cursor);
            let handler = head(cursor, section)?;
            cursor.tree.handlers.push(handler);
            self.body = Body::LastHandler;
            return Ok(());
        }
        let action = cursor.action()?;
        let span = cursor.so_far();
        if self.body == Body::None {
            self.body = Body::Dropped;
            return Err(Problem::error(span, "this statement is in no handler")
                .help("a handler starts with a head such as `(/# type #/, value)`"));
        }
        if !is_indented {
            return Err(Problem::error(span, "a handler's statements are indented"));
        }
        if let (Body::LastHandler, Some(handler)) = (&self.body, cursor.tree.handlers.last_mut()) {
            handler.span = handler.span.to(span);
            handler.body.push(Statement { span, action });
        }
        Ok(())
    }

    fn open_section(&mut self, cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
        let name = cursor.take();
        cursor.take();
        let known = ["cell", "processor"];
        let is_processor = name.text.to_lowercase().starts_with(['p', 'р']);
        self.section = Some(if is_processor {
            Section::Processor
        } else {
            Section::Cell
        });
        if known
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name.text))
        {
            return Ok(());
        }
        Err(
            Problem::error(name.span, format!("{} is no section", quoted(name.text)))
                .maybe_help(suggest(name.text, known))
                .help("the sections are `cell:` and `processor:`"),
        )
    }

    fn section(&mut self, cursor: &mut Cursor<'_, '_>) -> Section {
        *self.section.get_or_insert_with(|| {
            let problem = Problem::error(cursor.token.span, "this stands in no section");
            cursor.report(problem.help("put `cell:` or `processor:` on a line before it"));
            Section::Cell
        })
    }
}

fn end_of_line(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    cursor.eat(';');
    match cursor.kind() {
        Kind::End => Ok(()),
        _ => Err(cursor.expected("the end of the line")),
    }
}

fn declaration(cursor: &mut Cursor<'_, '_>, section: Section) -> Parsed<()> {
    cursor.take();
    let names = cursor.list(|cursor| cursor.name("a register's name"))?;
    let values = match cursor.eat(':') {
        true => cursor.list(Cursor::term)?,
        false => Vec::new(),
    };
    cursor.tree.registers.push(Declaration {
        section,
        names,
        values,
    });
    Ok(())
}

fn head<'a>(cursor: &mut Cursor<'a, '_>, section: Section) -> Parsed<Handler<'a>> {
    let kind = cursor.message_type()?;
    let value = cursor.term()?;
    cursor.expect(')')?;
    let mut shadow = None;
    if cursor.eat('^') {
        if !cursor.at_keyword("R") && !cursor.at_keyword("S") {
            return Err(cursor.expected("`R` or `S`"));
        }
        shadow = Some(cursor.take().text.eq_ignore_ascii_case("S"));
    }
    let mut guards = Vec::new();
    while cursor.token.kind == Kind::Mark(',') {
        let comma = cursor.take();
        if guards.len() == MAX_GUARDS {
            let message = format!("a head may have at most {MAX_GUARDS} guards");
            return Err(Problem::limit(comma.span, message));
        }
        if cursor.token.kind != Kind::Mark('(') {
            cursor.join_line();
        }
        guards.push(guard(cursor)?);
    }
    if cursor.kind() != Kind::End {
        return Err(cursor.expected("`,` or the end of the line"));
    }
    Ok(Handler {
        section,
        span: cursor.so_far(),
        kind,
        value,
        shadow,
        guards,
        body: Vec::new(),
    })
}

/// `a < b`, or a predicate as `IsNum(a)`, `IsNum a` or `a IsNum`.
fn guard<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Test<'a>> {
    let first = cursor.term()?;
    if let Kind::Relation(relation) = cursor.kind() {
        cursor.take();
        return Ok(Test::Compare(first, relation, cursor.term()?));
    }
    if cursor.eat('(') {
        let subject = cursor.term()?;
        cursor.expect(')')?;
        return predicate(first, subject);
    }
    if PREDICATES.iter().any(|name| first.is_keyword(name)) {
        return predicate(first, cursor.term()?);
    }
    match cursor.kind() {
        Kind::Name => predicate(cursor.term()?, first),
        _ => Err(cursor.expected("a comparison such as `=` or `!=`")),
    }
}

fn predicate<'a>(name: Term<'a>, subject: Term<'a>) -> Parsed<Test<'a>> {
    match PREDICATES.into_iter().find(|known| name.is_keyword(known)) {
        Some(known) if known.ends_with("Num") => Ok(Test::Number(subject, known == "IsNum")),
        Some(known) => Ok(Test::Flag(subject, known == "IsFlag")),
        None => Err(
            Problem::error(name.span, format!("{} is no guard", quoted(name.text)))
                .maybe_help(suggest(name.text, PREDICATES))
                .help(
                    "a guard is a comparison, `IsNum(x)`, `NotNum(x)`, `IsFlag(x)` or `NotFlag(x)`",
                ),
        ),
    }
}
