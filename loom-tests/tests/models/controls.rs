//! Negative controls: with a flaw in its barrier, a model that otherwise passes must fail.

use loom_tests::{Failure, Flaw, Symptom};

use crate::queue;

#[track_caller]
fn failure_with(flaw: Flaw) -> Failure {
    let mut model = queue();
    model.flaw = Some(flaw);
    let failure = model.check().expect_err("loom missed the flaw");
    println!("{flaw:?} is found {failure}");
    failure
}

#[test]
fn a_barrier_that_lets_a_worker_through_early() {
    // Once out of step, the workers go wrong or wait for each other.
    let Failure { symptom, .. } = failure_with(Flaw::EarlyRelease);
    assert!(matches!(
        symptom,
        Symptom::WrongDelivery { .. } | Symptom::Deadlock
    ));
}

#[test]
fn a_barrier_with_too_weak_a_memory_ordering() {
    let Failure { symptom, .. } = failure_with(Flaw::RelaxedOrdering);
    assert!(matches!(symptom, Symptom::WrongDelivery { .. }));
}

#[test]
fn a_barrier_that_misses_a_sleeper() {
    let Failure { symptom, .. } = failure_with(Flaw::NoFences);
    assert!(matches!(symptom, Symptom::Deadlock));
}
