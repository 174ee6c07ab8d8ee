//! Nothing that is proved may fault. `MKA_ROUNDS=50` gives the counts in `docs/proving.md`.

use fastrand::Rng;

use super::{Protocol, formulas, mutants, prove, random, trials, unopposed_proof};
use crate::prove::{FIRST_SHARE, Scope, Verdict};
use crate::rounds;

const REPORT_EVERY: u64 = 10;

/// About a second, where the command allows a minute.
const MOST_WORK: u64 = 50_000_000;

#[derive(Debug, Default)]
struct Counts {
    proved: usize,
    /// Of these, plain runs also found a fault in `faulty_in_runs`.
    refuted: usize,
    faulty_in_runs: usize,
    unknown_and_faulty: usize,
    unknown: usize,
}

impl Counts {
    /// Four in five. One counts as sound if neither the prover nor the plain runs found a fault.
    fn assert_most_sound_ones_are_proved(&self) {
        assert!(self.proved >= 4 * self.unknown, "{self:?}");
    }
}

fn campaign(seeds: u64, most_work: u64, draw: impl Fn(&mut Rng) -> Protocol) -> Counts {
    let mut counts = Counts::default();
    for seed in rounds::seeds(seeds) {
        let mut rng = Rng::with_seed(seed);
        let drawn = std::iter::repeat_with(|| draw(&mut rng)).take(100);
        let mut loaded = drawn.filter_map(|it| Some((it.scope()?, it)));
        let (scope, Protocol { driver, handlers }) = loaded.next().unwrap();
        judge(
            &scope,
            most_work,
            &mut rng,
            &mut counts,
            &format!("seed {seed}:\n{driver}\n{handlers}"),
        );
        if (seed + 1) % REPORT_EVERY == 0 {
            println!("{} seeds: {counts:?}", seed + 1);
        }
    }
    assert!(counts.proved > 0 && counts.faulty_in_runs > 0, "{counts:?}");
    counts
}

fn judge(scope: &Scope, most_work: u64, rng: &mut Rng, counts: &mut Counts, case: &str) {
    let fault = trials::fault(&scope.program, rng, 3);
    let verdict = prove(scope, most_work);
    match (&verdict, &fault) {
        (Verdict::Proved(invariant), None) => {
            super::states::assert_runs_stay_within(scope, invariant, rng, 2, case);
            counts.proved += 1;
        }
        (Verdict::Proved(_), Some(fault)) => panic!("proved, yet {fault}\n{case}"),
        (Verdict::Refuted(_), _) => {
            counts.refuted += 1;
            counts.faulty_in_runs += usize::from(fault.is_some());
        }
        (Verdict::Unknown(_), Some(_)) => counts.unknown_and_faulty += 1,
        (Verdict::Unknown(_), None) => counts.unknown += 1,
    }
    if matches!(verdict, Verdict::Refuted(_)) {
        assert!(
            unopposed_proof(scope, FIRST_SHARE / 4).is_none(),
            "refuted, and also proved\n{case}"
        );
    }
}

#[test]
fn no_random_protocol_that_is_proved_faults() {
    campaign(30, MOST_WORK, random::protocol).assert_most_sound_ones_are_proved();
}

#[test]
fn no_mutant_of_the_library_that_is_proved_faults() {
    let library = Protocol::library();
    campaign(10, MOST_WORK, |rng| {
        mutants::mutant(&library[rng.usize(..library.len())].1, rng)
    })
    .assert_most_sound_ones_are_proved();
}

#[test]
fn no_random_formula_that_is_proved_faults() {
    campaign(40, FIRST_SHARE, formulas::protocol);
}
