//! The ranks that `mpirun` has started, and the bytes that they send each other.

use std::time::{Duration, Instant};
use std::{env, io, thread};

use mpi::environment::{Threading, Universe};
use mpi::point_to_point::{Destination, MatchedReceiveVec, Source};
use mpi::topology::Communicator;
use mpi::{Rank, Tag};

use crate::cli::failure::{Exit, Failure};
use crate::machine::Transport;

/// MPI counts in 31 bits, so a message goes in parts of this many bytes. Their tags say which is
/// last.
const PART_BYTES: usize = 1 << 20;
const MORE: Tag = 0;
const LAST: Tag = 1;
/// A waiting rank polls for this long, and then sleeps between polls, for at most as long again.
const PATIENCE: Duration = Duration::from_millis(1);
const DELAY_VARIABLE: &str = "MKA_MPI_DELAY";

pub(super) struct World {
    universe: Universe,
    delay: Duration,
    has_given_up: bool,
}

impl World {
    pub(super) fn join() -> Result<Self, Failure> {
        let delay = delay()?;
        // Only the main thread calls MPI.
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Failure::usage("MPI has already been started in this process"))?;
        Ok(Self {
            universe,
            delay,
            has_given_up: false,
        })
    }

    fn receive(&self, sender: usize) -> Vec<u8> {
        let (world, mut whole) = (self.universe.world(), Vec::new());
        let sender = world.process_at_rank(sender as Rank);
        loop {
            let (part, status) = poll(|| sender.immediate_matched_probe()).matched_receive_vec();
            whole.extend::<Vec<u8>>(part);
            if status.tag() == LAST {
                return whole;
            }
        }
    }
}

impl Transport for World {
    fn rank(&self) -> usize {
        self.universe.world().rank() as usize
    }

    fn ranks(&self) -> usize {
        self.universe.world().size() as usize
    }

    /// MPI ends the job by itself after an error.
    fn exchange(
        &mut self,
        outgoing: Vec<(usize, Vec<u8>)>,
        senders: &[usize],
    ) -> io::Result<Vec<Vec<u8>>> {
        if !outgoing.is_empty() {
            thread::sleep(self.delay);
        }
        let world = self.universe.world();
        Ok(mpi::request::scope(|scope| {
            let mut sends = Vec::new();
            for (rank, bytes) in &outgoing {
                let receiver = world.process_at_rank(*rank as Rank);
                let parts = bytes.chunks_exact(PART_BYTES);
                let last = (parts.remainder(), LAST);
                let parts = parts.map(|part| (part, MORE)).chain([last]);
                sends.extend(
                    parts.map(|(it, tag)| receiver.immediate_send_with_tag(scope, it, tag)),
                );
            }
            let received = senders.iter().map(|&it| self.receive(it)).collect();
            for send in sends {
                let mut pending = Some(send);
                poll(|| pending.take()?.test().map_err(|it| pending = Some(it)).ok());
            }
            received
        }))
    }

    fn give_up(&mut self) {
        self.has_given_up = true;
    }
}

impl Drop for World {
    /// An orderly end waits for all ranks, and they may be waiting for this one.
    fn drop(&mut self) {
        if self.has_given_up || thread::panicking() {
            self.universe.world().abort(Exit::Negative as i32);
        }
    }
}

/// MPI's own waiting would keep a core busy for as long as another rank runs alone.
fn poll<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        match began.elapsed() {
            waited if waited < PATIENCE => thread::yield_now(),
            waited => thread::sleep(PATIENCE.min(waited / 32)),
        }
    }
}

fn delay() -> Result<Duration, Failure> {
    let text = env::var_os(DELAY_VARIABLE).unwrap_or_default();
    let text = text.to_string_lossy();
    match text.parse::<f64>() {
        _ if text.is_empty() => Ok(Duration::ZERO),
        Ok(milliseconds @ 0.0..=1000.0) => Ok(Duration::from_secs_f64(milliseconds / 1000.0)),
        _ => Err(Failure::usage(format!(
            "{DELAY_VARIABLE} must be a number of milliseconds from 0 to 1000, not {text:?}"
        ))),
    }
}
