//! The only ways in which a report may differ from the released one.

use std::collections::{BTreeSet, HashMap};

use crate::Outcome;

/// The release faulted on `9 + 5 - 7`, though only a sum's result has to fit in a cell. The right
/// report is the one that it gave for `9 - 7 + 5`. No other case has such a sum.
const SUM_OVER_NINE_ON_THE_WAY: [&str; 2] = [
    "over-nine.hsi --smau waves.smau x=9",
    "never-over-nine.hsi --smau waves.smau x=9",
];

pub(crate) fn allow(name: &str, now: &Outcome, recorded: &HashMap<&str, Outcome>) -> bool {
    let [faulted, reordered] = SUM_OVER_NINE_ON_THE_WAY;
    *now == recorded[name]
        || name == faulted && *now == recorded[reordered]
        || lists_more_registers(now, &recorded[name])
}

/// A `no-handler` message may list more registers after ", where", among those that it had.
fn lists_more_registers(now: &Outcome, then: &Outcome) -> bool {
    let (Some((now, more)), Some((then, fewer))) = (split_off(now), split_off(then)) else {
        return false;
    };
    now == then && more.is_superset(&fewer)
}

/// The outcome without its list of registers, and that list.
fn split_off(outcome: &Outcome) -> Option<(Outcome, BTreeSet<&str>)> {
    let error = &outcome.report["error"];
    if error["kind"] != "no-handler" {
        return None;
    }
    let message = error["message"].as_str()?;
    let (first_line, rest) = message.split_at(message.find('\n')?);
    let (cause, registers) = first_line
        .split_once(", where ")
        .unwrap_or((first_line, ""));
    let mut bare = outcome.clone();
    bare.report["error"]["message"] = format!("{cause}{rest}").into();
    Some((bare, registers.split_terminator(", ").collect()))
}

#[test]
fn only_added_registers_are_allowed() {
    let name = "picky.hsi --smau waves.smau x=a";
    let recorded = crate::recorded();
    let allows = |old: &str, new: &str| {
        let mut now = recorded[name].clone();
        let message = now.report["error"]["message"].as_str().unwrap();
        now.report["error"]["message"] = message.replace(old, new).into();
        allow(name, &now, &recorded)
    };
    assert!(allows("rv = 'a'", "rv = 'a', seen = '0'"));
    assert!(!allows("rv = 'a'", "rv = 'b', seen = '0'"));
    assert!(!allows("picky.hsi", "other.hsi"));
}
