//! The help, the completions, and the programs on the language pages.

use crate::Folder;

#[test]
fn every_subcommand_has_an_example_and_is_completed() {
    let folder = Folder::new();
    let help = folder.printed("--help");
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|&name| name != "help").collect();
    assert!(names.contains(&"run"), "{help}");
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| folder.printed(&format!("completions {shell}")));
    for name in names {
        let help = folder.printed(&format!("{name} --help"));
        let examples = help.split_once("\nExample").map_or("", |(_, rest)| rest);
        assert!(examples.contains(&format!("mka {name}")), "{help}");
        assert!(scripts.iter().all(|script| script.contains(name)));
    }
}

#[test]
fn the_programs_on_the_language_pages_do_as_they_say() {
    let hardware = blocks(include_str!("../../docs/hardware-si.md"), "hsi");
    let folder = Folder::new()
        .with(
            "twice.si",
            blocks(include_str!("../../docs/si.md"), "si")[0],
        )
        .with("largest.hsi", hardware[0])
        .with("length.hsi", hardware[1])
        .with(
            "largest.smau",
            blocks(include_str!("../../docs/smau.md"), "smau")[0],
        );
    for (arguments, expected) in [
        ("run twice.si N=60", "120\nover 100\n"),
        ("run twice.si N=50", "100\n100 or less\n"),
        ("run largest.hsi --smau largest.smau x=radix", "x\n"),
        ("run largest.hsi --smau largest.smau x=", "\n"),
        ("run length.hsi x=abc", "103\n"),
    ] {
        assert_eq!(folder.printed(arguments), expected);
    }
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language))
        .collect()
}
