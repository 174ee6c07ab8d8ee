//! The abstract processor. Its instant does not depend on the rays: what it needs a first cell to
//! hold, it states as an edit.

mod access;
mod control;
mod execute;
mod functions;
mod heads;
mod names;
mod pause;
mod sketches;
mod strings;

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Edit, meeting};
use super::terms::{Stop, Term, Terms, all_cases};
use super::{Alarm, Rules};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{Function, RegisterId};
pub(crate) use control::{Access, Control, Mode, Post, Text};
use sketches::Sketch;
use strings::Held;
#[cfg(test)]
pub(crate) use strings::ranks_of;
pub(crate) use strings::value_of;

/// The most states of a loop that takes no time.
const MOST_LOOP_STATES: usize = 2000;

/// Where a ray's words come from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// An index into the rays of the control that the instant began in.
    Tracked(usize),
    /// The ray of this name, which nothing has touched before.
    Untouched(Rc<str>),
}

/// For each ray: its origin, its edits, and its index in the next control.
pub(super) type Routes = Vec<(Origin, Vec<Edit>, usize)>;

/// How far an instant has come.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Progress {
    control: Control,
    /// The operation to run next, if any is to run now.
    next: Option<usize>,
    /// One for each of the control's rays.
    routes: Vec<(Origin, Vec<Edit>)>,
}

/// One case of an instant, under way.
struct Turn<'a> {
    rules: &'a Rules,
    terms: &'a mut Terms,
    /// Its registers are stale: `registers` has them.
    control: Control,
    next: Option<usize>,
    routes: Vec<(Origin, Vec<Edit>)>,
    registers: Vec<Held>,
    first_cells: FxHashMap<(usize, CellRegisterId), Held>,
    /// The terms of known strings that have no rank of their own.
    unranked: FxHashMap<Rc<[char]>, Term>,
    /// The most symbols of a computed string, where its set does not say.
    longest: FxHashMap<Term, u64>,
    sketches: FxHashMap<Term, Sketch>,
    /// So that a formula has one value in all heads.
    results: FxHashMap<(Function, Vec<Held>), Held>,
}

enum Case {
    Done(Routes, Result<Control, Alarm>),
    /// In a loop, whose next round is run as a case of its own.
    Looping(Progress),
    Dead,
}

/// Every way for the control's instant to go.
pub(super) fn turns(
    rules: &Rules,
    control: &Control,
    work: &mut u64,
) -> Vec<(Routes, Result<Control, Alarm>)> {
    let alarm = |alarm| vec![(Vec::new(), Err(alarm))];
    if let Some(kinds) = meeting(&control.inbox, true) {
        return alarm(rules.conflict(kinds, "the processor"));
    }
    let mut first = Progress {
        control: control.clone(),
        next: None,
        routes: Vec::from_iter(
            (0..control.rays.len()).map(|ray| (Origin::Tracked(ray), Vec::new())),
        ),
    };
    first.next = first.control.wake();
    let (mut seen, mut open, mut ends) = (FxHashSet::default(), vec![first], IndexSet::new());
    while let Some(progress) = open.pop() {
        let cases = match all_cases(work, |terms| Turn::new(rules, terms, &progress).run()) {
            Ok(_) if seen.len() > MOST_LOOP_STATES => {
                return alarm(Alarm(
                    "a loop of the ROM that takes no time has too many states".to_owned(),
                ));
            }
            Ok(cases) => cases,
            Err(too_many) => return alarm(too_many),
        };
        for case in cases {
            match case {
                Case::Done(routes, end) => drop(ends.insert((routes, end))),
                Case::Looping(progress) if seen.insert(progress.clone()) => open.push(progress),
                Case::Looping(_) | Case::Dead => {}
            }
        }
    }
    ends.into_iter().collect()
}

impl<'a> Turn<'a> {
    fn new(rules: &'a Rules, terms: &'a mut Terms, progress: &Progress) -> Self {
        let Progress {
            control,
            next,
            routes,
        } = progress.clone();
        let (first_cells, unranked, longest, sketches, results) = Default::default();
        let mut turn = Self {
            rules,
            terms,
            control,
            next,
            routes,
            registers: Vec::new(),
            first_cells,
            unranked,
            longest,
            sketches,
            results,
        };
        turn.registers = Vec::from_iter(progress.control.registers.iter().map(|it| turn.hold(it)));
        turn
    }

    fn run(mut self) -> Case {
        if self.control.rays.is_empty() {
            self.touch_named_rays();
        }
        match self.resume_and_receive() {
            Ok(()) if self.next.is_some() => {
                self.store_registers();
                let Self {
                    control,
                    next,
                    routes,
                    ..
                } = self;
                Case::Looping(Progress {
                    control,
                    next,
                    routes,
                })
            }
            Ok(()) => self.end_instant(false),
            Err(Stop::Abort) => self.end_instant(true),
            Err(Stop::Dead) => Case::Dead,
            Err(Stop::Alarm(alarm)) => {
                let routes = self
                    .routes
                    .into_iter()
                    .map(|(from, edits)| (from, edits, 0));
                Case::Done(routes.collect(), Err(alarm))
            }
        }
    }

    fn resume_and_receive(&mut self) -> Result<(), Stop> {
        self.execute()?;
        let (control, firmware) = (&mut self.control, self.rules.firmware());
        // A message sent in this instant may have its phase too, a whole period later.
        let Some(message) = control.arriving.take_if(|_| self.next.is_none()) else {
            return Ok(());
        };
        if control.mode != Mode::Smau || control.resumes.is_some() {
            return Err(Stop::Alarm(
                self.rules
                    .busy(message.kind, "the processor while it does not listen"),
            ));
        }
        for (index, field) in message.fields.iter().enumerate() {
            let field = self.hold(field);
            self.registers[RegisterId::VALUE.0 as usize + index] = self.with_states_named(field);
        }
        let mut fitting = Vec::new();
        'heads: for &index in &firmware.types[usize::from(message.kind.0)].processor_handlers {
            let handler = &firmware.processor_handlers[index];
            if handler.channel.is_some_and(|only| only != message.channel) {
                continue;
            }
            for guard in &handler.guards {
                if !self.holds(guard)? {
                    continue 'heads;
                }
            }
            fitting.push((handler.site, handler.entry));
        }
        self.next = Some(
            self.rules
                .only_handler(message.kind, &fitting, "the processor")?,
        );
        self.execute()
    }
}

fn cannot_follow(what: &str) -> Stop {
    Stop::Alarm(Alarm(format!("the proof cannot follow {what}")))
}
