//! The help and the completions.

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
