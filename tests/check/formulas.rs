//! What is found without a run in handlers with ranges, states, fields and expressions.

use std::collections::BTreeSet;

use crate::{Folder, list};

/// The fields `a: 0..12` and `b: 8..20`, the register `r: 0..3`, and the index of `mode`.
type State = [u32; 4];
type Side = (&'static str, fn(State) -> u32);

const SIDES: [Side; 10] = [
    ("a", |[a, ..]| a),
    ("b", |[_, b, ..]| b),
    ("r", |[_, _, r, _]| r),
    ("2", |_| 2),
    ("11", |_| 11),
    ("a + r", |[a, _, r, _]| a + r),
    ("b % 4", |[_, b, ..]| b % 4),
    ("a * r - b", |[a, b, r, _]| (a * r).saturating_sub(b)),
    ("(mode = busy)", |[.., mode]| (mode == 1).into()),
    ("cost(mode)", |[.., mode]| [11, 0, 2][mode as usize]),
];

const DECLARATIONS: &str = "cell:\nregister r: 0..3\nregister mode: idle, busy, done\n\
                            table cost(1)\n idle: 11\n done: 2\n _: 0\n";

#[test]
fn computed_heads_overlap_where_trying_every_state_says_so() {
    let states = (0..13 * 13 * 4 * 3).map(|n| [n % 13, 8 + n / 13 % 13, n / 169 % 4, n / 676]);
    let (mut random, mut overlapping) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..crate::rounds::scaled(6) {
        let (mut text, mut expected) = (DECLARATIONS.to_owned(), BTreeSet::new());
        for kind in 0..50 {
            text += &format!("message ({kind}, 0..12, 8..20)\n");
            let side = |random: &mut fastrand::Rng| random.choice(SIDES).unwrap();
            let guards =
                [(); 4].map(|()| (side(&mut random), random.usize(..4), side(&mut random)));
            for head in guards.chunks(2) {
                let tests = head.iter().map(|(a, test, b)| {
                    format!(", {} {} {}", a.0, ["=", "!=", "<", ">="][*test], b.0)
                });
                text += &format!("({kind}, a, b){}\n", String::from_iter(tests));
            }
            let fits = |state| {
                guards.iter().all(|(a, test, b)| {
                    let (a, b) = (a.1(state), b.1(state));
                    [a == b, a != b, a < b, a >= b][*test]
                })
            };
            expected.extend(
                states
                    .clone()
                    .any(fits)
                    .then_some(text.lines().count() as u64),
            );
        }
        overlapping += expected.len();
        let findings = Folder::new().with("p.smau", &text).findings("p.smau");
        let found = list(&findings["overlaps"])
            .iter()
            .map(|it| it["line"].as_u64().unwrap());
        assert_eq!(BTreeSet::from_iter(found), expected, "{text}");
    }
    assert!(
        (crate::rounds::scaled(20)..crate::rounds::scaled(280)).contains(&overlapping),
        "{overlapping}"
    );
}

#[test]
fn an_overlap_shows_numbers_and_states() {
    let heads = "message (1, 0..4294967295, mode)\n(1, n, busy), n > 4000000120\n(1, n, m), mode = m, n < 4000000122";
    let findings = Folder::new()
        .with("p.smau", &format!("{DECLARATIONS}{heads}"))
        .findings("p.smau");
    let help = &findings["overlaps"][0]["help"];
    assert_eq!(
        help,
        "both fit (/# 1 #/, 4000000121, busy) where mode = busy"
    );
}

#[test]
fn values_are_followed_through_fields_tables_and_branches() {
    let handlers = "cell:\nregister mode: idle, busy, done\nmessage (1, 0..1, mode)\n\
        table next(1)\n Const(x): busy\n _: idle\n\
        (1, _, idle)\n let m = next(rv)\n if m = done\n  SendTo_0 NextCell (2, 0)\n SendTo_0 Inward (1, 0, m)\n\
        (2, _)\n\
        processor:\n(1, _, m), m != done\n Setmode SI\n(1, _, done)\n";
    let driver = "//! input x: text\nSendTo_0 x (1, 0, idle); Setmode SMAU; .;";
    let findings = Folder::new()
        .with("p.hsi", driver)
        .with("p.smau", handlers)
        .findings("p.hsi p.smau --max-length 1");
    let warnings = list(&findings["warnings"])
        .iter()
        .map(|it| it["line"].as_u64().unwrap());
    assert_eq!(Vec::from_iter(warnings), [12, 16], "{findings}");
    let inputs = &findings["covered"]["parts"][0]["inputs"][0];
    assert_eq!(inputs, "x: up to 1 symbol from \"ax\"");
}
