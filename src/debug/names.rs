//! From the names that a user types to the things that they mean.

use std::collections::HashSet;

use super::request::Line;
use crate::firmware::Program;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Firmware, TypeId};
use crate::machine::Machine;
use crate::syntax::Source;
use crate::syntax::suggest::{quoted, suggest};

/// How many names a message offers.
const MOST_LISTED: usize = 12;

/// The program's rays, then the firmware's.
pub(super) fn named_rays(machine: &Machine) -> impl Iterator<Item = &str> {
    let program = machine.program();
    distinct((program.rays().iter().chain(&program.firmware().rays)).map(String::as_str))
}

pub(super) fn ray(machine: &Machine, name: &str) -> Result<RayId, String> {
    (machine.ray_named(name)).ok_or_else(|| unknown("ray", name, named_rays(machine)))
}

pub(super) fn cell_register(firmware: &Firmware, name: &str) -> Result<CellRegisterId, String> {
    let names = firmware.cell_registers.iter().map(|it| it.name.as_str());
    // Of two with one name, the user's comes last.
    let index = names.clone().rposition(|known| known == name);
    let register = index.map(|index| CellRegisterId(index as u8));
    register.ok_or_else(|| unknown("cell register", name, names))
}

/// Its index in `Firmware::registers`.
pub(super) fn processor_register(firmware: &Firmware, name: &str) -> Result<usize, String> {
    let names = firmware.registers.iter().map(String::as_str);
    // Of two with one name, the user's comes last.
    let index = names.clone().rposition(|known| known == name);
    index.ok_or_else(|| unknown("processor register", name, names.rev()))
}

pub(super) fn unknown_ray_or_register(machine: &Machine, name: &str) -> String {
    let registers = machine.program().firmware().registers.iter();
    let known = named_rays(machine).chain(registers.map(String::as_str));
    unknown("ray or register", name, known)
}

/// Two, where the user's files and the stock ones each have a type of these words.
pub(super) fn message_types(firmware: &Firmware, words: &str) -> Result<Vec<TypeId>, String> {
    let plain = |words: &str| String::from_iter(words.split_whitespace()).to_lowercase();
    let words = words.trim_matches(['/', '#', ' ']);
    let names = firmware.types.iter().skip(1).map(|it| it.name.as_str());
    let fitting = (names.clone().zip(1..)).filter(|(name, _)| plain(name) == plain(words));
    let types: Vec<_> = fitting.map(|(_, index)| TypeId(index)).collect();
    if !types.is_empty() {
        return Ok(types);
    }
    let mut longer = names.clone();
    Err(match longer.any(|name| name.contains(words)) {
        true => unknown("message type", words, names.filter(|it| it.contains(words))),
        false => unknown("message type", words, names.rev()),
    })
}

/// The file may be named without its folders.
pub(super) fn source<'a>(program: &'a Program, line: &Line) -> Result<&'a Source, String> {
    let sources = program.sources().iter();
    let source = match &line.0 {
        None => program.source(),
        Some(name) => (sources.clone())
            .find(|source| source.name() == name || file_name(source.name()) == name)
            .ok_or_else(|| unknown("file", name, sources.map(|it| file_name(it.name()))))?,
    };
    let count = source.text().lines().count();
    match line.1 as usize <= count {
        true => Ok(source),
        false => Err(format!("{} ends at line {count}", source.name())),
    }
}

pub(super) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let known = Vec::from_iter(distinct(known).filter(|name| !name.is_empty()));
    let advice = suggest(name, known.iter().copied()).unwrap_or_else(|| match known.len() {
        0 => "there are none".to_owned(),
        1..=MOST_LISTED => format!("try one of: {}", known.join(", ")),
        _ => format!("try one of: {}, …", known[..MOST_LISTED].join(", ")),
    });
    format!("there is no {what} {}; {advice}", quoted(name))
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    let mut seen = HashSet::new();
    names.filter(move |&name| seen.insert(name))
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}
