//! The schedules compiled for one layout, and the choice among them.
//!
//! A schedule has only the routes that some tile has needed. A tile tries the smallest that serves
//! its waves, and learns from a side exit which routes to add. So the interior of a ray does not
//! pay for what happens only at its ends.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::lower::{Refusal, Route, Schedule};
use super::routines::patience;

const MOST_KEPT: usize = 64;
/// A schedule that keeps failing is still tried once in 2 to this power times.
const MOST_BACKOFF: u32 = 8;

/// The forms of a tile's waves.
type Forms = BTreeSet<usize>;

#[derive(Debug, Clone, Default)]
pub(super) struct Schedules {
    entries: Vec<Entry>,
    /// The work that tiles with these waves have done on schedules made for others.
    borrowed: BTreeMap<Forms, u64>,
    tiles: u64,
}

#[derive(Debug, Clone)]
struct Entry {
    schedule: Arc<Schedule>,
    /// The waves that it was made for, unless it took routes from a schedule for others.
    made_for: Option<Forms>,
    failures: u32,
}

/// The search for one tile's schedule.
#[derive(Debug)]
pub(super) struct Search {
    forms: Forms,
    /// The routes that it is known to need, and those of the borrowed schedule tried last.
    needed: BTreeSet<Route>,
    borrowed: Option<BTreeSet<Route>>,
    tried: usize,
}

impl Schedules {
    pub(super) fn search(&mut self, forms: Forms) -> Search {
        self.tiles += 1;
        Search {
            forms,
            needed: BTreeSet::new(),
            borrowed: None,
            tried: 0,
        }
    }

    /// The next schedule to try.
    pub(super) fn next(
        &mut self,
        search: &mut Search,
        compile: impl FnOnce(Forms, BTreeSet<Route>) -> Result<Schedule, Refusal>,
    ) -> Result<Arc<Schedule>, Refusal> {
        let spent = self.borrowed.get(&search.forms).copied().unwrap_or(0);
        let serves = |(_, entry): &(usize, &Entry)| {
            let schedule = &entry.schedule;
            let may_use = entry.made_for.as_ref() == Some(&search.forms)
                || spent <= patience(schedule.program.gates());
            may_use
                && schedule.forms.is_superset(&search.forms)
                && schedule.routes.is_superset(&search.needed)
        };
        let rank = |(_, entry): &(usize, &Entry)| {
            let is_resting = !self
                .tiles
                .is_multiple_of(1 << entry.failures.min(MOST_BACKOFF));
            (
                is_resting,
                entry.schedule.program.gates() as u64 * 128 / entry.schedule.period,
            )
        };
        search.tried = match self
            .entries
            .iter()
            .enumerate()
            .filter(serves)
            .min_by_key(rank)
        {
            Some((index, _)) => index,
            None => {
                let routes = search.needed.iter().chain(search.borrowed.iter().flatten());
                let schedule = Arc::new(compile(search.forms.clone(), routes.copied().collect())?);
                let made_for = search.borrowed.is_none().then(|| search.forms.clone());
                self.keep(Entry {
                    schedule,
                    made_for,
                    failures: 0,
                })
            }
        };
        Ok(Arc::clone(&self.entries[search.tried].schedule))
    }

    /// The schedule that `next` gave has run the epoch, with this much work.
    pub(super) fn succeeded(&mut self, search: Search, work: u64) {
        let entry = &mut self.entries[search.tried];
        entry.failures = 0;
        if entry.made_for.as_ref() != Some(&search.forms) {
            if self.borrowed.len() == MOST_KEPT * MOST_KEPT {
                self.borrowed.clear();
            }
            *self.borrowed.entry(search.forms).or_insert(0) += work;
        }
    }

    /// The schedule that `next` gave lacks these routes.
    pub(super) fn failed(&mut self, search: &mut Search, missing: impl IntoIterator<Item = Route>) {
        let entry = &mut self.entries[search.tried];
        entry.failures += 1;
        search.needed.extend(missing);
        let routes = entry.schedule.routes.iter().copied();
        match entry.made_for.as_ref() == Some(&search.forms) {
            true => search.needed.extend(routes),
            false => search.borrowed = Some(routes.collect()),
        }
    }

    pub(super) fn learn_from(&mut self, other: &Self) {
        for entry in &other.entries {
            let (forms, routes) = (&entry.schedule.forms, &entry.schedule.routes);
            let is_same = |it: &Entry| {
                (&it.made_for, &it.schedule.forms, &it.schedule.routes)
                    == (&entry.made_for, forms, routes)
            };
            if !self.entries.iter().any(is_same) {
                self.keep(entry.clone());
            }
        }
    }

    fn keep(&mut self, entry: Entry) -> usize {
        if self.entries.len() == MOST_KEPT {
            self.entries.remove(0);
        }
        self.entries.push(entry);
        self.entries.len() - 1
    }
}
