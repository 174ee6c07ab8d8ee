//! A batch of instants that several workers run in step.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::barrier::{Barrier, Vote};
use super::length::Length;
use super::partition::{self, Shares};
use super::platform::{Job, Platform, Queue};
use crate::machine::fault::Fault;
use crate::machine::message::{BlockId, Message};
use crate::machine::processor::Processor;
use crate::machine::rules::Rules;
use crate::machine::wheel::NEVER;
use crate::machine::worker::{Agenda, Worker};

/// A team batch, before it starts.
pub(in crate::machine) struct Instants<'a> {
    /// Party 0, which has all blocks before and after.
    pub(in crate::machine) lead: &'a mut Worker,
    pub(in crate::machine) processor: &'a mut Processor,
    /// The other parties.
    pub(in crate::machine) helpers: &'a mut Vec<Worker>,
    pub(in crate::machine) rules: &'a Arc<Rules>,
    pub(in crate::machine) shares: &'a mut Shares,
    pub(in crate::machine) first_instant: u64,
    pub(in crate::machine) last_instant: u64,
    /// The cells that the rays may gain before the limit is passed.
    pub(in crate::machine) spare_cells: u64,
    pub(in crate::machine) length: Length,
}

/// All messages of one instant from one party to another. Mostly there is just one.
type Mailing = ((BlockId, Message), Vec<(BlockId, Message)>);

/// All that the parties share.
struct Commons<P: Platform> {
    barrier: Barrier<P>,
    /// By party.
    inboxes: Vec<P::Queue<Mailing>>,
    /// By block. One made since has no neighbour abroad.
    owners: Vec<u16>,
    rules: Arc<Rules>,
    first_instant: u64,
    last_instant: u64,
    spare_cells_each: u64,
}

impl Instants<'_> {
    /// Gives the last instant run and the count of them; `None` if there is nothing to share, or no
    /// thread to share it with. Whatever needs the whole machine ends the batch with its instant:
    /// a fault, the stop, a limit, or the processor breaking off.
    pub(in crate::machine) fn run<P: Platform>(self, platform: &mut P) -> Option<(u64, u64)> {
        let Self {
            lead,
            processor,
            helpers,
            rules,
            length,
            ..
        } = self;
        let parties = helpers.len() + 1;
        let owners = match length {
            Length::Rounds(_) => partition::in_turn(lead, &processor.rays, parties),
            Length::Until(_) => partition::by_load(lead, &processor.rays, *self.shares),
        };
        if owners.iter().all(|&owner| owner == 0) {
            return None;
        }
        hand_out(lead, helpers, &owners, rules);
        let commons = Arc::new(Commons::<P> {
            barrier: Barrier::new(parties),
            inboxes: (0..parties).map(|_| Default::default()).collect(),
            owners,
            rules: Arc::clone(rules),
            first_instant: self.first_instant,
            last_instant: self.last_instant,
            spare_cells_each: self.spare_cells / parties as u64,
        });
        let jobs = helpers.drain(..).zip(1..).map(|(mut worker, party)| {
            let commons = Arc::clone(&commons);
            Box::new(move |is_on| {
                if is_on {
                    commons.take_part(party, &mut worker, |_, _, _| (NEVER, false));
                }
                worker
            }) as Job<Worker>
        });
        let (work_before, mut clocked, mut ran) = (lead.output.work, 0, None);
        let lead_part = || {
            ran = Some(commons.take_part(0, lead, |worker, now, instants| {
                processor.step(now, worker, rules);
                let needs_all =
                    processor.resumes == now || processor.has_stopped() != rules.is_settling;
                let work = worker.output.work - work_before;
                (
                    processor.next_due(now),
                    needs_all || length.is_over(instants, work, &mut clocked),
                )
            }));
        };
        *helpers = platform.run_team(jobs.collect(), lead_part);
        let others_waited = helpers.iter_mut().map(|it| mem::take(&mut it.waited)).sum();
        self.shares
            .learn(mem::take(&mut lead.waited), others_waited);
        take_back(lead, helpers, rules);
        ran
    }
}

impl<P: Platform> Commons<P> {
    /// `after_cells` gives what else of this party's is due next, and whether to end the batch.
    fn take_part(
        &self,
        party: usize,
        worker: &mut Worker,
        mut after_cells: impl FnMut(&mut Worker, u64, u64) -> (u64, bool),
    ) -> (u64, u64) {
        let (mut now, mut round) = (self.first_instant, 0);
        let rounds = AssertUnwindSafe(|| {
            loop {
                round += 1;
                worker.step(now, &self.rules);
                let sent_due = self.send_abroad(worker);
                let (due, ends) = after_cells(worker, now, round);
                let due = due.min(sent_due).min(worker.agenda.occupied.next_due(now));
                let is_troubled =
                    !worker.output.faults.is_empty() || worker.new_cells > self.spare_cells_each;
                let vote = Vote {
                    wait: due - now,
                    senders: (sent_due != NEVER).into(),
                    ends_batch: ends || is_troubled,
                    is_spoiled: false,
                };
                let agreed = self.barrier.cross((party, &mut worker.waited), round, vote);
                // A quicker party may have sent the next instant's messages too. Those are due later
                // than that instant, so they lie in other buckets and do no harm.
                let mailings = (0..agreed.senders).map_while(|_| self.inboxes[party].try_receive());
                for (first, rest) in mailings {
                    for (to, message) in std::iter::once(first).chain(rest) {
                        worker.post(to, message, &self.rules);
                    }
                }
                if agreed.ends_batch
                    || agreed.wait >= Vote::NOTHING_DUE
                    || now + agreed.wait > self.last_instant
                {
                    return;
                }
                now += agreed.wait;
            }
        });
        if let Err(panic) = catch_unwind(rounds) {
            self.barrier.abandon(party);
            worker.output.faults.push(Fault::panic(party, &*panic));
        }
        (now, round)
    }

    /// Gives the first instant at which one of them is due.
    fn send_abroad(&self, worker: &mut Worker) -> u64 {
        let owner = |(to, _): &(BlockId, Message)| usize::from(self.owners[to.index()]);
        worker.abroad.sort_unstable_by_key(owner);
        for messages in worker.abroad.chunk_by(|a, b| owner(a) == owner(b)) {
            self.inboxes[owner(&messages[0])].send((messages[0].clone(), messages[1..].to_vec()));
        }
        let dues = worker.abroad.drain(..).map(|(_, message)| message.due);
        dues.min().unwrap_or(NEVER)
    }
}

fn hand_out(lead: &mut Worker, helpers: &mut [Worker], owners: &[u16], rules: &Rules) {
    let parties = helpers.len() as u32 + 1;
    lead.agenda = Agenda::default();
    for (index, &owner) in owners.iter().enumerate() {
        if let Some(mut block) = lead.blocks[index].take() {
            block.load = 0;
            match owner {
                0 => lead.adopt(block),
                _ => helpers[usize::from(owner) - 1].adopt(block),
            }
        }
    }
    lead.id_step = parties;
    for (helper, party) in helpers.iter_mut().zip(1..) {
        helper
            .planes
            .cache
            .learn_from(&lead.planes.cache, &rules.firmware);
        helper.expects_crowds = lead.expects_crowds;
        (helper.next_id, helper.id_step) = (lead.next_id + party, parties);
    }
}

fn take_back(lead: &mut Worker, helpers: &mut [Worker], rules: &Rules) {
    for helper in helpers {
        helper
            .blocks
            .drain(..)
            .flatten()
            .for_each(|block| lead.adopt(block));
        helper.agenda = Agenda::default();
        lead.absorb(helper, rules);
    }
    (lead.next_id, lead.id_step) = (lead.blocks.len() as u32, 1);
}
