//! The processor actor: it runs the ROM in SI mode and its handlers in SMAU mode.
//!
//! It shares a worker with the first cell of every ray. Where it needs a cell that another worker
//! has, it breaks off, and goes on in the same instant once the blocks are all back with its own.

mod access;
mod execute;
mod rays;
mod receive;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::calendar::{NEVER, SLOTS, Slot, Slots};
use super::events::{Deed, Event};
use super::fault::Fault;
use super::rules::Rules;
use super::worker::Worker;
use crate::firmware::Program;
use crate::firmware::layout::Layout;
use crate::firmware::tables::{Firmware, SiteId};
use crate::run::functions::Functions;
use crate::run::{Config, Inputs, register_room};
use access::Access;
use rays::Named;
pub(super) use rays::Rays;
pub(super) use receive::Mail;

#[derive(Debug, Clone)]
pub(super) struct Processor {
    pub(super) rays: Rays,
    pub(super) registers: Vec<Vec<char>>,
    pub(super) mode: Mode,
    /// The operation to go on with.
    pub(super) at: usize,
    /// When to go on with it. [`NEVER`] while listening, and after the stop.
    pub(super) resumes: u64,
    /// The statement of the ROM that was run last.
    pub(super) rom_site: Option<SiteId>,
    pub(super) commands: u64,
    pub(super) inbox: [Vec<Mail>; SLOTS],
    /// For the debugger: the operations begun since it last looked.
    pub(super) begun: Option<BTreeSet<usize>>,
    occupied: Slots,
    /// The source line of the standard command begun last.
    command_line: Option<u32>,
    /// For each register, what `@` made of it since it last changed.
    names: Vec<Option<Named>>,
    /// Where the ROM goes on after SMAU mode.
    rom_at: usize,
    /// When the last buffered message leaves.
    last_departure: u64,
    access: Option<Access>,
    /// What has been done within the instant `spent.instant`.
    spent: Spent,
    functions: Functions,
    result: Vec<char>,
    layout: Option<Arc<Layout>>,
    max_commands: u64,
    width: usize,
    /// What a register really holds.
    room: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Si,
    Smau,
    /// In a handler that has run `Setmode SI`.
    LeavingSmau,
    Stopped,
    /// Stopped by a fault of the SI program or by the limit on commands. Late replies are dropped.
    Aborted,
}

#[derive(Debug, Clone, Copy, Default)]
struct Spent {
    instant: u64,
    effort: u64,
    sends: u32,
}

/// The processor in the course of an instant.
struct Turn<'a> {
    processor: &'a mut Processor,
    worker: &'a mut Worker,
    rules: &'a Rules,
    firmware: &'a Firmware,
    now: u64,
}

/// Why an operation did not finish.
enum Break {
    /// It needs a block that another worker has.
    Abroad,
    Fault(Box<Fault>),
}

impl From<Fault> for Break {
    fn from(fault: Fault) -> Self {
        Self::Fault(Box::new(fault))
    }
}

impl Processor {
    pub(super) fn new(program: &Program, inputs: &Inputs, config: &Config) -> Self {
        let registers = program.firmware().registers.len();
        Self {
            rays: Rays::new(program, inputs),
            registers: vec![Vec::new(); registers],
            mode: Mode::Si,
            at: 0,
            resumes: config.start_instant,
            rom_site: None,
            commands: 0,
            inbox: Default::default(),
            begun: None,
            occupied: Slots::default(),
            command_line: None,
            names: vec![None; registers],
            rom_at: 0,
            last_departure: 0,
            access: None,
            spent: Spent::default(),
            functions: Functions::new(config.register_width),
            result: Vec::new(),
            layout: program.layout().cloned(),
            max_commands: config.max_commands.unwrap_or(u64::MAX),
            width: config.register_width,
            room: register_room(program, config.register_width),
        }
    }

    /// Runs the instant `now`, after the cells. If `resumes` is still `now` afterwards, it has
    /// broken off, and must be stepped again.
    #[inline]
    pub(super) fn step(&mut self, now: u64, worker: &mut Worker, rules: &Rules) {
        while let Some(letter) = worker.desk.for_processor.pop() {
            self.enqueue(letter.slot, Mail::from(letter.message));
        }
        if self.resumes == now || self.occupied.contains(Slot::of(now)) {
            let firmware = &rules.firmware;
            let processor = self;
            Turn {
                processor,
                worker,
                rules,
                firmware,
                now,
            }
            .run();
        }
    }

    #[inline]
    pub(super) fn next_due(&self, now: u64) -> u64 {
        self.resumes.min(self.occupied.next_due(now))
    }

    pub(super) fn has_stopped(&self) -> bool {
        matches!(self.mode, Mode::Stopped | Mode::Aborted)
    }

    pub(super) fn abort(&mut self) {
        (self.mode, self.resumes) = (Mode::Aborted, NEVER);
    }

    /// The line of the program's own source that is being run.
    pub(super) fn line(&self, firmware: &Firmware) -> Option<u32> {
        match self.layout {
            Some(_) => self.command_line,
            None => (self.rom_site).map(|site| firmware.sites[site.0 as usize].line),
        }
    }

    fn enqueue(&mut self, slot: Slot, mail: Mail) {
        self.occupied.insert(slot);
        self.inbox[slot.index()].push(mail);
    }
}

impl Turn<'_> {
    fn run(&mut self) {
        if self.processor.spent.instant != self.now {
            self.processor.spent = Spent {
                instant: self.now,
                ..Spent::default()
            };
        }
        match self.resume_and_receive() {
            Ok(()) | Err(Break::Abroad) => {}
            Err(Break::Fault(fault)) => {
                self.processor.resumes = NEVER;
                if fault.is_abort() {
                    self.processor.abort();
                    self.drop_mail();
                }
                self.worker.desk.faults.push(*fault);
            }
        }
    }

    fn resume_and_receive(&mut self) -> Result<(), Break> {
        self.check_conflict()?;
        if self.processor.resumes == self.now {
            self.execute()?;
        }
        if self.processor.resumes != self.now && self.receive()? {
            self.execute()?;
        }
        Ok(())
    }

    #[inline]
    fn record(&mut self, deed: impl FnOnce() -> Deed) {
        if self.rules.watch.is_some() {
            let (instant, node, deed) = (self.now, None, deed());
            self.worker.desk.events.push(Event {
                instant,
                node,
                deed,
            });
        }
    }
}
