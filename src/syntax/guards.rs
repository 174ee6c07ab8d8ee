//! The guards of a head or of an `if`.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::Kind;
use super::suggest::{quoted, suggest};
use super::tree::{Term, Test};

/// The most guards in one head or `if`.
const MAX_GUARDS: usize = 64;

const PREDICATES: [&str; 4] = ["IsNum", "NotNum", "IsFlag", "NotFlag"];

/// One or more, up to the end of the line.
pub(super) fn list<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Test<'a>>> {
    if cursor.kind() == Kind::Mark('(') {
        let help = "guards take no brackets: `if a = b, c = d`";
        return Err(cursor.expected("a guard").help(help));
    }
    let first = guard(cursor)?;
    more(cursor, vec![first])
}

/// Adds one for each comma up to the end of the line. A line that starts with a comma goes on.
pub(super) fn more<'a>(
    cursor: &mut Cursor<'a, '_>,
    mut guards: Vec<Test<'a>>,
) -> Parsed<Vec<Test<'a>>> {
    while cursor.token.kind == Kind::Mark(',') {
        let comma = cursor.take();
        if guards.len() == MAX_GUARDS {
            let message = format!("a head or an `if` may have at most {MAX_GUARDS} guards");
            return Err(Problem::limit(comma.span, message));
        }
        if cursor.token.kind != Kind::Mark('(') {
            cursor.join_line();
        }
        guards.push(guard(cursor)?);
    }
    match cursor.kind() {
        Kind::End => Ok(guards),
        _ => Err(cursor.expected("`,` or the end of the line")),
    }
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
