//! Slides a window along a run, and has loom explore the rounds in it.
//!
//! A round is an instant with work, or an epoch. Interleavings multiply with every round, so a whole
//! run is beyond reach. Instead one thread runs up to the window, a team runs the window from that
//! snapshot, and one thread finishes the run.

use std::collections::HashSet;

use mka::internals::{Sharing, Tiling, Vectors};
use mka::{Config, Delivery, Inputs, Kernel, Machine, Program, Report};

use crate::platform::Loom;
use crate::reference::Reference;
use crate::scene::{Flaw, Tally};
use crate::verdict::{Failure, Outcome};
use crate::window::Window;

/// A run to be checked, and how thoroughly.
#[derive(Debug, Clone)]
pub struct Model {
    /// What to run.
    pub program: Program,
    /// A few symbols are enough to cross several block edges.
    pub inputs: Inputs,
    /// Neighbouring blocks go to these in turn. 2 at first.
    pub threads: usize,
    /// The cells of each block. 1 at first.
    pub block_size: usize,
    /// How many rounds a team runs. 3 at first.
    pub window: u64,
    /// The teams in one interleaving, with a window's worth of one thread between. 1 at first.
    /// Loom has threads for `teams * (threads - 1)` up to 3.
    pub teams: usize,
    /// The most times that loom may interrupt a thread that could go on. 2 at first, and `None` is
    /// no bound. `LOOM_MAX_PREEMPTIONS` raises it.
    pub preemptions: Option<usize>,
    /// Whether a waiting thread looks once before it goes to sleep. It does at first.
    pub spins: bool,
    /// Ends a run that would not end by itself. 100 at first.
    pub max_moments: u64,
    /// Leaves out a window in which each thread gets the same types of message, in the same rounds,
    /// as in an earlier one. That makes long runs affordable. Off at first.
    pub skips_repeats: bool,
    /// Makes the windows those of epochs. None at first.
    pub tiled: Option<Tiled>,
    /// None at first.
    pub flaw: Option<Flaw>,
}

/// How to run a model in epochs. Tiles record no messages, so cells are compared instead.
#[derive(Debug, Clone)]
pub struct Tiled {
    /// The sizes of epochs, tiles and ghost zones.
    pub tiling: Tiling,
    /// The ray whose registers are compared at the end.
    pub ray: &'static str,
    /// How many of its cells are compared.
    pub cells: u64,
}

/// A model that passed.
#[derive(Debug, Clone)]
pub struct Checked {
    /// The report on one thread, and so in every interleaving. It may be of a fault.
    pub report: Report,
    /// The messages likewise.
    pub deliveries: Vec<Delivery>,
    /// The windows in which several threads ran.
    pub windows: u64,
    /// What loom explored in them.
    pub tally: Tally,
}

impl Model {
    /// A model with the usual settings.
    pub fn new(program: &Program, inputs: Inputs) -> Self {
        Self {
            program: program.clone(),
            inputs,
            threads: 2,
            block_size: 1,
            window: 3,
            teams: 1,
            preemptions: Some(2),
            spins: true,
            max_moments: 100,
            skips_repeats: false,
            tiled: None,
            flaw: None,
        }
    }

    /// Explores a window from each instant of the run, or if it is tiled, from each epoch.
    ///
    /// # Errors
    /// With the first interleaving that differs from the scalar kernel's run on one thread.
    ///
    /// # Panics
    /// If the machine or loom refuses the settings, if nothing ever went between threads, or if a
    /// tiled model shared no epoch.
    pub fn check(&self) -> Result<Checked, Failure> {
        let helpers = self.teams * self.threads.saturating_sub(1);
        assert!((1..=3).contains(&helpers), "loom has 1 to 3 spare threads");
        let reference = Reference::new(self);
        let (mut windows, mut tally, mut shapes) = (0, Tally::default(), HashSet::new());
        let kernel = if self.tiled.is_some() {
            Kernel::Planes
        } else {
            Kernel::Scalar
        };
        let (mut alone, mut delivered) = (self.machine(self.threads, kernel), 0);
        for round in 0.. {
            let snapshot = alone.clone();
            let goes_on = alone.run_rounds(&mut Loom::<0>, false, 1);
            let is_wanted = match self.tiled {
                Some(_) => epochs_tried(&alone) > epochs_tried(&snapshot),
                None if self.skips_repeats => {
                    let shape = reference.shape(round, self);
                    // The processor's own work shows as a round with no message, and is never left out.
                    shape.iter().any(Vec::is_empty) || shapes.insert(shape)
                }
                None => true,
            };
            if is_wanted {
                let explored = Window::new(self, snapshot, reference.after(delivered)).explore()?;
                windows += u64::from(explored.teams > 0);
                tally += explored;
            }
            delivered += alone.take_deliveries().len();
            if !goes_on {
                break;
            }
        }
        assert!(
            tally.sends + tally.panics > 0,
            "nothing went between threads"
        );
        let has_shared_epochs = tally.epochs + tally.abandoned_epochs + tally.panics > 0;
        assert!(
            self.tiled.is_none() || has_shared_epochs,
            "no team ran an epoch"
        );
        let Outcome {
            report, deliveries, ..
        } = reference.outcome;
        Ok(Checked {
            report,
            deliveries,
            windows,
            tally,
        })
    }

    pub(crate) fn machine(&self, threads: usize, kernel: Kernel) -> Machine {
        let mut config = Config::default();
        (config.threads, config.block_size) = (Some(threads), Some(self.block_size));
        (config.kernel, config.max_moments) = (kernel, Some(self.max_moments));
        // Otherwise the host's cores and vectors would change what is explored.
        (config.forced.sharing, config.forced.vectors) = (Sharing::Always, Some(Vectors::Portable));
        config.forced.tiling = self.tiled.as_ref().map(|it| it.tiling);
        let mut machine = Machine::new(&self.program, &self.inputs, &config).unwrap();
        machine.observe(self.tiled.is_none());
        machine
    }

    /// Runs the rest on this thread, and keeps the messages that arrive up to the instant `horizon`.
    pub(crate) fn finish(&self, mut machine: Machine, horizon: u64) -> Outcome {
        while machine.progress().instant < horizon && machine.step().is_none() {}
        let mut deliveries = machine.take_deliveries();
        deliveries.retain(|it| it.instant <= horizon);
        machine.observe(false);
        let report = loop {
            if let Some(report) = machine.step() {
                break report;
            }
        };
        let cells = self
            .tiled
            .iter()
            .flat_map(|tiled| (1..=tiled.cells).map(|cell| machine.cell_values(tiled.ray, cell)));
        Outcome {
            report,
            cells: cells.collect(),
            deliveries,
        }
    }
}

fn epochs_tried(machine: &Machine) -> u64 {
    let usage = machine.usage();
    usage.epochs + usage.abandoned_epochs
}
