//! The regex module and its subcommands, against published vectors, other engines and models.

mod actions;
mod automata;
mod command;
mod files;
mod flex;
mod lexer;
mod limits;
mod mimic;
mod model;
mod mutation;
mod nfa;
mod rules;
mod search;
mod vectors;

#[path = "../common/published.rs"]
mod published;
#[path = "../common/rounds.rs"]
mod rounds;

use std::io::{Seek, Write};
use std::process::Command;

use rounds::scaled;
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
