//! `mka example`: the programs that are built into the binary.

use std::io::{self, Write};

use super::failure::Failure;
use super::output;
use crate::firmware::stock::PROGRAMS;
use crate::syntax::suggest::{quoted, suggest};

const EXAMPLES: &str = "\
Examples:
  mka example                                        list them all
  mka example first > first.si && mka run first.si Name=Ada
  mka example rom.hsi                                read the stock ROM";

/// List the programs built into the binary, or print one
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A name from the list; its folder and its extension may be added
    name: Option<String>,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let text = args.name.as_deref().map(find).transpose()?;
    output::print(|out| match text {
        Some((_, text)) => Ok(out.write_all(text.as_bytes())?),
        None => Ok(list(out)?),
    })
}

/// The path under `programs/` and the text. Standard SI goes before a driver, and that before handlers.
pub(super) fn find(name: &str) -> Result<(&'static str, &'static str), Failure> {
    let name = name.strip_prefix("programs/").unwrap_or(name);
    for extension in ["", ".si", ".hsi", ".smau"] {
        let wanted = format!("{name}{extension}");
        let fitting = PROGRAMS.iter().copied();
        let fitting: Vec<_> = fitting
            .filter(|(path, _)| tails(path).any(|tail| tail == wanted))
            .collect();
        match fitting[..] {
            [] => {}
            [only] => return Ok(only),
            _ => {
                let paths: Vec<_> = fitting.iter().map(|(path, _)| *path).collect();
                let paths = paths.join(" or ");
                return Err(Failure::usage(format!("`{name}` may be {paths}")));
            }
        }
    }
    let files = PROGRAMS.iter().flat_map(|(path, _)| tails(path));
    let names = files.flat_map(|file| [file, stem(file)]);
    let help = suggest(name, names).unwrap_or_else(|| "`mka example` lists them".to_owned());
    let name = quoted(name);
    Err(Failure::usage(format!(
        "there is no example {name}; {help}"
    )))
}

fn list(out: &mut dyn Write) -> io::Result<()> {
    let mut rows: Vec<_> = PROGRAMS
        .iter()
        .map(|&(path, text)| (folder(path), short_name(path), summary(text)))
        .collect();
    rows.sort_by_key(|&(folder, ..)| (folder != "examples", folder));
    let width = rows.iter().map(|(_, name, _)| name.len()).max();
    let width = width.unwrap_or_default();
    for (index, group) in rows.chunk_by(|a, b| a.0 == b.0).enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(out, "{gap}{}/", group[0].0)?;
        for (_, name, summary) in group {
            writeln!(out, "  {name:width$}  {summary}")?;
        }
    }
    Ok(())
}

/// The shortest name that finds `path`. Only standard SI goes without its extension.
fn short_name(path: &'static str) -> &'static str {
    let names = tails(path).map(|tail| tail.strip_suffix(".si").unwrap_or(tail));
    let finding = names.filter(|name| find(name).is_ok_and(|(found, _)| found == path));
    finding.last().unwrap_or(path)
}

/// The first sentence of the comment at the top.
fn summary(text: &str) -> String {
    let comment = text
        .lines()
        .map_while(|line| line.strip_prefix("//").or(line.strip_prefix('#')));
    let lines: Vec<_> = comment
        .map(|line| line.trim_start_matches('!').trim())
        .take_while(|line| !line.is_empty())
        .collect();
    let paragraph = lines.join(" ");
    let mut stops = paragraph.match_indices(". ").map(|(at, _)| at);
    let end = stops.find(|&at| !ends_in_an_initial(&paragraph[..at]));
    end.map_or(&*paragraph, |at| &paragraph[..=at]).to_owned()
}

/// As "H" and "H. T" do in "H. T. Kung".
fn ends_in_an_initial(text: &str) -> bool {
    let before = text.trim_end_matches(char::is_uppercase);
    text.len() - before.len() == 1 && (before.ends_with(": ") || before.ends_with(". "))
}

/// `a/b/c`, `b/c` and `c`.
fn tails(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.split_once('/')?.1))
}

fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn stem(file: &str) -> &str {
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}
