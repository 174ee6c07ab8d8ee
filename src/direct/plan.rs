//! A laid-out program as the direct engine runs it, with all time that is known beforehand.

use std::collections::HashMap;

use super::cost;
use super::endless::Endless;
use super::labels::{Labels, Search};
use super::ray::{FAR, Ray, SHORT};
use super::rays::{REPLACE, Rays};
use crate::firmware::layout::{Form, LaidCommand, Layout, Origin};
use crate::firmware::processor_code::Function;
use crate::run::Inputs;
use crate::run::functions::push_number;

/// A command, and what it has cost so far.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    pub(super) fetch_instants: u64,
    /// The moments of going on to the next command.
    pub(super) advance: u64,
    pub(super) runs: u64,
    /// The moments of all runs, their fetches aside.
    pub(super) spent: u64,
}

impl Step {
    /// The next step and the moments after the fetch, when this one is at `index` and ends as
    /// `went` says. Any command but a `goto` ends as a miss does.
    #[inline]
    pub(super) fn leave(&self, index: usize, went: Search) -> (usize, u64) {
        match went {
            Search::Hit { next, moments } => (next, moments),
            Search::Miss { moments } => (index + 1, moments + self.advance),
        }
    }
}

#[derive(Debug)]
pub(super) enum Action {
    /// A label, or a `goto` whose outcome is known.
    Jump(Search),
    Goto(usize),
    Assign(Assignment),
    Stop,
    /// What follows the last command.
    RunOff,
}

#[derive(Debug)]
pub(super) struct Assignment {
    pub(super) to: usize,
    pub(super) place: Place,
    pub(super) function: Function,
    /// The first `arity` count.
    pub(super) arguments: [usize; 3],
    pub(super) arity: u8,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    /// The place, and the moments of setting the pointer there.
    Known(u64, u64),
    On(usize),
}

/// The symbols on the `Program` ray.
pub(super) fn size(layout: &Layout) -> u64 {
    let last = layout.commands.last();
    last.map_or(0, |command| command.place + command.length - 1)
}

/// The rays as a run finds them, unless they would hold more than `limit` symbols.
pub(super) fn load(layout: &Layout, inputs: &Inputs, limit: u64) -> Option<Rays> {
    let inputs: HashMap<_, _> = inputs.0.iter().map(|input| (&input.ray, input)).collect();
    let mut held = 0;
    let mut all = Vec::with_capacity(layout.rays.len());
    for laid in &layout.rays {
        let input = inputs
            .get(&laid.shown)
            .filter(|_| laid.origin == Origin::User);
        let text = match &laid.origin {
            Origin::Constant(text) => text,
            Origin::Program => &layout.text,
            Origin::User | Origin::Counter => input.map_or("", |input| &input.text),
        };
        let cycle = input
            .map(|input| &input.cycle)
            .filter(|cycle| !cycle.is_empty());
        let length = text.chars().count();
        held += (length + cycle.map_or(0, |cycle| cycle.len())) as u64;
        if held > limit {
            return None;
        }
        let mut symbols = Vec::with_capacity(length.max(SHORT));
        match length == text.len() {
            true => symbols.extend(text.bytes().map(char::from)),
            false => symbols.extend(text.chars()),
        }
        all.push(match cycle {
            Some(cycle) => Ray::endless(Endless::new(symbols, cycle.clone())),
            None => Ray::finite(symbols),
        });
    }
    Some(Rays::new(all, held, limit))
}

/// A step for each command, and one for running off the end. Adds to `rays` a constant for each
/// command that reads `iProgram`.
pub(super) fn steps(layout: &Layout, labels: &Labels, rays: &mut Rays) -> Vec<Step> {
    let step = |action, place, length| Step {
        action,
        fetch_instants: cost::fetch_instants(place, length),
        advance: cost::advance(length),
        runs: 0,
        spent: 0,
    };
    let mut steps = Vec::with_capacity(layout.commands.len() + 1);
    for command in &layout.commands {
        let action = action(command, layout, labels, rays);
        steps.push(step(action, command.place, command.length));
    }
    steps.push(step(Action::RunOff, size(layout) + 1, 0));
    steps
}

fn action(command: &LaidCommand, layout: &Layout, labels: &Labels, rays: &mut Rays) -> Action {
    let mut counter = None;
    let mut read = |ray: usize| match layout.rays[ray].origin {
        Origin::Counter => *counter.get_or_insert_with(|| {
            let mut digits = Vec::new();
            push_number(&mut digits, command.place);
            rays.all.push(Ray::finite(digits));
            rays.all.len() - 1
        }),
        _ => ray,
    };
    let nothing = Action::Jump(Search::Miss { moments: 0 });
    match command.form {
        Form::Label(_) => nothing,
        Form::Stop => Action::Stop,
        Form::Goto(ray) => match &layout.rays[ray].origin {
            Origin::Constant(name) => Action::Jump(labels.search(name.chars())),
            // The ROM does not search the program for itself.
            Origin::Program => nothing,
            Origin::User | Origin::Counter => Action::Goto(read(ray)),
        },
        Form::Assign {
            to,
            place,
            function,
            ref arguments,
        } => Action::Assign(Assignment {
            to,
            place: match place.map(|ray| (ray, &layout.rays[ray].origin)) {
                None => Place::Known(FAR, cost::APPEND),
                Some((_, Origin::Constant(text))) if text == "0" => {
                    Place::Known(REPLACE, cost::packet(1))
                }
                Some((ray, _)) => Place::On(read(ray)),
            },
            function,
            arguments: std::array::from_fn(|index| {
                arguments.get(index).map_or(0, |&ray| read(ray))
            }),
            arity: arguments.len() as u8,
        }),
    }
}
