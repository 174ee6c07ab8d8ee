//! The flags of `mka run`, and its report.

use serde_json::{Value, json};

use crate::Folder;

const TWICE: &str = "//! input N: number\n//! output Out: number\nOut = Add(N, N);\n.;";

fn program(text: &str) -> Folder {
    Folder::new().with("p.si", text)
}

#[test]
fn numbers_as_people_type_them() {
    let folder = program(TWICE).with("n", "\u{FEFF} 1 000\r\n");
    for given in [
        "N=1000",
        "N=·+001_000·",
        "N=1\u{A0}000",
        "--number N=1000",
        "--file N=n",
    ] {
        assert_eq!(folder.printed(&format!("run p.si {given}")), "2000\n");
    }
    for (given, why) in [
        ("1,000", "comma"),
        ("-5", "negative"),
        ("1e6", "exponent"),
        ("", "no digits"),
    ] {
        folder.check_refusal(&format!("run p.si N={given}"), 2, why);
    }
    folder.check_refusal("run p.si --file N=p.si", 2, "the number for `N` in p.si");
}

#[test]
fn an_undeclared_input_is_text() {
    let folder = program("Out = x; .;");
    assert_eq!(folder.printed("run p.si x=120=@·"), "120=@ \n");
    assert_eq!(folder.printed("run p.si --number x=120"), "021\n");
}

#[test]
fn print_chooses_rays_and_their_order() {
    let folder = program(TWICE);
    assert_eq!(
        folder.printed("run p.si N=60 --print Out:text --print N"),
        "021\n60\n"
    );
    let folder = program("Out = x; .;");
    assert_eq!(folder.printed("run p.si x=021 --print x:number"), "120\n");
    let ran = folder.mka("run p.si x=120 --print x:number");
    ran.check(0, "holds no number");
    assert_eq!(ran.out, "120\n");
    program("Out = Chr(x); .;")
        .mka("run p.si --cycle x=a --print x")
        .check(0, "endless");
}

#[test]
fn wrong_usage_says_what_to_do() {
    let folder = program("Out = Text; .;");
    for (arguments, words) in [
        ("Txet=a", "did you mean `Text`?"),
        ("Тext=a", "the `Т` here is Cyrillic"),
        ("zzz=a", "its rays are Out, Text"),
        ("--print out", "did you mean `Out`?"),
        ("--print Out:hex", "`number` or `text`"),
        ("Program=a", "predefined"),
        ("Text=a --number Text=1", "given twice"),
        ("Text", "then `=`"),
        ("more.smau", "follows --smau"),
        ("--cycle Text=", "at least one symbol"),
        ("--file Text=missing", "cannot read missing"),
        ("--file Text=- --file Out=-", "only one file"),
        ("--firmware missing", "cannot read the folder missing"),
        ("--threads 0", "the least is 1"),
        ("--max-moments 1e6", "exponent"),
        ("--encoding klingon", "windows-1251"),
    ] {
        folder.check_refusal(&format!("run p.si {arguments}"), 2, words);
    }
}

#[test]
fn the_report_is_the_same_however_the_machine_is_run() {
    let folder = program("Out = len(x); y = str(z, 2, 3); .;");
    let report = |flags| folder.json(&format!("run p.si x=abcdefghijkl --cycle z=ab {flags}"), 0);
    let mut expected = report("--threads 1");
    let keys: Vec<_> = expected.as_object().unwrap().keys().collect();
    assert_eq!(
        keys,
        [
            "status", "rays", "commands", "instants", "messages", "error"
        ]
    );
    assert_eq!(
        expected["rays"],
        json!({"Out": "21", "x": "abcdefghijkl", "y": "bab", "z": null})
    );
    assert_eq!(
        (&expected["status"], &expected["commands"]),
        (&json!("halted"), &json!(3))
    );
    assert_eq!(
        report("--kernel scalar --threads 3 --block-size 1"),
        expected
    );
    assert_eq!(report("--kernel planes --block-size 7"), expected);
    expected["messages"] = Value::Null;
    assert_eq!(report("--engine direct"), expected);
}

#[test]
fn stats_agree_with_the_report() {
    let ran = program(TWICE).mka("run p.si N=7 --json --stats");
    let report: Value = serde_json::from_str(&ran.out).unwrap();
    let figure = |name| {
        let mut rows = ran.err.lines().filter_map(|line| line.strip_prefix(name));
        rows.next().unwrap().trim().parse::<f64>().ok()
    };
    assert_eq!(figure("commands"), Some(2.0));
    assert_eq!(
        figure("moments").map(|moments| moments * 16.0),
        report["instants"].as_f64()
    );
    assert_eq!(figure("messages"), report["messages"].as_f64());
    assert!(figure("messages a second") > Some(0.0));
}

#[test]
fn a_fault_shows_its_line() {
    let folder = program("Out = Const(so far);\n  y = Next(x);\n.;");
    folder.check_refusal("run p.si x=abc", 1, "2 |   y = Next(x);");
    assert_eq!(folder.mka("run p.si x=abc --print Out").out, "so far\n");
    let report = folder.json("run p.si x=abc", 1);
    let error = &report["error"];
    assert_eq!(
        json!([report["status"], error["kind"], error["line"], error["ray"]]),
        json!(["fault", "program", 2, "x"])
    );
    assert!(error["message"].as_str().unwrap().contains("abc"));
}

#[test]
fn a_limit_names_its_flag() {
    let folder = program("[a]; Out() = Const(x); goto Const(a);");
    let ran = folder.mka("run p.si --max-commands 6");
    ran.check(3, "--max-commands");
    assert_eq!(ran.out, "xxx\n");
    folder.check_refusal("run p.si --max-moments 1_000", 3, "--max-moments");
    let report = folder.json("run p.si --max-moments 1000", 3);
    assert_eq!(
        json!([report["status"], report["rays"], report["messages"]]),
        json!(["limit", null, null])
    );
    program("Out = len(x); .;").check_refusal(
        "run p.si --cycle x=a --max-cells 20000",
        3,
        "--max-cells",
    );
    program(TWICE).check_refusal("run p.si N=12345 --register-width 4", 1, "--register-width");
}

#[test]
fn a_driver_with_handlers_and_a_start_instant() {
    let folder = Folder::new()
        .with(
            "d.hsi",
            "SendTo_0 x (/# mark #/, 1); SendTo_-1 x (/# mark #/, 2); .;",
        )
        .with("fw/h.smau", "cell:\n(/# mark #/, symbol)\n    rv = symbol")
        .with("fw/notes.txt", "not firmware");
    for handlers in ["--smau fw/h.smau", "--firmware fw"] {
        let run = format!("run d.hsi {handlers} --print x");
        assert_eq!(folder.printed(&run), "1\n");
        // From instant 8, both grids have their next point at 16.
        let error = &folder.json(&format!("{run} --start-instant 8"), 1)["error"];
        let facts = ["kind", "instant", "ray", "cell", "channel"].map(|key| &error[key]);
        assert_eq!(json!(facts), json!(["conflict", 16, "x", 1, "real"]));
    }
}

#[test]
fn warnings_do_not_stop_a_run_and_errors_do() {
    let ran = program("Out = x; Out() = 1; .;").mka("run p.si");
    ran.check(0, "warning: `x` is read, but never written or given");
    assert_eq!(ran.out, "1\n");
    program("Out = lenn(x); .;").check_refusal("run p.si --json", 2, "p.si:1:7");
}

#[test]
fn print_shows_the_place_of_the_last_command_fetched() {
    // On the ray the commands are `x(0)=Next(x);` and `.;`, each with a line feed.
    let folder = Folder::new()
        .with("p.si", "x = Next(x); .;")
        .with("off.si", "x = Next(x);")
        .with("p.hsi", ".;");
    for (arguments, status, place) in [
        ("p.si x=1", 0, "15\n"),
        ("p.si x=1 --print iProgram:text", 0, "51\n15\n"),
        ("p.si x=a", 1, "1\n"),
        ("p.si x=1 --max-commands 0", 3, "1\n"),
        ("off.si x=1", 1, "15\n"),
    ] {
        for engine in ["machine", "direct"] {
            let ran = folder.mka(&format!(
                "run {arguments} --print iProgram --engine {engine}"
            ));
            assert_eq!((ran.status, &*ran.out), (Some(status), place), "{ran:?}");
        }
    }
    folder.check_refusal("run p.hsi --print iProgram", 2, "predefined");
}

/// `.ci/mpi` tries a build that has the feature.
#[cfg(not(feature = "mpi"))]
#[test]
fn mpi_without_the_feature_says_how_to_get_it() {
    let folder = Folder::new().with("p.si", ".;");
    for command in ["run p.si --mpi", "resume saved.mka --mpi"] {
        folder.check_refusal(command, 2, "cargo install --path . --features mpi");
    }
    folder.check_refusal(
        "debug p.si --mpi",
        2,
        "`mka debug` cannot be used with --mpi",
    );
}
