//! `mka prove` on an interpreter: the stock firmware, and changed copies of it.

use serde_json::json;

use crate::certificates::{assert_refused, certificate, hash};
use crate::{Folder, list};

/// It fetches, sends one message and stops.
fn small_interpreter(heads: &str) -> Folder {
    let rom = "register Command;\nCommand = Program.SRegister; Fetched; SendTo_0 Spare (/# probe #/, 0); .;";
    Folder::of_protocol(rom, &format!("cell:\n{heads}")).with("s.si", ".;")
}

fn errors(folder: &Folder) -> String {
    String::from_utf8(folder.prove("s.si --firmware .").stderr).unwrap()
}

#[test]
fn the_stock_firmware_is_proved_and_its_certificate_fits_no_other() {
    let folder = Folder::copy_of("firmware");
    let found = folder.answer("--seconds 300 --certificate proof", "proved");
    assert_eq!(
        found["assumptions"],
        json!([
            "what the ROM reads from Program.SRegister is empty, or one whole command of the program",
            r"`find the command` never reaches a cell where p1 is 1 and rv is '\n'",
        ])
    );
    let verify = "--firmware . --seconds 300 --verify proof";
    assert_eq!(folder.answer(verify, "proved"), found);

    // A certificate carries no assumption of its own.
    let assumptions = folder.read("assumptions.toml").unwrap();
    let folder = folder.with("assumptions.toml", "");
    assert_refused(&folder, verify, 1, "proves nothing here");

    let sound = folder.read("shadow.smau").unwrap();
    let folder = folder.with("assumptions.toml", &assumptions).changed(
        "shadow.smau",
        "SendTo_0 NextCell (/# pop",
        "SendTo_-1 NextCell (/# pop",
    );
    assert_refused(&folder, verify, 1, "not made for this text of");
    let faulty = folder.read("shadow.smau").unwrap();
    let folder = folder.changed("proof", &hash(&sound), &hash(&faulty));
    assert_refused(&folder, verify, 1, "it lacks a state");
    assert_eq!(certificate(&folder)["version"], 2);
}

#[test]
fn an_interpreters_certificate_of_version_2_is_still_accepted() {
    let folder = Folder::new()
        .with("rom.hsi", include_str!("data/appender/rom.hsi"))
        .with("cells.smau", include_str!("data/appender/cells.smau"))
        .with("proof", include_str!("data/appender-2.proof"))
        .with("s.si", ".;");
    let verified = folder.answer("s.si --firmware . --verify proof", "proved");
    let folder = folder.with("hints.toml", include_str!("data/appender/hints.toml"));
    assert_eq!(
        folder.answer("s.si --firmware .", "proved")["assumptions"],
        verified["assumptions"]
    );
}

#[test]
fn an_erratum_that_is_put_back_is_refuted() {
    let folder = Folder::copy_of("firmware").changed("pointers.smau", "SendToS_0", "SendTo_0");
    let failure = &folder.answer("--firmware . --seconds 300", "refuted")["failure"];
    assert_eq!(failure["error"]["kind"], "conflict");
}

#[test]
fn an_assumption_of_ones_own_is_listed_unless_a_run_contradicts_it() {
    let answer = |rv: &str, status| {
        let never = format!("[[never]]\nmessage = \"probe\"\ncell = {{ rv = \"{rv}\" }}\n");
        let folder = small_interpreter("(/# probe #/, _)\n").with("assumptions.toml", &never);
        folder.answer("s.si --firmware .", status)
    };
    let listed = "`probe` never reaches a cell where rv is 'a' or 'b'";
    assert_eq!(
        list(&answer("ab", "proved")["assumptions"]).last(),
        Some(&json!(listed))
    );
    let doubt = &answer("", "unknown")["doubt"];
    assert_eq!(doubt["reason"], "assumption");
    assert!(
        doubt["alarm"]
            .as_str()
            .unwrap()
            .contains("rv is ChrEmpty; but"),
        "{doubt}"
    );
}

#[test]
fn a_firmware_with_a_broken_fetch_is_not_proved() {
    let folder = Folder::copy_of("firmware").changed(
        "rom.hsi",
        "iProgram.Register = 1",
        "iProgram.Register = 2",
    );
    let answer = folder.answer("--firmware . --seconds 300", "unknown");
    let alarm = answer["doubt"]["alarm"].as_str().unwrap();
    assert!(
        alarm.contains("one whole command of the program; but"),
        "{alarm}"
    );
}

#[test]
fn a_slip_in_the_hints_or_the_assumptions_is_named() {
    let sound = || small_interpreter("(/# probe #/, _)\n");
    assert_eq!(errors(&sound()), "");
    for (file, text, wanted) in [
        (
            "hints.toml",
            "loose = 1",
            "error: ./hints.toml: TOML parse error at line 1",
        ),
        ("hints.toml", "lose = []", "unknown field `lose`"),
        (
            "hints.toml",
            "loose = [\"Comand\"]",
            "warning: ./hints.toml: there is no register `Comand`",
        ),
        ("hints.toml", "[keep]\nTop = []", "there is no label `Top`"),
        (
            "hints.toml",
            "[[cells]]\nrays = [\"y\"]",
            "there is no ray `y`",
        ),
        (
            "hints.toml",
            "[[monitors]]\nrules = [{ with = [\"prob\"], to = \"a\" }]",
            "there is no message type `prob`",
        ),
        (
            "hints.toml",
            "[[monitors]]\nrules = [{ from = [\"b\"], to = \"a\" }]",
            "there is no state of a monitor `b`",
        ),
        (
            "assumptions.toml",
            "[[never]]\nmessage = \"probe\"",
            "missing field `cell`",
        ),
        (
            "assumptions.toml",
            "[[never]]\nmessage = \"probe\"\ncell = { p9 = \"1\" }",
            "there is no cell register `p9`",
        ),
    ] {
        let errors = errors(&sound().with(file, text));
        assert!(errors.contains(wanted), "{text}: {errors}");
    }
    let stock = Folder::copy_of("firmware").prove("--firmware . --seconds 0.01");
    assert_eq!(String::from_utf8_lossy(&stock.stderr), "");
}
