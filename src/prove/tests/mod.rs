//! The prover against the machine. `tests/check/proving.rs` has the command as a user meets it.

mod campaign;
mod formulas;
mod interpreter;
mod lexing;
mod membership;
mod mutants;
mod random;
mod states;
mod strings;
mod trials;

use super::meter::Meter;
use super::model::Model;
use super::plan::Plan;
use super::{Alarm, Hints, Invariant, Limit, Scope, Verdict, checker, search};
use crate::check::InputDomain;
use crate::firmware::stock::PROGRAMS;
use crate::{Loader, Source};

type Attempt = Result<Result<Invariant, Alarm>, Limit>;

#[derive(Debug, Clone)]
struct Protocol {
    driver: String,
    handlers: String,
}

impl Protocol {
    /// Those of `programs/protocols/`, by name.
    fn library() -> Vec<(&'static str, Self)> {
        let text = |wanted: String| PROGRAMS.iter().find(|it| it.0 == wanted).unwrap().1;
        let names = PROGRAMS
            .iter()
            .filter_map(|(path, _)| path.strip_prefix("protocols/")?.strip_suffix(".hsi"));
        let protocol = |name| Self {
            driver: text(format!("protocols/{name}.hsi")).to_owned(),
            handlers: text(format!("protocols/{name}.smau")).to_owned(),
        };
        names.map(|name| (name, protocol(name))).collect()
    }

    /// For all inputs. `None` if it does not load.
    fn scope(&self) -> Option<Scope> {
        let loader = Loader::new().smau(Source::new("p.smau", self.handlers.clone()));
        let program = loader.load(&Source::new("p.hsi", self.driver.clone()));
        Some(Scope::new(&program.ok()?, &InputDomain::default()))
    }
}

/// The limit is on work, and not on seconds.
fn prove(scope: &Scope, most_work: u64) -> Verdict {
    super::prove(scope, &Hints::default(), &mut |it| it.work < most_work)
}

/// For each abstraction in turn, what the first strategy finds with no search for a counterexample.
fn attempts(scope: &Scope, hints: &Hints, share: u64) -> impl Iterator<Item = Attempt> {
    let Plan {
        abstractions,
        strategies,
    } = Plan::new(scope, hints);
    abstractions.into_iter().map(move |abstraction| {
        let mut go_on = |_: &_| true;
        let mut meter = Meter::new(&mut go_on);
        meter.begin("", "", share);
        let found = search::search(Model::new(scope, &abstraction), &strategies[0], &mut meter)?;
        if let Ok(invariant) = &found {
            checker::check(scope, invariant, &mut meter).expect("the search and the checker agree");
        }
        Ok(found)
    })
}

/// What any abstraction proves when no search for a counterexample gets there first.
fn unopposed_proof(scope: &Scope, share: u64) -> Option<Invariant> {
    attempts(scope, &Hints::default(), share).find_map(|it| it.ok()?.ok())
}
