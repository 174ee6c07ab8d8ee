//! The names of SI's functions, and how many arguments each takes.

use super::expression::Operator;
use super::processor_code::Function;
use crate::syntax::Problem;
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::Word;

/// Each function of standard SI, its spelling on the `Program` ray, and its arguments.
pub(crate) const FUNCTIONS: [(Function, &str, &[&str]); 16] = [
    (Function::Value, "Value", &["x"]),
    (Function::Len, "len", &["x"]),
    (Function::Chr, "Chr", &["code"]),
    (Function::From, "from", &["x", "place"]),
    (Function::Str, "str", &["x", "place", "count"]),
    (Function::Comp, "Comp", &["x", "y"]),
    (Function::Next, "Next", &["x"]),
    (Function::Previous, "Previous", &["x"]),
    (Function::Add, "Add", &["a", "b"]),
    (Function::Sub, "Sub", &["a", "b"]),
    (Function::Mul, "Mul", &["a", "b"]),
    (Function::Div, "Div", &["a", "b"]),
    (Function::Rem, "Rem", &["a", "b"]),
    (Function::Match, "Match", &["x", "pattern"]),
    (Function::Find, "Find", &["x", "pattern"]),
    (Function::Extract, "Extract", &["x", "pattern"]),
];

/// How `function` is written on the `Program` ray.
pub(crate) fn spelling(function: Function) -> &'static str {
    let known = FUNCTIONS.iter().find(|known| known.0 == function);
    known.map_or("find", |known| known.1)
}

/// The functions that only hardware SI and the processor's handlers have.
const HARDWARE_FUNCTIONS: [(Function, &str, &[&str]); 4] = [
    (Function::Operate(Operator::Min), "min", &["x", "y"]),
    (Function::Operate(Operator::Max), "max", &["x", "y"]),
    (Function::Code, "Code", &["symbol"]),
    (Function::Reverse, "Reverse", &["x"]),
];

/// The function that a call with so many arguments means. An error may suggest one of `tables`.
pub(super) fn resolve<'t>(
    name: Word<'_>,
    arguments: usize,
    is_hardware: bool,
    tables: impl Iterator<Item = &'t str>,
) -> Result<Function, Problem> {
    let more = HARDWARE_FUNCTIONS.iter().filter(|_| is_hardware);
    let all = FUNCTIONS.iter().chain(more);
    let known = all
        .clone()
        .find(|known| known.1.eq_ignore_ascii_case(name.text));
    let Some(&(function, spelling, parameters)) = known else {
        let all: Vec<_> = all.map(|known| known.1).collect();
        let names = all.iter().copied().chain(["Const"]).chain(tables);
        return Err(
            Problem::error(name.span, format!("{} is no function", quoted(name.text)))
                .maybe_help(suggest(name.text, names))
                .help(format!("the functions are {}", all.join(", "))),
        );
    };
    let takes_states = parameters == ["a", "b"];
    match arguments {
        count if count == parameters.len() => Ok(function),
        3 if takes_states => Ok(function),
        3 if function == Function::Find && is_hardware => Ok(Function::Search),
        count => {
            let wanted = match parameters.len() {
                1 => "1 argument".to_owned(),
                _ if takes_states => "2 or 3 arguments".to_owned(),
                wanted => format!("{wanted} arguments"),
            };
            Err(Problem::error(
                name.span,
                format!("`{spelling}` takes {wanted}, not {count}"),
            )
            .help(format!(
                "it is written `{spelling}({})`",
                parameters.join(", ")
            )))
        }
    }
}
