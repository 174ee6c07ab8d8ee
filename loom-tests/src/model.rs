//! Slides a window along a run, and has loom explore the instants in it.
//!
//! Interleavings multiply with every instant, so a whole run is beyond reach. Instead one thread runs
//! up to the window, a team runs the window from that snapshot, and one thread finishes the run.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};

use mka::internals::Sharing;
use mka::{Config, Delivery, Inputs, Machine, Program, Report};

use crate::platform::{self, Loom};
use crate::scene::{self, Flaw, Scene, Tally};
use crate::verdict::{Failure, Outcome, Symptom};

/// A run to be checked, and how thoroughly.
#[derive(Debug, Clone)]
pub struct Model {
    /// What to run.
    pub program: Program,
    /// A few symbols are enough to cross several block edges.
    pub inputs: Inputs,
    /// Neighbouring blocks go to these in turn. 2 at first.
    pub threads: usize,
    /// The cells of each block but a ray's first, which has one. 1 at first.
    pub block_size: usize,
    /// How many instants with work a team runs. 3 at first.
    pub window: u32,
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
    /// None at first.
    pub flaw: Option<Flaw>,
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
            flaw: None,
        }
    }

    /// Explores a window from each instant of the run but the first, in which no ray has cells yet.
    ///
    /// # Errors
    /// With the first interleaving that differs from the run on one thread.
    ///
    /// # Panics
    /// If the machine or loom refuses the settings, or if no message ever went between threads.
    pub fn check(&self) -> Result<Checked, Failure> {
        let helpers = self.teams * self.threads.saturating_sub(1);
        assert!((1..=3).contains(&helpers), "loom has 1 to 3 spare threads");
        let (mut alone, mut instants) = (self.machine(1, Sharing::Measured), Vec::new());
        let mut is_over = false;
        while !is_over {
            is_over = alone.step().is_some();
            instants.push(alone.progress().instant);
        }
        let expected = finish(alone);
        let (mut windows, mut tally) = (0, Tally::default());
        for (before, &instant) in (0..).zip(&instants).skip(1) {
            // A team comes only after as many instants on one thread.
            let length = self.window.min(before);
            let mut snapshot = self.machine(self.threads, Sharing::Alternating(length));
            for _ in length..before {
                snapshot.step();
            }
            let mut expected = expected.clone();
            (expected.deliveries).drain(..snapshot.take_deliveries().len());
            let explored = self.explore(snapshot, instant, expected)?;
            windows += u64::from(explored.teams > 0);
            tally += explored;
        }
        let crossings = tally.letters + tally.panics;
        assert!(crossings > 0, "no message went between threads");
        Ok(Checked {
            report: expected.report,
            deliveries: expected.deliveries,
            windows,
            tally,
        })
    }

    fn machine(&self, threads: usize, sharing: Sharing) -> Machine {
        let mut config = Config::default();
        (config.threads, config.block_size) = (Some(threads), Some(self.block_size));
        (config.max_moments, config.forced.sharing) = (Some(self.max_moments), sharing);
        let mut machine = Machine::new(&self.program, &self.inputs, &config).unwrap();
        machine.observe(true);
        machine
    }

    fn explore(
        &self,
        snapshot: Machine,
        instant: u64,
        expected: Outcome,
    ) -> Result<Tally, Failure> {
        let mut loom = loom::model::Builder::new();
        let raised = loom.preemption_bound.unwrap_or(0);
        loom.preemption_bound = self.preemptions.map(|bound| bound.max(raised));
        // Loom takes these caps from the environment, and counts reaching one as a pass.
        (loom.max_duration, loom.max_permutations) = (None, None);
        let window = Arc::new(Window {
            model: self.clone(),
            snapshot: Mutex::new(snapshot),
            expected,
            tally: Mutex::default(),
        });
        let shared = Arc::clone(&window);
        let interleaving = move || {
            let window = Arc::clone(&shared);
            // Loom's first thread has a small stack, and only a panic makes loom stop.
            if let Err(symptom) = platform::spawn(move || window.run()).join().unwrap() {
                resume_unwind(Box::new(symptom));
            }
        };
        let explored = catch_unwind(AssertUnwindSafe(|| loom.check(interleaving)));
        let tally = *window.tally.lock().unwrap();
        match explored.map_err(|panic| panic.downcast::<Symptom>()) {
            Ok(()) => Ok(tally),
            Err(Ok(symptom)) => Err(Failure {
                instant,
                interleaving: tally.interleavings,
                symptom: *symptom,
            }),
            Err(Err(panic)) => resume_unwind(panic),
        }
    }
}

struct Window {
    model: Model,
    snapshot: Mutex<Machine>,
    /// From the snapshot on.
    expected: Outcome,
    tally: Mutex<Tally>,
}

impl Window {
    /// Runs one interleaving.
    fn run(&self) -> Result<(), Symptom> {
        let Model { flaw, spins, .. } = self.model;
        let mut machine = self.snapshot.lock().unwrap().clone();
        scene::with(|scene| scene.flaw = flaw);
        for _ in 0..self.model.teams {
            match spins {
                true => machine.run_on(&mut Loom::<1>, |_| false),
                false => machine.run_on(&mut Loom::<0>, |_| false),
            };
        }
        let mut scene: Scene = scene::with(mem::take);
        scene.tally.interleavings = scene.tally.teams.min(1);
        *self.tally.lock().unwrap() += scene.tally;
        match flaw {
            _ if scene.is_deadlocked => Err(Symptom::Deadlock),
            Some(Flaw::PanicInWorker(worker)) if scene.tally.panics > 0 => {
                finish(machine).compare_after_panic(&self.expected, worker)
            }
            _ => finish(machine).compare(&self.expected),
        }
    }
}

/// Runs the rest on this thread.
fn finish(mut machine: Machine) -> Outcome {
    loop {
        if let Some(report) = machine.step() {
            let deliveries = machine.take_deliveries();
            return Outcome { report, deliveries };
        }
    }
}
