//! Messages that pass outward faster than a cell a moment, and so can catch up with earlier ones.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::Analysis;
use super::heads::{Head, Term};
use crate::firmware::cell_code::{CellAction, Neighbour};
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::{Guard, SiteId, TypeId};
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
        let heads = self.reach.heads().map(|(head, _)| head);
        let hops: Vec<_> = heads
            .filter(|head| {
                !head.in_processor && !head.guards.iter().any(|it| further_out(it) == Some(false))
            })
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

    /// Those on any way through the handler in a cell that is not the first.
    fn hops<'h>(&self, head: &'h Head) -> Vec<Hop<'h>> {
        let mut hops = Vec::new();
        // The statement to run, the instant, and when the last message leaves.
        let mut open = BTreeSet::from([(head.entry, 0, 0)]);
        while let Some((at, mut now, mut last_departure)) = open.pop_first() {
            let (statement, mut next) = (&self.firmware.cell_code[at], Some(at + 1));
            match &statement.action {
                CellAction::Assign(..) | CellAction::Let(..) => {}
                CellAction::Branch(guard, otherwise) => {
                    let outcome = further_out(&guard.map(Term::in_cell));
                    open.extend((outcome != Some(true)).then_some((
                        *otherwise,
                        now,
                        last_departure,
                    )));
                    next = next.filter(|_| outcome != Some(false));
                }
                CellAction::Jump(target) => next = Some(*target),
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
                CellAction::Abort(_) | CellAction::Fault(_) | CellAction::End => next = None,
            }
            open.extend(
                next.filter(|_| now < MOMENT)
                    .map(|at| (at, now, last_departure)),
            );
        }
        hops
    }
}

/// Whether a guard holds in a cell that is not the first, if it reads nothing else.
fn further_out(guard: &Guard<Term>) -> Option<bool> {
    let [a, b] = guard.terms().map(|term| match term {
        Term::IsFirst => Some(&['0'][..]),
        other => other.constant(),
    });
    Some(guard.holds(a?, b?))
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
