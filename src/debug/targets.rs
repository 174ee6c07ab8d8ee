//! From what `break` and `watch` are told to what trips the breakpoint, and a description of it.

use super::breakpoints::Trigger;
use super::names;
use super::request::{Line, Target};
use crate::firmware::layout::{Form, LaidCommand};
use crate::firmware::tables::SiteId;
use crate::machine::Machine;

pub(super) fn resolve(target: &Target, machine: &Machine) -> Result<(String, Trigger), String> {
    let firmware = machine.program().firmware();
    match target {
        Target::Line(line) => at_line(line, machine),
        Target::Label(name) => at_label(name, machine),
        Target::Message(text) => {
            let (types, place) = match (
                names::message_types(firmware, text),
                text.rsplit_once(" on "),
            ) {
                (Err(_), Some((words, place))) => {
                    (names::message_types(firmware, words)?, Some(place.trim()))
                }
                (types, _) => (types?, None),
            };
            let ray = |name| match machine.ray_named(name) {
                None if name.eq_ignore_ascii_case("proc") => Ok(None),
                _ => names::ray(machine, name).map(Some),
            };
            let words = &firmware.types[usize::from(types[0].0)].name;
            let on = place.map(|name| format!(" on {name}")).unwrap_or_default();
            let trigger = Trigger::Message(types, place.map(ray).transpose()?);
            Ok((format!("a message /# {words} #/{on}"), trigger))
        }
        Target::Change(name, None, register) if machine.ray_named(name).is_none() => {
            let index = match register {
                Some(register) if name.eq_ignore_ascii_case("proc") => {
                    names::processor_register(firmware, register)?
                }
                Some(_) => return Err(names::unknown("ray", name, names::named_rays(machine))),
                None => names::processor_register(firmware, name)
                    .map_err(|_| names::unknown_ray_or_register(machine, name))?,
            };
            let description = format!("a change to the processor's {}", firmware.registers[index]);
            Ok((description, Trigger::Register(index, Vec::new())))
        }
        Target::Change(ray, cell, register) => {
            let id = register
                .as_ref()
                .map(|name| names::cell_register(firmware, name));
            let trigger = Trigger::Change(names::ray(machine, ray)?, *cell, id.transpose()?);
            let cell = cell.map(|cell| format!("[{cell}]")).unwrap_or_default();
            let register = register
                .as_ref()
                .map(|name| format!(".{name}"))
                .unwrap_or_default();
            Ok((format!("a change to {ray}{cell}{register}"), trigger))
        }
    }
}

/// A line with nothing to run stands for the next that has something.
fn at_line(wanted: &Line, machine: &Machine) -> Result<(String, Trigger), String> {
    let program = machine.program();
    let (firmware, file) = (program.firmware(), names::source(program, wanted)?.name());
    let site = |id: SiteId| &firmware.sites[id.0 as usize];
    let in_file = |id| Some(site(id)).filter(|site| *site.file == *file);
    let mut places = Vec::new();
    if let Some(layout) = program.layout().filter(|_| file == program.source().name()) {
        let lines = layout.commands.iter().map(|command| command.line);
        places.extend(lines.map(|line| (line, line, Trigger::Line(line))));
    }
    for (at, operation) in firmware.processor_code.iter().enumerate() {
        let line = in_file(operation.site).map(|site| site.line);
        places.extend(line.map(|line| (line, line, Trigger::Operation(at))));
    }
    let mut heads = Vec::new();
    for handler in &firmware.processor_handlers {
        heads.extend(
            in_file(handler.site)
                .map(|site| (site.line, site.line, Trigger::Handler(handler.site))),
        );
    }
    for handler in &firmware.cell_handlers {
        heads.extend(in_file(handler.site).map(|site| {
            let last = site.line + site.text.trim_end().matches('\n').count() as u32;
            (site.line, last, Trigger::Handler(handler.site))
        }));
    }
    let later = heads
        .into_iter()
        .chain(places)
        .filter(|&(_, last, _)| last >= wanted.1);
    let (line, _, trigger) = (later.min_by_key(|&(first, ..)| first))
        .ok_or_else(|| format!("{file} has nothing to run from line {} on", wanted.1))?;
    Ok((format!("{file}:{line}"), trigger))
}

/// The program's labels come before the ROM's.
fn at_label(name: &str, machine: &Machine) -> Result<(String, Trigger), String> {
    let program = machine.program();
    let commands = program.layout().map_or(&[][..], |layout| &layout.commands);
    let in_rom = &program.firmware().labels;
    // A `goto` lands after the label, so that is the one place which both ways in have in common.
    let own = commands.iter().position(|it| label_of(it) == Some(name));
    let trigger = (own.map(|index| Trigger::Command(index + 1))).or_else(|| {
        Some(Trigger::Operation(
            *in_rom.get(&Vec::from_iter(name.chars()))?,
        ))
    });
    let trigger = trigger.ok_or_else(|| {
        let mut known: Vec<_> = match program.layout() {
            Some(_) => commands
                .iter()
                .filter_map(label_of)
                .map(str::to_owned)
                .collect(),
            None => in_rom.keys().map(String::from_iter).collect(),
        };
        known.sort();
        names::unknown("label", name, known.iter().map(String::as_str))
    })?;
    Ok((format!("[{name}]"), trigger))
}

fn label_of(command: &LaidCommand) -> Option<&str> {
    match &command.form {
        Form::Label(name) => Some(name),
        _ => None,
    }
}
