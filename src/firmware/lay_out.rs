//! From a standard SI tree to its text and its rays.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::constants::{CONSTANT_RAYS, COUNTER_RAY, PROGRAM_RAY, Phrases, is_predefined};
use super::functions;
use super::layout::{Form, LaidCommand, LaidRay, Layout, Origin};
use super::processor_code::Function;
use super::sources::Owner;
use super::usage::{Access, MAX_RAYS, Usage, first_labels, missing_label, too_many_rays};
use crate::syntax::suggest::quoted;
use crate::syntax::tree::{Action, Expression, Position, Shape, Term, TermKind, Tree};
use crate::syntax::{Diagnostics, Problem};

/// Lays `tree` out so that none of its rays has one of the firmware's `reserved` names.
pub(super) fn lay_out(
    tree: &Tree<'_>,
    reserved: &HashSet<String>,
    found: &mut Diagnostics,
) -> (Layout, Usage) {
    let mut rays = Rays::new(tree, found);
    let labels = first_labels(tree, found);
    let mut forms = Vec::with_capacity(tree.commands.len());
    for command in &tree.commands {
        match rays.form(&command.action) {
            Ok(form) => {
                if let (Action::Goto(target), Form::Goto(ray)) = (&command.action, &form)
                    && let Origin::Constant(label) = &rays.laid[*ray].origin
                    && !labels.contains_key(label.as_str())
                {
                    missing_label(tree, *target, label, found);
                }
                forms.push((tree.source.line_of(command.span), form));
            }
            Err(problem) => found.add(tree.source, problem),
        }
        if rays.laid.len() > MAX_RAYS {
            found.add(tree.source, too_many_rays(command.span));
        }
        if found.is_full() {
            break;
        }
    }
    rays.name_apart(reserved);
    (write_text(forms, rays.laid), rays.usage)
}

struct Rays<'t, 'a> {
    tree: &'t Tree<'a>,
    laid: Vec<LaidRay>,
    by_name: HashMap<&'t str, usize>,
    by_string: HashMap<String, usize>,
    phrases: Phrases,
    usage: Usage,
}

impl<'t, 'a> Rays<'t, 'a> {
    fn new(tree: &'t Tree<'a>, found: &mut Diagnostics) -> Self {
        let mut rays = Self {
            tree,
            laid: Vec::new(),
            by_name: HashMap::new(),
            by_string: HashMap::new(),
            phrases: Phrases::counting_from(1),
            usage: Usage::default(),
        };
        for (name, string) in CONSTANT_RAYS {
            let ray = rays.named(name, Origin::Constant(string.to_owned()));
            rays.by_string.insert(string.to_owned(), ray);
        }
        rays.named(PROGRAM_RAY, Origin::Program);
        rays.named(COUNTER_RAY, Origin::Counter);
        rays.phrases.reserve(tree, Owner::Base, found);
        rays.phrases.warn_of_unpinned(tree, found);
        rays.usage.declare(tree, found);
        let interface = &tree.interface;
        let mut ports: Vec<_> = interface.inputs.iter().chain(&interface.outputs).collect();
        ports.sort_by_key(|port| port.span);
        for port in ports {
            rays.named(&port.name, Origin::User);
        }
        rays
    }

    fn form(&mut self, action: &Action<'a>) -> Result<Form, Problem> {
        Ok(match action {
            Action::Label(name) => Form::Label(name.text.to_owned()),
            Action::Goto(target) => Form::Goto(self.ray(*target, Access::Read)),
            Action::Stop => Form::Stop,
            Action::Assign(to, position, value) => {
                if to.kind != TermKind::Name || is_predefined(to.text) {
                    let shown = quoted(self.tree.source.slice(to.span));
                    return Err(Problem::error(
                        to.span,
                        format!("{shown} can be read, but not assigned"),
                    ));
                }
                let (function, arguments) = match &value.shape {
                    Shape::Call(name, arguments) => {
                        let function =
                            functions::resolve(*name, arguments.len(), false, [].into_iter());
                        (function?, &arguments[..])
                    }
                    _ => (Function::Value, std::slice::from_ref(value)),
                };
                Form::Assign {
                    to: self.ray(*to, Access::Write),
                    place: match position {
                        Position::Append => None,
                        Position::Replace => Some(self.by_name["0"]),
                        Position::At(place) => Some(self.ray(*place, Access::Read)),
                    },
                    function,
                    arguments: arguments
                        .iter()
                        .filter_map(Expression::term)
                        .map(|term| self.ray(term, Access::Read))
                        .collect(),
                }
            }
            _ => unreachable!("the parser keeps hardware SI out of standard SI"),
        })
    }

    fn ray(&mut self, term: Term<'a>, access: Access) -> usize {
        let source = self.tree.source;
        let Some(string) = self.phrases.constant(term, Owner::Base) else {
            self.usage.note(term.text, access, source, term.span);
            return self.named(term.text, Origin::User);
        };
        *self.by_string.entry(string).or_insert_with_key(|string| {
            self.laid.push(LaidRay {
                name: String::new(),
                shown: source.slice(term.span).to_owned(),
                origin: Origin::Constant(string.clone()),
            });
            self.laid.len() - 1
        })
    }

    fn named(&mut self, name: &'t str, origin: Origin) -> usize {
        *self.by_name.entry(name).or_insert_with(|| {
            let (name, shown) = (name.to_owned(), name.to_owned());
            self.laid.push(LaidRay {
                name,
                shown,
                origin,
            });
            self.laid.len() - 1
        })
    }

    /// Names the constants `k1`, `k2` and so on, and adds `_1` or the like to a reserved name.
    fn name_apart(&mut self, reserved: &HashSet<String>) {
        let is_free =
            |name: &String| !reserved.contains(name) && !self.by_name.contains_key(&**name);
        let mut for_constants = (1u32..).map(|count| format!("k{count}")).filter(is_free);
        for ray in &mut self.laid {
            let fresh = if ray.name.is_empty() {
                for_constants.next()
            } else if ray.origin == Origin::User && reserved.contains(&ray.name) {
                (1u32..)
                    .map(|count| format!("{}_{count}", ray.name))
                    .find(is_free)
            } else {
                None
            };
            if let Some(fresh) = fresh {
                ray.name = fresh;
            }
        }
    }
}

fn write_text(forms: Vec<(u32, Form)>, rays: Vec<LaidRay>) -> Layout {
    let mut text = String::new();
    let mut commands = Vec::with_capacity(forms.len());
    let mut place = 1;
    for (line, form) in forms {
        let start = text.len();
        write_command(&mut text, &form, |ray| &rays[ray].name);
        let length = text[start..].chars().count() as u64;
        commands.push(LaidCommand {
            place,
            length,
            line,
            form,
        });
        place += length;
    }
    Layout {
        text,
        commands,
        rays,
    }
}

/// Appends a command's line as it lies on the `Program` ray.
pub(super) fn write_command<'n>(text: &mut String, form: &Form, name: impl Fn(usize) -> &'n str) {
    // Writing to a `String` cannot fail.
    let _ = match form {
        Form::Label(label) => writeln!(text, "[{label}];"),
        Form::Goto(target) => writeln!(text, "goto {};", name(*target)),
        Form::Stop => writeln!(text, ".;"),
        Form::Assign {
            to,
            place,
            function,
            arguments,
        } => {
            let arguments: Vec<_> = arguments.iter().map(|&ray| name(ray)).collect();
            let (to, place) = (name(*to), place.map_or("", &name));
            let function = functions::spelling(*function);
            writeln!(text, "{to}({place})={function}({});", arguments.join(","))
        }
    };
}
