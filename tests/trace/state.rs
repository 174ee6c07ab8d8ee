//! `--until` and `--print RAY.REGISTER`.

use std::path::Path;

use mka::{Config, Inputs, Machine, Program, Source};
use serde_json::{Value, json};

use super::{COPY, PAINT, RACE, Run, command, finish, traced};

pub(super) fn run(arguments: &str) -> Run {
    finish(&mut command(arguments), Path::new(""))
}

fn report(arguments: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --json")).out).unwrap()
}

#[test]
fn a_pause_shows_what_the_library_sees_by_stepping() {
    let text = include_str!("../../programs/examples/copy.si");
    let program = Program::load(&Source::new("copy.si", text)).unwrap();
    let inputs = Inputs::new().text("Text", "abcdefghijkl");
    let mut machine = Machine::new(&program, &inputs, &Config::default()).unwrap();
    let mut states = Vec::new();
    while machine.step().is_none() {
        let rays = json!({"Text": machine.string("Text"), "Out": machine.string("Out")});
        states.push((machine.progress(), rays));
    }
    let mut partial_copies = 0;
    for moment in (0..states.last().unwrap().0.instant / 16).step_by(7) {
        let (progress, rays) = states
            .iter()
            .rfind(|it| it.0.instant <= 16 * moment)
            .unwrap();
        let right = json!({
            "status": "paused", "rays": rays, "commands": progress.commands,
            "instants": 16 * moment, "messages": progress.messages, "error": null,
        });
        let settings = ["--threads 1", "--kernel planes --threads 2 --block-size 3"];
        let settings = settings[moment as usize % 2];
        let found = report(&format!(
            "{COPY} Text=abcdefghijkl --until {moment} {settings}"
        ));
        assert_eq!(found, right);
        partial_copies += usize::from((1..12).contains(&rays["Out"].as_str().unwrap().len()));
    }
    assert!(partial_copies > 0);
}

#[test]
fn a_run_that_ends_sooner_ends_as_usual() {
    for arguments in [
        &*format!("{COPY} Text=ab"),
        &format!("{COPY} Text=ab --max-moments 20"),
        &format!("{COPY} Text=ab --max-commands 1"),
        RACE,
    ] {
        let [plain, late] = ["", "--until 5000"].map(|it| run(&format!("{arguments} --json {it}")));
        assert_eq!((plain.status, plain.out), (late.status, late.out));
    }
    // The conflict is in the instant of moment 8.
    assert_eq!(report(&format!("{RACE} --until 7"))["status"], "paused");
    assert_eq!(report(&format!("{RACE} --until 8"))["status"], "fault");
    let at_the_limit = format!("{COPY} Text=ab --max-moments 20 --until 20");
    assert_eq!(report(&at_the_limit)["status"], "paused");
}

#[test]
fn a_register_is_printed_for_each_cell_of_the_string() {
    // The driver stops at once, so these pause while the machine settles.
    for (flags, right) in [
        ("x=abcd --until 0", "⊖ ⊖ ⊖ ⊖\n"),
        ("x=abcd --until 2", "0 1 ⊖ ⊖\n"),
        ("x=abcdefghi --print x", "0 1 2 3 4 5 6 0 1\nabcdefghi\n"),
        ("x=", "\n"),
    ] {
        let run = run(&format!("{PAINT} --print x.colour {flags}"));
        assert_eq!((run.status, &*run.out), (Some(0), right), "{}", run.err);
    }
    let long = run(&format!(
        "{PAINT} --print x.colour x={}",
        "a".repeat(70_000)
    ));
    let right = Vec::from_iter((0..70_000).map(|place| (place % 7).to_string()));
    assert!(long.out == right.join(" ") + "\n");

    let mut spaced = command(&format!("{PAINT} --print x.rv"));
    assert_eq!(finish(spaced.arg("x=a \n"), Path::new("")).out, "a ␣ \\n\n");
}

#[test]
fn a_trace_ends_at_the_pause() {
    let run = traced(&format!("{PAINT} x=abcdef --until 3 --json"), "jsonl");
    let report: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((&report["messages"], run.lines().len()), (&json!(3), 3));
}

#[test]
fn what_cannot_be_shown_is_refused() {
    for (flags, words) in [
        ("--print Out.sw", "did you mean `sv`?"),
        ("--print Otu.sv", "did you mean `Out`?"),
        ("--print Out.sv --engine direct", "needs --engine machine"),
        ("--until 3 --engine direct", "needs --engine machine"),
        ("--until 1.5", "--until"),
        ("--until 18446744073709551615", "no run lasts that long"),
    ] {
        let run = run(&format!("{COPY} Text=a {flags}"));
        assert_eq!((run.status, &*run.out), (Some(2), ""));
        assert!(run.err.contains(words), "{}", run.err);
    }
    let late = traced(
        &format!("{COPY} Text=a --until 3 --trace-moments 4.."),
        "svg",
    );
    assert!(late.err.contains("starts after --until"), "{late:?}");
}
