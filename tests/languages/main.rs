//! The three languages, from text to a loaded program.

mod branches;
mod errors;
mod feeding;
mod grammar;
mod layout;
mod limits;
mod mutation;
mod numbers;
mod pure;
mod warnings;

#[path = "../common/rounds.rs"]
mod rounds;

use mka::{Diagnostic, LoadError, Loader, Program, Source};

/// Loads the first file as the program, and the others as added handlers.
fn load(files: &[(&str, &str)]) -> Result<Program, LoadError> {
    let mut sources = files.iter().map(|(name, text)| Source::new(name, text));
    let program = sources.next().unwrap();
    sources.fold(Loader::new(), Loader::smau).load(&program)
}

#[track_caller]
fn standard(text: &str) -> Program {
    load(&[("p.si", text)]).unwrap_or_else(|error| panic!("{error}"))
}

/// Each of `expected` is `line:column words`, with words from the message or its help.
#[track_caller]
fn check_diagnostics(found: &[Diagnostic], expected: &[&str]) {
    let shown: Vec<_> = found.iter().map(Diagnostic::to_string).collect();
    assert_eq!(found.len(), expected.len(), "{}", shown.join("\n"));
    for (found, expected) in found.iter().zip(expected) {
        let (place, words) = expected.split_once(' ').unwrap();
        assert_eq!(
            format!("{}:{}", found.line(), found.column()),
            place,
            "{found}"
        );
        let said = format!("{} {}", found.message(), found.help().unwrap_or_default());
        assert!(said.contains(words), "no {words:?} in\n{found}");
    }
}
