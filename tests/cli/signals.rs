//! Signals: what a command writes first, and what it then dies of.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use nix::sys::signal::Signal::{self, SIGHUP, SIGINT, SIGTERM, SIGUSR1};
use nix::sys::signal::kill;
use nix::unistd::Pid;
use serde_json::Value;

use crate::{Folder, Ran};

const LOOP: &str = "\n[a]; goto Const(a);";

/// A command that has been started. It is killed if the test fails.
pub(crate) struct Running {
    child: Child,
    err: BufReader<ChildStderr>,
}

impl Running {
    /// `arguments` should have `--progress`, whose lines show that the work has begun.
    pub(crate) fn start(folder: &Folder, arguments: &str) -> Self {
        Self::of(folder.shell(&format!(
            "ulimit -t 60; exec env --default-signal mka {arguments}"
        )))
    }

    pub(crate) fn of(mut command: Command) -> Self {
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let err = BufReader::new(child.stderr.take().unwrap());
        Self { child, err }
    }

    /// Reads standard error up to a line that has `words`.
    #[track_caller]
    pub(crate) fn wait_for(&mut self, words: &str) -> String {
        let mut lines = self.err.by_ref().lines().map(Result::unwrap);
        lines.find(|line| line.contains(words)).expect(words)
    }

    pub(crate) fn send(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    #[track_caller]
    pub(crate) fn end_with(mut self, signal: Signal) -> Ran {
        self.send(signal);
        let (mut out, mut err) = (String::new(), String::new());
        self.err.read_to_string(&mut err).unwrap();
        self.child
            .stdout
            .take()
            .unwrap()
            .read_to_string(&mut out)
            .unwrap();
        assert_eq!(
            self.child.wait().unwrap().signal(),
            Some(signal as i32),
            "{err}"
        );
        Ran {
            status: None,
            out,
            err,
        }
    }

    /// Until it has used this much time of its own, in hundredths of a second.
    fn wait_for_ticks(&self, ticks: u64) {
        let field = |index| self.stat().split(' ').nth(index).unwrap().to_owned();
        while field(13).parse::<u64>().unwrap() < ticks {
            assert_ne!(field(2), "Z", "it has ended by itself");
            sleep(Duration::from_millis(10));
        }
    }

    fn stat(&self) -> String {
        fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_run_reports_where_it_stood_and_dies_of_the_signal() {
    let folder = Folder::new().with("p.si", LOOP);
    for engine in ["machine", "direct"] {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let mut run = Running::start(
                &folder,
                &format!("run p.si --engine {engine} --json --progress 0.02"),
            );
            run.wait_for("line 2, command ");
            let ran = run.end_with(signal);
            let report: Value = serde_json::from_str(&ran.out).unwrap();
            assert_eq!(report["status"], "interrupted");
            assert!(report["commands"].as_u64() > Some(0) && report["error"].is_null());
            assert!(ran.err.contains("interrupted at line 2"), "{ran:?}");
        }
    }
}

#[test]
fn the_trace_so_far_is_written() {
    let folder = Folder::new().with("p.si", LOOP);
    let mut run = Running::start(
        &folder,
        "run p.si --trace t.jsonl --trace-limit 999999999 --progress 0.01",
    );
    run.wait_for("progress");
    run.end_with(SIGTERM);
    let trace = folder.read("t.jsonl");
    let (messages, last) = trace.trim_end().rsplit_once('\n').unwrap();
    let cut: Value = serde_json::from_str(last).unwrap();
    assert!(cut["cut"].as_str().unwrap().contains("interrupted"));
    let moments = cut["instant"].as_u64().unwrap() / 16 + 1;
    folder.mka(&format!(
        "run p.si --trace u.jsonl --trace-limit 999999999 --max-moments {moments}"
    ));
    assert!(folder.read("u.jsonl").starts_with(messages));

    for trace in [
        "t.png",
        "t.html --trace-moments 999999999..",
        "t.vcd --trace-moments 0..5",
    ] {
        let mut run = Running::start(
            &folder,
            &format!("run p.si --trace {trace} --progress 0.02"),
        );
        run.wait_for("progress");
        run.end_with(SIGINT);
    }
    assert_eq!(
        folder.names(),
        ["p.si", "t.html", "t.jsonl", "t.png", "t.vcd", "u.jsonl"]
    );
}

#[test]
fn a_sweep_writes_its_finished_rows_or_spares_the_older_file() {
    let program = "c = Const(c); c() = Comp(N, 3); goto c; [c0]; [c2]; goto Const(c2); [c1]; .;";
    let folder = Folder::new().with("p.si", program).with("a.csv", "older");
    let interrupted = |sizes: &str, done: &str| {
        let arguments = format!("sweep p.si --size N:number={sizes} --csv a.csv --progress 0.02");
        let mut sweep = Running::start(&folder, &arguments);
        sweep.wait_for(done);
        sweep.end_with(SIGTERM).out.matches("interrupted").count()
    };
    assert_eq!(interrupted("3..5", "0 of 3 runs done"), 3);
    assert_eq!(folder.read("a.csv"), "older");
    assert_eq!(interrupted("1..5", "2 of 5 runs done"), 3);
    let csv = folder.read("a.csv");
    assert_eq!(
        [",halted,", ",interrupted,"].map(|it| csv.matches(it).count()),
        [2, 3]
    );
    assert_eq!(folder.names(), ["a.csv", "p.si"]);
}

#[test]
fn a_check_stops_within_a_run_and_starts_no_more_threads_than_cores() {
    let echo = "cell:\n(/# ping #/, v)\n  SendTo_0 Proc (/# pong #/, v)\n\
                processor:\n(/# pong #/, v)\n  SendTo_0 x (/# ping #/, v)";
    let wide = format!(
        "register a, b; a = 7; {} [l]; b = Mul(a, a); wait_0; goto Const(l);",
        "a() = a;".repeat(14)
    );
    let folder = Folder::new().with("e.smau", echo).with("w.hsi", wide);
    let folder = folder.with("e.hsi", "SendTo_0 x (/# ping #/, 1); Setmode SMAU; .;");
    for files in ["e.hsi e.smau", "w.hsi"] {
        let check = Running::start(
            &folder,
            &format!("check {files} --max-moments 1000000000 --threads 256 --json"),
        );
        check.wait_for_ticks(40);
        let threads: usize = check.stat().split(' ').nth(19).unwrap().parse().unwrap();
        assert!(threads <= 1 + std::thread::available_parallelism().unwrap().get());
        let findings: Value = serde_json::from_str(&check.end_with(SIGINT).out).unwrap();
        assert_eq!(findings["status"], "interrupted");
    }
}

#[test]
fn a_second_ctrl_c_ends_one_long_operation() {
    let program = "Out = Match(x, Const([ab]*a[ab]{1000}[ab]{1000}[ab]{1000}[ab]{1000}c)); .;";
    let text = String::from_iter((0..4_000_000).map({
        let mut rng = fastrand::Rng::with_seed(1);
        move |_| if rng.bool() { 'a' } else { 'b' }
    }));
    let folder = Folder::new().with("p.si", program).with("x", text);
    let run = Running::start(
        &folder,
        "run p.si --file x=x --engine direct --register-width 9000000 --json",
    );
    run.wait_for_ticks(80);
    run.send(SIGINT);
    run.wait_for_ticks(110);
    assert_eq!(run.end_with(SIGINT).out, "");
}

#[test]
fn sigusr1_asks_for_a_line_and_an_ignored_signal_stays_ignored() {
    let folder = Folder::new().with("p.si", LOOP);
    let mut run = Running::of(folder.shell("ulimit -t 60; trap '' INT HUP; exec mka run p.si"));
    run.wait_for_ticks(30);
    for signal in [SIGINT, SIGHUP] {
        run.send(signal);
        run.send(SIGUSR1);
        assert!(run.wait_for("progress: ").ends_with(" messages"));
    }
    assert!(!run.end_with(SIGTERM).err.contains("progress"));
}
