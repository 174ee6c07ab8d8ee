//! The processor's state.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::mail::Mail;
use super::operand::Resolved;
use super::rays::{Named, Rays};
use crate::firmware::Program;
use crate::firmware::layout::Layout;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Firmware, SiteId};
use crate::machine::port::Cursor;
use crate::machine::wheel::{BUCKETS, Bucket, Buckets, NEVER};
use crate::run::functions::Functions;
use crate::run::{Config, Inputs, register_room};

#[derive(Debug, Clone)]
pub(in crate::machine) struct Processor {
    pub(in crate::machine) rays: Rays,
    pub(in crate::machine) registers: Vec<Vec<char>>,
    pub(in crate::machine) mode: Mode,
    /// The operation to go on with.
    pub(in crate::machine) at: usize,
    /// When to go on with it. [`NEVER`] while listening, and after the stop.
    pub(in crate::machine) resumes: u64,
    /// The statement of the ROM that was run last.
    pub(in crate::machine) rom_site: Option<SiteId>,
    pub(in crate::machine) commands: u64,
    pub(in crate::machine) inbox: [Vec<Mail>; BUCKETS],
    /// For the debugger: the operations begun since it last looked.
    pub(in crate::machine) begun: Option<BTreeSet<usize>>,
    pub(in crate::machine) occupied: Buckets,
    /// The source line of the standard command begun last.
    pub(super) command_line: Option<u32>,
    /// For each register, what `@` made of it since it last changed.
    pub(super) names: Vec<Option<Named>>,
    /// Where the ROM goes on after SMAU mode.
    pub(super) rom_at: usize,
    /// When the last buffered message leaves.
    pub(super) last_departure: u64,
    pub(in crate::machine) access: Option<Access>,
    /// What has been done within the instant `spent.instant`.
    pub(super) spent: Spent,
    pub(super) functions: Functions,
    pub(super) result: Vec<char>,
    pub(super) layout: Option<Arc<Layout>>,
    pub(super) max_commands: u64,
    pub(super) width: usize,
    /// What a register really holds.
    pub(super) room: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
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
pub(super) struct Spent {
    pub(super) instant: u64,
    pub(super) effort: u64,
    pub(super) sends: u32,
}

/// A `.Register` access under way.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) struct Access {
    /// The cell touched last.
    pub(in crate::machine) cursor: Cursor,
    /// What a store writes.
    pub(super) source: Resolved,
}

impl Processor {
    pub(in crate::machine) fn new(program: &Program, inputs: &Inputs, config: &Config) -> Self {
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
            occupied: Buckets::default(),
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

    #[inline]
    pub(in crate::machine) fn next_due(&self, now: u64) -> u64 {
        self.resumes.min(self.occupied.next_due(now))
    }

    /// The ray of the `.Register` access under way.
    pub(in crate::machine) fn accessed_ray(&self) -> Option<RayId> {
        self.access.map(|access| access.cursor.ray)
    }

    /// The cell that it has touched last.
    pub(in crate::machine) fn accessed_cell(&self) -> Option<Cursor> {
        self.access.map(|access| access.cursor)
    }

    pub(in crate::machine) fn has_stopped(&self) -> bool {
        matches!(self.mode, Mode::Stopped | Mode::Aborted)
    }

    pub(in crate::machine) fn abort(&mut self) {
        (self.mode, self.resumes) = (Mode::Aborted, NEVER);
    }

    /// The line of the program's own source that is being run.
    pub(in crate::machine) fn line(&self, firmware: &Firmware) -> Option<u32> {
        match self.layout {
            Some(_) => self.command_line,
            None => (self.rom_site).map(|site| firmware.sites[site.0 as usize].line),
        }
    }

    #[inline]
    pub(super) fn enqueue(&mut self, due: u64, mail: Mail) {
        let bucket = Bucket::of(due);
        self.occupied.insert(bucket);
        self.inbox[bucket.index()].push(mail);
    }
}
