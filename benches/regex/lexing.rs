//! Counting tokens beside the scanners that flex makes of the same rules file.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use criterion::Criterion;
use fastrand::Rng;
use mka::regex::Lexer;

use crate::{Engine, row, timed};

const RULES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/regex/c.l");

/// A name for each text, and the lines that it is drawn from.
const TEXTS: [(&str, &[&str]); 2] = [
    (
        "dense code",
        &[
            "for (int i = 0; i < count; i++) {",
            "    total += weights[i] * 2.5e-3 + cell->value;",
            "    if (x != y && queue.length >= 0x1F) return -1;",
            "} else while (next(ray, 'a')) break;",
            "static const char *name = \"shadow\";",
            "struct message m = {kind, 1.5, ...};",
        ],
    ),
    (
        "comments and strings",
        &[
            "/* A cell passes each message on to its neighbour,\n * one moment later. */",
            "        // The queue is empty here, so there is nothing to move.",
            "report_failure(\"cannot open the file \\\"%s\\\" for reading\\n\", path);",
        ],
    ),
];

pub(crate) fn compare(criterion: &mut Criterion, bytes: usize) -> Vec<String> {
    let lexer = Lexer::new(include_str!("c.l")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let scanners = [("flex", "-Cem"), ("flex -Cf", "-Cf")]
        .map(|(name, tables)| Some((name, build(folder.path(), tables)?)));
    let input = &folder.path().join("input.c");
    let case = |(name, lines): (&str, &[&str])| {
        let (mut rng, mut text) = (Rng::with_seed(2), String::new());
        while text.len() < bytes {
            text.extend([rng.choice(lines).unwrap(), "\n"]);
        }
        std::fs::write(input, &text).unwrap();
        let ours = timed(|| lexer.tokens(&text).filter(|t| t.name().is_some()).count());
        let peers: Vec<_> = (scanners.iter().flatten())
            .map(|(name, program)| (*name, move |passes| run(program, input, passes)))
            .collect();
        let mut engines: Vec<(_, Engine<'_>)> = vec![("mka", &ours)];
        engines.extend(peers.iter().map(|(name, peer)| (*name, peer as Engine<'_>)));
        row(criterion, name, text.len(), &engines)
    };
    TEXTS.into_iter().filter_map(case).collect()
}

/// `None`, with a message, where there is no flex or no C compiler. `-Cem` is flex's default.
fn build(folder: &Path, tables: &str) -> Option<PathBuf> {
    let program = folder.join(format!("scanner{tables}"));
    let source = program.with_extension("c");
    let (mut flex, mut cc) = (Command::new("flex"), Command::new("cc"));
    flex.args([tables, "-8", "-o"]).arg(&source).arg(RULES);
    cc.args(["-O2", "-o"]).arg(&program).arg(&source);
    for mut step in [flex, cc] {
        match step.output() {
            Ok(output) => assert!(output.status.success(), "{step:?}: {output:?}"),
            Err(error) => {
                eprintln!("skipped flex, which needs flex and cc: {error}");
                return None;
            }
        }
    }
    Some(program)
}

/// The time of all passes by the scanner's own clock, and its count of tokens.
fn run(program: &Path, input: &Path, passes: u64) -> (Duration, usize) {
    let mut scanner = Command::new(program);
    let output = scanner.arg(input).arg(passes.to_string()).output().unwrap();
    assert!(output.status.success(), "the scanner failed: {output:?}");
    let figures = String::from_utf8(output.stdout).unwrap();
    let figures: Vec<u64> = figures.split_whitespace().flat_map(str::parse).collect();
    (Duration::from_nanos(figures[0]), figures[1] as usize)
}
