//! What is found by running: every input, every class of symbols, every phase.

use fastrand::Rng;
use mka::{Config, Inputs, Loader, Machine, Source};
use serde_json::json;

use crate::Folder;

const FILES: &str = "p.hsi p.smau";

/// A driver that faults on one input alone.
fn trap(interface: &str, x: &str, y: &str) -> Folder {
    let driver = format!(
        "{interface}register B; B = Const(Is); B() = Comp(x, Const({x})); B() = Comp(y, Const({y})); goto B; .;
        [Is00]; Fault Const(found);"
    );
    Folder::of_protocol(&driver, "")
}

fn on_first_cell(handlers: &str) -> Folder {
    Folder::of_protocol("SendTo_0 x (/# go #/, ChrEmpty); .;", handlers)
}

#[test]
fn any_one_input_within_the_bound_is_found() {
    let mut random = Rng::with_seed(1);
    for _ in 0..crate::rounds::scaled(10) {
        let x: String = (0..random.usize(..=3))
            .map(|_| random.char('p'..='q'))
            .collect();
        let y: String = format!("{:b}", random.u32(..8)).chars().rev().collect();
        let folder = trap("//! input x: text\n//! input y: number\n", &x, &y);
        let failure = folder.fails("p.hsi --max-length 3 --alphabet pq01", "firmware");
        assert_eq!(failure["inputs"], json!({"x": x, "y": y}));
    }
}

#[test]
fn without_declarations_every_ray_is_an_input() {
    let failure = trap("", "q", "qq").fails("p.hsi", "firmware");
    assert_eq!(failure["inputs"], json!({"x": "q", "y": "qq"}));
}

#[test]
fn success_counts_what_it_covered() {
    let folder = trap("//! input x: text\n//! input y: number\n", "beyond", "1");
    let covered = folder.passes("p.hsi --max-length 3 --max-digits 2 --alphabet a012");
    // 1 + 4 + 16 + 64 texts; 3 numbers of one digit, and 3 × 2 of two.
    let group = json!([{"what": "inputs", "tried": 85 * 9, "all": 85 * 9}]);
    assert_eq!(covered["parts"][0]["groups"], group);
    let held = folder.passes("p.hsi --max-length 3 --alphabet ab y=12");
    assert_eq!(held["parts"][0]["groups"][0]["tried"], 15);
}

#[test]
fn too_many_inputs_are_sampled_and_said_to_be() {
    // Time counts as work, and waiting is cheap to run.
    let driver = format!("//! input x: text\n{}.;", "wait_3; ".repeat(1000));
    let folder = Folder::of_protocol(&driver, "");
    let covered = folder.passes("p.hsi p.smau --alphabet ab --max-length 70");
    let groups = &covered["parts"][0]["groups"];
    assert_eq!(groups[0]["tried"], groups[0]["all"]);
    assert!(groups[1]["tried"].as_u64() < groups[1]["all"].as_u64());
    assert_eq!(
        groups[2],
        json!({"what": "inputs of more than 63 symbols in all", "tried": 0, "all": null})
    );
}

#[test]
fn long_runs_are_not_batched_past_the_quota() {
    // An input takes 8 starts of 5 million moments, so the fourth uses up 150 million units of work.
    let driver = format!(
        "//! input x: text
        register turns, next;
        wait_3; turns = 0;
        [Order1]; [Order2]; {}
        turns = Next(turns); next = Const(Order); next() = Comp(turns, 625); goto next;
        [Order0]; .;",
        "wait_3; ".repeat(1000)
    );
    let flags = "--alphabet abcdefghijklmnopqrst --max-length 1 --max-moments 50000000";
    let covered = Folder::of_protocol(&driver, "").passes(&format!("p.hsi p.smau {flags}"));
    assert_eq!(covered["runs"], 4 * 8);
}

#[test]
fn a_gap_is_found_in_every_class_that_guards_tell_apart() {
    let go = "(/# go #/, v)";
    for (handlers, input) in [
        (format!("{go}, rv != Const(é)"), "é"),
        (format!("{go}, rv <= Const(~)"), "\x7f"),
        (format!("{go}, rv != Const(')"), "'"),
        (format!("{go}, rv != ChrEnter"), "\n"),
        (format!("{go}, rv < Const(K)\n{go}, rv > Const(M)"), "K"),
        (format!("{go}, NotNum(rv)\n{go}, IsFlag(rv)"), "2"),
        // The constant and the symbol reach the guard through a register and a message.
        (
            format!(
                "{go}\n    sv = Const(#)\n    SendTo_0 NextCell (/# on #/, rv)\n    SendTo_-1 NextCell (/# set sv #/, sv)\n(/# on #/, v), v != sv"
            ),
            "#",
        ),
        (
            format!(
                "{go}\n    SendTo_0 Proc (/# on #/, rv)\nprocessor:\n(/# on #/, v), v != Const(%)\n    Setmode SI"
            ),
            "%",
        ),
        // Inputs' symbols are compared with each other.
        (
            format!("{go}\n    SendTo_0 NextCell (/# on #/, rv)\n(/# on #/, v), v >= rv"),
            "ab",
        ),
        // Only a sum tells 7 from the other digits.
        (
            format!(
                "{go}, NotNum(rv)\n{go}, IsNum(rv)\n    SendTo_0 NextCell (/# on #/, rv - 3)\n(/# on #/, v), v != 4"
            ),
            "7",
        ),
    ] {
        let mut folder = on_first_cell(&format!("cell:\n{handlers}\n"));
        if handlers.contains("Proc") {
            folder = folder.changed("p.hsi", ".;", "Setmode SMAU; .;");
        }
        assert_eq!(
            folder.fails(FILES, "no-handler")["inputs"]["x"],
            input,
            "{handlers}"
        );
    }
}

#[test]
fn a_gap_that_no_run_reaches_is_no_error() {
    let covered = on_first_cell("cell:\n(/# go #/, ChrEmpty), IsFirst = 1, p1 = 0\n").passes(FILES);
    assert_eq!(
        covered["parts"][0]["inputs"],
        json!([r#"x: up to 12 symbols from "a""#])
    );
}

#[test]
fn a_driver_fails_exactly_if_it_does_from_one_of_all_start_instants() {
    let handlers = "cell:\n(/# a #/, v)\n    SendTo_-2 NextCell (/# b #/, v)\n(/# b #/, v)\n";
    let (mut random, mut late, mut sound) = (Rng::with_seed(7), 0, 0);
    for _ in 0..crate::rounds::scaled(120) {
        let commands = (0..4).map(|_| match (random.u8(..8), random.i8(-4..=3)) {
            (0, grid) => format!("wait_{grid};"),
            (1, _) => "wait;".to_owned(),
            (2, _) => "y.Register = 1;".to_owned(),
            (3 | 4, grid) => format!("SendTo_{grid} y (/# a #/, 1);"),
            (_, grid) => format!("SendTo_{grid} x (/# a #/, 1);"),
        });
        let driver = format!("//! output x, y: text\n{} .;", String::from_iter(commands));
        let loader = Loader::new().smau(Source::new("p.smau", handlers));
        let program = loader.load(&Source::new("p.hsi", &driver)).unwrap();
        let first = (0..128).find(|&start| {
            let mut config = Config::default();
            (config.start_instant, config.threads) = (start, Some(1));
            Machine::new(&program, &Inputs::new(), &config)
                .unwrap()
                .run()
                .error
                .is_some()
        });
        let findings = Folder::of_protocol(&driver, handlers).findings(FILES);
        assert_eq!(
            findings["failure"]["start_instant"].as_u64(),
            first,
            "{driver}"
        );
        late += u32::from(first > Some(0));
        sound += u32::from(first.is_none());
    }
    assert!(late > 10 && sound > 10, "{late} {sound}");
}

#[test]
fn the_findings_do_not_depend_on_the_threads() {
    let folder = Folder::copy_of("protocols").changed(
        "sort.smau",
        "symbol), running = 1",
        "symbol), running = 1, symbol != rv",
    );
    for files in ["sort.hsi sort.smau", "squad.hsi squad.smau"] {
        let [one, many] =
            [1, 5].map(|threads| folder.check(&format!("{files} --threads {threads}")));
        assert_eq!(one, many);
    }
    assert_eq!(
        folder.fails("sort.hsi sort.smau", "no-handler")["inputs"]["x"],
        "aa"
    );
}

#[test]
fn results_are_held_against_a_standard_program() {
    let folder = Folder::of_protocol(
        "//! input x: text\n//! output Out: text\nOut = str(x, 1, 2); .;",
        "",
    )
    .with("right.si", "Out = str(x, 1, 2); x = 0; .;")
    .with("whole.si", "Out = x; .;");
    folder.passes("p.hsi --against right.si");
    let failure = folder.fails("p.hsi --against whole.si", "wrong-result");
    assert_eq!(
        failure["error"]["message"],
        r#"`Out` holds "aa", and should hold "aaa""#
    );
    let no_number = folder.changed("p.hsi", "Out: text", "Out: number");
    no_number.fails("p.hsi", "wrong-result");
}

#[test]
fn a_refused_input_is_no_failure_unless_all_are() {
    let refusal = "cell:\n(/# go #/, v), rv = ChrEmpty\n    Abort Const(empty)\n(/# go #/, v), rv != ChrEmpty\n";
    assert_eq!(on_first_cell(refusal).passes(FILES)["refused"], 1);
    on_first_cell(&format!("{refusal}    Abort Const(full)\n")).fails(FILES, "program");
    let runs_off = Folder::of_protocol(
        "register B; B = Const(Is); B() = len(x); goto B; .; [Is2];",
        "",
    );
    assert_eq!(
        runs_off.fails(FILES, "program")["inputs"]["x"]
            .as_str()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn a_run_that_never_ends_meets_a_limit_and_one_that_cannot_go_on_is_a_fault() {
    let spinning = Folder::of_protocol("[a]; wait_0; goto Const(a);", "");
    spinning.fails("p.hsi --max-moments 500", "max-moments");
    let growing =
        on_first_cell("cell:\n(/# go #/, v)\n    rv = 1\n    SendTo_0 NextCell (/# go #/, v)\n");
    growing.fails(FILES, "max-cells");
    Folder::of_protocol("Setmode SMAU; .;", "").fails(FILES, "deadlock");
}

#[test]
fn a_standard_program_is_run_on_both_engines() {
    let folder = Folder::new().with("p.si", "//! input N: number\nOut = Div(1, N); .;");
    let covered = folder.passes("p.si --max-digits 1");
    assert_eq!(
        (&covered["runs"], &covered["refused"]),
        (&json!(4), &json!(1))
    );
}
