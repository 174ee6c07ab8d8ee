//! Which names the steps of a handler give and read.

use crate::firmware::cell_code::LocalId;
use crate::syntax::tree::{Action, Arm, Expression, Position, Shape, Step, Term, TermKind, Test};

/// The names that are given anywhere under these arms.
pub(super) fn lets<'a>(arms: &[Arm<'a>]) -> Vec<&'a str> {
    let steps = arms.iter().flat_map(|arm| &arm.body);
    let names = steps.flat_map(|step| match step {
        Step::Choose(arms) => lets(arms),
        Step::Do(statement) => match statement.action {
            Action::Let(name, _) => vec![name.text],
            _ => Vec::new(),
        },
    });
    // A handler with more is refused, and need not be searched for them all.
    names.take(LocalId::COUNT).collect()
}

/// Whether these steps may read `name` before they give it anew.
pub(super) fn reads<'t, 'a: 't>(steps: impl IntoIterator<Item = &'t Step<'a>>, name: &str) -> bool {
    let is_in_test = |test: &Test<'_>| match test {
        Test::Compare(a, _, b) => mentions(a, name) || mentions(b, name),
        Test::Number(a, _) | Test::Flag(a, _) => mentions(a, name),
    };
    let is_in_arm = |arm: &Arm<'_>| arm.tests.iter().any(is_in_test) || reads(&arm.body, name);
    for step in steps {
        let is_read = match step {
            Step::Choose(arms) => arms.iter().any(is_in_arm),
            Step::Do(statement) => match &statement.action {
                Action::Let(given, value) if given.text == name => return mentions(value, name),
                Action::Let(_, value) => mentions(value, name),
                Action::Assign(to, position, value) => {
                    let is_place = matches!(position, Position::At(at) if names(at, name));
                    names(to, name) || is_place || mentions(value, name)
                }
                Action::Send(it) => {
                    let is_field = it.fields.iter().any(|field| mentions(field, name));
                    is_field || names(&it.to, name) || names(&it.kind, name)
                }
                Action::Abort(_, ray) => ray.is_some_and(|ray| names(&ray, name)),
                _ => false,
            },
        };
        if is_read {
            return true;
        }
    }
    false
}

fn mentions(expression: &Expression<'_>, name: &str) -> bool {
    match &expression.shape {
        Shape::Term(term) => names(term, name),
        Shape::Call(_, arguments) => arguments.iter().any(|it| mentions(it, name)),
        Shape::Chain(first, rest) => {
            mentions(first, name) || rest.iter().any(|it| mentions(&it.1, name))
        }
        Shape::Compare(a, _, b) => mentions(a, name) || mentions(b, name),
    }
}

fn names(term: &Term<'_>, name: &str) -> bool {
    matches!(term.kind, TermKind::Name | TermKind::Held) && term.text == name
}

pub(super) fn size<'t, 'a: 't>(steps: impl IntoIterator<Item = &'t Step<'a>>) -> usize {
    let sizes = steps.into_iter().map(|step| match step {
        Step::Do(_) => 1,
        Step::Choose(arms) => arms.iter().map(|arm| 1 + size(&arm.body)).sum(),
    });
    sizes.sum()
}
