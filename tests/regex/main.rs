//! The regex module and its subcommands, against published vectors, other engines and models.

mod automata;
mod command;
mod files;
mod lexer;
mod limits;
mod mimic;
mod model;
mod mutation;
mod nfa;
mod rules;
mod search;

use std::io::{Seek, Write};
use std::process::Command;

use tempfile::NamedTempFile;

#[derive(Debug)]
struct Run {
    /// `None` if a signal ended it.
    status: Option<i32>,
    out: String,
    err: String,
}

fn mka(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).unwrap();
    stdin.rewind().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_mka"));
    let output = command.args(arguments).stdin(stdin).output().unwrap();
    Run {
        status: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Run {
    #[track_caller]
    fn printed(self) -> String {
        assert_eq!((self.status, &*self.err), (Some(0), ""));
        self.out
    }

    #[track_caller]
    fn check_refusal(&self, status: i32, expected: &[&str]) {
        assert_eq!(
            (self.status, &*self.out),
            (Some(status), ""),
            "{}",
            self.err
        );
        for part in expected {
            assert!(self.err.contains(part), "no {part:?} in {}", self.err);
        }
    }
}

/// The file, which lives as long as the first value, and its path.
fn file(bytes: impl AsRef<[u8]>) -> (NamedTempFile, String) {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    let path = file.path().to_str().unwrap().to_owned();
    (file, path)
}

/// A seeded test's count of rounds. `MKA_ROUNDS=10` makes it ten times as many.
fn scaled(rounds: usize) -> usize {
    rounds * std::env::var("MKA_ROUNDS").map_or(1, |times| times.parse().unwrap())
}

/// Every word of up to `longest` of these letters, the shortest first.
fn words(letters: &str, longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for index in 0.. {
        let word = all[index].clone();
        if word.chars().count() == longest {
            break;
        }
        all.extend(letters.chars().map(|letter| format!("{word}{letter}")));
    }
    all
}

/// The `regex` crate's test of whole words.
fn whole(pattern: &str) -> regex::Regex {
    regex::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

/// The AT&T cases: a pattern, a text and a span. None where the file is absent.
fn vectors() -> Vec<(String, String, serde_json::Value)> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/vectors/regex.jsonl");
    let Ok(lines) = std::fs::read_to_string(path) else {
        eprintln!("skipped: {path} is absent");
        return Vec::new();
    };
    assert_eq!(lines.lines().count(), 338);
    let case = |line| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let [pattern, text] = ["pattern", "text"].map(|key| case[key].as_str().unwrap().into());
        (pattern, text, case["span"].clone())
    };
    lines.lines().map(case).collect()
}
