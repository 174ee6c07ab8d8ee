//! The stand-ins for rayon, the atomics and crossbeam-channel.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::Ordering::{self, Relaxed, SeqCst};

use loom::sync::atomic::{self, AtomicU64, AtomicUsize};
use loom::thread::{self, JoinHandle};
use mka::internals::{Job, Platform, Queue, Word};

use crate::gate::{self, LoomGate};
use crate::scene::{self, Flaw};

/// In words, as loom counts it. Its default is too small for the machine.
const STACK: usize = 1 << 15;

loom::thread_local! {
    static WORKER: Cell<usize> = Cell::new(0);
}

/// A waiting thread looks `SPINS` times before it goes to sleep.
pub(crate) struct Loom<const SPINS: u32>;

impl<const SPINS: u32> Platform for Loom<SPINS> {
    type Word = LoomWord;
    type Gate = LoomGate;
    type Queue<T: Send + 'static> = LoomQueue<T>;

    const PATIENCE: (u32, u32) = (SPINS, 0);

    // Loom's own hint would hide stale values from the next load.
    fn spin() {}

    fn yield_now() {
        thread::yield_now();
    }

    fn fence() {
        if !scene::has(Flaw::NoFences) {
            atomic::fence(SeqCst);
        }
    }

    fn run_team<R: Send + 'static>(&mut self, jobs: Vec<Job<R>>, own: impl FnOnce()) -> Vec<R> {
        scene::with(|scene| {
            scene.workers = jobs.len() + 1;
            scene.tally.teams += 1;
        });
        let helpers = jobs.into_iter().zip(1..).map(|(job, worker)| {
            spawn(move || {
                WORKER.with(|it| it.set(worker));
                let result = job(true);
                gate::leave();
                result
            })
        });
        let helpers: Vec<_> = helpers.collect();
        own();
        gate::leave();
        helpers.into_iter().map(|it| it.join().unwrap()).collect()
    }
}

pub(crate) fn spawn<R: Send + 'static>(run: impl FnOnce() -> R + Send + 'static) -> JoinHandle<R> {
    thread::Builder::new().stack_size(STACK).spawn(run).unwrap()
}

#[derive(Default)]
pub(crate) struct LoomWord(AtomicU64);

impl Word for LoomWord {
    fn load(&self, order: Ordering) -> u64 {
        self.0.load(weakened(order))
    }

    fn store(&self, value: u64, order: Ordering) {
        self.0.store(value, weakened(order));
    }
}

fn weakened(order: Ordering) -> Ordering {
    if scene::has(Flaw::RelaxedOrdering) {
        Relaxed
    } else {
        order
    }
}

/// The weakest possible channel. An item is sure to be received only if its sending happens before the
/// receive, and it orders no other access. So all ordering must come from the barrier.
pub(crate) struct LoomQueue<T> {
    /// Every item so far, and how many have been taken. Loom does not see this lock.
    items: Mutex<(Vec<Option<T>>, usize)>,
    sent: AtomicUsize,
}

impl<T> Default for LoomQueue<T> {
    fn default() -> Self {
        Self {
            items: Mutex::default(),
            sent: AtomicUsize::new(0),
        }
    }
}

impl<T: Send> Queue<T> for LoomQueue<T> {
    fn send(&self, item: T) {
        if scene::has(Flaw::PanicInWorker(WORKER.with(Cell::get))) {
            scene::with(|scene| scene.tally.panics += 1);
            scene::unwind("as the model asked");
        }
        self.sent.fetch_add(1, Relaxed);
        // Loom switches threads before its operations, never after, so these two are one step.
        self.items.lock().unwrap().0.push(Some(item));
        scene::with(|scene| scene.tally.sends += 1);
    }

    fn try_receive(&self) -> Option<T> {
        let seen = self.sent.load(Relaxed);
        let (items, taken) = &mut *self.items.lock().unwrap();
        let item = items[..seen].get_mut(*taken)?.take();
        *taken += 1;
        item
    }
}
