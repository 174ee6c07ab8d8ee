//! Runs that would grow for ever, and output files that cannot be written, under the shell's caps.

use std::fs;
use std::process::Command;

use crate::{Folder, Ran};

const TWO_GIGABYTES: &str = "-v 2000000";

fn capped(folder: &Folder, cap: &str, arguments: &str) -> Ran {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        &format!("ulimit -t 60; ulimit {cap}; exec \"$0\" {arguments}"),
    ]);
    shell.arg(env!("CARGO_BIN_EXE_mka")).current_dir(&folder.0);
    shell.output().unwrap().into()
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
    let start =
        "cell:\nregister n\n(/# flood #/, v)\n  rv = v\n  SendTo_-4 NextCell (/# flood #/, v)\n";
    // The front alone moves; or every cell that it has passed goes on sending.
    let echo = "  SendToS_3 NextCell (/# echo #/, v)\n(/# echo #/, v)\n  n = v\n  SendTo_3 NextCell (/# echo #/, v)";
    for (rest, cells) in [("", 1_000_000), (echo, 20_000)] {
        let folder = Folder::new().with("p.smau", format!("{start}{rest}"));
        // A flood is stopped too while the machine settles.
        for end in ["Setmode SMAU; .;", ".;"] {
            fs::write(
                folder.0.path().join("p.hsi"),
                format!("SendTo_0 x (/# flood #/, 1); {end}"),
            )
            .unwrap();
            let arguments = format!("run p.hsi --smau p.smau --max-cells {cells}");
            capped(&folder, TWO_GIGABYTES, &arguments).check(3, "--max-cells");
        }
    }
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
    for path in ["missing/out.csv", ".", "p.si/out.csv"] {
        let ran = capped(
            &folder,
            TWO_GIGABYTES,
            &format!("sweep p.si --size x=1..8 --csv {path}"),
        );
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
