//! The flags, the file, and that tracing changes nothing.

use std::fs;
use std::path::Path;

use super::{COPY, FORMATS, RACE, SHIFT, command, finish, traced};

#[test]
fn no_setting_changes_a_trace_and_no_trace_changes_a_result() {
    let copy = format!("{COPY} Text={}", "abcdefg".repeat(12));
    for (arguments, window) in [
        (&*copy, "--trace-moments 170..180 --trace-cells 5..40"),
        (&*copy, "--trace-limit 3000"),
        (
            "programs/protocols/squad.hsi --smau programs/protocols/squad.smau x=abcdefghijklm",
            "",
        ),
        (RACE, ""),
    ] {
        let plain = finish(&mut command(&format!("{arguments} --json")), Path::new(""));
        for format in FORMATS {
            let runs = [
                "--kernel scalar --threads 1",
                "--kernel planes --threads 3 --block-size 1",
                "--kernel planes --threads 2 --block-size 16",
            ]
            .map(|flags| traced(&format!("{arguments} {window} {flags} --json"), format));
            assert!(runs[0].trace.len() > 1000, "{}", runs[0].err);
            for run in &runs {
                assert_eq!((run.status, &run.out), (plain.status, &plain.out));
                assert!(
                    run.trace == runs[0].trace,
                    "{arguments} {window} as {format}"
                );
            }
        }
    }
}

#[test]
fn every_format_says_where_it_was_cut() {
    for format in FORMATS {
        let run = traced(&format!("{SHIFT} x=abc --trace-limit 2"), format);
        for text in [&run.err, &run.trace] {
            assert!(text.contains("cut before instant 48 (moment 3)"), "{text}");
        }
    }
}

#[test]
fn every_format_takes_a_window_with_nothing_in_it() {
    for format in FORMATS {
        for window in [
            "--trace-moments 500000000000000000..",
            "--trace-rays x --trace-cells 18446744073709551615",
            "--trace-cells 100.. --trace-moments 2",
            "--max-cells 1",
        ] {
            let run = traced(&format!("{SHIFT} x=abc {window}"), format);
            assert!(matches!(run.status, Some(0 | 3)), "{run:?}");
            assert!(run.err.contains("holds no message"), "{run:?}");
        }
    }
}

#[test]
fn bad_flags_are_refused_and_an_old_file_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old.html");
    fs::write(&old, "old").unwrap();
    for (flags, words) in [
        ("--engine direct", "needs --engine machine"),
        (
            "--trace-rays Out,Txet",
            "no ray `Txet`; did you mean `Text`?",
        ),
        ("--trace-registers colour", "there are rv, sv, p1"),
        ("--trace-cells 0..4", "cells count from 1"),
        ("--trace-cells 9..4", "ends before it starts"),
        ("--trace-moments 1-4", "FROM..TO"),
        (
            "--trace-moments 18446744073709551615",
            "no run lasts that long",
        ),
        ("--trace-limit many", "--trace-limit"),
    ] {
        let mut mka = command(&format!("{COPY} Text=a {flags}"));
        let run = finish(mka.arg("--trace").arg(&old), &old);
        assert_eq!((run.status, &*run.out, &*run.trace), (Some(2), "", "old"));
        assert!(run.err.contains(words), "{}", run.err);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    for (flags, words) in [
        ("--trace run.gif", ".html, .svg, .vcd, .jsonl or .png"),
        ("--trace no/such/run.svg", "cannot write no/such/run.svg"),
        ("--trace-rays Out", "--trace <FILE>"),
    ] {
        let run = finish(&mut command(&format!("{COPY} Text=a {flags}")), &old);
        assert_eq!((run.status, &*run.out), (Some(2), ""));
        assert!(run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn a_constant_is_chosen_as_it_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hello.JSONL");
    let mut mka = command("programs/examples/first.si Name=A");
    mka.args(["--trace-rays", "Const(Hello, ), Length", "--trace"]);
    let lines = finish(mka.arg(&path), &path).lines();
    let mut rays = Vec::from_iter(lines.iter().filter_map(|it| it["ray"].as_str()));
    rays.dedup();
    assert_eq!(rays, ["Const(Hello, )", "Length"]);
}

#[cfg(unix)]
#[test]
fn a_trace_that_cannot_be_finished_leaves_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old.html");
    fs::write(&old, "old").unwrap();
    let mut shell = std::process::Command::new("sh");
    let script = format!(r#"ulimit -f 8; exec "$0" run {COPY} Text=a --trace "$1""#);
    shell.current_dir(env!("CARGO_MANIFEST_DIR"));
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_mka")]);
    let run = finish(shell.arg(&old), &old);
    assert_eq!(
        (run.status, &*run.out, &*run.trace),
        (Some(2), "a\n", "old")
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
