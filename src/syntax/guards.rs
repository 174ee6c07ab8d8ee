//! The guards of a head or of an `if`.

use super::cursor::{Cursor, Parsed};
use super::diagnostic::Problem;
use super::lexer::Kind;
use super::suggest::{quoted, suggest};
use super::tree::{Expression, Shape, Test, Word};

/// The most guards in one head or `if`.
const MAX_GUARDS: usize = 64;

const PREDICATES: [&str; 4] = ["IsNum", "NotNum", "IsFlag", "NotFlag"];

/// One or more, up to the end of the line.
pub(super) fn list<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Test<'a>>> {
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
        let is_unindented = cursor.tree.source.before(cursor.token.span).is_empty();
        if !(is_unindented && cursor.token.kind == Kind::Mark('(')) {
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
    let first = cursor.side()?;
    if let Some(relation) = cursor.relation()? {
        return Ok(Test::Compare(first, relation, cursor.side()?));
    }
    match first.shape {
        Shape::Term(term) if PREDICATES.iter().any(|name| term.is_keyword(name)) => {
            let (text, span) = (term.text, term.span);
            predicate(Word { text, span }, cursor.side()?)
        }
        _ if cursor.kind() == Kind::Name => predicate(cursor.name("a guard")?, first),
        Shape::Call(name, mut arguments) if arguments.len() == 1 => {
            predicate(name, arguments.remove(0))
        }
        Shape::Compare(..) => Err(Problem::error(first.span, "this is a number, not a guard")
            .help("guards take no brackets: `if a = b, c = d`")),
        _ => Err(cursor
            .expected("a comparison such as `=` or `!=`")
            .help("a guard is no value by itself: write `a != 0`")),
    }
}

fn predicate<'a>(name: Word<'a>, subject: Expression<'a>) -> Parsed<Test<'a>> {
    let mut all = PREDICATES.into_iter();
    match all.find(|known| known.eq_ignore_ascii_case(name.text)) {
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
