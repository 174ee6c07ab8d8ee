//! `mka example`, `mka expand`, and the first programs.

use std::fs;
use std::path::Path;

use crate::Folder;

/// 3,000 symbols, with line ends of two kinds and letters outside ASCII.
fn long_text() -> String {
    let alphabet: Vec<char> = "abc def\r\nжя€😀".chars().collect();
    let mut rng = fastrand::Rng::with_seed(1);
    (0..3000).map(|_| *rng.choice(&alphabet).unwrap()).collect()
}

#[test]
fn first() {
    let folder = Folder::new().with_example("first");
    assert_eq!(
        folder.printed("run first.si Name=Ada·Lovelace"),
        "Hello, Ada Lovelace!\n12\n"
    );
}

#[test]
fn copy_and_length() {
    let text = long_text();
    let folder = Folder::new()
        .with("t", &text)
        .with_example("copy")
        .with_example("length");
    assert_eq!(folder.printed("run copy.si --file Text=t"), text + "\n");
    assert_eq!(folder.printed("run length.si --file Text=t"), "3000\n");
}

#[test]
fn compare() {
    let folder = Folder::new()
        .with("a", long_text())
        .with("b", long_text() + "!")
        .with_example("compare");
    for (inputs, expected) in [
        ("--file A=a --file B=a", "A = B\n"),
        ("--file A=a --file B=b", "A < B\n"),
        ("A=b --file B=/dev/null", "A > B\n"),
        ("--cycle A=ab B=abc", "A < B\n"),
        ("A=abd --cycle A=a B=abc", "A > B\n"),
    ] {
        assert_eq!(
            folder.printed(&format!("run compare.si {inputs}")),
            expected
        );
    }
}

#[test]
fn splice() {
    let text: Vec<char> = long_text().chars().take(1200).collect();
    let folder = Folder::new()
        .with("t", String::from_iter(&text))
        .with_example("splice");
    for (at, count) in [(1, 0), (1000, 100), (1150, 100), (5000, 1)] {
        let mut expected = text.clone();
        expected.splice(
            (at - 1).min(1200)..(at - 1 + count).min(1200),
            "новое".chars(),
        );
        let found = folder.printed(&format!(
            "run splice.si --file Text=t At={at} Count={count} Piece=новое"
        ));
        assert_eq!(found, String::from_iter(expected) + "\n");
    }
}

#[test]
fn every_program_is_listed_under_a_name_that_prints_it() {
    let folder = Folder::new();
    let list = folder.printed("example");
    let names = list
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let mut printed: Vec<_> = names
        .map(|name| folder.printed(&format!("example {name}")))
        .collect();
    let mut on_disk = Vec::new();
    collect(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("programs"),
        &mut on_disk,
    );
    printed.sort();
    on_disk.sort();
    assert!(printed == on_disk, "{list}");
    assert!(list.contains("H. T. Kung's systolic convolver (1982), a sample a moment.\n"));
    folder.check_refusal("example frist", 2, "did you mean `first`?");
    folder.check_refusal("run first", 2, "`mka example first > first.si`");
}

fn collect(path: &Path, texts: &mut Vec<String>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            collect(&entry.unwrap().path(), texts);
        }
    } else if path
        .extension()
        .is_some_and(|end| end == "si" || end == "hsi" || end == "smau" || end == "toml")
    {
        texts.push(fs::read_to_string(path).unwrap());
    }
}

#[test]
fn expand_prints_what_lies_on_the_program_ray() {
    let folder = Folder::new()
        .with("p.si", "Command = 12; // twelve\nOut = Program; .;")
        .with("p.hsi", ".;");
    let text = "Command_1(0)=Value(k1);\nOut(0)=Value(Program);\n.;\n";
    assert_eq!(folder.printed("expand p.si"), text);
    assert_eq!(folder.printed("run p.si"), format!("{text}\n"));
    assert_eq!(
        folder.printed("expand p.si --rays"),
        "Command_1 is Command\nk1 holds \"21\"\n"
    );
    folder.mka("expand p.si --pure").check(0, "reads `Program`");
    folder.check_refusal("expand p.hsi --pure", 2, "does not lie on the Program ray");
}

#[test]
fn expand_prints_a_protocols_transitions() {
    let handlers = "cell:\nregister mode: idle, Const(-)\nregister unused\nmessage (/# go #/, 0..20, mode)\n\
        (/# go #/, n, idle)^S, NotFlag(n % 3)\n let m = 1 + 2 * n << 1\n if m > 4, mode = idle\n  wait_-2\n \
        else\n  rv = Chr(min(m - 1, 50))\n SendToS_1 Inward (/# go #/, (n = 1), mode)\n";
    let folder = Folder::new().with("p.smau", handlers).with("p.hsi", ".;");
    let table = "\
register rv: symbol
register mode: idle, Const(-)
message (/# go #/, 0..20, {idle, Const(-)})

(/# go #/, $1, $2)^S, $2 = idle, NotFlag($1 % 3)    // p.smau:5
   1  #1 = (1 + (2 * $1)) << 1
   2  unless #1 > 4 goto 6
   3  unless mode = idle goto 6
   4  wait_-2
   5  goto 7
   6  rv = Chr(min(#1 - 1, 50))
   7  unless IsFirst = 1 goto 10
   8  SendToS_1 Proc (/# go #/, ($1 = 1), mode)
   9  goto 11
  10  SendToS_1 PreviousCell (/# go #/, ($1 = 1), mode)
  11  end
";
    assert_eq!(folder.printed("expand p.smau"), table);
    assert_eq!(folder.printed("expand p.hsi --smau p.smau"), table);
    assert!(
        folder
            .printed("expand p.hsi")
            .contains("(/# set rv #/, $1)    // firmware/cells.smau:")
    );
}
