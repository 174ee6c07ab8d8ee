//! The run that every interleaving must match: the scalar kernel on one thread.

use mka::{Delivery, Kernel};

use crate::model::Model;
use crate::platform::Loom;
use crate::verdict::Outcome;

pub(crate) struct Reference {
    pub(crate) outcome: Outcome,
    /// The messages of each round.
    rounds: Vec<Vec<Delivery>>,
}

/// For each round of a window, the types of message that arrive, each with its thread. The processor
/// is `None`.
pub(crate) type Shape<'a> = Vec<Vec<(Option<u64>, &'a str)>>;

impl Reference {
    pub(crate) fn new(model: &Model) -> Self {
        let mut machine = model.machine(1, Kernel::Scalar);
        let outcome = model.finish(machine.clone(), u64::MAX);
        let (mut rounds, mut goes_on) = (Vec::new(), true);
        while goes_on {
            goes_on = machine.run_rounds(&mut Loom::<0>, false, 1);
            rounds.push(machine.take_deliveries());
        }
        Self { outcome, rounds }
    }

    /// The outcome without its first so many messages.
    pub(crate) fn after(&self, delivered: usize) -> Outcome {
        let mut outcome = self.outcome.clone();
        outcome.deliveries.drain(..delivered);
        outcome
    }

    /// The shape of the window that begins with the round `first`.
    pub(crate) fn shape<'a>(&'a self, first: usize, model: &Model) -> Shape<'a> {
        let thread = |cell: u64| (cell - 1) / model.block_size as u64 % model.threads as u64;
        let arrival = |it: &'a Delivery| (it.cell.as_ref().map(|it| thread(it.1)), &*it.kind);
        let rounds = self.rounds[first..].iter().take(model.window as usize);
        let shape = rounds.map(|round| {
            let mut arrivals = Vec::from_iter(round.iter().map(arrival));
            arrivals.sort_unstable();
            arrivals.dedup();
            arrivals
        });
        shape.collect()
    }
}
