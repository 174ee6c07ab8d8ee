//! What the stand-ins of one interleaving know about each other.
//!
//! Loom runs all of a model's threads on one real thread, so they share this thread-local. Loom does
//! not see it, and so it adds no ordering between them.

use std::cell::RefCell;
use std::ops::AddAssign;

use crate::gate::LoomGate;

/// A defect to build into the stand-ins, to see what comes of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// The first worker that should sleep at the barrier goes on instead.
    EarlyRelease,
    /// Every load and store of the barrier is `Relaxed`.
    RelaxedOrdering,
    /// The barrier's fences do nothing.
    NoFences,
    /// The worker with this number panics as it sends to another. Worker 0 has the processor.
    PanicInWorker(usize),
}

/// What happened, summed over all interleavings.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    /// Those in which several threads ran.
    pub interleavings: u64,
    /// Changes from one thread to several.
    pub teams: u64,
    /// Batches of messages or of ghost zones that went from one thread to another.
    pub sends: u64,
    /// Epochs that several threads ran and committed.
    pub epochs: u64,
    /// Epochs that several threads ran and threw away.
    pub abandoned_epochs: u64,
    /// Times that a thread slept at the barrier.
    pub sleeps: u64,
    /// Panics from [`Flaw::PanicInWorker`].
    pub panics: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.interleavings += other.interleavings;
        self.teams += other.teams;
        self.sends += other.sends;
        self.epochs += other.epochs;
        self.abandoned_epochs += other.abandoned_epochs;
        self.sleeps += other.sleeps;
        self.panics += other.panics;
    }
}

#[derive(Default)]
pub(crate) struct Scene {
    pub(crate) flaw: Option<Flaw>,
    pub(crate) tally: Tally,
    /// The workers that have yet to finish their batch.
    pub(crate) workers: usize,
    /// For each of them that sleeps, where.
    pub(crate) sleepers: Vec<LoomGate>,
    pub(crate) is_deadlocked: bool,
}

thread_local! {
    static SCENE: RefCell<Scene> = RefCell::default();
}

/// `look` must not call loom, which might switch threads.
pub(crate) fn with<T>(look: impl FnOnce(&mut Scene) -> T) -> T {
    SCENE.with_borrow_mut(look)
}

pub(crate) fn has(flaw: Flaw) -> bool {
    with(|scene| scene.flaw == Some(flaw))
}

/// Panics without printing, since there may be thousands of these.
pub(crate) fn unwind(why: &'static str) -> ! {
    std::panic::resume_unwind(Box::new(why))
}
