//! `mka prove`, as a user meets it.

use std::process::Output;

use serde_json::{Value, json};

use crate::errata::ERRATA;
use crate::{Folder, list};

const WALK: &str = "//! input x: text\nSendTo_0 x (/# walk #/, ChrEmpty, 0);\n.;\n";

impl Folder {
    pub(crate) fn prove(&self, arguments: &str) -> Output {
        self.mka("prove", arguments.split_whitespace())
    }

    /// The JSON object, whose status must go with the exit status. A failure must replay.
    #[track_caller]
    pub(crate) fn answer(&self, arguments: &str, status: &str) -> Value {
        let output = self.prove(&format!("{arguments} --json"));
        let answer: Value = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        assert_eq!(answer["status"], status, "{arguments}: {answer:#}");
        let code = output.status.code().unwrap() as usize;
        assert_eq!(["proved", "refuted", "", "unknown"][code], status);
        if cfg!(unix) && status == "refuted" {
            let failure = &answer["failure"];
            assert_eq!(self.replay(failure)["error"], failure["error"]);
        }
        answer
    }
}

/// A walk along `x` with a count, which does `at_the_end` in the first empty cell.
fn walk(count: &str, at_the_end: &str) -> Folder {
    let handlers = format!(
        "cell:\nmessage (/# walk #/, symbol, 0..503)\n(/# walk #/, last, n)\n    if rv != ChrEmpty\n        \
         SendTo_0 NextCell (/# walk #/, rv, {count})\n    else if {at_the_end}\n        \
         SendTo_0 NextCell (/# clash #/, ChrEmpty)\n        SendTo_0 NextCell (/# clash #/, ChrEmpty)\n\
         (/# clash #/, _)\n"
    );
    Folder::of_protocol(WALK, &handlers)
}

fn refuting_input(folder: &Folder, flags: &str) -> Vec<char> {
    let answer = folder.answer(&format!("p.hsi p.smau {flags}"), "refuted");
    assert_eq!(answer["failure"]["error"]["kind"], "conflict");
    answer["failure"]["inputs"]["x"]
        .as_str()
        .unwrap()
        .chars()
        .collect()
}

#[test]
fn each_erratum_is_refuted_and_its_repair_is_proved() {
    for (name, kind, _, [ending, old, new]) in ERRATA.into_iter().filter(|it| it.1 != "firmware") {
        let folder = Folder::copy_of("errata");
        let handlers = Some(format!("{name}.smau")).filter(|it| folder.read(it).is_some());
        let files = format!("{name}.hsi {}", handlers.unwrap_or_default());
        let answer = folder.answer(&files, "refuted");
        assert_eq!(answer["failure"]["error"]["kind"], kind, "{name}");
        let repaired = folder.changed(&format!("{name}.{ending}"), old, new);
        assert!(list(&repaired.answer(&files, "proved")["assumptions"]).is_empty());
    }
    let answer = Folder::copy_of("errata").answer("twin-guards.hsi twin-guards.smau", "refuted");
    let kind = answer["failure"]["error"]["kind"].as_str().unwrap();
    assert!(kind.ends_with("-handler"), "{kind}");
}

#[test]
fn a_late_race_passes_the_check_and_is_refuted() {
    let driver = format!(
        "//! input x: text\nwait_0; SendTo_0 x (/# tortoise #/, 0); wait;\n{}\nSendTo_0 x (/# hare #/, 0);\n.;",
        "wait_0;".repeat(20)
    );
    let runner = |name, grid| {
        format!(
            "(/# {name} #/, _)\n    if rv != ChrEmpty\n        SendTo_{grid} NextCell (/# {name} #/, 0)\n"
        )
    };
    let handlers = format!("cell:\n{}{}", runner("tortoise", 0), runner("hare", -1));
    let folder = Folder::of_protocol(&driver, &handlers);
    let passed = folder.check("p.hsi p.smau");
    assert!(passed.status.success());
    assert!(String::from_utf8_lossy(&passed.stdout).contains("mka prove"));
    assert!(refuting_input(&folder, "").len() >= 42);
    assert_eq!(refuting_input(&folder, "--max-length 42").len(), 42);
    folder.answer("p.hsi p.smau --max-length 41", "proved");
}

#[test]
fn a_fault_that_needs_one_length_in_many_is_found() {
    for period in [42, 504] {
        let folder = walk(
            &format!("(n + 1) % {period}"),
            &format!("n = {}", period - 1),
        );
        assert_eq!(refuting_input(&folder, "").len() % period, period - 1);
    }
    walk("(n + 2) % 42", "n = 41").answer("p.hsi p.smau", "proved");
}

#[test]
fn a_fault_that_needs_twelve_rising_symbols_is_found() {
    let folder = walk("min(n * (rv > last) + 1, 13)", "n = 12");
    let input = refuting_input(&folder, "");
    assert!(
        input[input.len() - 12..].is_sorted_by(|a, b| a < b),
        "{input:?}"
    );
}

#[test]
fn a_proof_holds_only_for_the_inputs_that_it_names() {
    let folder = walk("0", "last = Const(b)");
    assert_eq!(refuting_input(&folder, "").last(), Some(&'b'));
    assert_eq!(refuting_input(&folder, "--min-length 5").len(), 5);
    refuting_input(&folder, "x=aab");
    for (flags, inputs) in [
        (
            "--alphabet ac",
            r#"x: any text from "ac", endless ones too"#,
        ),
        ("x=aba", "x: as given"),
    ] {
        let answer = folder.answer(&format!("p.hsi p.smau {flags}"), "proved");
        assert_eq!(answer["proofs"][0]["inputs"], json!([inputs]));
    }
}

#[test]
fn a_fault_at_one_start_in_128_is_found() {
    let driver = "SendTo_3 x (/# m #/, 0); SendTo_-4 x (/# m #/, 0); .;";
    let answer =
        Folder::of_protocol(driver, "cell:\n(/# m #/, _)\n").answer("p.hsi p.smau", "refuted");
    assert_eq!(answer["failure"]["start_instant"], 127);
}

#[test]
fn a_fault_is_found_that_hides_a_firmware_fault_of_the_same_node() {
    let driver = "wait_0; SendTo_0 x (/# first #/, 0); wait; SendTo_0 x (/# second #/, 0); .;";
    let handlers = "cell:\n(/# first #/, n)\n    wait_0\n    rv = 1 / n\n(/# second #/, 1)\n";
    let answer = Folder::of_protocol(driver, handlers).answer("p.hsi p.smau", "refuted");
    assert_eq!(answer["failure"]["error"]["kind"], "no-handler");
}

#[test]
fn what_is_neither_proved_nor_refuted_is_unknown_with_its_alarm() {
    // No square leaves 2 when divided by 3.
    let driver = "//! input x: number\nregister N;\nN = x; SendTo_0 Proc (/# m #/, N * N % 3); Setmode SMAU; .;";
    let folder = Folder::of_protocol(driver, "processor:\n(/# m #/, n), n < 2\n    Setmode SI\n");
    let doubt = &folder.answer("p.hsi p.smau --max-digits 3", "unknown")["doubt"];
    assert_eq!(doubt["reason"], "alarm");
    assert!(
        doubt["alarm"]
            .as_str()
            .unwrap()
            .starts_with("no-handler: `m`"),
        "{doubt}"
    );
    let doubt = &folder.answer("--seconds 0.01", "unknown")["doubt"];
    assert_eq!(
        (&doubt["reason"], &doubt["advice"][0]),
        (&json!("time"), &json!("more --seconds"))
    );
}

#[test]
fn the_drain_is_proved() {
    let folder = Folder::of_protocol(
        include_str!("../../benches/machine/drain.hsi"),
        include_str!("../../benches/machine/drain.smau"),
    );
    folder.answer("p.hsi p.smau", "proved");
}

#[test]
fn a_message_to_one_ray_or_another_is_not_taken_for_both() {
    let driver = "//! input x, y: text\nSendTo_0 Proc (/# choose #/, x.rv); Setmode SMAU; .;";
    let handlers = "cell:\n(/# ask #/, _)\n    SendTo_0 Proc (/# answer #/, 0)\nprocessor:\n(/# choose #/, s)\n    \
        if s = 1\n        SendTo_0 x (/# ask #/, 0)\n    else\n        SendTo_0 y (/# ask #/, 0)\n\
        (/# answer #/, _)\n    Setmode SI\n";
    Folder::of_protocol(driver, handlers).answer("p.hsi p.smau", "proved");
}

#[test]
fn bad_usage_is_named() {
    let folder = walk("0", "n = 1").with("s.si", ".;");
    for (arguments, wanted) in [
        ("p.smau", "name a driver"),
        ("s.si --alphabet ab", "needs a driver"),
        ("p.hsi p.smau --seconds 0", "above 0"),
        ("p.hsi p.smau --verify absent", "cannot read absent"),
        ("p.hsi p.smau --certificate absent/proof", "absent"),
    ] {
        let output = folder.prove(arguments);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && errors.contains(wanted),
            "{arguments}: {errors}"
        );
    }
}
