//! The model's programs as SMAU, with no more brackets than Rust's precedence needs.

use crate::model::{Formula, Guard, Holds, Line, Table, Value};

/// From the loosest.
const LEVELS: [&[&str]; 6] = [
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub fn commas<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(text)).join(", ")
}

pub fn value(value: Value) -> String {
    match value {
        Value::Empty => "ChrEmpty".to_owned(),
        Value::Symbol(symbol) => format!("Const({symbol})"),
        _ => value.written(),
    }
}

pub fn holds(holds: &Holds) -> String {
    match holds {
        Holds::Range(low, high) => format!("{low}..{high}"),
        Holds::Symbols => "symbol".to_owned(),
        Holds::Listed(values) => commas(values.iter().copied(), value),
    }
}

pub fn tables(tables: &[Table]) -> String {
    let mut text = String::new();
    for (index, rows) in tables.iter().enumerate() {
        text += &format!("table t{index}({})\n", rows[0].0.len());
        for (patterns, result) in rows {
            let patterns = commas(patterns, |it| it.map_or("_".to_owned(), value));
            text += &format!("    {patterns}: {}\n", value(*result));
        }
    }
    text
}

pub fn formula(formula: &Formula) -> String {
    within(formula, 0)
}

/// In brackets if its sign binds more loosely than `level`.
fn within(it: &Formula, level: usize) -> String {
    match it {
        Formula::Constant(constant) => value(*constant),
        Formula::Name(name) => name.clone(),
        Formula::Pair(a, name @ ("min" | "max"), b) => {
            format!("{name}({}, {})", formula(a), formula(b))
        }
        Formula::Pair(a, sign, b) => match LEVELS.iter().position(|it| it.contains(sign)) {
            Some(own) if own >= level => {
                format!("{} {sign} {}", within(a, own), within(b, own + 1))
            }
            Some(_) => format!("({})", formula(it)),
            None => format!("({} {sign} {})", formula(a), formula(b)),
        },
        Formula::Code(a) => format!("Code({})", formula(a)),
        Formula::Chr(a) => format!("Chr({})", formula(a)),
        Formula::Table(table, arguments) => format!("t{table}({})", commas(arguments, formula)),
    }
}

pub fn guards(guards: &[Guard]) -> String {
    commas(guards, |guard| match guard {
        Guard::Compare(a, sign, b) => format!("{} {sign} {}", formula(a), formula(b)),
        Guard::Is(name, subject) => format!("{name}({})", formula(subject)),
    })
}

pub fn lines(all: &[Line], indent: &str) -> String {
    let deeper = format!("{indent}  ");
    let text = all.iter().map(|line| match line {
        Line::Assign(name, value) => format!("{indent}{name} = {}\n", formula(value)),
        Line::Let(name, value) => format!("{indent}let {name} = {}\n", formula(value)),
        Line::If(tests, then, otherwise) => {
            let text = format!("{indent}if {}\n{}", guards(tests), lines(then, &deeper));
            match otherwise.is_empty() {
                true => text,
                false => format!("{text}{indent}else\n{}", lines(otherwise, &deeper)),
            }
        }
    });
    text.collect()
}
