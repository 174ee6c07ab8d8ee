//! All synchronisation goes through `Platform`, so that a model checker can run the code that ships.

use std::sync::atomic::Ordering;

/// Threads, and all that they share.
pub trait Platform: 'static {
    /// An atomic integer.
    type Word: Word;
    /// Where threads sleep.
    type Gate: Gate;
    /// A channel.
    type Queue<T: Send + 'static>: Queue<T>;

    /// How often a waiting thread spins, and then how often it yields, before it sleeps.
    const PATIENCE: (u32, u32);

    /// A turn of a spin loop.
    fn spin();
    /// Lets another thread have the core.
    fn yield_now();
    /// A sequentially consistent fence.
    fn fence();

    /// Runs each job on a thread of its own, all at once, and `own` on this one. Gives the jobs'
    /// results in order. If there are no threads to be had, it calls the jobs off and skips `own`.
    fn run_team<R: Send + 'static>(&mut self, jobs: Vec<Job<R>>, own: impl FnOnce()) -> Vec<R>;
}

/// One thread's share of a batch. `false` calls it off. It does not panic.
pub type Job<R> = Box<dyn FnOnce(bool) -> R + Send>;

/// As `AtomicU64`, starting at 0.
pub trait Word: Default + Send + Sync {
    /// Reads the value.
    fn load(&self, order: Ordering) -> u64;
    /// Replaces the value.
    fn store(&self, value: u64, order: Ordering);
}

/// A lock with a condition variable.
pub trait Gate: Default + Send + Sync {
    /// Sleeps until `is_ready`, which is called under the lock.
    fn wait_until(&self, is_ready: impl FnMut() -> bool);
    /// Takes the lock, and wakes all who sleep.
    fn wake_all(&self);
}

/// Both ends of a channel. It never has to hold more than two items from each thread.
pub trait Queue<T>: Default + Send + Sync {
    /// Never blocks.
    fn send(&self, item: T);
    /// The oldest item, if there is one.
    fn try_receive(&self) -> Option<T>;
}
