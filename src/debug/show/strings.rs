//! The strings of rays and registers.

use super::{MANY_ROWS, more};
use crate::debug::names;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::machine::Machine;

/// The symbols shown of a string in a list, and of one that is asked for by name.
pub(super) const SHORT: usize = 60;
const LONG: usize = 10_000;

pub(super) fn rays(machine: &Machine, names: &[String]) -> Vec<String> {
    let row = |name: &String| {
        let string = of_ray(machine, machine.ray_named(name)?, CellRegisterId::RV, SHORT);
        Some(format!("{name} = {string}"))
    };
    let mut lines: Vec<_> = names.iter().take(MANY_ROWS).filter_map(row).collect();
    lines.extend(more(names.len().saturating_sub(MANY_ROWS)));
    lines
}

/// A ray, or else a processor register.
pub(super) fn named(machine: &Machine, name: &str) -> Result<String, String> {
    if let Some(ray) = machine.ray_named(name) {
        return Ok(format!(
            "{name} = {}",
            of_ray(machine, ray, CellRegisterId::RV, LONG)
        ));
    }
    let index = names::processor_register(machine.program().firmware(), name)
        .map_err(|_| names::unknown_ray_or_register(machine, name))?;
    let string = &machine.processor_state().registers[index];
    Ok(register(name, string, LONG))
}

pub(in crate::debug) fn register_change(name: &str, old: &[char], new: &[char]) -> String {
    let [old, new] = [old, new].map(|it| quote(it.iter().copied(), Some(it.len()), SHORT));
    format!("Proc changes {name} from {old} to {new}")
}

pub(super) fn register(name: &str, string: &[char], most: usize) -> String {
    format!(
        "{name} = {}",
        quote(string.iter().copied(), Some(string.len()), most)
    )
}

pub(super) fn of_ray(
    machine: &Machine,
    ray: RayId,
    register: CellRegisterId,
    most: usize,
) -> String {
    // A string that goes on past the cells which have come into being never ends.
    let extent = machine.extent(ray) as usize;
    let length = machine.symbols(ray, register).take(extent + 1).count();
    let length = Some(length).filter(|&length| length <= extent);
    let most = if length.is_some() { most } else { SHORT };
    quote(machine.symbols(ray, register), length, most)
}

/// `length` is `None` for an endless string.
fn quote(symbols: impl Iterator<Item = char>, length: Option<usize>, most: usize) -> String {
    let head: String = symbols.take(most).collect();
    let is_number = head.bytes().all(|it| it.is_ascii_digit()) && !head.ends_with('0');
    match length {
        None => format!("{head:?}… (endless)"),
        Some(length) if length > most => format!("{head:?}… ({length} symbols)"),
        Some(_) if is_number && head.chars().ne(head.chars().rev()) => {
            format!(
                "{head:?} (the number {})",
                String::from_iter(head.chars().rev())
            )
        }
        Some(_) => format!("{head:?}"),
    }
}
