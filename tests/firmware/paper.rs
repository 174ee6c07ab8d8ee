//! The tables of names in `docs/paper.md`, against the stock firmware's sources.

use std::collections::BTreeSet;

use regex::Regex;

const PAGE: &str = include_str!("../../docs/paper.md");

/// The first group of each match.
fn captured(pattern: &str, text: &str) -> Vec<String> {
    let pattern = Regex::new(pattern).unwrap();
    let found = pattern.captures_iter(text);
    found.map(|it| it[1].to_owned()).collect()
}

fn in_firmware(pattern: &str) -> Vec<String> {
    let program = crate::load(".;");
    let stock = program.sources()[1..].iter();
    stock.flat_map(|it| captured(pattern, it.text())).collect()
}

/// The names in the second column of the table under `heading`.
fn in_table(heading: &str) -> BTreeSet<String> {
    let (_, section) = PAGE.split_once(&format!("\n### {heading}\n")).unwrap();
    let (section, _) = section.split_once("\n#").unwrap();
    let column = captured(r"(?m)^\|[^|]*\|([^|]*)\|", section).concat();
    let names = captured("`([^`]+)`", &column).into_iter();
    // The table also mentions these two functions of SI.
    names.filter(|it| it != "from" && it != "str").collect()
}

#[test]
fn the_table_has_exactly_the_stock_message_types() {
    let handled = in_firmware(r"(?m)^\(/# (.*?) #/");
    assert_eq!(in_table("Message types"), BTreeSet::from_iter(handled));
}

#[test]
fn the_table_has_exactly_the_stock_registers() {
    let declared = in_firmware(r"(?m)^register ([\w, ]+)").join(",") + ",rv,sv,IsFirst";
    let declared = BTreeSet::from_iter(captured(r"(\w+)", &declared));
    assert_eq!(in_table("Registers"), declared);
}

#[test]
fn the_table_has_exactly_the_stock_steps() {
    let steps = in_firmware(r"Step = /# (.*?) #/");
    assert_eq!(in_table("Steps"), BTreeSet::from_iter(steps));
}

#[test]
fn the_firmware_cites_each_section_that_the_table_of_types_does() {
    let section = r"(§4\.[IV]+\.\d)";
    let cited = BTreeSet::from_iter(in_firmware(section));
    let rows = captured(r"(?m)^\|[^|]*\|[^|]*\|( §[^|]*)\|$", PAGE).concat();
    let listed = BTreeSet::from_iter(captured(section, &rows));
    assert!(listed.len() > 20, "{listed:?}");
    assert!(listed.is_subset(&cited), "{:?}", &listed - &cited);
}
