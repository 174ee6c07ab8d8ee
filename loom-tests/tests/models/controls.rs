//! Negative controls: with a flaw in its barrier, a model that otherwise passes must fail.

use loom_tests::{Failure, Flaw, Model, Symptom};

use crate::{epochs, queue};

#[track_caller]
fn failure_with(flaw: Flaw, mut model: Model) -> Failure {
    model.flaw = Some(flaw);
    let failure = model.check().expect_err("loom missed the flaw");
    println!("{flaw:?} is found {failure}");
    failure
}

#[test]
fn a_barrier_that_lets_a_worker_through_early() {
    // Once out of step, the workers go wrong or wait for each other.
    let Failure { symptom, .. } = failure_with(Flaw::EarlyRelease, queue());
    assert!(matches!(
        symptom,
        Symptom::WrongDelivery { .. } | Symptom::Deadlock
    ));
}

#[test]
fn a_barrier_with_too_weak_a_memory_ordering() {
    let Failure { symptom, .. } = failure_with(Flaw::RelaxedOrdering, queue());
    assert!(matches!(symptom, Symptom::WrongDelivery { .. }));
}

#[test]
fn a_barrier_that_misses_a_sleeper() {
    let Failure { symptom, .. } = failure_with(Flaw::NoFences, queue());
    assert!(matches!(symptom, Symptom::Deadlock));
}

#[test]
fn a_ghost_zone_that_the_barrier_does_not_publish() {
    let Failure { symptom, .. } = failure_with(Flaw::RelaxedOrdering, epochs::calm());
    assert!(matches!(symptom, Symptom::WrongReport(_)));
}

#[test]
fn a_commit_that_does_not_wait_for_every_vote() {
    let Failure { symptom, .. } =
        failure_with(Flaw::EarlyRelease, epochs::faulting(epochs::NEIGHBOURS[0]));
    assert!(matches!(
        symptom,
        Symptom::WrongReport(_) | Symptom::Deadlock
    ));
}

/// Without the messages to compare, the models of epochs must still notice a wrong cell.
#[test]
fn a_ghost_zone_that_is_too_narrow() {
    let mut model = epochs::calm();
    model.tiled.as_mut().unwrap().tiling.spare_cells = -4;
    let Failure { symptom, .. } = model.check().expect_err("the cells are wrong");
    assert!(matches!(
        symptom,
        Symptom::WrongReport(_) | Symptom::WrongCells
    ));
}
