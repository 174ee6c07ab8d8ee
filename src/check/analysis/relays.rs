//! Messages that pass outward faster than a cell a moment, and so can catch up with earlier ones.

use std::collections::{HashMap, HashSet};

use super::Analysis;
use super::heads::{Head, Term};
use crate::firmware::cell_code::{CellAction, Neighbour};
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::{SiteId, TypeId};
use crate::syntax::{Diagnostic, MAX_DIAGNOSTICS, Problem};

/// A handler's message to the next cell.
struct Hop<'a> {
    head: &'a Head,
    site: SiteId,
    sent: TypeId,
    /// When it arrives, if the handler starts on a whole moment.
    instants: u64,
}

impl Analysis<'_> {
    /// Warns of each quick hop that is part of a cycle in which none takes over a moment.
    pub(in crate::check) fn fast_relays(&self) -> Vec<Diagnostic> {
        let heads = self.flow.heads().map(|(head, _)| head);
        let hops: Vec<_> = heads
            .filter(|head| !head.in_processor && !is_for_first_cell(head))
            .flat_map(|head| self.hops(head))
            .filter(|hop| hop.instants <= MOMENT)
            .collect();
        let mut onward = HashMap::<_, Vec<_>>::new();
        for hop in &hops {
            onward.entry(hop.head.kind).or_default().push(hop.sent);
        }
        let fast = hops.iter().filter(|hop| {
            hop.instants < MOMENT
                && self.is_checked(hop.head)
                && self.allowance(hop.head, "fast relay").is_none()
                && leads_to(&onward, hop.sent, hop.head.kind)
        });
        let warning = |span| {
            Problem::warning(span, "this relay moves outward faster than a cell a moment").help(
                "it can catch up with an earlier message; if none is ever ahead, \
                 write `// allow fast relay: why` above the head",
            )
        };
        let fast = fast.take(MAX_DIAGNOSTICS);
        fast.map(|hop| self.point_at(hop.site, warning)).collect()
    }

    fn hops<'h>(&self, head: &'h Head) -> Vec<Hop<'h>> {
        let (mut hops, mut now, mut last_departure) = (Vec::new(), 0, 0);
        for statement in &self.firmware.cell_code[head.entry..] {
            match &statement.action {
                CellAction::Assign(..)
                | CellAction::Let(..)
                | CellAction::Branch(..)
                | CellAction::Jump(_) => {}
                CellAction::Wait(Some(grid)) => now = grid.after(now),
                CellAction::Wait(None) => now = now.max(last_departure),
                CellAction::Send(send) => {
                    let instants = send.grid.after(now);
                    last_departure = last_departure.max(instants);
                    hops.extend((send.to == Neighbour::Next).then_some(Hop {
                        head,
                        site: statement.site,
                        sent: send.kind,
                        instants,
                    }));
                }
                CellAction::Abort(_) | CellAction::Fault(_) | CellAction::End => break,
            }
        }
        hops
    }
}

fn is_for_first_cell(head: &Head) -> bool {
    head.guards.iter().any(|guard| {
        let values = guard.terms().map(|term| match term {
            Term::IsFirst => Some(&['0'][..]),
            other => other.constant(),
        });
        matches!(values, [Some(a), Some(b)] if !guard.holds(a, b))
    })
}

fn leads_to(onward: &HashMap<TypeId, Vec<TypeId>>, from: TypeId, goal: TypeId) -> bool {
    let (mut seen, mut open) = (HashSet::from([from]), vec![from]);
    while let Some(kind) = open.pop() {
        if kind == goal {
            return true;
        }
        let next = onward.get(&kind).into_iter().flatten();
        open.extend(next.filter(|&&kind| seen.insert(kind)));
    }
    false
}
