//! Rank 0: it runs the machine as one process would, and shares supersteps where that pays.

use std::time::{Duration, Instant};
use std::{io, mem};

use super::pace::{Pace, Spread};
use super::plan::{Orders, Planner};
use super::protocol::{Order, Start, Status};
use super::survey::Survey;
use super::transport::{Followers, decode, encode};
use crate::machine::fault::Fault;
use crate::machine::state::Machine;
use crate::machine::threads::Platform;
use crate::machine::wheel::{CYCLE, NEVER};
use crate::run::{ErrorKind, Progress, Report};

/// The quickest of so many round trips is taken for the latency.
const PINGS: usize = 8;
/// Once the run is to pause, a superstep has this long to finish. After that it is undone.
const GRACE: Duration = Duration::from_millis(500);

/// Runs one machine with the help of the other ranks.
#[derive(Debug)]
pub struct Leader {
    followers: Followers,
    planner: Planner,
    /// When the next superstep starts, if one is in view.
    next_start: Option<u64>,
    /// None starts before this instant.
    resumes: u64,
    traffic: Traffic,
}

/// What the ranks have done together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traffic {
    /// How many there are.
    pub ranks: usize,
    /// The supersteps in which any rank but 0 took part. Each costs one exchange.
    pub exchanges: u64,
    /// Those that were undone, and run again by rank 0.
    pub replays: u64,
    /// The messages that ranks other than 0 have delivered.
    pub delivered: u64,
}

/// Whoever runs the machine, and when they first asked for a pause.
struct Caller<'a> {
    go_on: &'a mut dyn FnMut(&Progress) -> bool,
    refused: Option<Instant>,
}

impl Caller<'_> {
    fn ask(&mut self, machine: &Machine) -> Option<Instant> {
        if self.refused.is_none() && !(self.go_on)(&machine.progress()) {
            self.refused = Some(Instant::now());
        }
        self.refused
    }
}

impl Leader {
    /// Sends the followers the machine's program and settings, and measures the latency.
    pub fn new(
        mut followers: Followers,
        machine: &Machine,
        forced: Option<Spread>,
    ) -> io::Result<Self> {
        let start = Start::new(&machine.program, &machine.config).map_err(io::Error::other)?;
        followers.ask_all(&Order::Start(Box::new(start)))?;
        let mut round_trip = Duration::MAX;
        for _ in 0..PINGS {
            let began = Instant::now();
            followers.ask_all(&Order::Ping)?;
            round_trip = round_trip.min(began.elapsed());
        }
        let ranks = followers.0.ranks();
        let pace = Pace::new(ranks, round_trip.as_secs_f64(), forced);
        Ok(Self {
            followers,
            planner: Planner::new(machine, ranks, pace),
            next_start: None,
            resumes: 0,
            traffic: Traffic {
                ranks,
                ..Traffic::default()
            },
        })
    }

    /// So far.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// As `Machine::run_or_pause`. Whenever it returns, the machine has all its cells again.
    pub fn run_or_pause(
        &mut self,
        machine: &mut Machine,
        until: Option<u64>,
        mut go_on: impl FnMut(&Progress) -> bool,
    ) -> Option<Report> {
        if self.traffic.ranks > 1 {
            let mut host = mem::take(&mut machine.host);
            let mut caller = Caller {
                go_on: &mut go_on,
                refused: None,
            };
            machine.pause = until.unwrap_or(NEVER);
            if let Err(error) = self.run(machine, &mut host, &mut caller) {
                self.followers.0.give_up();
                machine.end_with(Fault::new(ErrorKind::Internal, error.to_string()));
            }
            (machine.pause, machine.host) = (NEVER, host);
            if caller.refused.is_some() && machine.report.is_none() {
                return None;
            }
        }
        machine.run_or_pause(until, |it| go_on(&it.progress()))
    }

    fn run(
        &mut self,
        machine: &mut Machine,
        platform: &mut impl Platform,
        caller: &mut Caller<'_>,
    ) -> io::Result<()> {
        while machine.report.is_none() {
            self.next_start = self.next_start.filter(|&start| machine.now < start);
            let is_reached =
                |&start: &u64| !self.planner.is_home() || machine.has_passed(start - 1);
            match self.next_start.filter(is_reached) {
                Some(start) => self.try_superstep(start, machine, platform, caller)?,
                None => self.run_batch(machine, platform),
            }
            // A run that has been aborted does not pause, since its fault must be reported.
            if machine.fault.is_some() {
                machine.pause = NEVER;
            }
            let has_paused = self.planner.is_home() && machine.has_passed(machine.pause);
            if has_paused || machine.report.is_none() && caller.ask(machine).is_some() {
                break;
            }
        }
        match machine.report {
            Some(_) => Ok(()),
            None => self.call_home(machine, &[]),
        }
    }

    /// With all cells at hand. It goes no further than the next superstep, if there is to be one.
    fn run_batch(&mut self, machine: &mut Machine, platform: &mut impl Platform) {
        if self.next_start.is_none() {
            self.planner.note(machine.survey());
            let start = self.resumes.max(machine.now + 1).next_multiple_of(CYCLE);
            self.next_start = self.planner.may_share(machine).then_some(start);
        }
        let last = machine
            .pause
            .min(self.next_start.map_or(NEVER, |it| it - 1));
        let pause = mem::replace(&mut machine.pause, last);
        let (began, first) = (Instant::now(), machine.now);
        machine.guarded(|machine| machine.run_batch(platform));
        machine.pause = pause;
        // The few instants up to a superstep's start say little about the cost of all.
        let instants = machine.now.saturating_sub(first);
        if instants > CYCLE || !machine.has_passed(last) {
            (self.planner.pace).note(&[began.elapsed().as_secs_f64()], instants);
        }
    }

    fn try_superstep(
        &mut self,
        start: u64,
        machine: &mut Machine,
        platform: &mut impl Platform,
        caller: &mut Caller<'_>,
    ) -> io::Result<()> {
        if self.planner.is_home() {
            self.planner.note(machine.survey());
        }
        let room = start..(machine.deadline.min(machine.pause) + 1) / CYCLE * CYCLE;
        let orders = (!room.is_empty()).then(|| self.planner.plan(machine, room));
        let Some(orders) = orders.flatten() else {
            (self.next_start, self.resumes) = (None, start + self.planner.pace.length().max(CYCLE));
            return self.call_home(machine, &[]);
        };
        self.run_superstep(orders, machine, platform, caller)
    }

    fn run_superstep(
        &mut self,
        mut orders: Orders,
        machine: &mut Machine,
        platform: &mut impl Platform,
        caller: &mut Caller<'_>,
    ) -> io::Result<()> {
        let own = orders.remove(&0).expect("the leader always has a part");
        let (others, link) = (
            Vec::from_iter(orders.keys().copied()),
            &mut self.followers.0,
        );
        let orders = orders.into_iter();
        let orders = orders.map(|(rank, superstep)| (rank, encode(&Order::Run(superstep))));
        link.exchange(orders.collect(), &[])?;
        let (start, end) = (own.instants.start, own.instants.end);
        machine.now = start - 1;
        machine.trade(&own, &mut **link)?;
        let grasped = (self.planner.grasp).segments(machine, machine.all_rays(), end - start);
        let (status, before) = machine.run_part((start..end, grasped.collect()), platform, |it| {
            caller.ask(it).is_none_or(|since| since.elapsed() < GRACE)
        });
        let answers = link.exchange(Vec::new(), &others)?;
        let mut statuses = Vec::from_iter([status]);
        for answer in answers {
            statuses.push(decode::<Status>(&answer)?);
        }
        self.traffic.exchanges += u64::from(!others.is_empty());
        if machine.panic().is_some() {
            return Ok(());
        }
        let new_cells: u64 = statuses.iter().map(|it| it.new_cells).sum();
        // No rank knows in which instant it fell quiet, and a run's last instant is reported.
        let is_busy =
            machine.next_due() != NEVER || statuses.iter().any(|it| !it.survey.busy.is_empty());
        if statuses.iter().any(|it| !it.is_calm) || !is_busy || new_cells > own.standing.spare_cells
        {
            before.restore(machine);
            (self.next_start, self.resumes) = (None, end);
            self.traffic.replays += 1;
            return self.call_home(machine, &others);
        }
        let mut seconds = vec![0.0; self.traffic.ranks];
        seconds[0] = statuses[0].seconds;
        for (&rank, status) in others.iter().zip(&statuses[1..]) {
            seconds[rank] = status.seconds;
            machine.lead.new_cells += status.new_cells;
            machine.lead.output.delivered += status.delivered;
            self.traffic.delivered += status.delivered;
        }
        self.planner.pace.note(&seconds, end - start);
        (self.planner).note(Survey::merged(statuses.into_iter().map(|it| it.survey)));
        self.next_start = Some(end);
        Ok(())
    }

    /// Takes back all cells. Those of the `undoing` ranks come as they were before the last
    /// superstep.
    fn call_home(&mut self, machine: &mut Machine, undoing: &[usize]) -> io::Result<()> {
        let owners = self.planner.start_over();
        if owners.is_empty() {
            return Ok(());
        }
        let orders = owners.iter().map(|&rank| {
            let undoes = undoing.contains(&rank);
            (rank, encode(&Order::Return { undoes }))
        });
        let link = &mut self.followers.0;
        link.exchange(orders.collect(), &[])?;
        let receive = |&rank: &usize| Ok(link.exchange(Vec::new(), &[rank])?.remove(0));
        machine.take_back(owners.iter().map(receive))
    }
}
