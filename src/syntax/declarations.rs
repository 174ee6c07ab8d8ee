//! SMAU's `register`, `message` and `table` lines, and the rows of a table.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::Kind;
use super::suggest::quoted;
use super::tree::{Declaration, Holds, MessageLine, Row, Section, Table, Term, TermKind};

/// The most fields of a message, and the most arguments of a table.
pub(super) const MAX_FIELDS: usize = 8;

const MAX_ROWS: usize = 65_536;

pub(super) fn register(cursor: &mut Cursor<'_, '_>, section: Section) -> Parsed<()> {
    cursor.take();
    let names = cursor.list(|cursor| cursor.name("a register's name"))?;
    let values = match cursor.eat(':') {
        true => cursor.list(holds)?,
        false => Vec::new(),
    };
    cursor.tree.registers.push(Declaration {
        section,
        names,
        values,
    });
    Ok(())
}

pub(super) fn message(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    cursor.take();
    let (kind, fields) = cursor.message(holds)?;
    cursor.tree.messages.push(MessageLine { kind, fields });
    Ok(())
}

/// Reads `table name(count)`.
pub(super) fn table(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    cursor.take();
    let name = cursor.name("a table's name")?;
    let help = |problem: Problem| {
        let name = quoted(&format!("table {}(2)", name.text));
        problem.help(format!("a table of two arguments starts with {name}"))
    };
    cursor.expect('(').map_err(help)?;
    if cursor.kind() != Kind::Number {
        return Err(help(cursor.expected("the count of arguments")));
    }
    let count = cursor.take();
    let arguments = match count.text.parse() {
        Ok(0) => return Err(Problem::error(count.span, "a table needs an argument")),
        Ok(arguments @ ..=MAX_FIELDS) => arguments,
        _ => {
            let message = format!("a table may have at most {MAX_FIELDS} arguments");
            return Err(Problem::limit(count.span, message));
        }
    };
    cursor.expect(')')?;
    cursor.tree.tables.push(Table {
        name,
        arguments,
        rows: Vec::new(),
        has_lines: false,
    });
    Ok(())
}

/// Reads `a, b: result` into the last table.
pub(super) fn row(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    let last = cursor.tree.tables.len() - 1;
    cursor.tree.tables[last].has_lines = true;
    let patterns = cursor.list(pattern)?;
    let help = "a row is its arguments, a colon and the value: `1, _: 0`";
    cursor.expect(':').map_err(|problem| problem.help(help))?;
    let result = cursor.term()?;
    let span = cursor.so_far();
    let table = &mut cursor.tree.tables[last];
    if patterns.len() != table.arguments {
        let (name, wanted, found) = (quoted(table.name.text), table.arguments, patterns.len());
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("{name} takes {wanted} argument{plural}, and this row has {found}");
        return Err(Problem::error(span, message).help("`_` fits anything"));
    }
    if table.rows.len() == MAX_ROWS {
        let message = format!("a table may have at most {MAX_ROWS} rows");
        return Err(Problem::limit(span, message));
    }
    table.rows.push(Row { patterns, result });
    Ok(())
}

/// A term, or `None` for `_`.
pub(super) fn pattern<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Option<Term<'a>>> {
    match cursor.eat('_') {
        true => Ok(None),
        false => cursor.term().map(Some),
    }
}

fn holds<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Holds<'a>> {
    let low = cursor.term()?;
    if cursor.kind() != Kind::Dots {
        return Ok(Holds::Term(low));
    }
    cursor.take();
    let help = "a range is two numbers, and includes both: `0..255`";
    if low.kind != TermKind::Number {
        return Err(Problem::error(low.span, "a range starts with a number").help(help));
    }
    if cursor.kind() != Kind::Number {
        return Err(cursor.expected("a number").help(help));
    }
    Ok(Holds::Range(low, cursor.term()?))
}
