//! `mka debug`, through a pipe. `docs/debugger.md` pins the wording of its views.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};

use mka::{Config, Inputs, Machine, Program, Source};

use crate::{Folder, Ran};

const LOOP: &str = "\
n = 3;
[again]; Out() = x; n = Previous(n);

k = Const(end); k() = Comp(n, 0); goto k; goto Const(again);
[end0]; .;";

fn session(folder: &Folder, arguments: &str, script: impl AsRef<[u8]>) -> Ran {
    let path = folder.0.path().join("script");
    fs::write(&path, script).unwrap();
    let mut command = folder.command(&format!("debug {arguments}"));
    command
        .stdin(File::open(path).unwrap())
        .output()
        .unwrap()
        .into()
}

/// The answer to each of the requests, which `;` parts.
#[track_caller]
fn answers(folder: &Folder, arguments: &str, requests: &str) -> Vec<String> {
    let ran = session(folder, arguments, requests.replace(';', "\n"));
    assert!(matches!(ran.status, Some(0 | 2)), "{ran:?}");
    let exchanges = ran.out.split("(mka) ").skip(1);
    exchanges
        .map(|it| it.split_once('\n').unwrap().1.to_owned())
        .collect()
}

/// The figure after `word` in the line that says where the run stands.
fn figure(answer: &str, word: &str) -> Option<u64> {
    let place = answer.lines().find(|line| line.starts_with("instant "))?;
    place
        .split(", ")
        .find_map(|part| part.strip_prefix(word)?.trim().parse().ok())
}

/// That figure at each stop, from the start to the end, with this breakpoint set.
fn stops(folder: &Folder, arguments: &str, breakpoint: &str, word: &str) -> Vec<u64> {
    let answers = answers(
        folder,
        arguments,
        &format!("{breakpoint}{}", ";c".repeat(200)),
    );
    let hits = answers[1..]
        .iter()
        .filter(|it| it.starts_with("breakpoint 1: "));
    hits.map(|answer| figure(answer, word).unwrap()).collect()
}

#[test]
fn lines_labels_and_cells() {
    let folder = Folder::new().with("p.si", LOOP);
    let commands = |breakpoint| stops(&folder, "p.si x=ab", breakpoint, "command");
    // The label is a command when the run falls into it, and is skipped by the `goto`.
    assert_eq!(commands("break again"), [3, 9, 15]);
    assert_eq!(commands("break 2"), [2, 9, 15]);
    assert_eq!(commands("break p.si:3"), [5, 11, 17]);
    assert_eq!(commands("break [end0]"), [20]);
    assert_eq!(commands("break Stop0"), [20]);
    assert_eq!(commands("watch Out 3 rv"), [9]);
    assert_eq!(commands("watch Out rv"), [3, 3, 9, 9, 15, 15]);
}

#[test]
fn a_processor_register_is_watched() {
    let driver = "register N, x; N = 12; wait_0; N = 12; wait_0; x = 1; wait_0; N = 7; wait_0; .;";
    let folder = Folder::new()
        .with("p.hsi", driver)
        .with("p.si", "Command = 1; .;");
    let instants = |breakpoint| stops(&folder, "p.hsi", breakpoint, "instant");
    assert_eq!(instants("watch N"), [0, 48]);
    assert_eq!(instants("watch Proc x"), [32]);
    // A move that passes a change without stopping must not leave it to be found later.
    let said = answers(&folder, "p.hsi", "watch N;goto 16;c;restart;c");
    let first = "breakpoint 1: Proc changes N from \"\" to \"21\" (the number 12)\ninstant 0,";
    assert!(said[2].contains("to \"7\"\ninstant 48,"), "{said:?}");
    assert!(said[4].starts_with(first), "{said:?}");
    // The program's ray hides the ROM's register.
    let said = answers(&folder, "p.si", "watch Command;watch Proc Command");
    assert_eq!(said[0], "breakpoint 1: a change to Command\n");
    assert!(said[1].contains("the processor's Command"), "{said:?}");
}

#[test]
fn a_message_stops_it_whenever_the_library_sees_one_arrive() {
    let program = Program::load(&Source::new("p.si", LOOP)).unwrap();
    let inputs = Inputs::new().text("x", "ab");
    let mut machine = Machine::new(&program, &inputs, &Config::default()).unwrap();
    machine.observe(true);
    machine.run();
    let deliveries = machine.take_deliveries();
    let folder = Folder::new().with("p.si", LOOP);
    for (breakpoint, kind, place) in [
        ("break /# Seek the  LABEL #/", "seek the label", None),
        ("break message write on Out", "write", Some("Out")),
        (
            "break message send a packet on Proc",
            "send a packet",
            Some("Proc"),
        ),
    ] {
        let fitting = deliveries.iter().filter(|it| {
            let at = it.cell.as_ref().map_or("Proc", |(ray, _)| ray);
            it.kind == kind && place.is_none_or(|place| place == at)
        });
        let instants: BTreeSet<_> = fitting.map(|it| it.instant).collect();
        assert!(instants.len() > 2);
        assert_eq!(
            stops(&folder, "p.si x=ab", breakpoint, "instant"),
            Vec::from_iter(instants)
        );
    }
}

#[test]
fn a_driver_and_its_handlers() {
    let driver = "register n;\nn = 0;\n[again];\nx.Register = Const(ab);\nSendTo_0 x (/# ping #/, 1);\nSetmode SMAU;\n\
        n = n + 1; Out.rv = n;\nregister k; k = Const(end); k() = n; goto k; goto Const(again);\n[end2]; .;";
    let handlers = "cell:\n(/# ping #/, v)\n  SendTo_0 Proc (/# ping #/, v)\nprocessor:\n(/# ping #/, v)\n  wait_0\n  Setmode SI";
    let folder = Folder::new().with("p.hsi", driver).with("p.smau", handlers);
    // A round is 2 moments of writing, then one each for the way out, the way back and the wait.
    for (breakpoint, moments) in [
        ("break 4", [0, 5]),
        ("break again", [0, 5]),
        ("break 5", [2, 7]),
        ("break p.smau:3", [3, 8]),
        ("break p.smau:5", [4, 9]),
        ("break p.smau:7", [5, 10]),
    ] {
        assert_eq!(
            stops(&folder, "p.hsi --smau p.smau", breakpoint, "moment"),
            moments,
            "{breakpoint}"
        );
    }
    let places = answers(&folder, "p.hsi --smau p.smau", "n;n;n;back;back");
    let moments = places.iter().map(|it| figure(it, "moment").unwrap());
    assert_eq!(Vec::from_iter(moments), [0, 2, 5, 2, 0]);
}

#[test]
fn going_back_trips_no_breakpoint() {
    let folder = Folder::new().with("p.si", LOOP);
    let requests = "next 16;break again;back 3 commands;step;back command;back 12;back;continue";
    let answers = answers(&folder, "p.si x=ab", requests);
    let commands = answers.iter().map(|it| figure(it, "command").unwrap_or(0));
    assert_eq!(Vec::from_iter(commands), [16, 0, 13, 13, 13, 1, 0, 3]);
    assert_eq!(answers[2], answers[4]);
    assert!(answers[2..7].iter().all(|it| !it.contains("breakpoint")));
}

/// The run is long enough for snapshots to be taken on the way.
#[test]
fn an_instant_looks_the_same_however_it_is_reached() {
    const VIEWS: &str = "where;print;ray x 900;ray Out;processor;messages;events";
    let folder = Folder::new()
        .with("p.si", LOOP)
        .with("t", "abcdefgж".repeat(150));
    let mut rng = fastrand::Rng::with_seed(7);
    let moves = (0..crate::rounds::scaled(40)).map(|_| {
        let (way, count) = (rng.choice(["step", "back"]).unwrap(), rng.u32(1..4));
        match rng.choice(["instants", "moments", "commands", ""]).unwrap() {
            "" => format!("goto {};{VIEWS}", rng.u32(..200_000)),
            unit => format!("{way} {count} {unit};{VIEWS}"),
        }
    });
    let by_instant = |flags, requests: Vec<String>| {
        let answers = answers(
            &folder,
            &format!("p.si --file x=t {flags}"),
            &requests.join(";"),
        );
        let stops = answers
            .chunks(8)
            .filter_map(|it| Some((figure(&it[1], "instant")?, it[1..].concat())));
        Vec::from_iter(stops)
    };
    let wandered = by_instant("--kernel auto", moves.collect());
    let instants: BTreeSet<_> = wandered.iter().map(|it| it.0).collect();
    assert!(instants.len() > 20);
    let onward = instants
        .iter()
        .map(|instant| format!("goto {instant};{VIEWS}"));
    let straight = BTreeMap::from_iter(by_instant(
        "--kernel planes --block-size 300",
        onward.collect(),
    ));
    for (instant, views) in wandered {
        assert_eq!(views, straight[&instant]);
    }
}

#[test]
fn it_ends_as_a_run_does() {
    let folder = Folder::new()
        .with("p.si", LOOP)
        .with("f.si", "Out = x; y = Next(x); .;");
    for (arguments, status, words) in [
        ("p.si x=ab", 0, "Out = \"ababab\""),
        ("p.si x=ab --max-moments 90", 3, "--max-moments"),
        ("p.si x=ab --max-commands 4", 3, "--max-commands"),
        ("p.si --cycle x=ab --max-cells 5", 3, "--max-cells"),
        ("f.si x=ab", 1, "not a number: `x` holds \"ab\""),
    ] {
        let ran = session(
            &folder,
            &format!("{arguments} --json"),
            "c\nwhere\nback 9\nc\nc",
        );
        assert!(ran.out.contains(words), "{ran:?}");
        let report: serde_json::Value =
            serde_json::from_str(ran.out.lines().last().unwrap()).unwrap();
        assert_eq!(report, folder.json(&format!("run {arguments}"), status));
    }
}

#[test]
fn a_wrong_request_is_explained_and_the_rest_are_followed() {
    let folder = Folder::new().with("p.si", LOOP);
    for (request, words) in [
        ("stpe", "did you mean `step`?"),
        ("step 0", "start at 1"),
        ("step 2 weeks", "usage: step [N]"),
        ("back", "this is the start"),
        ("break 6", "p.si ends at line 5"),
        ("break agian", "did you mean `again`?"),
        ("break room.hsi:1", "did you mean `rom.hsi`?"),
        ("break message label", "seek the label"),
        ("watch x 1 rx", "did you mean `rv`?"),
        ("watch Comand", "did you mean `Command`?"),
        ("watch Proc x", "no processor register `x`"),
        ("ray Оut", "is Cyrillic"),
        ("ray x 9..2", "from 1 to 1000 cells"),
        ("delete 1", "no breakpoint 1"),
        ("display step", "usage: display"),
    ] {
        let ran = session(&folder, "p.si x=ab", format!("{request}\nprint x"));
        ran.check(2, words);
        assert!(ran.out.ends_with("x = \"ab\"\n"));
    }
    folder.check_refusal("debug p.si --engine direct", 2, "leave out --engine");
    folder.check_refusal("debug p.si --file x=-", 2, "no file can be `-`");
}

#[test]
fn scripts_as_people_save_them() {
    let folder = Folder::new().with("p.si", "имя = x; .;");
    let script = "\u{FEFF}# a comment\r\n\r\nCONTINUE\rprint\u{A0}имя\r\nquit\r\nnonsense";
    let utf_16 = Vec::from_iter(script.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [script.as_bytes(), &utf_16] {
        let ran = session(&folder, "p.si x=ab", bytes);
        assert!(
            ran.out.ends_with("имя = \"ab\"\n(mka) quit\n") && ran.status == Some(0),
            "{ran:?}"
        );
    }
}

#[test]
fn random_requests_never_crash_it_or_reach_the_terminal_raw() {
    let folder = Folder::new().with("p.si", LOOP.replace("3;", "2; // \u{1B}[2J"));
    let requests = "n s back c goto restart b w d p r proc m e l where help";
    let words = "x Out Program y 0 1 2 5..9 18446744073709551615 1..18446744073709551615 \
        18446744073709551610..18446744073709551615 rv m c message write on /# #/ : rom rom.hsi:20 [ again я \u{1B}";
    let (requests, words) = (
        Vec::from_iter(requests.split(' ')),
        Vec::from_iter(words.split(' ')),
    );
    let mut rng = fastrand::Rng::with_seed(1);
    let mut script = String::new();
    for _ in 0..crate::rounds::scaled(1500) {
        script = script + "\n" + rng.choice(&requests).unwrap();
        for _ in 0..rng.usize(..4) {
            script = script + " " + rng.choice(&words).unwrap();
        }
    }
    for input in ["x=\u{1B}\n😀", "--cycle x=ab --max-moments 900"] {
        let ran = session(&folder, &format!("p.si {input}"), &script);
        assert_eq!(
            (ran.status, ran.out.matches("(mka) ").count()),
            (Some(2), crate::rounds::scaled(1500)),
            "{}",
            ran.err
        );
        assert!(!(ran.out + &ran.err).contains('\u{1B}'));
    }
}
