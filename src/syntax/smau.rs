//! The sections, declarations and handlers of SMAU.

use super::branches::{Nest, Opener};
use super::cursor::{Cursor, Parsed};
use super::declarations;
use super::diagnostic::Problem;
use super::guards;
use super::lexer::{EQUALS, Kind};
use super::suggest::{quoted, suggest};
use super::tree::{Handler, Section, Statement};

pub(super) fn file(cursor: &mut Cursor<'_, '_>) {
    let mut reader = Reader {
        section: None,
        body: Body::None,
        nest: Nest::default(),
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
    reader.end_handler(cursor, Body::None);
}

struct Reader<'a> {
    section: Option<Section>,
    body: Body,
    nest: Nest<'a>,
}

/// Whose the indented lines are.
#[derive(PartialEq)]
enum Body {
    None,
    LastHandler,
    /// The head had an error, so they are read only for their own.
    Dropped,
    LastTable,
    /// The table's first line had an error, so its rows are passed over.
    DroppedTable,
}

impl<'a> Reader<'a> {
    fn line(&mut self, cursor: &mut Cursor<'a, '_>) -> Parsed<()> {
        let start = cursor.token.span;
        let before = cursor.tree.source.before(start);
        let indent = &before[..before.len() - before.trim_start().len()];
        let is_indented = !indent.is_empty();
        let declares = |keyword| cursor.at_keyword(keyword) && !cursor.next.starts_line;
        let is_table = declares("table") && cursor.next.kind == Kind::Name;
        let is_message = declares("message") && cursor.next.kind == Kind::Mark('(');
        if is_indented && !is_table && self.body == Body::LastTable {
            return declarations::row(cursor);
        }
        if is_indented && self.body == Body::DroppedTable {
            while cursor.kind() != Kind::End {
                cursor.take();
            }
            return Ok(());
        }
        if is_table {
            self.end_handler(cursor, Body::DroppedTable);
            self.section(cursor);
            declarations::table(cursor)?;
            self.body = Body::LastTable;
            return Ok(());
        }
        // In a handler, `message(1) = x` assigns a register of that name.
        if is_message && !(is_indented && self.body != Body::None) {
            self.end_handler(cursor, Body::None);
            self.section(cursor);
            return declarations::message(cursor);
        }
        if cursor.kind() == Kind::Name && cursor.next.kind == Kind::Mark(':') {
            self.end_handler(cursor, Body::None);
            return self.open_section(cursor);
        }
        if cursor.at_keyword("register") && cursor.next.kind == Kind::Name {
            self.end_handler(cursor, Body::None);
            let section = self.section(cursor);
            return declarations::register(cursor, section);
        }
        if cursor.kind() == Kind::Mark('(') {
            self.end_handler(cursor, Body::Dropped);
            if is_indented {
                cursor.report(Problem::error(start, "a handler's head starts in column 1"));
            }
            let section = self.section(cursor);
            let handler = head(cursor, section)?;
            cursor.tree.handlers.push(handler);
            self.body = Body::LastHandler;
            return Ok(());
        }
        if matches!(self.body, Body::LastTable | Body::DroppedTable) {
            return Err(
                Problem::error(start, "a table's rows are indented").help("put spaces before it")
            );
        }
        if let Err(problem) = self.nest.start_line(indent, start) {
            cursor.report(problem);
        }
        let action = match opener(cursor) {
            Some(opener) => self.arm(cursor, opener, indent).map(|()| None)?,
            None => Some(cursor.action()?),
        };
        let span = cursor.so_far();
        if self.body == Body::None {
            self.body = Body::Dropped;
            return Err(Problem::error(span, "this statement is in no handler")
                .help("a handler starts with a head such as `(/# type #/, value)`"));
        }
        if !is_indented {
            return Err(Problem::error(span, "a handler's statements are indented")
                .help("put spaces before it: only a head or a declaration starts in column 1"));
        }
        if let (Body::LastHandler, Some(handler)) = (&self.body, cursor.tree.handlers.last_mut()) {
            handler.span = handler.span.to(span);
        }
        if let Some(action) = action {
            self.nest.add(Statement { span, action });
        }
        Ok(())
    }

    /// The arm opens even if its guards are wrong, so that its `else` is no second error.
    fn arm(&mut self, cursor: &mut Cursor<'a, '_>, opener: Opener, indent: &'a str) -> Parsed<()> {
        let (tests, read) = match opener {
            Opener::Else => (Vec::new(), Ok(())),
            _ => match guards::list(cursor) {
                Ok(tests) => (tests, Ok(())),
                Err(problem) => (Vec::new(), Err(problem)),
            },
        };
        read.and(self.nest.open(opener, (indent, cursor.so_far()), tests))
    }

    fn end_handler(&mut self, cursor: &mut Cursor<'a, '_>, next: Body) {
        let (steps, ended) = std::mem::take(&mut self.nest).finish();
        if let Err(problem) = ended {
            cursor.report(problem);
        }
        if let (Body::LastHandler, Some(handler)) = (&self.body, cursor.tree.handlers.last_mut()) {
            handler.body = steps;
        }
        self.body = next;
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

/// Takes `if`, `else if` or `else`. Before `=` or `.` those words name what is assigned.
fn opener(cursor: &mut Cursor<'_, '_>) -> Option<Opener> {
    let mut eat = |keyword| {
        let is_name = [EQUALS, Kind::Mark('.')].contains(&cursor.next.kind);
        (cursor.at_keyword(keyword) && !is_name).then(|| cursor.take())
    };
    match (eat("else"), eat("if")) {
        (None, None) => None,
        (None, Some(_)) => Some(Opener::If),
        (Some(_), Some(_)) => Some(Opener::ElseIf),
        (Some(_), None) => Some(Opener::Else),
    }
}

fn end_of_line(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    cursor.eat(';');
    match cursor.kind() {
        Kind::End => Ok(()),
        _ => Err(cursor.expected("the end of the line")),
    }
}

fn head<'a>(cursor: &mut Cursor<'a, '_>, section: Section) -> Parsed<Handler<'a>> {
    let (kind, fields) = cursor.message(declarations::pattern)?;
    let mut shadow = None;
    if cursor.eat('^') {
        if !cursor.at_keyword("R") && !cursor.at_keyword("S") {
            return Err(cursor.expected("`R` or `S`"));
        }
        shadow = Some(cursor.take().text.eq_ignore_ascii_case("S"));
    }
    let guards = guards::more(cursor, Vec::new())?;
    Ok(Handler {
        section,
        span: cursor.so_far(),
        kind,
        fields,
        shadow,
        guards,
        body: Vec::new(),
    })
}
