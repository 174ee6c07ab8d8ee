//! The model against the scalar kernel: after every instant of a run, the state is in the invariant.

use fastrand::Rng;

use super::membership::Membership;
use super::{Protocol, prove, trials};
use crate::prove::{Invariant, Scope, Verdict};
use crate::rounds;

const INSTANTS: usize = 200;

pub(super) fn assert_runs_stay_within(
    scope: &Scope,
    invariant: &Invariant,
    rng: &mut Rng,
    runs: usize,
    case: &str,
) {
    let mut membership = Membership::new(scope, invariant);
    for _ in 0..runs {
        let length = rng.usize(..16);
        let mut machine = trials::machine(&scope.program, rng, length);
        assert_eq!(
            membership.first_escape(&mut machine, INSTANTS),
            None,
            "{case}"
        );
    }
}

fn proof(protocol: &Protocol) -> (Scope, Invariant) {
    let scope = protocol.scope().unwrap();
    match prove(&scope, 200_000_000) {
        Verdict::Proved(invariant) => (scope, *invariant),
        other => panic!("{other:?}\n{}", protocol.driver),
    }
}

#[test]
fn each_protocol_of_the_library_is_proved_and_its_runs_stay_within_the_invariant() {
    let mut rng = Rng::with_seed(1);
    for (name, protocol) in Protocol::library() {
        let (scope, invariant) = proof(&protocol);
        assert_runs_stay_within(&scope, &invariant, &mut rng, rounds::scaled(6), name);
    }
}

#[test]
fn the_runs_of_a_slower_protocol_leave_the_invariant() {
    let (_, mut protocol) = Protocol::library()
        .into_iter()
        .find(|it| it.0 == "automaton")
        .unwrap();
    let (scope, invariant) = proof(&protocol);
    protocol.handlers = protocol
        .handlers
        .replace("SendTo_-1 Inward", "SendTo_0 Inward");
    let slower = protocol.scope().unwrap().program;
    let mut machine = trials::machine(&slower, &mut Rng::with_seed(1), 5);
    let escape = Membership::new(&scope, &invariant).first_escape(&mut machine, INSTANTS);
    assert!(escape.is_some());
}
