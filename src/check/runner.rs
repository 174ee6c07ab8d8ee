//! Runs numbered cases in parallel, in batches whose order no thread can change.

use std::collections::BTreeMap;
use std::ops::Range;

use parking_lot::Mutex;
use rayon::prelude::*;

use super::analysis::Phases;
use super::attempt::Attempt;
use super::case::{Case, Counterexample, Flaw};
use super::inputs::RayDomain;
use super::order::Order;
use super::reference::NoAnswer;
use super::{Options, shrink};
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::SiteId;
use crate::{ErrorKind, Machine, Report};

/// Work is counted in messages and moments. Setting up a run costs about as much as this many.
const WORK_OF_A_START: u64 = 400;
const WORK_OF_A_BATCH: u64 = 4_000_000;
const SMALLEST_BATCH: u64 = 16;

/// Why a check ended early.
#[derive(Debug)]
pub(crate) enum Stop {
    Failed(Box<Counterexample>),
    Unanswered(NoAnswer),
    Interrupted,
}

/// How far a group of cases has come.
#[derive(Debug)]
pub(crate) struct Advance<'a> {
    pub(crate) what: &'a str,
    pub(crate) done: u64,
    pub(crate) planned: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) runs: u64,
    /// The runs that ended in a `program` fault, which blames the input.
    pub(crate) refused: u64,
    /// The runs of standard programs that were stopped at the limit on commands.
    pub(crate) cut_short: u64,
    pub(crate) messages: u64,
    pub(super) work: u64,
    /// By site.
    fired: Vec<bool>,
}

/// Cases with the numbers below `count`.
pub(super) struct Cases<'a> {
    pub(super) what: &'a str,
    pub(super) count: u64,
    pub(super) case: &'a (dyn Fn(u64) -> Case + Sync),
    /// What a failing input must stay within as it is made shorter and plainer.
    pub(super) domains: &'a [RayDomain],
}

/// How many of the cases to run.
#[derive(Debug, Clone, Copy)]
pub(super) enum Quota {
    /// All, in their order.
    All,
    /// This many, scattered over all.
    Cases(u64),
    /// In a scattered order, until about this much work is done.
    Work(u64),
}

pub(super) struct Runner<'a> {
    pub(super) options: &'a Options,
    pub(super) phases: Phases,
    pub(super) tally: Tally,
    show: &'a mut (dyn FnMut(&Advance<'_>) + Send),
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        options: &'a Options,
        phases: Phases,
        show: &'a mut (dyn FnMut(&Advance<'_>) + Send),
    ) -> Self {
        let tally = Tally::default();
        Self {
            options,
            phases,
            tally,
            show,
        }
    }

    pub(super) fn has_fired(&self, head: SiteId) -> bool {
        self.tally.fired.get(head.0 as usize) == Some(&true)
    }

    /// Gives the count of cases run. With `--full` that is all of them.
    pub(super) fn run(&mut self, cases: &Cases<'_>, quota: Quota) -> Result<u64, Stop> {
        let quota = if self.options.is_full {
            Quota::All
        } else {
            quota
        };
        let scattered = Order::scattered(cases.count, self.options.seed);
        let (order, planned, most_work) = match quota {
            Quota::All => (Order::plain(cases.count), cases.count, u64::MAX),
            Quota::Cases(most) => (scattered, most.min(cases.count), u64::MAX),
            Quota::Work(most) => (scattered, cases.count, most),
        };
        // One case may use up a whole quota of work, so its cost is learnt from the first.
        let mut batch = match quota {
            Quota::Work(_) => 1,
            Quota::All | Quota::Cases(_) => SMALLEST_BATCH,
        };
        let (mut done, mut work) = (0, 0);
        while done < planned && work <= most_work {
            let end = planned.min(done.saturating_add(batch));
            let tally = self.run_batch(cases, order, done..end)?;
            let each = tally.work.div_ceil(end - done);
            (done, work) = (end, work + tally.work);
            let suited = (WORK_OF_A_BATCH / each).min(4 * batch);
            let affordable = (most_work.saturating_sub(work) / each).max(1);
            batch = suited.max(SMALLEST_BATCH).min(affordable);
            self.tally.add(&tally);
            let what = cases.what;
            (self.show)(&Advance {
                what,
                done,
                planned,
            });
        }
        Ok(done)
    }

    /// The cases run in parallel. Their verdicts are then taken in order, up to the first failure.
    fn run_batch(&self, cases: &Cases<'_>, order: Order, batch: Range<u64>) -> Result<Tally, Stop> {
        let (options, phases) = (self.options, self.phases);
        let (tally, doubtful) = (Mutex::new(Tally::default()), Mutex::new(BTreeMap::new()));
        batch.into_par_iter().find_first(|&position| {
            let case = (cases.case)(order.at(position));
            let attempt = Attempt::run(case, phases, options, |machine, report| {
                tally.lock().note(machine, report);
            });
            let has_failed = attempt.has_failed();
            if !attempt.has_passed() {
                doubtful.lock().insert(position, attempt);
            }
            has_failed || (options.is_interrupted)()
        });
        for attempt in doubtful.into_inner().into_values() {
            if let Some(failure) = attempt.verdict(options).map_err(Stop::Unanswered)? {
                let smallest = shrink::shrink(failure, cases.domains, phases, options);
                return Err(Stop::Failed(Box::new(smallest)));
            }
        }
        match (options.is_interrupted)() {
            true => Err(Stop::Interrupted),
            false => Ok(tally.into_inner()),
        }
    }

    /// Fails if no run so far got past the program's own checks, since that has shown nothing.
    pub(super) fn require_a_result(&self, first: Case) -> Result<(), Stop> {
        if self.tally.refused < self.tally.runs {
            return Ok(());
        }
        let config = first.config(0, self.options);
        first.machine(&config).run().error.map_or(Ok(()), |error| {
            Err(Stop::Failed(Box::new(Counterexample {
                case: first,
                config,
                flaw: Flaw::AlwaysRefused(error),
            })))
        })
    }
}

impl Tally {
    pub(super) fn add(&mut self, more: &Self) {
        self.runs += more.runs;
        self.refused += more.refused;
        self.cut_short += more.cut_short;
        self.messages += more.messages;
        self.work += more.work;
        self.note_fired(&more.fired);
    }

    fn note(&mut self, machine: &Machine, report: &Report) {
        let kind = report.error.as_ref().map(|error| error.kind);
        let messages = report.messages.unwrap_or(0);
        self.runs += 1;
        self.refused += u64::from(kind == Some(ErrorKind::Program));
        self.cut_short += u64::from(kind == Some(ErrorKind::MaxCommands));
        self.messages += messages;
        self.work += WORK_OF_A_START + messages + report.instants / MOMENT;
        self.note_fired(machine.fired());
    }

    fn note_fired(&mut self, fired: &[bool]) {
        self.fired.resize(fired.len().max(self.fired.len()), false);
        for (known, &has_fired) in self.fired.iter_mut().zip(fired) {
            *known |= has_fired;
        }
    }
}
