//! Each error under `programs/errata/` is found on its shortest input, and its repair passes.

use std::fs;

use serde_json::json;

use crate::{Folder, list};

/// The name, the fault, the shortest input in cell order, and the repair: a file's ending, the old
/// text and the new.
type Erratum = (
    &'static str,
    &'static str,
    &'static [&'static str],
    [&'static str; 3],
);

#[rustfmt::skip]
pub(crate) const ERRATA: [Erratum; 13] = [
    ("early-check", "firmware", &["01"], ["hsi", "SendTo_0", "SendTo_1"]),
    ("hasty-result", "conflict", &["", "a"], ["hsi", "wait;\n[Order1];\n[Order2];", "[Order1]; [Order2]; wait;"]),
    ("misaddressed", "no-handler", &[""], ["hsi", "SendTo_0 text", "SendTo_0 Proc"]),
    ("overtaken-cast", "conflict", &["aa"], ["smau", "SendTo_-1", "SendTo_0"]),
    ("own-count", "conflict", &["0"], ["hsi", "SendTo_0 x (/# clear sv onward #/, ChrEmpty);", ""]),
    ("own-index", "conflict", &["0"], ["smau", "SendTo_0 x (/# pop", "SendToS_0 x (/# pop"]),
    ("second-name", "no-handler", &[""], ["hsi", "cast with a report", "cast and report"]),
    ("self-compare", "conflict", &[""], ["hsi", "Target = Const(x)", "Target = Const(y)"]),
    ("slow-grid", "conflict", &["aaaa"], ["smau", "SendTo_2", "SendTo_-2"]),
    ("stale-step", "no-handler", &[""], ["hsi", "Step = ChrEmpty", "Step = /# resume the ROM #/"]),
    ("step-as-type", "no-handler", &[""], ["smau", "(/# first symbol of the program #/, symbol)",
        "(/# symbol of the text #/, symbol), Step = /# first symbol of the program #/"]),
    ("waiting-cell", "busy", &["aa"], ["smau", "    wait_0\n    SendTo_-2 PreviousCell (/# shadow ready #/, ChrEmpty)",
        "    SendTo_0 NextCell (/# end of the part #/, ChrEmpty)"]),
    ("wrong-reply", "no-handler", &["", ""], ["smau", "fast reply", "slow reply"]),
];

#[test]
fn each_fault_is_found_and_its_repair_passes() {
    for (name, kind, inputs, [ending, old, new]) in ERRATA {
        let folder = Folder::copy_of("errata");
        let handlers = folder
            .read(&format!("{name}.smau"))
            .map(|_| format!("{name}.smau"));
        let files = format!("{name}.hsi {}", handlers.unwrap_or_default());
        let failure = folder.fails(&files, kind);
        let found = failure["inputs"].as_object().unwrap().values();
        let mut found: Vec<_> = found.map(|it| it.as_str().unwrap()).collect();
        found.sort_unstable();
        assert_eq!(found, inputs, "{name}");
        assert!(
            failure["diagram"].as_str().unwrap().contains(" !"),
            "{name}"
        );

        let repaired = folder.changed(&format!("{name}.{ending}"), old, new);
        repaired.passes(&format!(
            "{files} --alphabet ab --max-length 4 --max-digits 2"
        ));
    }
}

#[test]
fn the_twin_guards_overlap_until_one_is_turned_round() {
    let (folder, files) = (
        Folder::copy_of("errata"),
        "twin-guards.hsi twin-guards.smau",
    );
    let findings = folder.findings(files);
    let help = r#"both fit (/# higher digit #/, "0") where rv = ChrEmpty, MayBe1 = "2""#;
    assert_eq!(findings["status"], "failed");
    assert_eq!(list(&findings["overlaps"])[0]["help"], json!(help));
    let repaired = folder.changed("twin-guards.smau", "= 0\n    MayBe1", "!= 0\n    MayBe1");
    repaired.passes(files);
}

#[test]
fn no_erratum_is_left_out() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/programs/errata")).unwrap();
    for file in files {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap();
        assert!(
            name == "twin-guards" || ERRATA.iter().any(|it| name == it.0),
            "{path:?}"
        );
    }
}
