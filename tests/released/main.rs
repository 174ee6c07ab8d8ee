//! Every kernel must give the `--json` reports of release 0.1.0 (commit 13e2635).
//!
//! The inputs are frozen. `sources.txt` holds that release's examples, protocols and errata, with a
//! few more sources; `cases.txt` lists the runs of them; and `random.rs` makes firmware from seeds.
//! Only the stock firmware is today's, so its times, message counts and line numbers are held too.
//!
//! `reports.txt` has a line for each case: its name, the exit status and the report. A ray of more
//! than 60 symbols is kept as its length and hash. The file was written by
//!
//! ```sh
//! MKA_RELEASED=path/to/mka-0.1.0 cargo test --test released -- --ignored record
//! ```
//!
//! Record again only to add cases, and only with that release. A deliberate change of a report
//! goes in `corrections.rs`.

mod corrections;
mod random;

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsStr;
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;

const LONGEST_RAY_KEPT: usize = 60;

struct Case {
    name: String,
    arguments: String,
}

#[derive(Debug, Clone, PartialEq)]
struct Outcome {
    status: i32,
    report: Value,
}

/// Writes the sources of all the cases into a new folder.
fn set_up() -> (TempDir, Vec<Case>) {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    for file in include_str!("sources.txt").split("\n==> ") {
        let (name, text) = file.split_once(" <==\n").unwrap();
        write(name.trim_start_matches("==> "), text);
    }
    let lines = include_str!("cases.txt").lines();
    let listed = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut cases = Vec::from_iter(listed.map(|line| Case {
        name: line.to_owned(),
        arguments: line.to_owned(),
    }));
    write("random.hsi", random::DRIVER);
    for seed in 0..random::SEEDS {
        let (handlers, inputs) = random::draw(seed);
        write(&format!("{seed}.smau"), &handlers);
        cases.push(Case {
            name: format!("seed {seed}"),
            arguments: format!("random.hsi --smau {seed}.smau {inputs}"),
        });
    }
    (folder, cases)
}

/// Spells out the shorthand of `cases.txt`.
fn argument(word: &str) -> String {
    let word = word.replace('·', " ");
    let Some((input, times)) = word.rsplit_once('*') else {
        return word;
    };
    let (ray, text) = input.split_once('=').unwrap();
    format!("{ray}={}", text.repeat(times.parse().unwrap()))
}

fn run(binary: impl AsRef<OsStr>, folder: &TempDir, case: &Case, flags: &str) -> Outcome {
    let words = case.arguments.split(' ').chain(flags.split(' '));
    let mut mka = Command::new(binary);
    mka.args(["run", "--json"]).args(words.map(argument));
    let output = mka.current_dir(folder).output().unwrap();
    let mut report: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| {
        let errors = String::from_utf8_lossy(&output.stderr);
        panic!("{} {flags}: no report, but\n{errors}", case.name)
    });
    let rays = report["rays"].as_object_mut();
    for ray in rays.into_iter().flat_map(|rays| rays.values_mut()) {
        let text = ray.as_str().unwrap_or_default();
        let length = text.chars().count();
        if length > LONGEST_RAY_KEPT {
            *ray = json!({"length": length, "fnv1a": format!("{:016x}", fnv1a(text))});
        }
    }
    let status = output.status.code().unwrap();
    Outcome { status, report }
}

fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

fn recorded() -> HashMap<&'static str, Outcome> {
    let entry = |line: &'static str| {
        let [name, status, report] = Vec::from_iter(line.split('\t'))[..] else {
            panic!("not three columns: {line}");
        };
        let status = status.parse().unwrap();
        let report = serde_json::from_str(report).unwrap();
        (name, Outcome { status, report })
    };
    include_str!("reports.txt").lines().map(entry).collect()
}

/// With `MKA_KEEP` in the environment the sources stay on disk, so that a case can be run by hand.
fn check(flags: &str) {
    let ((mut folder, cases), recorded) = (set_up(), recorded());
    folder.disable_cleanup(env::var_os("MKA_KEEP").is_some());
    assert_eq!(cases.len(), recorded.len());
    let mut differences = Vec::new();
    for case in &cases {
        let now = run(env!("CARGO_BIN_EXE_mka"), &folder, case, flags);
        if !corrections::allow(&case.name, &now, &recorded) {
            let then = &recorded[&*case.name];
            differences.push(format!(
                "mka run {} {flags}\nreleased: {} {}\nnow:      {} {}\n",
                case.arguments, then.status, then.report, now.status, now.report
            ));
        }
    }
    assert!(
        differences.is_empty(),
        "{} reports differ (set MKA_KEEP=1 to keep {}). The first:\n{}",
        differences.len(),
        folder.path().display(),
        differences[..differences.len().min(5)].join("\n")
    );
}

#[test]
fn auto_gives_the_released_reports() {
    check("--kernel auto --threads 1");
}

#[test]
fn scalar_gives_the_released_reports() {
    check("--kernel scalar --threads 1");
}

#[test]
fn planes_gives_the_released_reports() {
    check("--kernel planes --threads 1");
}

#[test]
fn the_random_firmware_ends_in_every_way() {
    let recorded = recorded();
    let random = recorded.iter().filter(|it| it.0.starts_with("seed "));
    let kinds = random.map(|(_, it)| it.report["error"]["kind"].as_str().unwrap_or("none"));
    assert_eq!(
        Vec::from_iter(BTreeSet::from_iter(kinds)).join(" "),
        "ambiguous-handler busy conflict deadlock firmware max-moments no-handler none program"
    );
}

#[test]
#[ignore = "rewrites reports.txt with the binary that MKA_RELEASED names"]
fn record() {
    let binary = env::var_os("MKA_RELEASED").expect("MKA_RELEASED names the released binary");
    let binary = fs::canonicalize(binary).unwrap();
    let (folder, cases) = set_up();
    let line = |case: &Case| {
        let Outcome { status, report } = run(&binary, &folder, case, "--threads 1");
        format!("{}\t{status}\t{report}\n", case.name)
    };
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/reports.txt");
    fs::write(path, String::from_iter(cases.iter().map(line))).unwrap();
}
