//! The barrier that is the clock: all parties finish an instant or an epoch, and agree on the next.
//!
//! Each party publishes its vote in a word that it alone writes, stamped with the round, and reads
//! the words of the others. No party can be two rounds ahead of another, so two words each, taken in
//! turn, are enough. The store releases the messages sent before it, and the loads acquire them.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::platform::{Gate, Platform, Word};

pub(super) struct Barrier<P: Platform> {
    parties: Vec<Seat<P>>,
    gate: P::Gate,
}

/// On cache lines of its own.
#[repr(align(128))]
struct Seat<P: Platform> {
    votes: [P::Word; 2],
    is_asleep: Aligned<P::Word>,
}

#[repr(align(128))]
struct Aligned<T>(T);

#[derive(Debug, Clone, Copy)]
pub(super) struct Vote {
    /// Instants until something is due; [`Vote::NOTHING_DUE`] or more if nothing is.
    pub(super) wait: u64,
    /// 1 if the party has sent messages. In the sum, the count of other parties that have.
    pub(super) senders: u64,
    pub(super) ends_batch: bool,
    /// The party could not finish an epoch.
    pub(super) is_spoiled: bool,
}

/// The word of a party that has panicked: in every round a vote to end the batch.
const ABANDONED: u64 = u64::MAX;
const VOTE_BITS: u32 = 11;

impl Vote {
    /// The coarsest grid has a point every 128 instants.
    pub(super) const NOTHING_DUE: u64 = 255;

    fn pack(self, round: u64) -> u64 {
        let flags =
            u64::from(self.is_spoiled) << 10 | u64::from(self.ends_batch) << 9 | self.senders << 8;
        round << VOTE_BITS | flags | self.wait.min(Self::NOTHING_DUE)
    }

    fn with(self, word: u64) -> Self {
        Self {
            wait: self.wait.min(word & Self::NOTHING_DUE),
            senders: self.senders + (word >> 8 & 1),
            ends_batch: self.ends_batch || word >> 9 & 1 == 1,
            is_spoiled: self.is_spoiled || word >> 10 & 1 == 1,
        }
    }
}

impl<P: Platform> Barrier<P> {
    pub(super) fn new(parties: usize) -> Self {
        let seat = |_| Seat {
            votes: Default::default(),
            is_asleep: Aligned(P::Word::default()),
        };
        Self {
            parties: (0..parties).map(seat).collect(),
            gate: P::Gate::default(),
        }
    }

    /// Waits for all parties to vote in `round`, which counts from 1, and gives the sum of the votes.
    /// Each look at a vote that is not yet there adds to `waited`.
    pub(super) fn cross(&self, (party, waited): (usize, &mut u64), round: u64, vote: Vote) -> Vote {
        let turn = (round % 2) as usize;
        self.parties[party].votes[turn].store(vote.pack(round), Release);
        let own = Vote { senders: 0, ..vote };
        let sum = self.others(party).fold(own, |sum, other| {
            sum.with(self.await_vote((party, waited), &other.votes[turn], round))
        });
        // Not before: its fence would stall on the store. The last to vote never sleeps, so gets here.
        self.wake_sleepers(party);
        sum
    }

    /// Lets the others out for good.
    pub(super) fn abandon(&self, party: usize) {
        for vote in &self.parties[party].votes {
            vote.store(ABANDONED, Release);
        }
        self.wake_sleepers(party);
    }

    fn await_vote(&self, (party, waited): (usize, &mut u64), vote: &P::Word, round: u64) -> u64 {
        let mut word = 0;
        let mut has_voted = || {
            word = vote.load(Acquire);
            word >> VOTE_BITS >= round
        };
        let (spins, yields) = P::PATIENCE;
        for attempt in 0..spins + yields {
            if has_voted() {
                return word;
            }
            *waited += 1;
            if attempt < spins {
                P::spin()
            } else {
                P::yield_now()
            }
        }
        // With the fence in `wake_sleepers`: either the voter sees this flag, or this sees the vote.
        let is_asleep = &self.parties[party].is_asleep.0;
        is_asleep.store(1, Relaxed);
        P::fence();
        self.gate.wait_until(has_voted);
        is_asleep.store(0, Relaxed);
        word
    }

    fn wake_sleepers(&self, party: usize) {
        P::fence();
        if self
            .others(party)
            .any(|other| other.is_asleep.0.load(Relaxed) == 1)
        {
            self.gate.wake_all();
        }
    }

    fn others(&self, party: usize) -> impl Iterator<Item = &Seat<P>> {
        self.parties[..party]
            .iter()
            .chain(&self.parties[party + 1..])
    }
}
