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

#[test]
fn every_subcommand_has_a_manual_page_with_its_flags() {
    let folder = Folder::new();
    folder.printed("man --into .");
    let pages = folder.names();
    assert!(
        pages.contains(&"mka.1".to_owned()) && pages.len() > 10,
        "{pages:?}"
    );
    for name in pages
        .iter()
        .filter_map(|it| it.strip_prefix("mka-")?.strip_suffix(".1"))
    {
        let page = folder.read(&format!("mka-{name}.1"));
        assert_eq!(folder.printed(&format!("man {name}")), page);
        let (page, help) = (
            page.replace("\\-", "-"),
            folder.printed(&format!("{name} -h")),
        );
        let flags = help.lines().filter_map(|it| it.trim().split(' ').next());
        for flag in flags.filter(|it| it.starts_with("--")) {
            assert!(
                page.contains(flag.trim_end_matches(',')),
                "{flag} in {name}"
            );
        }
        assert!(page.contains(".SH EXAMPLES"), "{page}");
    }
    folder.check_refusal("man sweap", 2, "did you mean `sweep`?");
}
