//! A batch of epochs, on one thread or on a team.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::barrier::{Barrier, Vote};
use super::length::Length;
use super::partition;
use super::platform::{Job, Platform, Queue};
use crate::machine::epoch::{Ends, Exchange, Link, Party, Ran, Verdict, Zone};
use crate::machine::fault::Fault;
use crate::machine::geometry::{INNER, OUTER};
use crate::machine::message::BlockId;
use crate::machine::rules::Rules;
use crate::machine::worker::Worker;

/// A batch of epochs, before it starts.
pub(in crate::machine) struct Epochs<'a> {
    /// Party 0, which has all blocks before and after.
    pub(in crate::machine) lead: &'a mut Worker,
    pub(in crate::machine) ends: Ends<'a>,
    /// The other parties.
    pub(in crate::machine) helpers: &'a mut Vec<Worker>,
    pub(in crate::machine) rules: &'a Arc<Rules>,
    /// By ray, and from the inside out.
    pub(in crate::machine) tiled: &'a [BlockId],
    pub(in crate::machine) start: u64,
    pub(in crate::machine) most_epochs: u64,
    pub(in crate::machine) length: Length,
}

/// All that the parties share.
struct Commons<P: Platform> {
    barrier: Barrier<P>,
    /// By party. An item is all the zones of one epoch from one party.
    inboxes: Vec<P::Queue<Vec<Zone>>>,
}

/// A party's place in the team.
struct Seat<P: Platform> {
    commons: Arc<Commons<P>>,
    party: usize,
    /// The other parties that have a neighbour of one of its blocks.
    neighbours: BTreeSet<usize>,
    round: u64,
}

/// The exchange of a party that has all blocks.
struct Alone;

impl Epochs<'_> {
    pub(in crate::machine) fn run<P: Platform>(self, platform: &mut P) -> Ran {
        let Self {
            lead,
            mut ends,
            helpers,
            rules,
            tiled,
            start,
            most_epochs,
            length,
        } = self;
        let loads = Vec::from_iter(tiled.iter().map(|&id| lead.own(id).load));
        let owners = match length {
            Length::Rounds(_) => {
                Vec::from_iter((1..=tiled.len()).map(|it| it % (helpers.len() + 1)))
            }
            Length::Until(_) => partition::in_runs(lead.ends_load, &loads, helpers.len() + 1),
        };
        let mut parties = hand_out(lead, tiled, &owners, helpers.len() + 1);
        let mut own = parties.remove(0);
        let is_over =
            |epochs| epochs >= most_epochs || length.is_over(epochs, u64::MAX / 2, &mut 0);
        let mut ran = Ran::default();
        if owners.iter().all(|&owner| owner == 0) {
            ran = own.run((lead, Some(&mut ends)), (start, rules), &mut Alone, is_over);
        } else {
            let commons = Arc::new(Commons::<P> {
                barrier: Barrier::new(helpers.len() + 1),
                inboxes: (0..=helpers.len()).map(|_| Default::default()).collect(),
            });
            let jobs =
                helpers
                    .drain(..)
                    .zip(parties)
                    .zip(1..)
                    .map(|((mut worker, mut party), index)| {
                        worker
                            .planes
                            .cache
                            .learn_from(&lead.planes.cache, &rules.firmware);
                        let (seat, rules) = (Seat::new(&commons, index, &party), Arc::clone(rules));
                        Box::new(move |is_on| {
                            if is_on {
                                seat.take_part(&mut worker, |worker, seat| {
                                    party.run((worker, None), (start, &rules), seat, |_| false)
                                });
                            }
                            (worker, party)
                        }) as Job<(Worker, Party)>
                    });
            let (jobs, seat) = (jobs.collect(), Seat::new(&commons, 0, &own));
            let own_part = || {
                ran = seat.take_part(lead, |lead, seat| {
                    own.run((lead, Some(&mut ends)), (start, rules), seat, is_over)
                });
            };
            for (mut worker, party) in platform.run_team(jobs, own_part) {
                party
                    .tiled
                    .into_values()
                    .for_each(|block| lead.adopt(block));
                lead.absorb(&mut worker, rules);
                helpers.push(worker);
            }
        }
        lead.ends_load = own.ends_load;
        own.tiled.into_values().for_each(|block| lead.adopt(block));
        ran
    }
}

/// Takes the tiled blocks from the lead, and links each to its neighbours.
fn hand_out(lead: &mut Worker, tiled: &[BlockId], owners: &[usize], parties: usize) -> Vec<Party> {
    let mut parties = Vec::from_iter((0..parties).map(|_| Party::default()));
    parties[0].ends_load = lead.ends_load;
    for (index, (&id, &owner)) in tiled.iter().zip(owners).enumerate() {
        let block = lead.blocks[id.index()]
            .take()
            .expect("the lead has all blocks");
        let sides = [
            (INNER, block.place.previous, index.wrapping_sub(1)),
            (OUTER, block.place.next, index + 1),
        ];
        for (side, neighbour, beside) in sides {
            let neighbour = neighbour.expect("a tiled block has two neighbours");
            let tiler = (tiled.get(beside) == Some(&neighbour)).then(|| owners[beside]);
            parties[owner].links.push(Link {
                block: id,
                side,
                neighbour,
                party: tiler.unwrap_or(0),
            });
            if tiler.is_none() {
                let side = INNER + OUTER - side;
                parties[0].links.push(Link {
                    block: neighbour,
                    side,
                    neighbour: id,
                    party: owner,
                });
            }
        }
        parties[owner].tiled.insert(id, block);
    }
    lead.renew_agenda();
    parties
}

impl<P: Platform> Seat<P> {
    fn new(commons: &Arc<Commons<P>>, index: usize, party: &Party) -> Self {
        let neighbours = party
            .links
            .iter()
            .map(|link| link.party)
            .filter(|&it| it != index);
        Self {
            commons: Arc::clone(commons),
            party: index,
            neighbours: neighbours.collect(),
            round: 0,
        }
    }

    /// A panic lets the others out, and becomes a fault.
    fn take_part(
        mut self,
        worker: &mut Worker,
        run: impl FnOnce(&mut Worker, &mut Self) -> Ran,
    ) -> Ran {
        catch_unwind(AssertUnwindSafe(|| run(worker, &mut self))).unwrap_or_else(|panic| {
            self.commons.barrier.abandon(self.party);
            worker.output.faults.push(Fault::panic(self.party, &*panic));
            Ran {
                epochs: 0,
                was_abandoned: true,
            }
        })
    }
}

impl<P: Platform> Exchange for Seat<P> {
    fn cross(&mut self, mut zones: Vec<(usize, Zone)>, verdict: Verdict) -> (Verdict, Vec<Zone>) {
        let Commons { barrier, inboxes } = &*self.commons;
        for &party in &self.neighbours {
            inboxes[party].send(
                zones
                    .extract_if(.., |it| it.0 == party)
                    .map(|it| it.1)
                    .collect(),
            );
        }
        self.round += 1;
        let vote = Vote {
            wait: if verdict.is_busy {
                0
            } else {
                Vote::NOTHING_DUE
            },
            senders: 0,
            ends_batch: verdict.ends_batch,
            is_spoiled: verdict.is_spoiled,
        };
        let Vote {
            wait,
            ends_batch,
            is_spoiled,
            ..
        } = barrier.cross((self.party, &mut 0), self.round, vote);
        // All sent theirs before the barrier, so these come before any for the next epoch.
        let received = self
            .neighbours
            .iter()
            .map_while(|_| inboxes[self.party].try_receive());
        let zones = zones.into_iter().map(|it| it.1).chain(received.flatten());
        (
            Verdict {
                is_spoiled,
                is_busy: wait == 0,
                ends_batch,
            },
            zones.collect(),
        )
    }
}

impl Exchange for Alone {
    fn cross(&mut self, zones: Vec<(usize, Zone)>, verdict: Verdict) -> (Verdict, Vec<Zone>) {
        (verdict, zones.into_iter().map(|it| it.1).collect())
    }
}
