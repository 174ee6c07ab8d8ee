//! `mka run --engine direct`, `mka run --profile` and `mka expand --pure`.

use std::io::Write;
use std::process::{Command, Stdio};

use mka::Inputs;

use crate::{config, directly, kind, load, random, seeds};

/// The exit status, standard output and standard error, with `source` on standard input.
fn mka(arguments: &[&str], source: &str) -> (i32, String, String) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_mka"))
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(source.as_bytes()).unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

const COUNTDOWN: &str = "\
// Counts down.
i = 3;
[Loop];
i = Previous(i);
Out = Const(End); Out() = Comp(i, 0); goto Out;
goto Const(Loop);
[End0]; .;
";

/// The commands and moments in each row of a profile that has them.
fn rows(profile: &str) -> Vec<(u64, u64)> {
    let row = |line: &str| {
        let mut columns = line.split_whitespace().map(str::parse);
        Some((columns.next()?.ok()?, columns.next()?.ok()?))
    };
    profile.lines().filter_map(row).collect()
}

#[test]
fn a_profile_accounts_for_the_whole_run() {
    let (status, out, profile) = mka(&["run", "-", "--profile"], COUNTDOWN);
    assert_eq!((status, out.as_str()), (0, "End0\n"));
    let direct = mka(&["run", "-", "--profile", "--engine", "direct"], COUNTDOWN);
    assert_eq!(direct, (status, out, profile.clone()));
    assert!(COUNTDOWN.lines().all(|line| profile.contains(line)));

    let (counts, moments): (Vec<_>, Vec<_>) = rows(&profile).into_iter().unzip();
    assert_eq!(counts, [1, 1, 3, 9, 2, 1, 17]);
    // The ROM takes a moment to start.
    let report = directly(&load(COUNTDOWN), &Inputs::new(), &config(|_| {}));
    let whole = report.instants / 16 - 1;
    assert_eq!((moments[..6].iter().sum(), moments[6]), (whole, whole));
}

#[test]
fn a_run_cut_short_has_a_profile() {
    for engine in ["machine", "direct"] {
        let run = ["run", "-", "--profile", "--engine", engine];
        let (status, _, profile) = mka(&[&run[..], &["--max-commands", "4"]].concat(), COUNTDOWN);
        assert_eq!((status, rows(&profile)[6].0), (3, 4), "{profile}");
        let (status, _, profile) = mka(&run, "Out = Const(a);\nOut = Next(Out); .;");
        assert_eq!((status, rows(&profile)[2].0), (1, 2), "{profile}");
    }
}

#[test]
fn formulas_are_refused_for_other_firmware() {
    let firmware = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/firmware");
    for flags in [&["--engine", "direct"][..], &["--profile"]] {
        let (status, _, why) = mka(
            &[&["run", "-", "--firmware", firmware], flags].concat(),
            ".;",
        );
        assert!(status == 2 && why.contains("stock firmware only"), "{why}");
    }
}

#[test]
fn the_direct_engine_has_no_trace() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.svg");
    let path = path.to_str().unwrap();
    let (status, _, why) = mka(&["run", "-", "--engine", "direct", "--trace", path], ".;");
    assert!(status == 2 && why.contains("no messages"), "{why}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

/// Runs `text` and its pure form, unless `text` runs for long or reads itself. Says whether it did.
fn check_pure(text: &str, inputs: &Inputs) -> bool {
    let config = config(|config| config.max_commands = Some(5000));
    let before = directly(&load(text), inputs, &config);
    if before.commands > 1000 || before.rays.is_none() || text.contains("Program") {
        return false;
    }
    let (status, pure, _) = mka(&["expand", "-", "--pure"], text);
    let words = pure.split(|symbol: char| !symbol.is_alphanumeric() && symbol != '_');
    let mut numbers = words.filter(|word| word.starts_with(|first: char| first.is_ascii_digit()));
    assert!(status == 0 && !pure.contains("Const("), "{pure}");
    assert!(numbers.all(|number| number == "0"), "{pure}");
    let after = directly(&load(&pure), inputs, &config);
    assert_eq!(kind(&after), kind(&before), "{text}");
    for (ray, string) in before.rays.unwrap() {
        assert_eq!(after.ray(&ray), string.as_deref(), "{ray} in\n{text}");
    }
    true
}

#[test]
fn a_pure_program_gives_the_same_results() {
    let clashing = "k1 = Const(a1); digit1 = 21; chr97 = /# any #/; k2() = k1; Result = digit1; .;";
    assert!(check_pure(clashing, &Inputs::new().text("k2", "given")));
    let warning = |text| mka(&["expand", "-", "--pure"], text).2;
    assert!(warning("Out = Add(1, 2); .;").contains("stay as they are"));
    assert_eq!(warning("Out = Next(1); .;"), "");
    let seeds = seeds(80);
    let cases = seeds.clone().map(random::case);
    let compared = cases.filter(|case| check_pure(&case.to_string(), &case.load().1));
    assert!(compared.count() > seeds.count() / 2);
}
