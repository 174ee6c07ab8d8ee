//! The stand-in for parking_lot.
//!
//! It finds deadlocks itself. Loom would panic inside a worker, where the machine catches panics.

use std::sync::Arc;

use loom::sync::{Condvar, Mutex};
use mka::internals::Gate;

use crate::scene::{self, Flaw};

#[derive(Clone, Default)]
pub(crate) struct LoomGate(Arc<(Mutex<()>, Condvar)>);

impl Gate for LoomGate {
    fn wait_until(&self, mut is_ready: impl FnMut() -> bool) {
        let (lock, signal) = &*self.0;
        let mut guard = lock.lock().unwrap();
        while !is_ready() {
            if scene::with(|scene| scene.flaw.take_if(|it| *it == Flaw::EarlyRelease)).is_some() {
                return;
            }
            let is_deadlocked = scene::with(|scene| {
                scene.is_deadlocked |= scene.sleepers.len() + 1 == scene.workers;
                scene.is_deadlocked
            });
            if is_deadlocked {
                drop(guard);
                scene::unwind("deadlock");
            }
            scene::with(|scene| {
                scene.sleepers.push(self.clone());
                scene.tally.sleeps += 1;
            });
            guard = signal.wait(guard).unwrap();
        }
    }

    fn wake_all(&self) {
        let (lock, signal) = &*self.0;
        drop(lock.lock().unwrap());
        signal.notify_all();
        scene::with(|scene| scene.sleepers.retain(|it| !Arc::ptr_eq(&it.0, &self.0)));
    }
}

/// Takes note that a worker has finished. If all the others sleep, they are woken to give up.
pub(crate) fn leave() {
    let stranded = scene::with(|scene| {
        scene.workers -= 1;
        let all_sleep = scene.workers > 0 && scene.sleepers.len() == scene.workers;
        scene.is_deadlocked |= all_sleep;
        Vec::from_iter(scene.sleepers.iter().filter(|_| all_sleep).cloned())
    });
    stranded.iter().for_each(LoomGate::wake_all);
}
