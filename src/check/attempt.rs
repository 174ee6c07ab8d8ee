//! One case, run from every start.

use super::Options;
use super::analysis::Phases;
use super::case::{Case, Counterexample, Flaw};
use super::reference::{NoAnswer, difference};
use crate::{Config, Machine, Report};

#[derive(Debug)]
pub(super) struct Attempt {
    case: Case,
    /// The runs that halted, if an outside reference has yet to judge them.
    unjudged: Vec<(Config, Report)>,
    /// The run after those, if it went wrong.
    failure: Option<(Config, Flaw)>,
}

impl Attempt {
    /// Stops at the first run that goes wrong. An interrupted run counts for nothing.
    pub(super) fn run(
        case: Case,
        phases: Phases,
        options: &Options,
        note: impl Fn(&Machine, &Report),
    ) -> Self {
        let mut unjudged = Vec::new();
        let go_on = || !(options.is_interrupted)();
        let failure = phases.starts().take_while(|_| go_on()).find_map(|start| {
            let config = case.config(start, options);
            let mut machine = case.machine(&config);
            let report = machine.run_while(|_| go_on())?;
            note(&machine, &report);
            if let Some(flaw) = case.judge(&machine, &report, &config, options) {
                return Some((config, flaw));
            }
            if options.outside_reference.is_some() && report.error.is_none() {
                unjudged.push((config, report));
            }
            None
        });
        Self {
            case,
            unjudged,
            failure,
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub(super) fn has_passed(&self) -> bool {
        !self.has_failed() && self.unjudged.is_empty()
    }

    /// The first run that went wrong. An outside reference is asked once for all of them.
    pub(super) fn verdict(self, options: &Options) -> Result<Option<Counterexample>, NoAnswer> {
        let case = self.case;
        let right = match &options.outside_reference {
            Some(reference) if !self.unjudged.is_empty() => {
                reference.outputs(&case.program, &case.inputs)?
            }
            _ => Vec::new(),
        };
        let wrong = self.unjudged.into_iter().find_map(|(config, report)| {
            let why = right.iter().find_map(|right| difference(&report, right))?;
            Some((config, Flaw::WrongResult(why)))
        });
        let first = wrong.or(self.failure);
        Ok(first.map(|(config, flaw)| Counterexample { case, config, flaw }))
    }
}
