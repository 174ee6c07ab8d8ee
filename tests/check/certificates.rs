//! A certificate is accepted for its own sources, and for nothing that is false.

use fastrand::Rng;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{Folder, list, rounds};

const VERIFY: &str = "p.hsi p.smau --verify proof";

/// With a certificate of version 1.
fn stored() -> Folder {
    Folder::of_protocol(
        include_str!("data/echo.hsi"),
        include_str!("data/echo.smau"),
    )
    .with("proof", include_str!("data/echo-1.proof"))
}

pub(crate) fn certificate(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("proof").unwrap()).unwrap()
}

pub(crate) fn hash(text: &str) -> String {
    String::from_iter(Sha256::digest(text).iter().map(|it| format!("{it:02x}")))
}

#[track_caller]
pub(crate) fn assert_refused(folder: &Folder, arguments: &str, status: i32, why: &str) {
    let output = folder.prove(arguments);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && errors.contains(why),
        "{:?}: {errors}",
        output.status
    );
    assert!(output.stdout.is_empty());
}

#[test]
fn a_certificate_of_version_1_is_still_accepted() {
    stored().answer(VERIFY, "proved");
}

#[test]
fn a_certificate_of_version_2_is_still_accepted() {
    let folder = stored().with("proof", include_str!("data/echo-2.proof"));
    folder.answer(VERIFY, "proved");
}

#[test]
fn a_new_certificate_is_accepted_and_a_refutation_leaves_it_alone() {
    let folder = stored().with("proof", "");
    let found = folder.answer("p.hsi p.smau --certificate proof", "proved");
    assert_eq!(folder.answer(VERIFY, "proved"), found);
    let (saved, folder) = (
        folder.read("proof"),
        folder.changed("p.smau", "SendToS_", "SendTo_"),
    );
    folder.answer("p.hsi p.smau --certificate proof", "refuted");
    assert_eq!(folder.read("proof"), saved);
}

#[test]
fn line_ends_and_a_byte_order_mark_do_not_matter() {
    let folder = stored().changed("p.smau", "\n", "\r\n");
    let pretty = format!("\u{FEFF}{:#}", certificate(&folder)).replace('\n', "\r\n");
    folder.with("proof", &pretty).answer(VERIFY, "proved");
}

#[test]
fn other_sources_are_refused_also_if_the_hash_is_forged() {
    let folder = stored().changed("p.smau", "SendToS_", "SendTo_");
    assert_refused(&folder, VERIFY, 1, "not made for this text of p.smau");
    let (old, new) = (
        hash(include_str!("data/echo.smau")),
        hash(&folder.read("p.smau").unwrap()),
    );
    assert_refused(
        &folder.changed("proof", &old, &new),
        VERIFY,
        1,
        "it lacks a state",
    );
}

#[test]
fn a_proof_for_some_inputs_is_refused_for_all() {
    let folder = stored();
    folder.answer("p.hsi p.smau --max-length 2 --certificate proof", "proved");
    folder.answer(&format!("{VERIFY} --max-length 2"), "proved");
    assert_refused(&folder, VERIFY, 1, "it lacks a state");
}

#[test]
fn a_file_that_is_no_certificate_is_named() {
    let text = stored().read("proof").unwrap();
    for (damaged, why) in [
        ("", "damaged, or no certificate"),
        (&text[..text.len() / 2], "damaged, or no certificate"),
        (r#"{"format": "other", "version": 1}"#, "no certificate"),
        (
            &text.replace(r#""version":1"#, r#""version":3"#),
            "version 3",
        ),
        (&text.replace(r#""view":0"#, r#""view":7"#), "out of range"),
    ] {
        assert_refused(&stored().with("proof", damaged), VERIFY, 2, why);
    }
}

#[test]
fn an_invariant_that_lacks_a_part_is_refused() {
    let (folder, whole) = (stored(), certificate(&stored()));
    let refuses = |folder: Folder, damage: &dyn Fn(&mut Value)| {
        let mut damaged = whole.clone();
        damage(&mut damaged["proofs"][0]);
        let folder = folder.with("proof", &damaged.to_string());
        assert_refused(&folder, VERIFY, 1, "proves nothing here");
        folder
    };
    let controls = list(&whole["proofs"][0]["controls"]).len();
    let folder = (0..controls)
        .step_by(controls / 8)
        .fold(folder, |folder, lost| {
            refuses(folder, &|it| {
                drop(it["controls"].as_array_mut().unwrap().remove(lost))
            })
        });
    let automata = list(&whole["proofs"][0]["automata"]).len();
    (0..automata)
        .step_by(automata / 8)
        .fold(folder, |folder, emptied| {
            refuses(folder, &|it| it["automata"][emptied] = json!([[]]))
        });
}

/// Replaces one value somewhere within `value`, or takes one away.
fn damage(value: &mut Value, rng: &mut Rng) {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let at = rng.usize(..items.len());
            match rng.u8(..5) {
                0 => drop(items.remove(at)),
                _ => damage(&mut items[at], rng),
            }
        }
        Value::Object(fields) if !fields.is_empty() => {
            let at = rng.usize(..fields.len());
            damage(fields.values_mut().nth(at).unwrap(), rng);
        }
        Value::Bool(truth) => *truth = !*truth,
        Value::String(_) => {
            *value = json!(rng.choice(["", "0", "rv", "5-3", "0-200000000000000000"]))
        }
        _ => *value = json!(rng.choice([0_u32, 1, 2, 3, 255, u32::MAX])),
    }
}

/// Some damage is harmless, so these are tried on inputs for which the protocol is faulty.
#[test]
fn no_damage_makes_a_proof_of_something_false() {
    let mut folder = stored().changed(
        "p.smau",
        "(/# echo #/, _)",
        "(/# echo #/, _), rv != Const(b)",
    );
    folder.answer("p.hsi p.smau", "refuted");
    folder.answer("p.hsi p.smau --alphabet a --certificate proof", "proved");
    let whole = certificate(&folder);
    for seed in rounds::seeds(40) {
        let (mut damaged, mut rng) = (whole.clone(), Rng::with_seed(seed));
        (0..rng.usize(1..4)).for_each(|_| damage(&mut damaged["proofs"][0], &mut rng));
        folder = folder.with("proof", &damaged.to_string());
        let [own, other] = ["a", "ab"].map(|it| {
            folder
                .prove(&format!("{VERIFY} --alphabet {it}"))
                .status
                .code()
        });
        assert!(
            matches!((own, other), (Some(0..=2), Some(1..=2))),
            "seed {seed}: {own:?}, {other:?}"
        );
    }
}
