//! What holds for every program of the library.

use mka::{Inputs, Status};
use regex::Regex;

use crate::example::{Example, direct};

/// Each program, and what its "Try it" line prints.
const LIBRARY: [(&str, &str); 13] = [
    ("add", "1025\n"),
    ("subtract", "45\n"),
    ("multiply", "5461\n"),
    ("divide", "22\n2\n"),
    (
        "subroutines",
        "A to C\nA to B\nC to B\nA to C\nB to A\nB to C\nA to C\n",
    ),
    ("reverse", "desserts\n"),
    ("palindrome", "yes\n"),
    ("search", "5\n"),
    ("sort", "eiinnorst\n"),
    ("primes", "2 3 5 7 11 13 17 19\n"),
    ("dfa", "accepted\nABAA\n"),
    ("quine", ""),
    ("turing", "6\n4\n"),
];

#[test]
fn none_calls_a_module() {
    let call = Regex::new(r"=(\w+)\(").unwrap();
    let base = [
        "value", "len", "from", "str", "chr", "comp", "next", "previous",
    ];
    for (name, _) in LIBRARY {
        let text = Example::load(name).program.text().unwrap().to_lowercase();
        assert!(call.is_match(&text), "{text}");
        for found in call.captures_iter(&text) {
            assert!(base.contains(&&found[1]), "{name} calls {}", &found[1]);
        }
    }
}

#[test]
fn none_loops_when_its_inputs_are_forgotten() {
    for (name, _) in LIBRARY {
        let report = direct(&Example::load(name).program, &Inputs::new());
        assert_ne!(report.status(), Status::Limit, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn each_try_it_line_runs_without_a_warning() {
    // The other tests put each program on the machine.
    let mka = r#"mka() { "$MKA" "$@" --engine direct; }"#;
    for (name, expected) in LIBRARY {
        let source = Example::load(name).source;
        let line = source
            .lines()
            .find_map(|line| line.strip_prefix("// Try it:"));
        let line = line
            .unwrap()
            .replace(" --engine direct", "")
            .replace(" --stats", "");
        let output = std::process::Command::new("sh")
            .args(["-c", &format!("{mka}; {line}")])
            .env("MKA", env!("CARGO_BIN_EXE_mka"))
            .current_dir(crate::example::FOLDER)
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{line}");
    }
}
