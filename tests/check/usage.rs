//! Wrong arguments.

use crate::Folder;

#[test]
fn wrong_usage_is_explained() {
    let folder = Folder::of_protocol(
        "//! input n: number\nregister r; r = n; .;",
        "processor:\n(/# a #/, v), r = 1\n",
    )
    .with("other.si", "Out = 1; .;")
    .with("broken.smau", "cell:\n(/# a #/\n");
    for (arguments, words) in [
        ("missing.hsi", "cannot read missing.hsi"),
        (".", "is a folder"),
        ("p.hsi broken.smau", "broken.smau:2"),
        ("p.smau", "name the driver too"),
        ("p.hsi m=1", "no ray `m`"),
        ("p.hsi n=x", "the number for `n`"),
        ("p.hsi n=1 n=2", "given twice"),
        ("p.hsi --against p.hsi", "takes standard SI"),
        ("p.hsi --against other.si", "no output in common"),
        ("p.hsi --max-length 99999", "the most is 1024"),
        ("--max-length 7", "at most 6"),
        ("p.hsi --trace fault.txt", "cannot tell the format"),
        ("--alphabet ab", "needs a driver"),
        ("--min-length 1", "needs a driver"),
        ("--against-command cat", "needs a driver"),
        ("p.hsi --min-length 3 --max-length 2", "is more than"),
        ("p.hsi --alphabet n=", "at least one symbol"),
        ("p.hsi --alphabet n=1a", "'a' is no digit"),
        ("p.hsi --alphabet n=1 --alphabet n=2", "already has"),
        ("p.hsi --alphabet n=1 n=2", "already has"),
        ("p.hsi --alphabet 12 --alphabet m=1", "`m` is no input"),
        ("p.hsi --alphabet 12 --alphabet 34", "only one alphabet"),
        ("p.hsi --against-command cat --against-timeout 0", "above 0"),
        ("- --against -", "standard input"),
    ] {
        let output = folder.check(arguments);
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}: {error}");
        assert!(
            error.contains(words) && output.stdout.is_empty(),
            "{arguments}: {error}"
        );
    }
}

#[test]
fn only_a_full_check_writes_its_progress_to_a_log() {
    let folder = Folder::of_protocol("x.p1 = 1; .;", "");
    assert!(folder.check("p.hsi").stderr.is_empty());
    let progress = folder
        .check("p.hsi --full --alphabet ab --max-length 3")
        .stderr;
    assert!(
        String::from_utf8(progress)
            .unwrap()
            .ends_with("inputs of 3 symbols: 8 of 8\n")
    );
}

#[test]
fn a_trace_holds_the_failing_run_and_is_written_for_no_other() {
    let folder = Folder::copy_of("errata").with("kept.jsonl", "older");
    folder.passes("overtaken-cast.hsi overtaken-cast.smau label=a --trace kept.jsonl");
    assert_eq!(folder.read("kept.jsonl").unwrap(), "older");

    let files = "overtaken-cast.hsi overtaken-cast.smau";
    folder.fails(&format!("{files} --trace kept.jsonl"), "conflict");
    let lines = folder.read("kept.jsonl").unwrap();
    let pop = r#"{"instant":40,"ray":"label","cell":2,"channel":"real","type":"pop the label""#;
    assert!(lines.contains(pop), "{lines}");
    folder.fails(&format!("{files} --trace fault.html"), "conflict");
    assert!(
        folder
            .read("fault.html")
            .unwrap()
            .contains("2 messages arrive in one instant")
    );
}
