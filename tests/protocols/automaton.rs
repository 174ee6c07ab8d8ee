//! The frame for automata, with its own table and with random ones filled in.

use std::collections::HashMap;

use mka::{Inputs, Loader, Source};

use crate::{assert_aborts, assert_halts_with, load, rounds, run, run_on_both_kernels};

const DRIVER: &str = include_str!("../../programs/protocols/automaton.hsi");
const FRAME: &str = include_str!("../../programs/protocols/automaton.smau");

fn inputs(row: &str, generations: usize) -> Inputs {
    Inputs::new()
        .text("row", row)
        .number("generations", generations)
}

#[test]
fn cars_move_where_there_is_room() {
    let program = load("automaton");
    for (generations, row) in ["1101001", "1010100", "0101010", "0010101"]
        .iter()
        .enumerate()
    {
        assert_halts_with(&run(&program, &inputs("1101001", generations)), "row", row);
    }
    assert_aborts(
        run(&program, &inputs("1", 1).text("generations", "x")),
        "a number",
    );
}

#[test]
fn any_table_may_be_filled_in() {
    for seed in rounds::seeds(12) {
        let mut random = fastrand::Rng::with_seed(seed);
        let states = &['0', 'a', '7', 'я', '#', '1'][..2 + seed as usize % 5];
        let sides = Vec::from_iter(states.iter().copied().map(Some).chain([None]));
        let written =
            |it: Option<char>| it.map_or("ChrEmpty".to_owned(), |it| format!("Const({it})"));
        let (mut rule, mut rows) = (HashMap::new(), "table next(3)\n".to_owned());
        for &left in &sides {
            for (&own, &right) in states
                .iter()
                .flat_map(|own| sides.iter().map(move |it| (own, it)))
            {
                let new = *random.choice(states).unwrap();
                rule.insert([left, Some(own), right], new);
                rows += &format!(
                    " {}, Const({own}), {}: Const({new})\n",
                    written(left),
                    written(right)
                );
            }
        }
        let loader = Loader::new().smau(Source::new(
            "p.smau",
            FRAME.replace("table next(3)\n", &rows),
        ));
        let program = loader.load(&Source::new("p.hsi", DRIVER)).unwrap();
        let first =
            String::from_iter((0..random.usize(..250)).map(|_| random.choice(states).unwrap()));
        let last = (0..60).fold(first.clone(), |row, _| {
            let padded = Vec::from_iter(
                [None]
                    .into_iter()
                    .chain(row.chars().map(Some))
                    .chain([None]),
            );
            padded.windows(3).map(|it| rule[it]).collect()
        });
        assert_halts_with(
            &run_on_both_kernels(&program, &inputs(&first, 60)),
            "row",
            &last,
        );
    }
}
