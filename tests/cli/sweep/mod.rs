//! `mka sweep`, against single runs and programs whose growth is known.

mod files;
mod fits;
mod inputs;

use serde_json::{Value, json};

use crate::Folder;

/// Divides by zero where N is 3, and never stops where N is 5.
const UNLUCKY: &str = "//! input N: number
d = Comp(N, 3); Out = Div(N, d);
[L0]; c = Const(L); c() = Comp(N, 5); goto c;
.;";

/// One field of each run.
fn each<'a>(sweep: &'a Value, key: &str) -> Vec<&'a Value> {
    let runs = sweep["runs"].as_array().unwrap();
    runs.iter().map(|run| &run[key]).collect()
}

#[test]
fn a_row_is_what_a_single_run_reports() {
    let folder = Folder::new().with_example("reverse");
    for engine in ["direct", "machine"] {
        let flags = format!("--size Text=0,3,10 --fill ab --engine {engine}");
        let sweep = folder.json(&format!("sweep reverse.si {flags}"), 0);
        for (index, text) in ["", "aba", "ababababab"].into_iter().enumerate() {
            let mut run = folder.json(&format!("run reverse.si Text={text} --engine {engine}"), 0);
            run.as_object_mut().unwrap().remove("rays");
            run["size"] = json!(text.len());
            assert_eq!(sweep["runs"][index], run);
        }
    }
}

#[test]
fn the_engine_is_direct_where_it_can_be() {
    let folder = Folder::new()
        .with_example("copy")
        .with("p.hsi", "Out = Text; .;");
    let sweep = folder.json("sweep copy.si --size Text=5", 0);
    assert!(sweep["runs"][0]["messages"].is_null());
    let driven = folder.json("sweep p.hsi --size Text=10..100", 0);
    assert_eq!(driven["fits"]["moments"]["exponent"], 1.0);
    assert!(driven["fits"].get("commands").is_none());
    folder.check_refusal(
        "sweep p.hsi --size Text=5 --engine direct",
        2,
        "standard SI only",
    );
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    let folder = Folder::new().with_example("sort");
    let table = |flags| folder.printed(&format!("sweep sort.si --size Text=1..60 {flags}"));
    assert_eq!(table("--threads 1"), table("--threads 4"));
    assert_ne!(table("--seed 1"), table("--seed 2"));
}

#[test]
fn a_run_that_does_not_halt_is_a_marked_row() {
    let folder = Folder::new().with("p.si", UNLUCKY);
    let sweep = "sweep p.si --max-commands 100 --size";
    let ran = folder.mka(&format!("{sweep} N=1..7"));
    ran.check(0, "leaves out 2 of 7 runs");
    let lines: Vec<_> = ran.out.lines().collect();
    assert!(lines[3].contains("fault: line 2: ") && lines[3].contains("zero"));
    assert!(lines[5].contains("limit: ") && lines[5].contains("--max-commands"));
    assert_eq!(lines[7].split_whitespace().count(), 3, "{}", ran.out);
    let with = folder.json(&format!("{sweep} N=1..7"), 0);
    let without = folder.json(&format!("{sweep} N=1,2,4,6,7"), 0);
    assert_eq!(with["fits"], without["fits"]);

    folder
        .mka(&format!("{sweep} N=3,5"))
        .check(1, "Out = Div(N, d);");
    folder
        .mka(&format!("{sweep} N=5"))
        .check(3, "--max-commands");
}

#[test]
fn wrong_usage_is_refused_with_the_cause() {
    let folder = Folder::new().with_example("copy").with_example("add");
    for (arguments, status, words) in [
        ("copy.si", 2, "--size"),
        ("copy.si --size 1..9", 2, "name comes first"),
        ("copy.si --size Txet=1..9", 2, "did you mean `Text`?"),
        ("copy.si --size Text=9..1", 2, "1..9"),
        ("copy.si --size Text=1-9", 2, "10..1000"),
        ("copy.si --size Text=1..", 2, "10..1000"),
        ("copy.si --size Text=1,000", 2, "write 1000"),
        ("copy.si --size Text:long=1..9", 2, "`digits`"),
        ("copy.si --size Text=1..9 Text=a", 2, "given twice"),
        ("copy.si --size Text,Text=1..9", 2, "given twice"),
        ("copy.si --size Text=1..9 --fill=", 2, "--fill"),
        ("copy.si --size Text=1..9 --points 1", 2, "at least 2"),
        ("copy.si --size Text=1..9 --step 0", 2, "at least 1"),
        ("copy.si --size Text=1,9 --step 2", 2, "need a range"),
        ("copy.si --size Text=1..9 --print Out", 2, "mka run"),
        ("copy.si --size Text=1..9 --plot a.png", 2, ".svg"),
        (
            "copy.si --size Text=1..9 --csv a.svg --plot a.svg",
            2,
            "same file",
        ),
        (
            "copy.si --size Text=1..9 --csv no/a.csv",
            2,
            "cannot write no/a.csv",
        ),
        (
            "copy.si --size Text=0..10000 --step 1",
            3,
            "at most 10000 runs",
        ),
        ("copy.si --size Text=1..9999999999", 3, "1073741824 symbols"),
        ("add.si --size A=1..9 --size B=1..8", 2, "same sizes"),
        ("add.si --size A,B=1..9 --fill 9", 2, "A:text"),
        ("add.si --size A,B:digits=0..9", 2, "at least 1 digit"),
    ] {
        folder.check_refusal(&format!("sweep {arguments}"), status, words);
    }
}
