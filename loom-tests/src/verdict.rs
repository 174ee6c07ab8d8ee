//! Judges one interleaving against the run on one thread.

use std::collections::HashSet;

use mka::{Delivery, ErrorKind, Report};

/// Why a model did not pass.
#[derive(Debug, Clone, thiserror::Error)]
#[error("in interleaving {interleaving} of the window after instant {instant}: {symptom}")]
pub struct Failure {
    /// The last instant before the window.
    pub instant: u64,
    /// From 1, within its window.
    pub interleaving: u64,
    /// What went wrong.
    pub symptom: Symptom,
}

/// What an interleaving did that the run on one thread does not.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Symptom {
    /// Every worker that had not finished was asleep.
    #[error("the workers are deadlocked")]
    Deadlock,
    /// A node got a second message in one instant, and no conflict was reported.
    #[error("this is its node's second message in one instant: {0:?}")]
    TwoAtOnce(Box<Delivery>),
    /// A message was lost, repeated, early or late.
    #[error("the next message should be {expected:?}, and is {found:?}")]
    WrongDelivery {
        /// On one thread.
        expected: Option<Box<Delivery>>,
        /// In this interleaving.
        found: Option<Box<Delivery>>,
    },
    /// The messages were right, and the report is this one.
    #[error("the report differs: {0:?}")]
    WrongReport(Box<Report>),
    /// The report was right, but not the registers of the cells at the end.
    #[error("the cells' registers differ")]
    WrongCells,
}

/// The end of a run, and the messages that led to it.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub(crate) report: Report,
    pub(crate) deliveries: Vec<Delivery>,
    /// The registers of the cells of the tiled ray, if there is one.
    pub(crate) cells: Vec<Vec<String>>,
}

impl Outcome {
    /// Messages are compared up to the instant `horizon`.
    pub(crate) fn compare(&self, expected: &Self, horizon: u64) -> Result<(), Symptom> {
        self.check_one_message_a_node()?;
        let recorded = expected
            .deliveries
            .partition_point(|it| it.instant <= horizon);
        compare_deliveries(&self.deliveries, &expected.deliveries[..recorded])?;
        if self.report != expected.report {
            return Err(self.wrong_report());
        }
        (self.cells == expected.cells)
            .then_some(())
            .ok_or(Symptom::WrongCells)
    }

    /// The run must blame `worker`, and be right up to the instant of the panic.
    pub(crate) fn compare_after_panic(
        &self,
        expected: &Self,
        worker: usize,
    ) -> Result<(), Symptom> {
        self.check_one_message_a_node()?;
        let blame = format!("worker {worker} panicked");
        let is_reported = (self.report.error.as_ref())
            .is_some_and(|it| it.kind == ErrorKind::Internal && it.message.contains(&blame));
        if !is_reported {
            return Err(self.wrong_report());
        }
        let [found, expected] = [self, expected].map(|Self { deliveries, .. }| {
            &deliveries[..deliveries.partition_point(|it| it.instant < self.report.instants)]
        });
        compare_deliveries(found, expected)
    }

    fn check_one_message_a_node(&self) -> Result<(), Symptom> {
        let conflict = (self.report.error.as_ref()).filter(|it| it.kind == ErrorKind::Conflict);
        let mut reached = HashSet::new();
        let second = self.deliveries.iter().find(|it| {
            // The processor is one node for both channels.
            let node = it.cell.as_ref().map(|cell| (cell, it.channel));
            !reached.insert((it.instant, node))
                && conflict.is_none_or(|conflict| conflict.instant != Some(it.instant))
        });
        second.map_or(Ok(()), |it| Err(Symptom::TwoAtOnce(Box::new(it.clone()))))
    }

    fn wrong_report(&self) -> Symptom {
        Symptom::WrongReport(Box::new(self.report.clone()))
    }
}

fn compare_deliveries(found: &[Delivery], expected: &[Delivery]) -> Result<(), Symptom> {
    if found == expected {
        return Ok(());
    }
    let pairs = found.iter().zip(expected);
    let at = pairs.take_while(|(a, b)| a == b).count();
    let [found, expected] = [found, expected].map(|all| all.get(at).cloned().map(Box::new));
    Err(Symptom::WrongDelivery { expected, found })
}
