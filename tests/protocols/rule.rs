//! The elementary cellular automata, against their definition and a published column.

use mka::Inputs;

use crate::{assert_aborts, assert_halts_with, load, most_cells_busy, run, run_on_both_kernels};

fn inputs(row: &str, rule: u32, generations: usize) -> Inputs {
    let numbers = Inputs::new().number("rule", rule);
    numbers.number("generations", generations).text("row", row)
}

fn evolve(row: &str, rule: u32, generations: usize) -> String {
    (0..generations).fold(row.to_owned(), |row, _| {
        let padded = format!("0{row}0");
        let neighbourhood = |at| u32::from_str_radix(&padded[at..at + 3], 2).unwrap();
        (0..row.len())
            .map(|at| ['0', '1'][(rule >> neighbourhood(at) & 1) as usize])
            .collect()
    })
}

fn random_row(random: &mut fastrand::Rng, length: usize) -> String {
    (0..length).map(|_| random.digit(2)).collect()
}

#[test]
fn the_centre_column_of_rule_30() {
    let (program, seed) = (load("rule"), format!("{0}1{0}", "0".repeat(64)));
    let column = (0..64).fold(0, |column, generations| {
        let report = run(&program, &inputs(&seed, 30, generations));
        assert_halts_with(&report, "row", &evolve(&seed, 30, generations));
        column << 1 | u64::from(report.ray("row").unwrap().as_bytes()[64] == b'1')
    });
    assert_eq!(column, 0xDCC5_93AE_7561_95AB);
}

/// Rule 86, the mirror image, has the same centre column.
#[test]
fn rule_30_is_not_its_mirror_image() {
    let report = run(&load("rule"), &inputs("000010000", 30, 4));
    assert_halts_with(&report, "row", "110010001");
}

#[test]
fn every_rule() {
    let (program, mut random) = (load("rule"), fastrand::Rng::with_seed(2));
    for rule in crate::rounds::repeated(0..=255) {
        let length = random.usize(1..20);
        // The first row has all eight neighbourhoods.
        for (row, generations) in [("0001011100", 1), (&random_row(&mut random, length), 7)] {
            let report = run(&program, &inputs(row, rule, generations));
            assert_halts_with(&report, "row", &evolve(row, rule, generations));
        }
    }
}

#[test]
fn a_long_row_for_many_generations() {
    let (program, row) = (
        load("rule"),
        random_row(&mut fastrand::Rng::with_seed(3), 700),
    );
    for rule in [30, 110] {
        let report = run_on_both_kernels(&program, &inputs(&row, rule, 400));
        assert_halts_with(&report, "row", &evolve(&row, rule, 400));
    }
}

#[test]
fn all_cells_work_at_once() {
    assert!(most_cells_busy(&load("rule"), &inputs(&"01".repeat(50), 30, 60)) >= 100);
}

#[test]
fn bad_inputs() {
    let program = load("rule");
    let good = || inputs("010", 30, 2);
    for (inputs, why) in [
        (good().text("row", "0120"), "only 0 and 1"),
        (good().text("row", ""), "the row is empty"),
        (good().number("rule", 256), "from 0 to 255"),
        (good().text("rule", "x"), "from 0 to 255"),
        (good().text("generations", ""), "must be a number"),
    ] {
        assert_aborts(run(&program, &inputs), why);
    }
}
