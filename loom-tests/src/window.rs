//! Has loom explore one window.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};

use mka::Machine;

use crate::model::Model;
use crate::platform::{self, Loom};
use crate::scene::{self, Flaw, Scene, Tally};
use crate::verdict::{Failure, Outcome, Symptom};

/// Whatever is in flight at a window's end arrives within so many instants. Recording the messages
/// after that would take most of the time, so from there on only the report is compared.
const LONGEST_FLIGHT: u64 = 128;

pub(crate) struct Window {
    model: Model,
    snapshot: Mutex<Machine>,
    /// From the snapshot on.
    expected: Outcome,
    tally: Mutex<Tally>,
}

impl Window {
    pub(crate) fn new(model: &Model, snapshot: Machine, expected: Outcome) -> Self {
        Self {
            model: model.clone(),
            snapshot: Mutex::new(snapshot),
            expected,
            tally: Mutex::default(),
        }
    }

    pub(crate) fn explore(self) -> Result<Tally, Failure> {
        let mut loom = loom::model::Builder::new();
        let raised = loom.preemption_bound.unwrap_or(0);
        loom.preemption_bound = self.model.preemptions.map(|bound| bound.max(raised));
        // Loom takes these caps from the environment, and counts reaching one as a pass.
        (loom.max_duration, loom.max_permutations) = (None, None);
        let window = Arc::new(self);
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
                instant: window.snapshot.lock().unwrap().progress().instant,
                interleaving: tally.interleavings,
                symptom: *symptom,
            }),
            Err(Err(panic)) => resume_unwind(panic),
        }
    }

    /// Runs one interleaving.
    fn run(&self) -> Result<(), Symptom> {
        let model = &self.model;
        let mut machine = self.snapshot.lock().unwrap().clone();
        scene::with(|scene| scene.flaw = model.flaw);
        for team in 0..model.teams {
            if team > 0 {
                machine.run_rounds(&mut Loom::<0>, false, model.window);
            }
            self.run_team(&mut machine);
        }
        let mut scene: Scene = scene::with(mem::take);
        scene.tally.interleavings = scene.tally.teams.min(1);
        *self.tally.lock().unwrap() += scene.tally;
        if scene.is_deadlocked {
            return Err(Symptom::Deadlock);
        }
        let horizon = machine.progress().instant + LONGEST_FLIGHT;
        let outcome = model.finish(machine, horizon);
        match model.flaw {
            Some(Flaw::PanicInWorker(worker)) if scene.tally.panics > 0 => {
                outcome.compare_after_panic(&self.expected, worker)
            }
            _ => outcome.compare(&self.expected, horizon),
        }
    }

    fn run_team(&self, machine: &mut Machine) {
        let (before, teams_before) = (machine.usage(), scene::with(|it| it.tally.teams));
        match self.model.spins {
            true => machine.run_rounds(&mut Loom::<1>, true, self.model.window),
            false => machine.run_rounds(&mut Loom::<0>, true, self.model.window),
        };
        let after = machine.usage();
        let kept = after.epochs - before.epochs;
        // If no epoch was kept, one of the teams was the one that began the replay.
        let replays = u64::from(kept == 0);
        scene::with(|Scene { tally, .. }| {
            if tally.teams > teams_before + replays {
                tally.epochs += kept;
                tally.abandoned_epochs += after.abandoned_epochs - before.abandoned_epochs;
            }
        });
    }
}
