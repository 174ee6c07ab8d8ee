//! How a run ends, and its report.

use std::collections::HashMap;

use super::{Direct, LAST_INSTANT, deadline};
use crate::firmware::layout::Origin;
use crate::firmware::symbol::MOMENT;
use crate::run::functions::{QUOTED, blame, too_wide};
use crate::run::{ErrorKind, Report, RunError};

/// The words of the ROM's `Abort` statements.
const NOT_A_NUMBER: &str = "not a number";
const RAN_OFF: &str = "the program ran off its end without a stop command";

#[derive(Debug)]
pub(super) enum Ending {
    Stop,
    RanOff,
    /// Boxed to keep a command's result in two registers.
    Fault(Box<Fault>),
    TooManyCommands,
    /// Past the deadline.
    Late,
    /// The command waits for the end of an endless string.
    Never,
    /// More symbols than the limit allows.
    Full,
    OutOfMemory,
}

#[derive(Debug)]
pub(super) struct Fault {
    pub(super) cause: Cause,
    /// From the start of the moment in which the command was fetched.
    pub(super) instants: u64,
}

#[derive(Debug)]
pub(super) enum Cause {
    NotANumber(usize),
    TooWide(usize),
    /// What a module's function said.
    Function(String),
}

impl Ending {
    #[cold]
    pub(super) fn fault(cause: Cause, instants: u64) -> Self {
        Self::Fault(Box::new(Fault { cause, instants }))
    }
}

impl Direct {
    pub(super) fn report(&self, ending: &Ending) -> Report {
        let error = self.error(ending);
        let settles = error
            .as_ref()
            .is_none_or(|error| matches!(error.kind, ErrorKind::Program | ErrorKind::MaxCommands));
        Report {
            rays: settles.then(|| self.strings()),
            commands: self.position.commands,
            instants: error
                .as_ref()
                .and_then(|error| error.instant)
                .unwrap_or(self.position.instant),
            messages: None,
            error,
            counter: settles.then(|| self.counter(ending)),
        }
    }

    pub(super) fn is_out_of_moments(&self, ending: &Ending) -> bool {
        (self.error(ending)).is_some_and(|it| it.kind == ErrorKind::MaxMoments)
    }

    /// The string of `iProgram`: the place of the last command fetched, or the one after the text.
    fn counter(&self, ending: &Ending) -> String {
        let place = match ending {
            Ending::RanOff => (self.layout.commands.last()).map_or(1, |it| it.place + it.length),
            _ => self.layout.commands[self.position.current].place,
        };
        place.to_string().chars().rev().collect()
    }

    fn error(&self, ending: &Ending) -> Option<RunError> {
        let (line, now) = (self.line(), self.position.instant);
        Some(match ending {
            Ending::Stop => return None,
            Ending::RanOff => RunError::program(RAN_OFF, line, now, None),
            Ending::Fault(fault) => self.fault(fault),
            Ending::TooManyCommands => {
                let line = self.layout.commands[self.position.current].line;
                RunError::limit(
                    ErrorKind::MaxCommands,
                    self.position.commands,
                    Some(line),
                    now,
                )
            }
            Ending::Late => self.late(),
            Ending::Never if self.config.max_moments.is_some() => self.late(),
            Ending::Never | Ending::Full => {
                RunError::limit(ErrorKind::MaxCells, self.config.max_cells, line, now)
            }
            Ending::OutOfMemory => self.fixed_limit(
                "the host has no memory for the rays; lower --max-cells".to_owned(),
                now,
            ),
        })
    }

    fn fault(&self, fault: &Fault) -> RunError {
        let now = self.position.instant;
        let instant = (now - now % MOMENT).saturating_add(fault.instants);
        if instant > deadline(&self.config) {
            return self.late();
        }
        // The rays past the layout's are copies of `iProgram`.
        let shown = |ray: usize| {
            self.layout
                .rays
                .get(ray)
                .map_or("iProgram", |ray| &ray.shown)
        };
        let (why, ray) = match fault.cause {
            Cause::NotANumber(ray) => {
                let head = self.store.rays.all[ray].head(QUOTED + 1);
                (
                    blame(NOT_A_NUMBER, shown(ray), &head),
                    Some(shown(ray).to_owned()),
                )
            }
            Cause::TooWide(ray) => (
                too_wide(&format!("`{}`", shown(ray)), self.config.register_width),
                None,
            ),
            Cause::Function(ref why) => (why.clone(), None),
        };
        RunError::program(&why, self.line(), instant, ray)
    }

    fn late(&self) -> RunError {
        match (self.config.max_moments, deadline(&self.config)) {
            (Some(moments), last @ ..LAST_INSTANT) => {
                RunError::limit(ErrorKind::MaxMoments, moments, self.line(), last)
            }
            _ => {
                let why = format!("the run outlasts the clock's {LAST_INSTANT} instants");
                self.fixed_limit(why, LAST_INSTANT)
            }
        }
    }

    fn fixed_limit(&self, message: String, instant: u64) -> RunError {
        RunError {
            line: self.line(),
            instant: Some(instant),
            ..RunError::new(ErrorKind::Limit, message)
        }
    }

    fn strings(&self) -> Vec<(String, Option<String>)> {
        let rays = self.layout.rays.iter().zip(&self.store.rays.all);
        let own = rays.filter(|(laid, _)| laid.origin == Origin::User);
        let by_name: HashMap<_, _> = own.map(|(laid, ray)| (&laid.shown, ray)).collect();
        let string = |name: &String| {
            let ray = by_name.get(name).filter(|ray| ray.endless.is_none())?;
            Some(ray.string())
        };
        let names = self.program.rays().iter();
        names.map(|name| (name.clone(), string(name))).collect()
    }
}
