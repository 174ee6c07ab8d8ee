//! The search for conflicts and other faults: first in the handlers' text, then by running them on
//! every small input. What it finds does not depend on the threads that it runs on.

mod analysis;
mod attempt;
mod case;
mod commands;
mod diagram;
mod domain;
mod inputs;
mod order;
mod programs;
mod reference;
mod review;
mod runner;
mod shrink;

use std::collections::HashSet;

use crate::firmware::Program;
use analysis::Analysis;
pub(crate) use analysis::{Handler, Phases};
pub(crate) use case::{Case, Counterexample, Flaw, compared_rays};
pub(crate) use commands::LONGEST_OPERAND;
pub(crate) use domain::{InputDomain, input_rays};
pub(crate) use inputs::{Input, LONGEST_INPUT};
pub(crate) use reference::{NoAnswer, Reference};
pub(crate) use review::Review;
use runner::Runner;
pub(crate) use runner::{Advance, Stop, Tally};

/// What is checked.
#[derive(Debug)]
pub(crate) struct Subject {
    /// At least one, all loaded with the same handlers.
    pub(crate) programs: Vec<Program>,
    pub(crate) task: Task,
    /// The names of the files whose handlers are reported on.
    pub(crate) files: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    /// Run each program on its inputs.
    Programs,
    /// Run the commands of standard SI on the firmware of the one program, a stand-in.
    Commands,
    /// Nothing starts the handlers, so they can only be read. The one program is a stand-in.
    HandlersAlone,
}

pub(crate) struct Options {
    pub(crate) domain: InputDomain,
    /// A standard program that gives the right outputs.
    pub(crate) reference: Option<Program>,
    /// In place of such a program.
    pub(crate) outside_reference: Option<Box<dyn Reference>>,
    /// Asked within every run. Once it says yes, it must keep saying so.
    pub(crate) is_interrupted: Box<dyn Fn() -> bool + Send + Sync>,
    /// Whether to run every case, however many there are.
    pub(crate) is_full: bool,
    pub(crate) seed: u64,
    pub(crate) max_moments: u64,
    pub(crate) max_cells: u64,
}

/// What a check without a failure has covered.
#[derive(Debug)]
pub(crate) struct Coverage {
    /// One for each program, or one for the firmware.
    pub(crate) parts: Vec<Part>,
    pub(crate) tally: Tally,
    pub(crate) never_fired: Vec<Handler>,
}

#[derive(Debug)]
pub(crate) struct Part {
    /// `None` for the commands of standard SI.
    pub(crate) program: Option<String>,
    /// What each input ranged over.
    pub(crate) inputs: Vec<String>,
    pub(crate) groups: Vec<Group>,
    pub(crate) phases: Phases,
    /// What the results were held against.
    pub(crate) results: Option<String>,
}

/// Cases of one kind.
#[derive(Debug)]
pub(crate) struct Group {
    pub(crate) what: String,
    pub(crate) tried: u64,
    /// How many there are. `None` if too many to count.
    pub(crate) all: Option<u64>,
}

impl Subject {
    /// Runs the cases on the current rayon pool. `show` is called several times a second.
    pub(crate) fn explore(
        &self,
        options: &Options,
        show: &mut (dyn FnMut(&Advance<'_>) + Send),
    ) -> Result<Coverage, Stop> {
        let (files, mut parts, mut tally) = (self.file_names(), Vec::new(), Tally::default());
        let mut never_fired: Option<Vec<Handler>> = None;
        for program in self
            .programs
            .iter()
            .filter(|_| self.task != Task::HandlersAlone)
        {
            let analysis = Analysis::new(program, &files);
            let mut runner = Runner::new(options, analysis.phases(), show);
            parts.push(match self.task {
                Task::Commands => commands::explore(program, &mut runner)?,
                _ => programs::explore(program, &analysis, &mut runner)?,
            });
            tally.add(&runner.tally);
            let mut idle = analysis.handlers();
            idle.retain(|handler| !runner.has_fired(handler.id));
            never_fired = Some(review::in_both(never_fired, idle));
        }
        Ok(Coverage {
            parts,
            tally,
            never_fired: never_fired.unwrap_or_default(),
        })
    }

    fn file_names(&self) -> HashSet<&str> {
        self.files.iter().map(String::as_str).collect()
    }
}
