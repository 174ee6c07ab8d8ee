//! A run that can go both ways. It is deterministic, so going back is running on from a snapshot.

use std::collections::BTreeSet;

use super::GoOn;
use super::snapshots::Snapshots;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::COUNTER_RAY;
use crate::machine::events::Event;
use crate::machine::{Machine, Report, Watch};

/// Events are recorded for this many cells of a ray, which bounds what one instant can leave.
pub(super) const MOST_WATCHED: u64 = 1 << 18;
/// The events kept of one instant, in which the processor may loop for long.
const MOST_EVENTS: usize = 1 << 20;
/// An instant costs about as much as this many messages.
const INSTANT_WORK: u64 = 8;
/// The work between two calls back.
const WORK_AT_A_TIME: u64 = 1 << 16;

/// A run between two instants.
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

/// What to take note of in an instant.
#[derive(Debug, Clone, Default)]
pub(super) struct Probe {
    pub(super) watch: Option<Watch>,
    pub(super) operations: bool,
    is_whole: bool,
}

#[derive(Debug)]
pub(super) struct Timeline {
    pub(super) now: Point,
    snapshots: Snapshots,
    /// The work at which `go_on` was last asked.
    asked_at: u64,
}

impl Timeline {
    pub(super) fn new(machine: Machine) -> Self {
        let now = Point::start(machine);
        Self {
            snapshots: Snapshots::new(&now),
            now,
            asked_at: 0,
        }
    }

    /// Applies to the instants from now on, until a rewind.
    pub(super) fn set_probe(&mut self, probe: &Probe) {
        let machine = &mut self.now.machine;
        let is_driver = machine.program().layout().is_none();
        machine.watch(probe.watch.clone());
        machine.note_operations(probe.operations || is_driver);
        self.now.is_recorded = probe.is_whole;
    }

    /// Runs an instant, and gives `false` if that is to be the last for now.
    pub(super) fn advance(&mut self, go_on: GoOn<'_>) -> bool {
        self.now.advance();
        self.snapshots.offer(&self.now);
        if self.now.work().abs_diff(self.asked_at) < WORK_AT_A_TIME {
            return true;
        }
        self.asked_at = self.now.work();
        go_on(&self.now.machine.progress())
    }

    /// Goes back to a point that `is_early` accepts, or to the start.
    pub(super) fn rewind(&mut self, is_early: impl Fn(&Point) -> bool) {
        self.now = self.snapshots.restore(is_early);
    }

    /// Runs, with no probe, while `is_short` says so. `false` if that is interrupted.
    pub(super) fn replay(&mut self, is_short: impl Fn(&Point) -> bool, go_on: GoOn<'_>) -> bool {
        while self.now.report.is_none() && is_short(&self.now) {
            if !self.advance(go_on) {
                return false;
            }
        }
        true
    }

    /// Goes back to just after the instant with this number, with its events recorded.
    pub(super) fn back_to(&mut self, tick: u64, go_on: GoOn<'_>) -> bool {
        self.rewind(|point| point.tick < tick);
        let is_there = self.replay(|point| point.tick + 1 < tick, go_on);
        if is_there && tick > 0 {
            self.set_probe(&Probe::whole());
            self.now.advance();
        }
        is_there
    }

    /// Runs the present instant again if its events were not recorded.
    pub(super) fn recall_events(&mut self, go_on: GoOn<'_>) -> bool {
        self.now.is_recorded || self.now.is_idle() || self.back_to(self.now.tick, go_on)
    }
}

impl Probe {
    pub(super) fn whole() -> Self {
        let (rays, cells) = (None, 1..=MOST_WATCHED);
        Self {
            watch: Some(Watch { rays, cells }),
            operations: true,
            is_whole: true,
        }
    }

    /// Widens it to take in `other`.
    pub(super) fn include(&mut self, other: Watch) {
        self.watch = Some(match self.watch.take() {
            None => other,
            Some(Watch { rays, cells }) => Watch {
                rays: rays.zip(other.rays).map(|(a, b)| &a | &b),
                cells: *cells.start().min(other.cells.start())
                    ..=*cells.end().max(other.cells.end()),
            },
        });
    }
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

    fn advance(&mut self) {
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
