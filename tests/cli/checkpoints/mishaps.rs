//! Checkpoints under signals, kills and a full disk, and through a pipe.

use std::thread::sleep;
use std::time::Duration;

use nix::sys::signal::Signal::{SIGHUP, SIGINT, SIGKILL, SIGTERM};
use serde_json::Value;

use super::{COPY, bytes};
use crate::Folder;
use crate::signals::Running;

const COUNT: &str = "i = 0; [a]; i = Next(i); goto Const(a);";

/// Checks that `c.mka` goes on as an unbroken run does, a little past where it was saved.
fn check_resumption(folder: &Folder, engine: &str) -> u64 {
    let ran = folder.mka("resume c.mka --max-commands 0");
    let begun = ran.err.split("already begun ").nth(1).expect(&ran.err);
    let begun: u64 = begun.split(' ').next().unwrap().parse().unwrap();
    let limit = format!("--max-commands {}", begun + 5);
    let unbroken = folder.json(&format!("run p.si --engine {engine} {limit}"), 3);
    assert_eq!(folder.json(&format!("resume c.mka {limit}"), 3), unbroken);
    begun
}

#[test]
fn a_signal_saves_the_run() {
    for (engine, signal) in [
        ("machine", SIGINT),
        ("direct", SIGTERM),
        ("machine", SIGHUP),
    ] {
        let folder = Folder::new().with("p.si", COUNT);
        let flags = format!("--engine {engine} --checkpoint c.mka --json --progress 0.01");
        let mut run = Running::start(&folder, &format!("run p.si {flags}"));
        run.wait_for(", command ");
        let report: Value = serde_json::from_str(&run.end_with(signal).out).unwrap();
        assert_eq!(report["status"], "interrupted");
        assert_eq!(report["commands"], check_resumption(&folder, engine));
        assert_eq!(folder.names(), ["c.mka", "p.si"]);
    }
}

#[test]
fn a_kill_at_any_time_leaves_a_good_file() {
    let variants = [
        ("machine", ""),
        ("direct", ""),
        ("machine", "--trace t.vcd --trace-limit 99"),
        ("machine", "--trace t.png"),
    ];
    for (turn, (engine, trace)) in (0..).zip(variants) {
        let folder = Folder::new().with("p.si", COUNT);
        let flags =
            format!("--engine {engine} --checkpoint c.mka --checkpoint-every 0.001 {trace}");
        let mut run = Running::start(&folder, &format!("run p.si --progress 0.001 {flags}"));
        // Of three looks at the run, the second has ended with a save.
        (0..3).for_each(|_| drop(run.wait_for(", command ")));
        while !folder.names().contains(&"c.mka".to_owned()) {
            sleep(Duration::from_millis(1));
        }
        sleep(Duration::from_millis(3 * turn));
        run.end_with(SIGKILL);
        check_resumption(&folder, engine);
    }
}

#[test]
fn a_full_disk_leaves_the_last_good_file_and_does_not_end_the_run() {
    let folder = Folder::new().with("p.si", COUNT);
    folder.printed("run p.si --until 900 --checkpoint c.mka");
    let good = bytes(&folder, "c.mka");
    let resume = "ulimit -f 8; exec mka resume c.mka --checkpoint c.mka";
    let ran = folder.sh(&format!("{resume} --until 1000"));
    ran.check(2, "cannot write c.mka: File too large");

    let mut run = Running::of(folder.shell(&format!("{resume} --checkpoint-every 0.01")));
    (0..2).for_each(|_| drop(run.wait_for("the file is as it was, and the run goes on")));
    assert!(!run.end_with(SIGTERM).err.contains("is saved"));
    assert!(bytes(&folder, "c.mka") == good);
    assert_eq!(folder.names(), ["c.mka", "p.si"]);
}

#[test]
fn a_checkpoint_goes_through_a_pipe() {
    let folder = Folder::new().with("p.si", COPY);
    let ran = folder.sh("mka run p.si x=abc --until 30 --checkpoint - | mka resume -");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (Some(0), "abc3\n", ""));
}
