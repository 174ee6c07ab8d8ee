//! Messages in flight, and the events of an instant.

use super::more;
use super::source::{file_and_line, statement};
use crate::debug::point::Point;
use crate::firmware::tables::Channel;
use crate::machine::events::{Content, Deed, Event};
use crate::machine::inspect::Pending;
use crate::machine::{Machine, Node};

/// The `most` that are due first.
pub(super) fn in_flight(
    machine: &Machine,
    pending: impl Iterator<Item = Pending>,
    most: usize,
) -> Vec<String> {
    let order = |it: &Pending| {
        let node = it.node.map(|node| (node.channel, node.ray, node.cell));
        let message = (it.message.as_ref()).map(|it| (it.sender, it.fields.clone()));
        (it.due, node.is_none(), node, message)
    };
    let (mut first, mut count) = (Vec::new(), 0_usize);
    let keep_first = |first: &mut Vec<Pending>| {
        first.sort_by_cached_key(order);
        first.truncate(most);
    };
    for item in pending {
        count += 1;
        first.push(item);
        if first.len() > 8 * most {
            keep_first(&mut first);
        }
    }
    keep_first(&mut first);
    let firmware = machine.program().firmware();
    let row = |Pending { due, node, message }: &Pending| {
        let what = message.as_ref().map_or("resumes".to_owned(), |message| {
            let sender = file_and_line(firmware, message.sender);
            format!("gets {} from {sender}", content(machine, message))
        });
        format!("  at {due} {} {what}", name(machine, *node))
    };
    first
        .iter()
        .map(row)
        .chain(more(count.saturating_sub(most)))
        .collect()
}

pub(in crate::debug) fn events(now: &Point, most: usize) -> Vec<String> {
    let mut events = now.events.iter().filter(|_| !now.is_idle());
    let rows = events.by_ref().filter_map(|it| event(&now.machine, it));
    let mut lines: Vec<_> = rows.take(most).map(|row| format!("  {row}")).collect();
    lines.extend(more(events.count()));
    // Reading a cell and working on registers leave no event.
    if let (true, Some(site)) = (
        lines.is_empty() && !now.is_idle(),
        now.machine.processor_state().rom_site,
    ) {
        let firmware = now.machine.program().firmware();
        lines.push(format!("  the ROM is at {}", statement(firmware, site)));
    }
    lines
}

/// `None` for what the place already says.
pub(in crate::debug) fn event(machine: &Machine, event: &Event) -> Option<String> {
    let firmware = machine.program().firmware();
    let place = |site| file_and_line(firmware, site);
    let deed = match &event.deed {
        Deed::Took {
            message, handler, ..
        } => match handler {
            Some(head) => format!("takes {} with {}", content(machine, message), place(*head)),
            None => format!(
                "gets {} from {}, and runs no handler",
                content(machine, message),
                place(message.sender)
            ),
        },
        Deed::Resumed { statement, .. } => format!("resumes with {}", place(*statement)),
        Deed::Sent { message, to, due } => {
            format!(
                "sends {} to {} for {due}",
                content(machine, message),
                name(machine, *to)
            )
        }
        Deed::Wrote {
            ray,
            cell,
            register,
            old,
            new,
        } => {
            let [old, new] = [old, new].map(|it| firmware.quoted(*it, firmware.domain(*register)));
            let register = &firmware.cell_registers[register.index()].name;
            let owner = match event.node {
                Some(_) => String::new(),
                None => format!("{}[{cell}].", machine.ray_name(*ray)),
            };
            format!("changes {owner}{register} from {old} to {new}")
        }
        Deed::Listens(true) => "enters SMAU mode".to_owned(),
        Deed::Listens(false) => "returns to SI mode".to_owned(),
        Deed::Fetched { .. } => return None,
    };
    Some(format!("{} {deed}", name(machine, event.node)))
}

/// Such as `x[3]`, or for the shadow node `x[3]^S`.
fn name(machine: &Machine, node: Option<Node>) -> String {
    node.map_or("Proc".to_owned(), |Node { ray, cell, channel }| {
        let channel = if channel == Channel::Shadow { "^S" } else { "" };
        format!("{}[{cell}]{channel}", machine.ray_name(ray))
    })
}

fn content(machine: &Machine, message: &Content) -> String {
    message.quoted(machine.program().firmware())
}
