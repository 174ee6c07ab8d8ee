//! The programs that run other machines.

use std::collections::HashMap;

use fastrand::Rng;

use crate::example::{Example, random_text};
use crate::simulator::simulate;

const MULTIPLES_OF_3: &str = "A0A A1B B0C B1A C0B C1C";

#[test]
fn dfa_accepts_the_multiples_of_3() {
    let example = Example::load("dfa");
    example.check_on_both(&["A1B B1A", "A", "11"], &["accepted", "ABA"]);
    for number in 0..100_u32 {
        let text = format!("{number:b}");
        let prefixes = (0..=text.len()).rev().map(|cut| number >> cut);
        let path: String = prefixes.map(|n| ['A', 'B', 'C'][n as usize % 3]).collect();
        let outputs = [verdict(number % 3 == 0), &path];
        example.check(&[MULTIPLES_OF_3, "A", &text], &outputs);
    }
}

#[test]
fn dfa_follows_random_partial_tables() {
    let example = Example::load("dfa");
    let mut rng = Rng::with_seed(4);
    let (states, symbols) = ("P0я", "a0 ");
    for _ in 0..crate::rounds::scaled(300) {
        let heads = states
            .chars()
            .flat_map(|p| symbols.chars().map(move |a| (p, a)));
        let mut rules: Vec<_> = heads
            .map(|head| (head, states.chars().nth(rng.usize(..3)).unwrap()))
            .collect();
        rng.shuffle(&mut rules);
        rules.truncate(rng.usize(7..=9));
        let mut table = String::new();
        for ((from, symbol), to) in &rules {
            table.extend([from, symbol, to]);
            table += [" ", "\n", "\r\n", " \t "][rng.usize(..4)];
        }
        let accepting = random_text(&mut rng, states, 2);
        let text = random_text(&mut rng, symbols, 8);

        let mut path = vec![rules[0].0.0];
        let rules: HashMap<_, _> = rules.into_iter().collect();
        let end = text.chars().try_fold(path[0], |state, symbol| {
            let next = *rules.get(&(state, symbol))?;
            path.push(next);
            Some(next)
        });
        let verdict = verdict(end.is_some_and(|state| accepting.contains(state)));
        let path = String::from_iter(path);
        example.check(&[&table, &accepting, &text], &[verdict, &path]);
    }
}

#[test]
fn dfa_refuses_a_malformed_table() {
    let example = Example::load("dfa");
    for table in ["A", "A0", "A0 A1B", "A0A,A1B", "q0aq1", "A0A A1"] {
        example.check_refusal(&[table, "A", "0"], "a rule is 3 symbols");
    }
}

fn verdict(accepted: bool) -> &'static str {
    if accepted { "accepted" } else { "rejected" }
}

#[test]
fn turing_gives_the_published_busy_beaver_figures() {
    let example = Example::load("turing");
    example.check_on_both(&["1RB1LB_1LA1RZ", ""], &["6", "4"]);
    example.check(&["1RB2LB1RZ_2LA2RB1LB", ""], &["38", "9"]);
    example.check(&["1RB1LB_1LA0LC_1RZ1LD_1RD0RA", ""], &["107", "13"]);
}

#[test]
fn turing_takes_a_last_line_end_and_an_undefined_rule() {
    let example = Example::load("turing");
    example.check(&["1RB1LB_1LA1RH\r\n", ""], &["6", "4"]);
    example.check(&["1RB1LB_1LA---", ""], &["6", "4"]);
    example.check(&["---", ""], &["1", "0"]);
}

#[test]
fn turing_follows_random_machines() {
    let example = Example::load("turing");
    let mut rng = Rng::with_seed(5);
    let mut halted = 0;
    for _ in 0..crate::rounds::scaled(300) {
        let states = [1, 2, 3, 5, 11, 25, 26][rng.usize(..7)];
        let symbols = &"0123456789"[..[2, 3, 10][rng.usize(..3)]];
        let rows: Vec<String> = (0..states)
            .map(|_| random_row(&mut rng, states, symbols))
            .collect();
        let (machine, tape) = (rows.join("_"), random_text(&mut rng, symbols, 4));
        if let Some((steps, marks)) = simulate(&machine, &tape, 2000) {
            halted += 1;
            example.check(
                &[&machine, &tape],
                &[&steps.to_string(), &marks.to_string()],
            );
        }
    }
    assert!(halted > 150, "only {halted} machines halted");
}

/// The letter after the last state, if there is one, halts.
fn random_row(rng: &mut Rng, states: u8, symbols: &str) -> String {
    let rules = symbols.chars().map(|_| {
        let write = rng.usize(..symbols.len());
        let way = if rng.bool() { 'L' } else { 'R' };
        let next = char::from(b'A' + rng.u8(..=states.min(25)));
        match rng.u8(..30) {
            0 => "---".to_owned(),
            _ => format!("{write}{way}{next}"),
        }
    });
    rules.collect()
}

#[test]
fn turing_refuses_a_malformed_machine() {
    let example = Example::load("turing");
    for rule in ["", "1R", "1XB", "xRB", "/RB", "1Rb", "1R1", "1R-", "_1R"] {
        let reason = format!("\"bad rule: {rule}\"");
        example.check_refusal(&[&format!("1RB1LB_{rule}"), ""], &reason);
    }
    example.check_refusal(&[&"1RZ".repeat(11), ""], "bad rule: 1RZ");
    example.check_refusal(&["1RB1LB 1LA1RZ", ""], "bad rule:  1L");
    example.check_refusal(&["1RB1LB\n1LA1RZ", ""], "bad rule: ");
    example.check_refusal(&["2RB1LB_1LA1RZ", ""], "no rule for the symbol 2");
}
