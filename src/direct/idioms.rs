//! Finds the shortcuts of a program.

use std::collections::HashSet;

use super::cost;
use super::labels::{Labels, Search};
use super::plan::{Action, Assignment, Place, Step};
use super::ray::{FAR, Short};
use super::rays::REPLACE;
use super::shortcut::{Exit, Kind, LONGEST, Shortcut};
use crate::firmware::layout::{Layout, Origin};
use crate::firmware::processor_code::Function;
use crate::firmware::symbol::MOMENT;

/// The most commands that one shortcut stands for.
pub(super) const MOST_COMMANDS: u64 = 6;

pub(super) struct Finder<'a> {
    pub(super) steps: &'a [Step],
    pub(super) layout: &'a Layout,
    pub(super) labels: &'a Labels,
}

impl Finder<'_> {
    /// The shortcut that starts at each step.
    pub(super) fn shortcuts(&self) -> Vec<Shortcut> {
        let mut all: Vec<_> = (0..self.steps.len())
            .map(|index| self.shortcut(index))
            .collect();
        let mut touched = HashSet::new();
        for index in 0..all.len() {
            match all[index].kind {
                Kind::None | Kind::Pass => {}
                Kind::Goto { name: ray, .. }
                | Kind::Set { to: ray, .. }
                | Kind::Up(ray)
                | Kind::Down(ray) => touched.extend([ray]),
                Kind::Put {
                    to,
                    place: Place::Known(..),
                    from,
                } => touched.extend([to, from]),
                Kind::Put {
                    to,
                    place: Place::On(at),
                    from,
                }
                | Kind::Pick { to, from, at, .. } => touched.extend([to, from, at]),
                Kind::Branch { x, y, .. } => {
                    touched.extend([x, y]);
                    // Its own `goto` is reached only when the branch has given way.
                    all[index + 2].kind = Kind::None;
                }
            }
        }
        for shortcut in &mut all {
            if let Kind::Branch { to, defers, .. } = &mut shortcut.kind {
                *defers = !touched.contains(to);
            }
        }
        all
    }

    fn shortcut(&self, index: usize) -> Shortcut {
        let step = &self.steps[index];
        let start = Exit {
            next: index,
            ..Exit::default()
        };
        let on = |moments| self.past(start, Search::Miss { moments });
        let (kind, exit) = match step.action {
            Action::Jump(_) => (Kind::Pass, self.past_jumps(start)),
            Action::Goto(name) => (
                Kind::Goto {
                    name,
                    advance: step.advance,
                },
                on(0),
            ),
            Action::Assign(ref command) => {
                let (kind, moments) = self.assignment(command).unwrap_or((Kind::None, 0));
                match (self.branch(&kind, on(moments)).unwrap_or(kind), on(moments)) {
                    // Its time has no bound, so no other command may begin within it.
                    (kind @ Kind::Pick { .. }, exit) => (kind, exit),
                    (kind, exit) => (kind, self.past_jumps(exit)),
                }
            }
            Action::Stop | Action::RunOff => (Kind::None, start),
        };
        Shortcut { kind, exit }
    }

    /// Takes in the command that `exit` leads to, which ends as `went` says.
    fn past(&self, exit: Exit, went: Search) -> Exit {
        let step = &self.steps[exit.next];
        let (next, moments) = step.leave(exit.next, went);
        Exit {
            commands: exit.commands + 1,
            last: exit.next,
            next,
            moments: exit.moments + step.fetch_instants / MOMENT + moments,
        }
    }

    fn past_jumps(&self, mut exit: Exit) -> Exit {
        while exit.commands < MOST_COMMANDS
            && let Action::Jump(went) = self.steps[exit.next].action
        {
            exit = self.past(exit, went);
        }
        exit
    }

    /// Its kind, and the part of its time that no string changes.
    fn assignment(&self, command: &Assignment) -> Option<(Kind, u64)> {
        let constant = |ray: usize| match &self.layout.rays.get(ray)?.origin {
            Origin::Constant(text) => Some(text.as_str()),
            _ => None,
        };
        let (to, [from, at, count]) = (command.to, command.arguments);
        let text = constant(from).and_then(Short::new);
        let one_symbol = cost::write(1, false);
        Some(match (command.function, command.place, text) {
            (Function::Value, Place::Known(REPLACE, moments), Some(text)) => {
                let (length, text) = (text.length as u64, Box::new(text));
                (
                    Kind::Set { to, text },
                    moments + cost::cast(length) + cost::write(length, true),
                )
            }
            (Function::Value, place, _) => {
                (Kind::Put { to, place, from }, cost::cast(1) + one_symbol)
            }
            (Function::Str, Place::Known(place, moments), _) if constant(count) == Some("1") => (
                Kind::Pick {
                    to,
                    place,
                    from,
                    at,
                },
                moments + cost::packet(1) + one_symbol,
            ),
            (Function::Next, Place::Known(REPLACE, moments), _) if to == from => {
                (Kind::Up(to), moments + cost::INCREMENT)
            }
            (Function::Previous, Place::Known(REPLACE, moments), _) if to == from => {
                (Kind::Down(to), moments + cost::DECREMENT)
            }
            _ => return None,
        })
    }

    /// Where `first` and the two commands that `exit` leads to make a branch.
    fn branch(&self, first: &Kind, exit: Exit) -> Option<Kind> {
        let (&Kind::Set { to, ref text }, [compare, goto, ..]) = (first, &self.steps[exit.next..])
        else {
            return None;
        };
        let (Action::Assign(command), &Action::Goto(name)) = (&compare.action, &goto.action) else {
            return None;
        };
        let [x, y, _] = command.arguments;
        let appends_order = matches!(
            (command.function, command.place),
            (Function::Comp, Place::Known(FAR, _))
        );
        if !appends_order || [command.to, name] != [to; 2] || x == y || x == to || y == to {
            return None;
        }
        let moments = cost::APPEND + cost::compare(0) + cost::answer(1) + cost::write(1, false);
        let compared = self.past(exit, Search::Miss { moments });
        let arm = |order: char| {
            let name: String = text.symbols().iter().chain([&order]).collect();
            let exit = self.past(compared, self.labels.search(name.chars()));
            Some((Short::new(&name)?, self.past_jumps(exit)))
        };
        let arms = Box::new([arm('0')?, arm('1')?, arm('2')?]);
        Some(Kind::Branch {
            to,
            x,
            y,
            arms,
            defers: false,
        })
    }
}

/// More moments than `shortcut` takes until its last command has begun.
pub(super) fn lead(shortcut: &Shortcut) -> u64 {
    let fixed = match &shortcut.kind {
        Kind::Branch { arms, .. } => arms.iter().map(|arm| arm.1.moments).max().unwrap_or(0),
        _ => shortcut.exit.moments,
    };
    // No comparison, packet or count of a shortcut takes as long as this.
    fixed + 2 * cost::packet(LONGEST as u64)
}
