//! `--checkpoint` and `mka resume`.
//!
//! The `.mka` files here were written by the first release that had checkpoints, and the `.json` files
//! by unbroken runs of the same programs. Every later release must open them, so never write them anew.
//! `other-firmware.mka` has a changed comment in its stock firmware, as if from another release.

#[cfg(target_os = "linux")]
mod mishaps;

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::Folder;

const COPY: &str = "Out = x;\nOut() = len(Out);\n.;";
const INPUT: &str = "x=the·quick·brown·fox";

fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
    fs::read(folder.0.path().join(name)).unwrap()
}

#[test]
fn the_stored_files_resume_to_their_reports() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/checkpoints");
    let paths = fs::read_dir(stored).unwrap().map(|it| it.unwrap().path());
    let paths = Vec::from_iter(paths.filter(|it| it.extension().is_some_and(|it| it == "mka")));
    assert!(paths.len() >= 8, "{paths:?}");
    for path in paths {
        let folder = Folder::new().with("c.mka", fs::read(&path).unwrap());
        let expected: Value =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        let status = i32::from(expected["status"] == "fault");
        for flags in [
            "--kernel scalar",
            "--kernel planes --block-size 3 --threads 2",
        ] {
            assert_eq!(
                folder.json(&format!("resume c.mka {flags}"), status),
                expected,
                "{path:?}"
            );
        }
    }
}

#[test]
fn a_pause_is_saved_and_needs_no_other_file() {
    let folder = Folder::new().with("p.si", COPY);
    let unbroken = folder.json(&format!("run p.si {INPUT}"), 0);
    let later = folder.json(&format!("run p.si {INPUT} --until 130"), 0);
    folder.printed(&format!("run p.si {INPUT} --until 110 --checkpoint a.mka"));
    folder.printed(&format!(
        "run p.si {INPUT} --until 130 --checkpoint b.mka --kernel planes --block-size 2"
    ));
    fs::remove_file(folder.0.path().join("p.si")).unwrap();

    assert_eq!(folder.json("resume a.mka", 0), unbroken);
    assert_eq!(
        folder.printed("resume a.mka --print x --print Out"),
        "the quick brown fox\nthe quick brown fox91\n"
    );
    assert_eq!(
        folder.json("resume a.mka --until 130 --checkpoint a.mka", 0),
        later
    );
    assert!(bytes(&folder, "a.mka") == bytes(&folder, "b.mka"));
    // A run that ends leaves the file alone.
    assert_eq!(folder.json("resume a.mka --checkpoint a.mka", 0), unbroken);
    assert!(bytes(&folder, "a.mka") == bytes(&folder, "b.mka"));
    assert_eq!(folder.names(), ["a.mka", "b.mka"]);
}

#[test]
fn the_limit_on_moments_is_lifted_and_the_others_are_kept() {
    let folder = Folder::new().with("p.si", COPY);
    for engine in ["machine", "direct"] {
        let run = format!("run p.si {INPUT} --engine {engine}");
        let ran = folder.mka(&format!(
            "{run} --max-commands 2 --max-moments 110 --checkpoint c.mka"
        ));
        ran.check(3, "`mka resume c.mka` goes on");
        assert_eq!(
            folder.json("resume c.mka", 3),
            folder.json(&format!("{run} --max-commands 2"), 3)
        );
        assert_eq!(
            folder.json("resume c.mka --max-commands 3", 0),
            folder.json(&run, 0)
        );
        for (flags, words) in [
            (
                "--max-moments 109",
                "already reached moment 110; raise --max-moments",
            ),
            ("--max-commands 0", "raise --max-commands"),
            ("--max-cells 9", "raise --max-cells"),
            ("--until 109", "raise --until"),
            ("x=1", "unexpected argument"),
        ] {
            folder.check_refusal(&format!("resume c.mka {flags}"), 2, words);
        }
        let other = if engine == "direct" {
            "machine"
        } else {
            "direct"
        };
        folder.check_refusal(
            &format!("resume c.mka --engine {other}"),
            2,
            &format!("must be {engine}"),
        );
    }
}

#[test]
fn a_trace_after_a_checkpoint_has_the_messages_of_an_unbroken_run() {
    let folder = Folder::new().with("p.si", COPY);
    folder.printed(&format!(
        "run p.si {INPUT} --until 100 --checkpoint c.mka --trace before.svg"
    ));
    folder.printed(&format!(
        "run p.si {INPUT} --trace a.jsonl --trace-moments 110..130"
    ));
    folder.printed("resume c.mka --trace b.jsonl --trace-moments 110..130");
    assert!(folder.read("a.jsonl").lines().count() > 20);
    assert_eq!(folder.read("a.jsonl"), folder.read("b.jsonl"));
    for format in ["html", "svg", "vcd", "jsonl", "png"] {
        folder
            .mka(&format!("resume c.mka --trace whole.{format}"))
            .check(0, "");
    }
}

#[test]
fn a_bad_file_is_refused_for_what_it_is() {
    let folder = Folder::new().with("p.si", COPY);
    folder.printed(&format!("run p.si {INPUT} --until 110 --checkpoint c.mka"));
    let good = bytes(&folder, "c.mka");
    let changed = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    // A first record that claims an exabyte, under a right checksum.
    let claim = [&good[..12], &(1_u64 << 60).to_le_bytes()].concat();
    let claim = [
        &claim[..],
        &crc32fast::hash(&claim).to_le_bytes(),
        &good[24..],
    ]
    .concat();
    for (content, words) in [
        (Vec::new(), "truncated"),
        (good[..good.len() - 1].to_vec(), "truncated"),
        (claim, "truncated"),
        (changed(500, good[500] ^ 4), "damaged: the checksum"),
        ([&good[..4], &good[5..]].concat(), "a copy made as text"),
        (changed(8, 2), "from a newer mka"),
        (COPY.into(), "not a checkpoint"),
    ] {
        let folder = Folder::new().with("bad.mka", content);
        folder.check_refusal("resume bad.mka --json --max-memory 50M", 2, words);
    }
    folder.check_refusal("resume none.mka", 2, "cannot read none.mka");
}

#[test]
fn flags_that_cannot_work_are_refused_before_the_run() {
    let folder = Folder::new().with("p.si", "[a]; goto Const(a);");
    for (arguments, words) in [
        ("run p.si --checkpoint no/c.mka", "cannot write no/c.mka"),
        ("run p.si --checkpoint-every 5", "--checkpoint <FILE>"),
        ("run p.si --checkpoint c --checkpoint-every 0", "above 0"),
        (
            "run p.si --checkpoint - --checkpoint-every 5",
            "can be replaced",
        ),
        ("run p.si --checkpoint - --json", "no file can be `-`"),
        (
            "run p.si --checkpoint t.svg --trace ./t.svg",
            "the same file",
        ),
        ("debug p.si --checkpoint c", "saves no checkpoint"),
    ] {
        folder.check_refusal(arguments, 2, words);
    }
    assert_eq!(folder.names(), ["p.si"]);
}
