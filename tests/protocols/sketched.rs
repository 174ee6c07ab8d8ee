//! The three protocols that the paper only sketches: their results, and the bounds that
//! `docs/paper.md` gives.

use mka::{Inputs, Program, Report};

use crate::{assert_halts_with, load, run, run_on_both_kernels, start};

const PLACES: [usize; 12] = [0, 1, 2, 3, 9, 10, 11, 19, 99, 100, 101, 150];

fn letters(count: usize) -> String {
    ('a'..='z').cycle().take(count).collect()
}

fn digits(number: usize) -> usize {
    number.to_string().len()
}

fn moments(report: &Report) -> usize {
    usize::try_from(report.instants.div_ceil(16)).unwrap()
}

/// The program of a protocol, with more commands before its driver's stop.
fn followed_by(name: &str, commands: &str) -> Program {
    let program = load(name);
    let [driver, handlers, ..] = program.sources() else {
        unreachable!("a protocol has two files");
    };
    let text = driver.text().replace("\n.;", &format!("\n{commands} .;"));
    let loader = mka::Loader::new().smau(handlers.clone());
    loader.load(&mka::Source::new("more.hsi", text)).unwrap()
}

#[test]
fn drop_takes_two_moments_a_symbol_whatever_follows() {
    let program = load("drop");
    for i in PLACES {
        let inputs = |length| Inputs::new().text("x", letters(length)).number("i", i);
        let endless = run(&program, &inputs(0).cycle("x", "ab"));
        assert_eq!(endless.error, None);
        assert!((2 * i..=2 * i + 3 * digits(i) + 8).contains(&moments(&endless)));
        for length in [0, 1, i / 2, i, i + 1, i + 200] {
            let report = run_on_both_kernels(&program, &inputs(length));
            assert_halts_with(&report, "x", &letters(length)[i.min(length)..]);
            assert!(length < i.max(1) || report.instants == endless.instants);
            assert!(moments(&report) <= 2 * length + 3 * digits(i) + 8);
        }
    }
}

#[test]
fn an_endless_string_can_be_used_straight_after_a_drop() {
    let keep_twenty = "i = 21; Closing = /# place p1 #/;
        wait_0; SendTo_0 Proc (/# send a packet #/, ChrEmpty); Setmode SMAU;
        SendTo_0 x (/# clear from p1 #/, ChrEmpty); wait; wait_0; Out = x;";
    let program = followed_by("drop", keep_twenty);
    for i in PLACES {
        let inputs = Inputs::new().cycle("x", &letters(26)).number("i", i);
        assert_halts_with(&run(&program, &inputs), "Out", &letters(i + 20)[i..]);
    }
}

#[test]
fn a_chased_packet_ends_soon_after_its_cell() {
    let program = load("chase");
    for i in PLACES.into_iter().skip(1).chain([1000, 10_000]) {
        for length in [0, i - 1, i, i + 1, i + 2, i + 300] {
            let mut text = letters(length);
            let inputs = Inputs::new().text("x", &text).number("i", i);
            let mut machine = start(&program, &inputs, |_| {});
            machine.observe(length == i + 300);
            text.replace_range((i - 1).min(length)..i.min(length), "*");
            assert_halts_with(&machine.run(), "x", &text);
            let cells = (machine.take_deliveries().into_iter()).filter_map(|it| it.cell);
            let furthest = cells.filter(|it| it.0 == "x").map(|it| it.1).max();
            let bound = (i + 4 * digits(i) / 3 + 1) as u64;
            assert_eq!(furthest, (length == i + 300).then_some(bound), "{i}");
        }
    }
}

#[test]
fn a_chase_leaves_the_string_whole_for_the_messages_around_it() {
    let again = "wait; wait_0; SendTo_0 Proc (/# send a packet #/, ChrEmpty); Setmode SMAU;
        SendTo_0 x (/# cast #/, ChrEmpty); wait; Out = x.SRegister;";
    let program = followed_by("chase", again);
    for i in PLACES.into_iter().skip(1) {
        let mut text = letters(200);
        let report = run(&program, &Inputs::new().text("x", &text).number("i", i));
        text.replace_range(i - 1..i, "*");
        assert_halts_with(&report, "Out", &text);
    }
}

#[test]
fn seek_pays_only_as_far_as_its_label() {
    let (program, mut random) = (load("seek"), fastrand::Rng::with_seed(1));
    let names = ["a", "aa", "ab", "aab", "b", "ba"];
    let backwards = |number: usize| String::from_iter(number.to_string().chars().rev());
    for lines in crate::rounds::repeated([0, 1, 2, 3, 5, 8, 13, 40]) {
        let line = |_| match random.choice(names).unwrap() {
            name if random.bool() => format!("[{name}];\n"),
            name => format!("goto {name};\n"),
        };
        let text = String::from_iter((0..lines).map(line));
        for name in names.into_iter().chain(["", "a]", "aabb"]) {
            let (label, inputs) = (format!("[{name}];\n"), Inputs::new().text("name", name));
            let found = text.find(&label).map(|at| at + label.len() + 1);
            let place = found.unwrap_or(text.len() + 1);
            let report = run_on_both_kernels(&program, &inputs.clone().text("text", &text));
            assert_halts_with(&report, "Found", &backwards(found.is_some().into()));
            assert_halts_with(&report, "Place", &backwards(place));
            assert!(moments(&report) <= 2 * place + 3, "{report:?}");
            if found.is_some() {
                let endless = run(&program, &inputs.text("text", &text).cycle("text", ".;\n"));
                assert_eq!((endless.error, endless.instants), (None, report.instants));
            }
        }
    }
}
