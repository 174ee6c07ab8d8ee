//! The machine's checkpoints. Nothing in one depends on blocks, kernel or threads.

mod cells;
mod events;
mod rays;
mod stop;

use std::io::Write;

use super::fault::Fault;
use super::state::Machine;
use crate::checkpoint::schema::{self, Activity, Engine};
use crate::checkpoint::{
    self, Checkpoint, CheckpointError, MOST_COUNTED, Names, Result, name_declared, require, unnamed,
};
use crate::run::{Config, ErrorKind, Inputs, LAST_INSTANT};

impl Machine {
    /// Writes a checkpoint of a run that is paused, or that has reached [`Config::max_moments`].
    /// The file stands alone, and [`Checkpoint`] has an example. It is written in small pieces, so
    /// give a buffered writer. To keep an older file safe, write a new one and rename it.
    ///
    /// # Errors
    /// If `out` fails, or the run has ended in another way.
    pub fn save(&self, mut out: impl Write) -> Result<()> {
        if !self.is_resumable() {
            return Err(CheckpointError::Over);
        }
        if !self.lead.output.faults.is_empty() || self.lead.new_cells > self.spare_cells {
            // The processor broke off in an instant that must be concluded first.
            let mut concluded = self.clone();
            concluded.step();
            return concluded.save(&mut out as &mut dyn Write);
        }
        if !self.lead.output.for_processor.is_empty() {
            return Err(unnamed("a message on its way to the processor"));
        }
        let mut config = self.config.clone();
        config.max_moments = config.max_moments.filter(|_| self.report.is_none());
        let counts = (self.stopped.unwrap_or(self.now), self.processor.commands);
        let mut records =
            checkpoint::begin(&mut out, Engine::Machine, (&self.program, &config), counts)?;
        let (names, rays) = (Names::new(&self.program), self.processor.rays.names());
        let registers = names.firmware.cell_registers.iter();
        records.record(&schema::Machine {
            now: self.now,
            messages: self.lead.output.delivered,
            cell_registers: name_declared(registers.map(|it| it.name.clone())),
        })?;
        self.store_rays(&mut records, &rays, &names)?;
        let stop = self.store_stop(&rays, &names);
        records.record(&self.processor.store((self.now, stop), &rays, &names)?)?;
        records.finish()
    }

    /// Goes on from a checkpoint of this engine. Start `config` from [`Checkpoint::config`]. With any
    /// kernel, threads and block size, the run ends in the report of one that was never broken.
    ///
    /// # Errors
    /// If the rest of the file is truncated or damaged, or the run has passed a limit of `config`.
    pub fn resume(mut checkpoint: Checkpoint<'_>, config: &Config) -> Result<Self> {
        checkpoint.check(Engine::Machine, config)?;
        let (records, program) = (&mut checkpoint.records, &checkpoint.program);
        let names = Names::new(program);
        let state: schema::Machine = records.record()?;
        let is_in_range = (checkpoint.instants..=LAST_INSTANT).contains(&state.now)
            && state.messages <= MOST_COUNTED;
        require(
            is_in_range,
            "its time or its count of messages is out of range",
        )?;

        let mut machine = Self::new(program, &Inputs::new(), config)?;
        if machine.report.is_some() {
            return Err(checkpoint::too_many_cells(config));
        }
        (machine.now, machine.lead.output.delivered) = (state.now, state.messages);
        machine.processor.commands = checkpoint.commands;
        let laid_cells = machine.restore_rays(records, &state.cell_registers, &names)?;
        let processor: schema::Processor = records.record()?;
        checkpoint.records.finish()?;
        (machine.processor).restore(&processor, state.now, &laid_cells, &names)?;
        match &processor.activity {
            Activity::Settling(stop) => machine.restore_stop(stop, checkpoint.instants, &names)?,
            _ => require(
                checkpoint.instants == state.now,
                "it has two different times",
            )?,
        }
        match machine.now <= machine.deadline {
            true => Ok(machine),
            false => Err(checkpoint::too_late(machine.now)),
        }
    }

    /// Whether the run is not over, or has only run out of moments.
    pub(crate) fn is_resumable(&self) -> bool {
        let is_late = |it: &(Fault, u64)| it.0.kind == ErrorKind::MaxMoments;
        self.report.is_none() || self.fault.as_ref().is_some_and(is_late)
    }
}
