//! Monitors as a file of hints writes them.

use indexmap::IndexSet;
use serde::Deserialize;

use crate::prove::lookup::{Lookup, WrittenPattern};
use crate::prove::model::set::Set;
use crate::prove::search::monitored::monitor::{BUILT_IN, Monitor, Rule, State};

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct WrittenMonitor {
    only: Vec<String>,
    except: Vec<String>,
    at: Vec<String>,
    reads_far: bool,
    rules: Vec<WrittenRule>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenRule {
    #[serde(default)]
    from: Vec<String>,
    #[serde(default)]
    when: Vec<String>,
    #[serde(default)]
    with: Vec<String>,
    carrying: Option<String>,
    #[serde(default)]
    without: Vec<String>,
    #[serde(default)]
    cell: WrittenPattern,
    to: String,
}

pub(super) fn resolve(lookup: &Lookup<'_>, monitors: &[WrittenMonitor]) -> Vec<Monitor> {
    let reached = monitors.iter().flat_map(|it| &it.rules).map(|it| &*it.to);
    let states = IndexSet::from_iter(BUILT_IN.into_iter().chain(reached));
    let mut resolved = Vec::new();
    for monitor in monitors {
        let rules = monitor.rules.iter();
        resolved.push(Monitor {
            only: lookup.rays(&monitor.only),
            except: lookup.rays(&monitor.except),
            at: monitor
                .at
                .iter()
                .filter_map(|it| lookup.section(it))
                .collect(),
            reads_far: monitor.reads_far,
            rules: rules.filter_map(|it| it.resolve(lookup, &states)).collect(),
        });
    }
    resolved
}

impl WrittenRule {
    /// `None` if no cell of this firmware can fit it.
    fn resolve(&self, lookup: &Lookup<'_>, states: &IndexSet<&str>) -> Option<Rule> {
        let state = |name: &String| {
            let number = states.get_index_of(&**name).map(|it| it as State);
            lookup.noting("state of a monitor", name, number)
        };
        let rule = Rule {
            from: self.from.iter().filter_map(state).collect(),
            when: self.when.iter().map(state).collect::<Option<_>>()?,
            messages: lookup.kinds(&self.with),
            carrying: self.carrying.as_deref().map(Set::of_symbols),
            absent: lookup.kinds(&self.without),
            registers: lookup.pattern(&self.cell)?,
            to: state(&self.to)?,
        };
        let is_whole = rule.from.is_empty() == self.from.is_empty()
            && rule.messages.is_empty() == self.with.is_empty();
        is_whole.then_some(rule)
    }
}
