//! Lines of the sources.

use crate::debug::names;
use crate::debug::point::Point;
use crate::debug::request::{Line, Listing};
use crate::firmware::tables::{Firmware, SiteId};

/// The lines listed before the one asked for, and after it.
const CONTEXT: u32 = 5;
const LONGEST_LINE: usize = 160;

pub(super) fn list(listing: &Listing, now: &Point) -> Result<Vec<String>, String> {
    let program = now.machine.program();
    let firmware = program.firmware();
    let rom_site = now.machine.processor_state().rom_site;
    let rom = &firmware.sites[rom_site.unwrap_or(firmware.processor_code[0].site).0 as usize];
    let own_line = now.machine.progress().line;
    let centre = match listing {
        Listing::Program => {
            let first = program.layout().and_then(|layout| layout.commands.first());
            Line(None, own_line.or(first.map(|it| it.line)).unwrap_or(1))
        }
        Listing::Rom => Line(Some(rom.file.to_string()), rom.line),
        Listing::Round(line) => line.clone(),
    };
    let source = names::source(program, &centre)?;
    let current = match source.name() {
        name if name == program.source().name() => own_line,
        name => rom_site.filter(|_| *name == *rom.file).map(|_| rom.line),
    };
    let lines = (1..).zip(source.text().lines());
    let near = lines.skip(centre.1.saturating_sub(CONTEXT + 1) as usize);
    let row = |(line, text): (u32, &str)| {
        let mark = if Some(line) == current { '>' } else { ' ' };
        format!("{mark}{line:>4}  {}", cut(text))
    };
    Ok(near
        .take_while(|&(line, _)| line <= centre.1 + CONTEXT)
        .map(row)
        .collect())
}

/// The program's line that is being run, and which of its commands if it has several.
pub(super) fn current(now: &Point) -> Option<String> {
    let program = now.machine.program();
    let Some(layout) = program.layout() else {
        return Some(statement(
            program.firmware(),
            now.machine.processor_state().rom_site?,
        ));
    };
    let (source, index) = (program.source(), now.commands[0]?);
    let line = layout.commands[index].line;
    let first = layout.commands.partition_point(|it| it.line < line);
    let which = match layout.commands.partition_point(|it| it.line <= line) - first {
        1 => String::new(),
        count => format!(" ({} of {count})", index - first + 1),
    };
    Some(format!(
        "{}:{line}{which}: {}",
        source.name(),
        cut(source.line(line)?.trim())
    ))
}

pub(super) fn statement(firmware: &Firmware, site: SiteId) -> String {
    let text = firmware.sites[site.0 as usize].text.lines().next();
    format!(
        "{}: {}",
        file_and_line(firmware, site),
        cut(text.unwrap_or_default().trim())
    )
}

pub(super) fn file_and_line(firmware: &Firmware, site: SiteId) -> String {
    let site = &firmware.sites[site.0 as usize];
    format!("{}:{}", site.file, site.line)
}

fn cut(text: &str) -> String {
    match text.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
