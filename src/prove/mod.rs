//! Proves that no input of any length leads to a `conflict`, `busy`, `no-handler` or
//! `ambiguous-handler` fault, or finds an input that does.
//!
//! A proof rests on `model` and `checker` alone, and a refutation on the machine.

mod assumptions;
pub(crate) mod certificate;
mod checker;
mod domain;
mod invariant;
mod lookup;
mod meter;
mod model;
mod plan;
mod refute;
mod search;
#[cfg(test)]
mod tests;

use crate::check::Counterexample;
pub(crate) use assumptions::Assumptions;
pub(crate) use checker::Rejection;
pub(crate) use invariant::Invariant;
use meter::Meter;
pub(crate) use meter::{Advance, Limit};
pub(crate) use model::Alarm;
use model::Model;
pub(crate) use model::scope::Scope;
pub(crate) use plan::Hints;
use plan::Plan;
use refute::Refuter;

/// The work that each attempt gets in the first round. Every round gives four times as much.
const FIRST_SHARE: u64 = 4_000_000;

#[derive(Debug)]
pub(crate) enum Verdict {
    /// The checker has accepted it.
    Proved(Box<Invariant>),
    /// The machine has run it.
    Refuted(Box<Counterexample>),
    Unknown(Doubt),
}

#[derive(Debug, Default)]
pub(crate) struct Doubt {
    /// The last that was raised, by the most detailed attempt.
    pub(crate) alarm: Option<Alarm>,
    /// The alarm is that a run contradicts what a proof would assume.
    pub(crate) is_contradicted: bool,
    /// What cut an attempt short, if anything did.
    pub(crate) limit: Option<Limit>,
}

impl Doubt {
    pub(crate) fn at(limit: Limit) -> Self {
        Self {
            limit: Some(limit),
            ..Self::default()
        }
    }
}

/// The attempts that are left, and what those before have found.
struct Prover<'a> {
    scope: &'a Scope,
    plan: &'a Plan,
    /// Indices of an abstraction and of a strategy, the cheapest first.
    attempts: Vec<(usize, usize)>,
    refuter: Refuter<'a>,
    doubt: Doubt,
}

/// `go_on` is asked many times a second, and nothing else depends on the host's speed.
pub(crate) fn prove(
    scope: &Scope,
    hints: &Hints,
    go_on: &mut (dyn FnMut(&Advance) -> bool + Send),
) -> Verdict {
    let mut meter = Meter::new(go_on);
    match refute::interpreter::rehearse(scope, &mut meter) {
        Ok(None) => {}
        Ok(Some(verdict)) => return verdict,
        Err(limit) => return Verdict::Unknown(Doubt::at(limit)),
    }
    let plan = Plan::new(scope, hints);
    let pairs = (0..plan.abstractions.len())
        .flat_map(|detail| (0..plan.strategies.len()).map(move |it| (detail, it)));
    let mut attempts = Vec::from_iter(pairs);
    attempts.sort_by_key(|&(detail, strategy)| (detail + strategy, strategy));
    let mut share = if attempts.len() == 1 {
        u64::MAX
    } else {
        FIRST_SHARE
    };
    let refuter = Refuter::new(scope, &plan.abstractions);
    let mut prover = Prover {
        scope,
        plan: &plan,
        attempts,
        refuter,
        doubt: Doubt::default(),
    };
    while !prover.attempts.is_empty() || !prover.refuter.is_done() {
        match prover.round(share, &mut meter) {
            Ok(Some(verdict)) => return verdict,
            Ok(None) => share = share.saturating_mul(4),
            Err(limit) => {
                return Verdict::Unknown(Doubt {
                    limit: Some(limit),
                    ..prover.doubt
                });
            }
        }
    }
    Verdict::Unknown(prover.doubt)
}

/// Checks an invariant that was read from a certificate.
pub(crate) fn verify(
    scope: &Scope,
    invariant: &Invariant,
    go_on: &mut (dyn FnMut(&Advance) -> bool + Send),
) -> Result<(), Rejection> {
    checker::check(scope, invariant, &mut Meter::new(go_on)).map(drop)
}

impl Prover<'_> {
    /// Gives each attempt its share of work, and the search for a counterexample too.
    fn round(&mut self, share: u64, meter: &mut Meter<'_>) -> Result<Option<Verdict>, Limit> {
        let mut too_costly: Vec<(usize, usize)> = Vec::new();
        for (turn, attempt) in std::mem::take(&mut self.attempts).into_iter().enumerate() {
            // More detail only costs more.
            if too_costly
                .iter()
                .any(|it| it.0 <= attempt.0 && (it.1 == attempt.1 || it.1 + 1 < attempt.1))
            {
                self.attempts.push(attempt);
                continue;
            }
            match self.attempt(attempt, share, meter) {
                Ok(Ok(invariant)) => return Ok(Some(Verdict::Proved(invariant.into()))),
                Ok(Err(alarm)) => self.doubt.alarm = Some(alarm),
                Err(Limit::Work) => {
                    too_costly.push(attempt);
                    self.attempts.push(attempt);
                }
                Err(Limit::Memory) => self.doubt.limit = Some(Limit::Memory),
                Err(Limit::Time) => return Err(Limit::Time),
            }
            // Most faults show on a short input, which is much sooner found than a proof is given up.
            if turn == 0
                && let Some(failure) = self.refuter.try_inputs(share, meter)?
            {
                return Ok(Some(Verdict::Refuted(failure)));
            }
        }
        let found = match self.refuter.try_inputs(share, meter)? {
            None => self.refuter.trace_alarms(share, meter)?,
            found => found,
        };
        Ok(found.map(Verdict::Refuted))
    }

    fn attempt(
        &self,
        (detail, strategy): (usize, usize),
        share: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Result<Invariant, Alarm>, Limit> {
        meter.begin("seeking an invariant", "states", share);
        let model = Model::new(self.scope, &self.plan.abstractions[detail]);
        let invariant = match search::search(model, &self.plan.strategies[strategy], meter)? {
            Ok(invariant) => invariant,
            Err(alarm) => return Ok(Err(alarm)),
        };
        match checker::check(self.scope, &invariant, meter) {
            Ok(_) => Ok(Ok(invariant)),
            Err(Rejection::Limit(limit)) => Err(limit),
            Err(Rejection::Flaw(why)) => Ok(Err(Alarm(format!(
                "a bug in mka: the checker refuses the proof, since {why}"
            )))),
        }
    }
}
