//! A check's findings, for scripts.

use serde_json::{Map, Value, json};

use super::Finding;
use super::replay::Replay;
use crate::Diagnostic;
use crate::check::{Coverage, Flaw, Group, Handler, Part, Review};
use crate::cli::failure::Exit;
use crate::cli::outcome::error_json;

pub(super) fn findings(review: &Review, finding: Finding<'_>) -> Value {
    let (covered, failure) = match finding {
        Finding::Nothing(coverage) => (Some(covered(coverage)), None),
        Finding::Failure(replay) => (None, Some(failure(replay))),
        Finding::Overlaps => (None, None),
    };
    json!({
        "status": match finding.exit() {
            None => "passed",
            Some(Exit::Limit) => "limit",
            Some(_) => "failed",
        },
        "handlers": review.handlers,
        "overlaps": Vec::from_iter(review.errors.iter().map(diagnostic)),
        "warnings": Vec::from_iter(review.warnings.iter().map(diagnostic)),
        "covered": covered,
        "failure": failure,
    })
}

fn diagnostic(found: &Diagnostic) -> Value {
    json!({
        "file": found.source().name(),
        "line": found.line(),
        "message": found.message(),
        "help": found.help(),
    })
}

fn covered(coverage: &Coverage) -> Value {
    let group = |group: &Group| json!({"what": group.what, "tried": group.tried, "all": group.all});
    let part = |part: &Part| {
        json!({
            "program": part.program,
            "inputs": part.inputs,
            "groups": Vec::from_iter(part.groups.iter().map(group)),
            "phases": part.phases.period,
            "results": part.results,
        })
    };
    let handler = |Handler { site, excuse, .. }: &Handler| json!({"file": *site.file, "line": site.line, "reason": excuse});
    json!({
        "parts": Vec::from_iter(coverage.parts.iter().map(part)),
        "runs": coverage.tally.runs,
        "refused": coverage.tally.refused,
        "messages": coverage.tally.messages,
        "never_fired": Vec::from_iter(coverage.never_fired.iter().map(handler)),
    })
}

fn failure(replay: &Replay<'_>) -> Value {
    let failure = replay.failure;
    let inputs = failure.case.inputs.iter();
    let inputs = inputs.map(|input| (input.ray.clone(), json!(String::from_iter(&input.text))));
    json!({
        "error": match &failure.flaw {
            Flaw::Error(error) | Flaw::AlwaysRefused(error) => error_json(error).into(),
            Flaw::WrongResult(why) => json!({"kind": "wrong-result", "message": why}),
        },
        "program": replay.text.unwrap_or(failure.case.program.source().name()),
        "inputs": Map::from_iter(inputs),
        "start_instant": failure.config.start_instant,
        "diagram": failure.diagram(),
        "replay": replay.command,
    })
}
