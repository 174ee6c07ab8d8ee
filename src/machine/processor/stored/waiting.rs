//! A processor that waits in the middle of a statement, in a checkpoint.

use crate::checkpoint::schema::{self, Step, Waiting};
use crate::checkpoint::{Names, Result, damaged, is_live, require, unnamed};
use crate::firmware::accesses::written;
use crate::firmware::cell_code::MOST_FIELDS;
use crate::firmware::processor_code::{Operand, ProcessorAction, RegisterId};
use crate::firmware::tables::Firmware;
use crate::firmware::value::StateId;
use crate::machine::port::Cursor;
use crate::machine::processor::operand::Resolved;
use crate::machine::processor::state::{Access, Processor};

/// Longer than the head of any ray takes to arrive, and far from overflow.
const LONGEST_DELAY: u64 = 1 << 60;

impl Processor {
    pub(super) fn store_waiting(
        &self,
        now: u64,
        rays: &[String],
        names: &Names<'_>,
    ) -> Result<Waiting> {
        let access = self.access.map(|Access { cursor, source }| {
            let action = &names.firmware.processor_code[self.at].action;
            let was_read = matches!(
                action,
                ProcessorAction::Store {
                    value: Operand::FirstCell(..),
                    ..
                }
            );
            schema::Access {
                ray: rays[cursor.ray.0 as usize].clone(),
                cell: cursor.before + 1,
                read_value: was_read.then(|| String::from_iter(source.text(names.firmware, &[]))),
            }
        });
        Ok(Waiting {
            at: names.name_continuation(self.at),
            delay: self.resumes - now,
            access,
            results: self.live_results(names)?,
        })
    }

    /// `at` has been set. `laid_cells` has each ray's count of cells.
    pub(super) fn restore_waiting(
        &mut self,
        stored: &Waiting,
        now: u64,
        laid_cells: &[u64],
        names: &Names<'_>,
    ) -> Result<()> {
        let firmware = names.firmware;
        require(
            stored.delay <= LONGEST_DELAY,
            "the processor waits for too long",
        )?;
        self.resumes = now + stored.delay;
        for (step, string) in &stored.results {
            let register = written(&firmware.processor_code[names.find_step(*step)?].action);
            let register = register.filter(|it| firmware.registers[it.0 as usize].is_empty());
            let register =
                register.ok_or_else(|| damaged("a step has a result that gives none"))?;
            self.registers[register.0 as usize] = string.chars().collect();
        }
        let Some(access) = &stored.access else {
            return Ok(());
        };
        let ray = self
            .rays
            .find(&access.ray)
            .filter(|ray| (1..=laid_cells[ray.0 as usize]).contains(&access.cell));
        let first = ray.and_then(|ray| self.rays.get(ray).first);
        let source = source(&firmware.processor_code[self.at].action, access, firmware);
        let (Some(ray), Some(first), Some(source)) = (ray, first, source) else {
            return Err(damaged(
                "the processor's access to a ray is none that it can make",
            ));
        };
        let cursor = Cursor::new(ray, first, access.cell - 1);
        self.access = Some(Access { cursor, source });
        Ok(())
    }

    /// The nameless registers that are still needed, each by the last step that wrote it.
    fn live_results(&self, names: &Names<'_>) -> Result<Vec<(Step, String)>> {
        let (firmware, code) = (names.firmware, &names.firmware.processor_code);
        // A read of a ray that is under way has part of its result.
        let done = &code[..self.at + usize::from(self.access.is_some())];
        let partial = written(&code[self.at].action).filter(|_| self.access.is_some());
        let mut results = Vec::new();
        for (index, string) in self.registers.iter().enumerate().skip(MOST_FIELDS) {
            let register = RegisterId(index as u32);
            if firmware.registers[index].is_empty()
                && (partial == Some(register) || is_live(firmware, register, self.at))
            {
                let step = done
                    .iter()
                    .rposition(|it| written(&it.action) == Some(register));
                let step = step.ok_or_else(|| unnamed("a result of the processor"))?;
                results.push((names.name_step(step), String::from_iter(string)));
            }
        }
        Ok(results)
    }
}

/// What the operation writes to the ray. `None` if it makes no such access.
fn source(
    action: &ProcessorAction,
    access: &schema::Access,
    firmware: &Firmware,
) -> Option<Resolved> {
    let value = match action {
        ProcessorAction::Load { .. } => return Some(Resolved::EMPTY),
        ProcessorAction::Store { value, .. } => value,
        _ => return None,
    };
    match (*value, &access.read_value) {
        (Operand::Constant(constant), None) => Some(Resolved::Constant(constant)),
        (Operand::Register(register), None) => Some(Resolved::Register(register)),
        (Operand::FirstCell(..), Some(text)) => {
            let symbols = Vec::from_iter(text.chars());
            let state = firmware.states.iter().position(|name| *name == symbols);
            (state.map(|it| Resolved::State(StateId(it as u16)))).or(Resolved::short(&symbols))
        }
        _ => None,
    }
}
