//! The last moments of a failing run, as text: nodes across, instants down.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::case::Counterexample;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::{Channel, Firmware, TypeId};
use crate::machine::events::{Content, Deed};
use crate::machine::{Machine, Node, Watch};

const MOST_ROWS: usize = 10;
const MOST_CELLS: usize = 7;
const MOST_MESSAGES_IN_A_CELL: usize = 4;
const SYMBOLS_OF_A_VALUE: usize = 6;

/// How far back the rows go. No message is longer on its way either.
const SPAN: u64 = 8 * MOMENT;

/// A ray and a cell. `None` is the processor.
type Column = Option<(RayId, u64)>;

struct Arrival {
    instant: u64,
    from: Column,
    to: Column,
    message: Content,
}

impl Counterexample {
    /// `None` where the failure has no instant, or no message led up to it.
    pub(crate) fn diagram(&self) -> Option<String> {
        let end = self.flaw.error()?.instant?;
        let mut machine = self.machine();
        let mut arrivals = arrivals(&mut machine, end);
        let at_fault = machine.fault().and_then(|(fault, _)| column(fault.node));
        arrivals.retain(|it| match (it.to, at_fault) {
            (None, _) => true,
            (Some((ray, cell)), Some((own, centre))) => {
                ray == own && cell.abs_diff(centre) <= MOST_CELLS as u64 / 2
            }
            (Some((_, cell)), None) => cell <= MOST_CELLS as u64,
        });
        let instants: BTreeSet<_> = arrivals.iter().map(|it| it.instant).collect();
        let first = *instants.iter().rev().take(MOST_ROWS).next_back()?;
        arrivals.retain(|it| it.instant >= first);

        let mut columns = BTreeSet::from([None, at_fault]);
        for arrival in arrivals.iter().rev() {
            columns.extend((columns.len() <= MOST_CELLS).then_some(arrival.to));
        }
        arrivals.retain(|it| columns.contains(&it.to));
        Some(draw(
            &machine,
            &arrivals,
            &Vec::from_iter(columns),
            (end, at_fault),
        ))
    }
}

/// Runs the machine to the instant `end`, and gives the last messages in their order.
fn arrivals(machine: &mut Machine, end: u64) -> Vec<Arrival> {
    let mut arrivals = Vec::new();
    while let Some(next) = machine.upcoming().filter(|&next| next <= end) {
        if next + 2 * SPAN >= end {
            machine.watch(Some(Watch::everything()));
        }
        machine.step_part();
        for event in machine.take_events() {
            if let Deed::Sent { message, to, due } = event.deed
                && (end.saturating_sub(SPAN)..=end).contains(&due)
            {
                arrivals.push(Arrival {
                    instant: due,
                    from: column(event.node),
                    to: column(to),
                    message,
                });
            }
        }
    }
    arrivals.sort_by_key(|it| (it.instant, it.to, it.from));
    arrivals
}

fn draw(
    machine: &Machine,
    arrivals: &[Arrival],
    columns: &[Column],
    fault: (u64, Column),
) -> String {
    let mut kinds = Vec::new();
    let mut entries = BTreeMap::<_, Vec<String>>::new();
    for arrival in arrivals {
        let entry = entries.entry((arrival.instant, arrival.to)).or_default();
        if entry.len() < MOST_MESSAGES_IN_A_CELL {
            entry.push(mark(arrival, &mut kinds, machine.program().firmware()));
        }
    }
    entries.entry(fault).or_default().push("!".to_owned());

    let row = |title: String, entry: &dyn Fn(Column) -> String| -> Vec<String> {
        std::iter::once(title)
            .chain(columns.iter().copied().map(entry))
            .collect()
    };
    let mut rows = vec![row("instant".to_owned(), &|column| match column {
        Some((ray, cell)) => format!("{}[{cell}]", machine.ray_name(ray).escape_debug()),
        None => "Proc".to_owned(),
    })];
    for instant in BTreeSet::from_iter(entries.keys().map(|&(instant, _)| instant)) {
        rows.push(row(instant.to_string(), &|column| {
            (entries.get(&(instant, column))).map_or(".".to_owned(), |marks| marks.join(" "))
        }));
    }
    let mut text = table(&rows);
    text.push('\n');
    for (index, kind) in kinds.iter().enumerate() {
        let name = &machine.program().firmware().types[usize::from(kind.0)].name;
        let _ = writeln!(text, "{}  /# {name} #/", letter(index));
    }
    text.push_str("> arrives going outward, < going inward, ! the fault");
    if arrivals
        .iter()
        .any(|it| it.message.channel == Channel::Shadow)
    {
        text.push_str("; lower case is the shadow channel");
    }
    text
}

/// Such as `>A`, or `b(7)<`.
fn mark(arrival: &Arrival, kinds: &mut Vec<TypeId>, firmware: &Firmware) -> String {
    let message = &arrival.message;
    let index = kinds
        .iter()
        .position(|&it| it == message.kind)
        .unwrap_or_else(|| {
            kinds.push(message.kind);
            kinds.len() - 1
        });
    let mut mark = match message.channel {
        Channel::Real => letter(index),
        Channel::Shadow => letter(index).to_lowercase(),
    };
    let label = message.label(firmware);
    if !label.is_empty() {
        // Declared fields are short, and are shown whole.
        let is_declared = firmware.types[usize::from(message.kind.0)].is_declared;
        let most = if is_declared {
            usize::MAX
        } else {
            SYMBOLS_OF_A_VALUE
        };
        let value = String::from_iter(label.chars().take(most));
        let more = if value.len() < label.len() { "…" } else { "" };
        let _ = write!(mark, "({}{more})", value.escape_debug());
    }
    match arrival.from.cmp(&arrival.to) {
        std::cmp::Ordering::Less => format!(">{mark}"),
        std::cmp::Ordering::Equal => mark,
        std::cmp::Ordering::Greater => format!("{mark}<"),
    }
}

/// A to Z, then AA to ZZ, and so on.
fn letter(index: usize) -> String {
    char::from(b'A' + (index % 26) as u8)
        .to_string()
        .repeat(1 + index / 26)
}

/// The first column is set to the right.
fn table(rows: &[Vec<String>]) -> String {
    let width = |at: usize| rows.iter().map(|row| row[at].width()).max().unwrap_or(0);
    let mut text = String::new();
    for row in rows {
        let mut line = format!("{:>1$}", row[0], width(0));
        for (at, entry) in row.iter().enumerate().skip(1) {
            let _ = write!(line, "   {entry}{}", " ".repeat(width(at) - entry.width()));
        }
        let _ = writeln!(text, "{}", line.trim_end());
    }
    text
}

fn column(node: Option<Node>) -> Column {
    node.map(|node| (node.ray, node.cell))
}
