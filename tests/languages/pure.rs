//! `mka expand --pure`.

use std::io::Write;
use std::process::Command;

use mka::{Config, Direct, Inputs, Program, Report};
use regex::Regex;

use crate::standard;

fn pure(source: &str) -> String {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(source.as_bytes()).unwrap();
    let mut mka = Command::new(env!("CARGO_BIN_EXE_mka"));
    let output = mka
        .args(["expand", "--pure"])
        .arg(file.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn run(program: &Program, inputs: &Inputs) -> Report {
    let report = Direct::new(program, inputs, &Config::default())
        .unwrap()
        .run();
    assert_eq!(report.error, None);
    report
}

#[track_caller]
fn check(source: &str, inputs: &Inputs) {
    let rewritten = pure(source);
    let constant = Regex::new(r"(?m)^[^/\n]*(Const\(|/#|\b[1-9])").unwrap();
    assert!(!constant.is_match(&rewritten), "{rewritten}");
    let (before, after) = (standard(source), standard(&rewritten));
    let ports = |program: &Program| {
        let interface = program.interface();
        let ports = interface.inputs.iter().chain(&interface.outputs);
        ports
            .map(|port| (port.name.clone(), port.kind))
            .collect::<Vec<_>>()
    };
    assert_eq!(ports(&before), ports(&after));
    let (expected, found) = (run(&before, inputs), run(&after, inputs));
    for ray in before.rays() {
        assert_eq!(found.ray(ray), expected.ray(ray), "{ray} of\n{rewritten}");
    }
}

#[test]
fn the_results_and_the_interface_stay() {
    let name = Inputs::new().text("Name", "Ada");
    check(include_str!("../../programs/examples/first.si"), &name);
    let texts = Inputs::new().text("A", "abd").text("B", "abc");
    check(include_str!("../../programs/examples/compare.si"), &texts);
}

#[test]
fn any_symbol_can_be_built() {
    let source = "Out = Const(a\0\t я😀\u{10FFFF}) 0);\nOut() = 9081726354; Out() = /# phrase #/; Out() = Const(); .;";
    check(source, &Inputs::new());
}

#[test]
fn the_new_rays_keep_clear_of_the_old() {
    let source = "digit1() = 12; chr97() = Const(aa); k1() = chr97; Command = k1; Const = Command; x = len(Const); .;";
    check(source, &Inputs::new());
}
