//! The real platform: a rayon pool, crossbeam channels, and parking_lot to sleep on.

use std::sync::Arc;
use std::sync::atomic::{self, AtomicU64, Ordering};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::{Condvar, Mutex};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::platform::{Gate, Job, Platform, Queue, Word};
use crate::run::MOST_THREADS;

/// The pool is made when a team first needs it.
#[derive(Debug, Default)]
pub(in crate::machine) struct Host(Option<ThreadPool>);

/// Two teams in one pool could each hold a thread that the other waits for.
impl Clone for Host {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Platform for Host {
    type Word = AtomicU64;
    type Gate = Parking;
    type Queue<T: Send + 'static> = Channel<T>;

    /// About a millisecond. With less than it takes to wake a core, whoever wakes a sleeper falls
    /// asleep waiting for it, and so on in every instant.
    const PATIENCE: (u32, u32) = (400, 2000);

    fn spin() {
        std::hint::spin_loop();
    }

    fn yield_now() {
        std::thread::yield_now();
    }

    fn fence() {
        atomic::fence(Ordering::SeqCst);
    }

    fn run_team<R: Send + 'static>(&mut self, jobs: Vec<Job<R>>, own: impl FnOnce()) -> Vec<R> {
        let count = jobs.len();
        if (self.0.as_ref()).is_none_or(|pool| pool.current_num_threads() != count) {
            self.0 = ThreadPoolBuilder::new().num_threads(count).build().ok();
        }
        let Some(pool) = &self.0 else {
            return jobs.into_iter().map(|job| job(false)).collect();
        };
        let jobs: Arc<[_]> = jobs.into_iter().map(|job| Mutex::new(Some(job))).collect();
        let (sender, receiver) = crossbeam_channel::bounded(count);
        // Ordinary tasks might share a thread, and the first would wait at the barrier for ever.
        pool.spawn_broadcast(move |thread| {
            let job = jobs[thread.index()].lock().take();
            // The receiver outlives every job.
            let _ = sender.send((thread.index(), job.map(|job| job(true))));
        });
        own();
        let mut results: Vec<_> = receiver.iter().take(count).collect();
        results.sort_by_key(|&(index, _)| index);
        results
            .into_iter()
            .filter_map(|(_, result)| result)
            .collect()
    }
}

impl Word for AtomicU64 {
    #[inline]
    fn load(&self, order: Ordering) -> u64 {
        Self::load(self, order)
    }

    #[inline]
    fn store(&self, value: u64, order: Ordering) {
        Self::store(self, value, order);
    }
}

#[derive(Debug, Default)]
pub(in crate::machine) struct Parking(Mutex<()>, Condvar);

impl Gate for Parking {
    fn wait_until(&self, mut is_ready: impl FnMut() -> bool) {
        self.1.wait_while(&mut self.0.lock(), |()| !is_ready());
    }

    fn wake_all(&self) {
        drop(self.0.lock());
        self.1.notify_all();
    }
}

#[derive(Debug)]
pub(in crate::machine) struct Channel<T>(Sender<T>, Receiver<T>);

impl<T> Default for Channel<T> {
    fn default() -> Self {
        // A ring passes fewer cache lines between cores than a list does.
        let (sender, receiver) = crossbeam_channel::bounded(2 * MOST_THREADS);
        Self(sender, receiver)
    }
}

impl<T: Send> Queue<T> for Channel<T> {
    fn send(&self, item: T) {
        // It fails only without a receiver, and `self` holds one.
        let _ = self.0.send(item);
    }

    fn try_receive(&self) -> Option<T> {
        self.1.try_recv().ok()
    }
}
