//! Runs that would grow for ever, and output files that cannot be written, under the shell's caps.

use std::fs;

use crate::{Folder, Ran};

const TWO_GIGABYTES: &str = "-v 2000000";

pub(crate) fn capped(folder: &Folder, cap: &str, arguments: &str) -> Ran {
    folder.sh(&format!("ulimit -t 60; ulimit {cap}; exec mka {arguments}"))
}

#[test]
fn a_string_that_doubles_for_ever() {
    let folder = Folder::new().with(
        "p.si",
        "x = Const(ab😀); [a]; y = x; x() = y; goto Const(a);",
    );
    for flags in ["--engine direct", "--max-cells 10000"] {
        capped(&folder, TWO_GIGABYTES, &format!("run p.si {flags}")).check(3, "--max-cells");
    }
}

#[test]
fn a_handler_that_floods_a_ray() {
    let handler = "cell:\n(/# flood #/, v)\n  rv = v\n  SendTo_-4 NextCell (/# flood #/, v)";
    // One message, before the stop and while settling; then one at every cell.
    for (then, cells) in [
        ("Setmode SMAU; .;", 1_000_000),
        (".;", 1_000_000),
        ("wait; goto Const(a);", 20_000),
    ] {
        let driver = format!("[a]; SendTo_-4 x (/# flood #/, 1); {then}");
        let folder = Folder::new().with("p.smau", handler).with("p.hsi", driver);
        let arguments = format!("run p.hsi --smau p.smau --max-cells {cells}");
        capped(&folder, TWO_GIGABYTES, &arguments).check(3, "--max-cells");
    }
}

#[test]
fn the_debugger_in_an_instant_that_never_ends() {
    let folder = Folder::new()
        .with("p.hsi", "[a]; x.rv = 1; x.rv = 2; Fetched; goto Const(a);")
        .with("script", "step");
    let ran = capped(
        &folder,
        "-v 400000",
        "debug p.hsi --max-commands 2000000 < script",
    );
    assert!(ran.out.contains("--max-commands"), "{ran:?}");
}

#[test]
fn an_endless_file() {
    let folder = Folder::new().with_example("copy");
    capped(&folder, TWO_GIGABYTES, "run /dev/zero").check(3, "limit of 32 MiB");
    capped(&folder, TWO_GIGABYTES, "debug copy.si Text= < /dev/zero").check(3, "65536 bytes");
}

#[test]
fn an_unwritable_path_is_found_before_the_run() {
    // The program never ends, so there would be no "after".
    let folder = Folder::new().with("p.si", "[a]; y = x; goto Const(a);");
    for (command, path) in [
        ("sweep p.si --size x=1..8 --csv", "."),
        ("sweep p.si --size x=1..8 --plot", "p.si/out.svg"),
        ("run p.si x=a --trace", "missing/out.html"),
        ("debug p.si x=a --trace", "missing/out.vcd"),
    ] {
        let ran = capped(&folder, TWO_GIGABYTES, &format!("{command} {path}"));
        ran.check(2, &format!("cannot write {path}: "));
        assert_eq!(ran.err.lines().count(), 1);
    }
}

#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let folder = Folder::new().with_example("length").with("old.svg", "old");
    let ran = capped(
        &folder,
        "-f 1",
        "sweep length.si --size Text=1..64 --plot old.svg",
    );
    ran.check(2, "cannot write old.svg: ");
    assert_eq!(ran.err.lines().count(), 1);
    assert_eq!(fs::read(folder.0.path().join("old.svg")).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
}
