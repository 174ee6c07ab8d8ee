//! What can be told from compiled firmware without running it.

mod alphabet;
mod estimate;
mod flow;
mod heads;
mod overlap;
mod phases;
mod reach;
mod relays;
mod routines;
mod trials;
mod values;
mod witness;

use std::collections::HashSet;

use crate::firmware::Program;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Firmware, Site, SiteId};
use crate::syntax::suggest::quoted;
use crate::syntax::{Diagnostic, Language, Problem, Source, Span, ValueKind};
pub(super) use alphabet::Alphabet;
use flow::Flow;
use heads::Head;
pub(crate) use phases::Phases;
use reach::Reach;

/// One program's handlers, and what may flow through them.
pub(super) struct Analysis<'a> {
    program: &'a Program,
    firmware: &'a Firmware,
    flow: Flow<'a>,
    reach: Reach,
    /// The names of the files being checked.
    checked: &'a HashSet<&'a str>,
}

/// A handler in one of the files being checked.
#[derive(Debug, Clone)]
pub(crate) struct Handler {
    pub(crate) site: Site,
    /// Why it need not fire, from an `// allow unfired:` comment.
    pub(crate) excuse: Option<String>,
    pub(super) id: SiteId,
    /// What to say if no program reaches it.
    pub(super) unreached: Option<Diagnostic>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(program: &'a Program, checked: &'a HashSet<&'a str>) -> Self {
        let firmware = &**program.firmware();
        let inputs = &program.interface().inputs;
        let is_number = |ray: &String| {
            inputs
                .iter()
                .any(|it| it.name == *ray && it.kind == ValueKind::Number)
        };
        let rays = firmware.rays.iter().zip(0..);
        let numbers = rays.filter_map(|(name, ray)| is_number(name).then_some(RayId(ray)));
        let mut flow = Flow::new(firmware, numbers.collect());
        Self {
            program,
            firmware,
            reach: Reach::new(&mut flow),
            flow,
            checked,
        }
    }

    pub(super) fn handlers(&self) -> Vec<Handler> {
        let describe = |(head, is_reached): (&Head, bool)| Handler {
            site: self.site(head.site).clone(),
            excuse: self.allowance(head, "unfired").map(str::to_owned),
            id: head.site,
            unreached: (!is_reached).then(|| self.unreached(head)),
        };
        let heads = self.reach.heads();
        let checked = heads.filter(|(head, _)| self.is_checked(head));
        checked.map(describe).collect()
    }

    pub(super) fn alphabet(&self) -> Alphabet {
        Alphabet::told_apart_by(&self.flow, &self.reach)
    }

    pub(super) fn phases(&self) -> Phases {
        Phases::new(self.firmware, self.reach.coarsest_grid())
    }

    fn unreached(&self, head: &Head) -> Diagnostic {
        let kind = quoted(&self.firmware.types[usize::from(head.kind.0)].name);
        let help = match (self.flow.is_sent(head), head.in_processor) {
            (true, _) => format!("{kind} is sent, but never so that this head fits"),
            (false, true) => format!("nothing that runs sends {kind} to the processor"),
            (false, false) => format!("nothing that runs sends {kind} to a cell"),
        };
        self.point_at(head.site, |span| {
            Problem::warning(span, "nothing reaches this handler").help(help)
        })
    }

    fn is_checked(&self, head: &Head) -> bool {
        // The handler that a `for` adds stands in the driver.
        let file = &*self.site(head.site).file;
        self.checked.contains(file) && Language::of_file(file) != Language::Hardware
    }

    fn site(&self, site: SiteId) -> &'a Site {
        &self.firmware.sites[site.0 as usize]
    }

    fn source_of(&self, site: &Site) -> &'a Source {
        let mut sources = self.program.sources().iter();
        (sources.find(|source| source.name() == &*site.file)).unwrap_or(self.program.source())
    }

    fn point_at(&self, site: SiteId, problem: impl FnOnce(Span) -> Problem) -> Diagnostic {
        let site = self.site(site);
        let source = self.source_of(site);
        problem(source.span_of_line(site.line).unwrap_or_default()).within(source)
    }

    /// The reason in a line `// allow WHAT: reason` of the comment just above the head, or of
    /// the one that opens its file.
    fn allowance(&self, head: &Head, what: &str) -> Option<&'a str> {
        let site = self.site(head.site);
        let source = self.source_of(site);
        let comment = |line| source.line(line)?.strip_prefix("//");
        let above = (1..site.line).rev().map_while(comment);
        above
            .chain((1..site.line).map_while(comment))
            .find_map(|line| {
                let (allowed, reason) = line.trim().strip_prefix("allow ")?.split_once(':')?;
                (allowed.trim() == what).then(|| reason.trim())
            })
    }
}
