//! The search for a counterexample. Whatever it reports, the machine has run.

mod inputs;
pub(super) mod interpreter;
pub(super) mod programs;

use std::collections::VecDeque;

use fastrand::Rng;

use super::meter::{Limit, Meter};
use super::model::Model;
use super::model::abstraction::Abstraction;
use super::model::scope::Scope;
use super::search::unroll;
use crate::check::{Case, Counterexample, Flaw, Input};
use crate::{Config, ErrorKind, RunError};
use inputs::{Guesser, LONGEST};

/// Inputs up to this length are run from every phase, and once for very long.
const SHORTEST: usize = 2;
const MOST_MOMENTS: u64 = 100_000;

/// The work of setting a run up.
const WORK_OF_A_RUN: u64 = 4000;

pub(super) struct Refuter<'a> {
    scope: &'a Scope,
    /// Those whose first alarm has yet to be traced back to an input.
    untraced: Vec<&'a Abstraction>,
    period: u64,
    guesser: Guesser<'a>,
    rng: Rng,
    /// The next length to guess inputs of, and the runs that are left of the last.
    length: usize,
    runs: VecDeque<Run>,
}

struct Run {
    inputs: Vec<Input>,
    start: u64,
    moments: u64,
}

type Found = Result<Option<Box<Counterexample>>, Limit>;

/// Whether it is one of the four faults that a proof rules out.
fn refutes(error: &RunError) -> bool {
    matches!(
        error.kind,
        ErrorKind::Conflict | ErrorKind::Busy | ErrorKind::NoHandler | ErrorKind::AmbiguousHandler
    )
}

impl<'a> Refuter<'a> {
    /// The abstractions go from the coarsest, and there is at least one.
    pub(super) fn new(scope: &'a Scope, abstractions: &'a [Abstraction]) -> Self {
        Self {
            scope,
            untraced: abstractions
                .iter()
                .filter(|_| !scope.is_interpreter())
                .collect(),
            period: abstractions[0].clock.period(),
            guesser: Guesser::new(scope, &abstractions[abstractions.len() - 1]),
            rng: Rng::with_seed(0),
            length: 0,
            runs: VecDeque::new(),
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.length > LONGEST && self.runs.is_empty() && self.untraced.is_empty()
    }

    /// Goes on with plain runs of ever longer inputs.
    pub(super) fn try_inputs(&mut self, share: u64, meter: &mut Meter<'_>) -> Found {
        meter.begin("trying inputs", "symbols", share);
        if self.scope.is_interpreter() && std::mem::replace(&mut self.length, LONGEST + 1) == 0 {
            return interpreter::try_commands(self.scope, meter);
        }
        loop {
            let Some(run) = self.runs.pop_front() else {
                if self.length > LONGEST {
                    return Ok(None);
                }
                self.plan_runs();
                continue;
            };
            meter.advance.count = self.length - 1;
            match self.run(run, meter) {
                Ok(None) => {}
                Err(Limit::Work) => return Ok(None),
                ended => return ended,
            }
        }
    }

    /// Unrolls the model as far as its first alarm, and runs the inputs that may raise that.
    pub(super) fn trace_alarms(&mut self, share: u64, meter: &mut Meter<'_>) -> Found {
        for abstraction in std::mem::take(&mut self.untraced) {
            meter.begin("tracing an alarm", "instants", share);
            let suspect = match unroll(Model::new(self.scope, abstraction), meter) {
                Ok(Some(suspect)) => suspect,
                Ok(None) | Err(Limit::Memory) => continue,
                Err(Limit::Time) => return Err(Limit::Time),
                Err(Limit::Work) => {
                    self.untraced.push(abstraction);
                    continue;
                }
            };
            let moments = 100 + meter.advance.count as u64;
            meter.begin("replaying an alarm", "runs", u64::MAX);
            for inputs in self.guesser.like(&suspect, &mut self.rng) {
                for start in 0..self.period {
                    meter.advance.count += 1;
                    if let Some(failure) = self.run(
                        Run {
                            inputs: inputs.clone(),
                            start,
                            moments,
                        },
                        meter,
                    )? {
                        return Ok(Some(failure));
                    }
                }
            }
        }
        Ok(None)
    }

    fn plan_runs(&mut self) {
        let (is_short, usual) = (self.length <= SHORTEST, 500 + 64 * self.length as u64);
        for (index, inputs) in self
            .guesser
            .of_length(self.length, &mut self.rng)
            .into_iter()
            .enumerate()
        {
            let starts = match is_short {
                true => Vec::from_iter(0..self.period),
                false if self.length < 16 => vec![0, self.rng.u64(1..self.period)],
                false => vec![if self.rng.u8(..4) == 0 {
                    self.rng.u64(..self.period)
                } else {
                    0
                }],
            };
            let moments = |start| {
                if is_short && (index, start) == (0, 0) {
                    MOST_MOMENTS
                } else {
                    usual
                }
            };
            self.runs.extend(starts.into_iter().map(|start| Run {
                inputs: inputs.clone(),
                start,
                moments: moments(start),
            }));
        }
        self.length += 1;
    }

    fn run(
        &self,
        Run {
            inputs,
            start,
            moments,
        }: Run,
        meter: &mut Meter<'_>,
    ) -> Found {
        let cells = inputs.iter().map(|it| it.text.len() as u64).sum::<u64>();
        let config = Config {
            threads: Some(1),
            start_instant: start,
            max_moments: Some(moments),
            max_cells: 2 * cells + moments.min(4096),
            ..Config::default()
        };
        let case = Case::unjudged(self.scope.program.clone(), inputs);
        let mut machine = case.machine(&config);
        let report = machine
            .run_while(|_| meter.may_go_on())
            .ok_or(Limit::Time)?;
        if let Some(error) = report.error.filter(refutes) {
            return Ok(Some(Box::new(Counterexample {
                case,
                config,
                flaw: Flaw::Error(error),
            })));
        }
        let progress = machine.progress();
        meter
            .spend(WORK_OF_A_RUN + 3 * progress.messages.unwrap_or(0) + progress.instant / 4)
            .map(|()| None)
    }
}
