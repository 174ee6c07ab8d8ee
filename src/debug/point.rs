//! A machine between two instants, with what the debugger knows of its past.

use std::collections::BTreeSet;

use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::COUNTER_RAY;
use crate::machine::Machine;
use crate::machine::events::Event;
use crate::run::Report;

/// The events kept of one instant, in which the processor may loop for long.
const MOST_EVENTS: usize = 1 << 20;
/// An instant costs about as much as this many messages.
const INSTANT_WORK: u64 = 8;

#[derive(Debug)]
pub(super) struct Point {
    pub(super) machine: Machine,
    /// How many instants have been run.
    pub(super) tick: u64,
    /// The instant shown. It is later than the machine's if nothing has been due since.
    pub(super) clock: u64,
    /// How many of those instants began a command, or in a driver a statement.
    pub(super) beginnings: u64,
    /// The last tick that did.
    pub(super) began_at: u64,
    /// The index in the layout of the command begun last, and of the one before.
    pub(super) commands: [Option<usize>; 2],
    pub(super) report: Option<Report>,
    /// What happened in the last instant run, as far as it was watched.
    pub(super) events: Vec<Event>,
    /// Whether everything was watched.
    pub(super) is_recorded: bool,
    /// The processor's operations that were begun in it, if that was asked for.
    pub(super) operations: BTreeSet<usize>,
}

impl Point {
    pub(super) fn start(mut machine: Machine) -> Self {
        Self {
            tick: 0,
            clock: machine.progress().instant,
            beginnings: 0,
            began_at: 0,
            commands: [None; 2],
            // The inputs alone may be past a limit.
            report: machine.fault().is_some().then(|| machine.run()),
            events: Vec::new(),
            is_recorded: false,
            operations: BTreeSet::new(),
            machine,
        }
    }

    /// A copy with no probe, and nothing that one found.
    pub(super) fn snapshot(&self) -> Self {
        let mut machine = self.machine.clone();
        machine.watch(None);
        machine.note_operations(machine.program().layout().is_none());
        Self {
            machine,
            report: self.report.clone(),
            events: Vec::new(),
            is_recorded: false,
            operations: BTreeSet::new(),
            ..*self
        }
    }

    /// Grows with the time that it takes to come here from the start.
    pub(super) fn work(&self) -> u64 {
        self.tick * INSTANT_WORK + self.machine.progress().messages.unwrap_or(0)
    }

    /// Whether nothing happened at the instant shown.
    pub(super) fn is_idle(&self) -> bool {
        self.tick == 0 || self.clock != self.machine.progress().instant
    }

    pub(super) fn has_just_begun(&self) -> bool {
        self.began_at == self.tick && !self.is_idle()
    }

    pub(super) fn advance(&mut self) {
        let commands = self.machine.progress().commands;
        self.events.clear();
        loop {
            self.machine.step_part();
            let room = MOST_EVENTS - self.events.len();
            (self.events).extend(self.machine.take_events().into_iter().take(room));
            if self.machine.upcoming().is_none() || !self.machine.is_midway() {
                break;
            }
        }
        self.report = self
            .machine
            .upcoming()
            .is_none()
            .then(|| self.machine.run());
        let progress = self.machine.progress();
        (self.tick, self.clock) = (self.tick + 1, progress.instant);
        self.operations = self.machine.take_operations();
        let has_begun = match self.machine.program().layout() {
            Some(_) => progress.commands > commands,
            None => self.operations.iter().any(|&at| self.begins_statement(at)),
        };
        if has_begun {
            (self.beginnings, self.began_at) = (self.beginnings + 1, self.tick);
            self.commands = [self.command(), self.commands[0]];
        }
    }

    /// Whether the operation is the first of a statement of the program's own source.
    fn begins_statement(&self, at: usize) -> bool {
        let program = self.machine.program();
        let (code, sites) = (
            &program.firmware().processor_code,
            &program.firmware().sites,
        );
        (at == 0 || code[at - 1].site != code[at].site)
            && *sites[code[at].site.0 as usize].file == *program.source().name()
    }

    /// The command that `iProgram` points into.
    fn command(&self) -> Option<usize> {
        const DIGITS: usize = 20;
        let layout = self.machine.program().layout()?;
        let counter = self.machine.ray_named(COUNTER_RAY)?;
        let digits = self.machine.symbols(counter, CellRegisterId::RV);
        let digits = String::from_iter(digits.take(DIGITS));
        let place: u64 = String::from_iter(digits.chars().rev()).parse().ok()?;
        (layout.commands.partition_point(|it| it.place <= place)).checked_sub(1)
    }
}
