//! Every form that a standard command can take, and every way in which its operands can share rays.

use super::values::Role;
use crate::firmware::functions::{FUNCTIONS, spelling};
use crate::firmware::processor_code::Function;

/// As many as a command has operands.
pub(super) const RAYS: [&str; 5] = ["x", "y", "z", "u", "v"];

const LEFT_SIDES: [(&str, &[Role]); 3] = [
    ("_(0)", &[Role::Text]),
    ("_()", &[Role::Text]),
    ("_(_)", &[Role::Text, Role::Place]),
];

/// Whole programs, for the commands that assign nothing. The last runs off its end.
const OTHERS: [(&str, &[Role]); 4] = [
    (".;", &[]),
    ("[a]; .;", &[]),
    ("[b]; goto _; [ab]; [a]; [aab]; .;", &[Role::Label]),
    ("[a];", &[]),
];

#[derive(Debug)]
pub(super) struct Form {
    /// With `_` for each operand.
    template: String,
    pub(super) roles: Vec<Role>,
    /// Whether it is an assignment, to its first operand.
    pub(super) assigns: bool,
    /// Whether one of the processor's two modules works out its value.
    pub(super) uses_a_module: bool,
    /// Whether it takes part in pairs. One function stands for each module there.
    pub(super) is_paired: bool,
}

impl Form {
    pub(super) fn command<'a>(&self, names: impl Iterator<Item = &'a str>) -> String {
        let pieces = self.template.split('_').zip(names.chain([""]));
        pieces.flat_map(|(piece, name)| [piece, name]).collect()
    }

    pub(super) fn program<'a>(&self, names: impl Iterator<Item = &'a str>) -> String {
        self.command(names) + if self.assigns { " .;" } else { "" }
    }
}

/// Those with the fewest operands first.
pub(super) fn forms() -> Vec<Form> {
    let mut forms = Vec::from(OTHERS.map(|(template, roles)| Form {
        template: template.to_owned(),
        roles: roles.to_vec(),
        assigns: false,
        uses_a_module: false,
        is_paired: false,
    }));
    for (function, ..) in FUNCTIONS {
        for &arguments in signatures(function) {
            let uses_a_module = arguments
                .iter()
                .any(|it| matches!(it, Role::Operand | Role::Pattern));
            let is_typical = matches!(
                (function, arguments.len()),
                (Function::Add | Function::Extract, 2)
            );
            let holes = vec!["_"; arguments.len()].join(", ");
            forms.extend(LEFT_SIDES.map(|(left, roles)| Form {
                template: format!("{left} = {}({holes});", spelling(function)),
                roles: [roles, arguments].concat(),
                assigns: true,
                uses_a_module,
                is_paired: !uses_a_module || is_typical,
            }));
        }
    }
    forms.sort_by_key(|form| form.roles.len());
    forms
}

fn signatures(function: Function) -> &'static [&'static [Role]] {
    use Role::{Code, Compared, Counted, Operand, Pattern, Place, Text};
    match function {
        Function::Value | Function::Len => &[&[Text]],
        Function::Chr => &[&[Code]],
        Function::From => &[&[Text, Place]],
        Function::Str => &[&[Text, Place, Place]],
        Function::Comp => &[&[Compared, Compared]],
        Function::Next | Function::Previous => &[&[Counted]],
        Function::Add | Function::Sub | Function::Mul | Function::Div | Function::Rem => {
            &[&[Operand, Operand], &[Operand, Operand, Operand]]
        }
        Function::Match | Function::Find | Function::Extract => &[&[Text, Pattern]],
        // Standard SI has none of these.
        Function::Search
        | Function::Operate(_)
        | Function::Compare(_)
        | Function::Code
        | Function::Reverse
        | Function::LookUp(_) => &[],
    }
}

/// For each partition of the operands, the ray of each. Rays are numbered in order of first use.
pub(super) fn aliasings(operands: usize) -> Vec<Vec<usize>> {
    (0..operands).fold(vec![Vec::new()], |shorter, _| {
        let longer = shorter.iter().flat_map(|rays: &Vec<usize>| {
            let unused = rays.iter().max().map_or(0, |last| last + 1);
            (0..=unused)
                .rev()
                .map(move |ray| [rays, &[ray][..]].concat())
        });
        longer.collect()
    })
}
