//! A program rewritten so that it builds its own constants, from `0`, `Next` and `Chr`.

use std::collections::{HashMap, HashSet};

use super::constants::is_predefined;
use super::lay_out::write_command;
use super::layout::{Form, LaidRay, Layout, Origin};
use super::processor_code::Function;
use crate::syntax::{Interface, ValueKind};

/// A source with the same interface and the same results, whose only number is `0`.
pub(crate) fn rewrite(layout: &Layout, interface: &Interface) -> String {
    let mut builder = Builder::new(&layout.rays, declarations(interface));
    for ray in &layout.rays {
        if let Origin::Constant(string) = &ray.origin
            && !is_predefined(&ray.name)
        {
            for symbol in string.chars() {
                let holder = builder.symbol(symbol);
                builder.text += &format!("{}()=Value({holder});\n", ray.name);
            }
        }
    }
    let mut text = builder.text;
    // A comment keeps a ray called `Const` from opening a constant with the bracket after it.
    let guarded = |name: &str| match name.eq_ignore_ascii_case("Const") {
        true => format!("{name}/**/"),
        false => name.to_owned(),
    };
    let names: Vec<_> = layout.rays.iter().map(written).map(guarded).collect();
    for command in &layout.commands {
        write_command(&mut text, &command.form, |ray| &names[ray]);
    }
    text
}

/// Whether a result may depend on the program's own text, which rewriting changes.
pub(crate) fn reads_itself(layout: &Layout) -> bool {
    let is_own =
        |&ray: &usize| matches!(layout.rays[ray].origin, Origin::Program | Origin::Counter);
    layout.commands.iter().any(|command| match &command.form {
        Form::Assign {
            place, arguments, ..
        } => place.iter().chain(arguments).any(is_own),
        Form::Goto(target) => is_own(target),
        Form::Label(_) | Form::Stop => false,
    })
}

/// Whether it calls a function that the paper's SI lacks, which rewriting leaves as it is.
pub(crate) fn calls_modules(layout: &Layout) -> bool {
    use Function::{Add, Div, Extract, Find, Match, Mul, Rem, Sub};
    layout.commands.iter().any(|command| match command.form {
        Form::Assign { function, .. } => {
            matches!(
                function,
                Add | Sub | Mul | Div | Rem | Match | Find | Extract
            )
        }
        _ => false,
    })
}

/// Writes the commands that put each symbol on a ray of its own, when it is first needed.
struct Builder<'a> {
    text: String,
    taken: HashSet<&'a str>,
    holders: HashMap<char, String>,
}

impl<'a> Builder<'a> {
    fn new(rays: &'a [LaidRay], text: String) -> Self {
        Self {
            text,
            taken: rays.iter().map(written).collect(),
            holders: HashMap::from([('0', "0".to_owned())]),
        }
    }

    /// The ray that holds `symbol`.
    fn symbol(&mut self, symbol: char) -> String {
        if let Some(holder) = self.holders.get(&symbol) {
            return holder.clone();
        }
        let holder;
        if symbol.is_ascii_digit() {
            holder = self.fresh(format!("digit{symbol}"));
            let less = self.symbol(char::from(symbol as u8 - 1));
            self.text += &format!("{holder}()=Next({less});\n");
        } else {
            let code = u32::from(symbol).to_string();
            holder = self.fresh(format!("chr{code}"));
            for digit in code.chars().rev() {
                let digit = self.symbol(digit);
                self.text += &format!("{holder}()=Value({digit});\n");
            }
            self.text += &format!("{holder}(0)=Chr({holder});\n");
        }
        self.holders.insert(symbol, holder.clone());
        holder
    }

    fn fresh(&self, mut name: String) -> String {
        while self.taken.contains(&*name) {
            name.push('x');
        }
        name
    }
}

/// The user's rays keep their own names, by which inputs and outputs find them.
fn written(ray: &LaidRay) -> &str {
    match ray.origin {
        Origin::User => &ray.shown,
        _ => &ray.name,
    }
}

fn declarations(interface: &Interface) -> String {
    let prose = interface.description.lines();
    let mut text: String = prose.map(|line| format!("//! {line}\n")).collect();
    for (direction, ports) in [("input", &interface.inputs), ("output", &interface.outputs)] {
        for port in ports {
            let kind = match port.kind {
                ValueKind::Number => "number",
                ValueKind::Text => "text",
            };
            text += &format!("//! {direction} {}: {kind}\n", port.name);
        }
    }
    text
}
