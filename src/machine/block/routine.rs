//! Compiled handlers, and when it pays to compile them.

use std::sync::Arc;

use super::lower::{LARGEST_CIRCUIT, lower};
use super::step::Step;
use super::wave::{Form, Wave};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::symbol::Grid;
use crate::machine::bits::{Field, Sliced};
use crate::machine::circuit::{MOST_BUFFERS, Program};
use crate::run::Kernel;

/// The waves that one routine takes, and those that it makes.
pub(super) const MOST_INPUTS: usize = 8;
pub(super) const MOST_OUTPUTS: usize = MOST_BUFFERS - FIRST_OUTPUT;
/// Among a circuit's buffers, after those of the inputs and of all possible registers.
pub(super) const FIRST_OUTPUT: usize = MOST_INPUTS + u64::BITS as usize;

/// Routines kept for each group.
const SHELF_SIZE: usize = 16;
/// What it costs to compile, in messages of the scalar kernel: at the least, and for each node.
const LEAST_PRICE: usize = 1500;
const NODE_PRICE: usize = 10;

/// The handlers of one group, for given waves and registers.
#[derive(Debug)]
pub(super) struct Routine {
    /// Its buffers are the inputs, the registers and the outputs, in that order.
    pub(super) program: Program,
    pub(super) size: usize,
    pub(super) inputs: Vec<Form>,
    pub(super) registers: Vec<(CellRegisterId, Field)>,
    /// A bit for each register.
    pub(super) writes: u64,
    pub(super) outputs: Vec<Output>,
    /// It takes a bare `wait` to last until the handler's own last send, if it has made one. This
    /// is the finest grid of such a send.
    pub(super) shortest_bare_wait: Option<Option<Grid>>,
}

#[derive(Debug)]
pub(super) struct Output {
    pub(super) form: Form,
    pub(super) grid: Grid,
}

/// The routines of one group.
///
/// Under `auto` one is compiled only once the scalar kernel has spent as much on the group as that
/// costs. So a short run compiles nothing, and no run spends much over half its time compiling.
#[derive(Debug, Clone)]
pub(super) struct Shelf {
    /// The one used last comes first.
    routines: Vec<Arc<Routine>>,
    /// The messages still to go one at a time before another is compiled.
    debt: usize,
    was_too_large: bool,
}

impl Default for Shelf {
    fn default() -> Self {
        Self {
            routines: Vec::new(),
            debt: LEAST_PRICE,
            was_too_large: false,
        }
    }
}

impl Shelf {
    /// Whether there is any use in making a wave of so many single messages.
    pub(super) fn is_open_to(&mut self, messages: usize, kernel: Kernel) -> bool {
        !self.routines.is_empty() || self.can_afford(messages, kernel)
    }

    #[inline]
    pub(super) fn routine_for(&mut self, waves: &[Box<Wave>], step: &Step<'_>) -> Option<&Routine> {
        let fits = |routine: &Arc<Routine>| routine.fits(waves, &step.block.registers);
        match self.routines.iter().position(fits) {
            Some(0) => {}
            Some(index) => self.routines[..=index].rotate_right(1),
            None => self.compile(waves, step)?,
        }
        self.routines.first().map(|routine| &**routine)
    }

    /// Drops the routine used last, which has met trouble.
    pub(super) fn discard(&mut self) {
        self.routines.remove(0);
    }

    #[cold]
    fn compile(&mut self, waves: &[Box<Wave>], step: &Step<'_>) -> Option<()> {
        let messages = waves.iter().map(|wave| wave.mask.count() as usize).sum();
        if !self.can_afford(messages, step.rules.kernel) {
            return None;
        }
        let routine = lower(step, waves.iter().map(|wave| wave.form).collect());
        self.was_too_large = routine.is_none();
        let size = routine.as_ref().map_or(10 * LARGEST_CIRCUIT, |it| it.size);
        self.debt = LEAST_PRICE + NODE_PRICE * size;
        self.routines.insert(0, Arc::new(routine?));
        self.routines.truncate(SHELF_SIZE);
        Some(())
    }

    fn can_afford(&mut self, messages: usize, kernel: Kernel) -> bool {
        self.debt = self.debt.saturating_sub(messages);
        self.debt == 0 || kernel == Kernel::Planes && !self.was_too_large
    }
}

impl Routine {
    #[inline(always)]
    fn fits(&self, waves: &[Box<Wave>], registers: &[Sliced]) -> bool {
        let is_same = |&(id, field): &(CellRegisterId, Field)| {
            registers[id.index()].field.varying == field.varying
        };
        self.inputs.len() == waves.len()
            && self
                .inputs
                .iter()
                .zip(waves)
                .all(|(form, wave)| *form == wave.form)
            && self.registers.iter().all(is_same)
    }
}
