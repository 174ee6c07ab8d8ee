//! Output files that are descriptors, links, or another user's.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{Folder, Ran};

const SWEEP: &str = "sweep length.si --size Text=1,2";
const NOBODY: u32 = 65534;

fn folder_and_csv() -> (Folder, String) {
    let folder = Folder::new().with_example("length");
    let csv = folder.printed(&format!("{SWEEP} --csv -"));
    assert!(
        csv.starts_with("size,") && csv.lines().count() == 3,
        "{csv}"
    );
    assert_eq!(folder.names(), ["length.si"]);
    (folder, csv)
}

fn is_root(folder: &Folder) -> bool {
    fs::metadata(&folder.0).unwrap().uid() == 0
}

/// Root may write anything, so it runs a copy of `mka` as another user.
pub(crate) fn unprivileged(folder: &Folder, script: &str) -> Ran {
    let path = folder.0.path();
    fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
    let copy = Command::new("cp")
        .arg(env!("CARGO_BIN_EXE_mka"))
        .arg(path)
        .status();
    assert!(copy.unwrap().success());
    let mut shell = Command::new("bash");
    shell.args(["-c", script]).current_dir(path);
    if is_root(folder) {
        shell.uid(NOBODY).gid(NOBODY);
    }
    shell.output().unwrap().into()
}

#[test]
fn an_open_descriptor_keeps_what_it_held() {
    let (folder, csv) = folder_and_csv();
    symlink("/dev/stdout", folder.0.path().join("link")).unwrap();
    for target in [
        "/dev/stdout >>log",
        "/dev/stderr 2>>log",
        "/dev/fd/7 7>>log",
        "/proc/self/fd/1 >>log",
        "link >>log",
        "log >>log",
        "- >>log",
    ] {
        let ran = folder.sh(&format!("echo older >log; mka {SWEEP} --csv {target}"));
        let log = folder.read("log");
        assert!(
            log.starts_with("older\n") && log.ends_with(&csv),
            "{target}: {log} {ran:?}"
        );
    }
    folder.sh(&format!(
        "{{ echo before; mka {SWEEP} --csv /dev/fd/3 3>&1 >/dev/null; echo after; }} >log"
    ));
    assert_eq!(folder.read("log"), format!("before\n{csv}after\n"));
    (folder.sh(&format!("mka {SWEEP} --csv /dev/stdin <log"))).check(2, "only for reading");
    (folder.sh(&format!("mka {SWEEP} --csv /dev/fd/77"))).check(2, "cannot write /dev/fd/77");
}

#[test]
fn a_dash_is_standard_output_and_has_it_alone() {
    let (folder, _) = folder_and_csv();
    assert!(
        folder
            .printed(&format!("{SWEEP} --plot -"))
            .starts_with("<svg")
    );
    folder.printed("run length.si Text=a --trace t.jsonl");
    let trace = folder.printed("run length.si Text=a --trace - --trace-format jsonl");
    assert_eq!(trace, folder.read("t.jsonl"));
    folder.check_refusal(
        "run length.si Text=a --trace -",
        2,
        "cannot tell the format",
    );
    folder.check_refusal(&format!("{SWEEP} --csv - --plot -"), 2, "the same file");
    folder.check_refusal(&format!("{SWEEP} --csv ./a --plot a"), 2, "the same file");
    folder.check_refusal(&format!("{SWEEP} --csv - --json"), 2, "standard output");
}

#[test]
fn links_stay_links() {
    let (folder, csv) = folder_and_csv();
    let path = |name| folder.0.path().join(name);
    fs::create_dir(path("sub")).unwrap();
    symlink("../absent", path("sub/dangling")).unwrap();
    folder.printed(&format!("{SWEEP} --csv sub/dangling"));
    assert!(path("sub/dangling").is_symlink());
    assert_eq!(folder.read("absent"), csv);

    symlink("circle", path("circle")).unwrap();
    folder.check_refusal(&format!("{SWEEP} --csv circle"), 2, "symbolic links");

    fs::hard_link(path("absent"), path("twin")).unwrap();
    for old in ["short".to_owned(), "long".repeat(100)] {
        fs::write(path("twin"), old).unwrap();
        folder.printed(&format!("{SWEEP} --csv absent"));
        assert_eq!(folder.read("twin"), csv);
    }
    fs::write(path("twin"), "older").unwrap();
    (folder.sh(&format!("ulimit -f 1; mka {SWEEP} --plot absent"))).check(2, "cannot write absent");
    assert_eq!(folder.read("twin"), "older");
}

#[test]
fn the_owner_and_the_permissions_stay() {
    let (folder, csv) = folder_and_csv();
    let (folder, owner) = (folder.with("a", "older"), Some(NOBODY));
    let path = folder.0.path().join("a");
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    if is_root(&folder) {
        chown(&path, owner, owner).unwrap();
    }
    let marks = || {
        fs::metadata(&path)
            .map(|it| (it.uid(), it.gid(), it.mode()))
            .unwrap()
    };
    let before = marks();
    folder.printed(&format!("{SWEEP} --csv a"));
    assert_eq!((marks(), folder.read("a")), (before, csv));
}

#[test]
fn a_writable_file_in_a_folder_that_is_read_only_or_sticky() {
    for mode in [0o555, 0o1777] {
        let (folder, csv) = folder_and_csv();
        let folder = folder.with("sub/a", "older");
        let set_mode = |name, mode| {
            fs::set_permissions(folder.0.path().join(name), Permissions::from_mode(mode)).unwrap();
        };
        set_mode("sub/a", 0o666);
        set_mode("sub", mode);
        let ran = unprivileged(&folder, &format!("./mka {SWEEP} --csv sub/a"));
        set_mode("sub", 0o755);
        ran.check(0, "");
        assert_eq!(folder.read("sub/a"), csv);
        assert_eq!(
            fs::read_dir(folder.0.path().join("sub")).unwrap().count(),
            1
        );
    }
}
