//! A check's findings, for scripts.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::Finding;
use super::replay::Replay;
use crate::Diagnostic;
use crate::check::{Coverage, Flaw, Review};
use crate::cli::failure::Exit;
use crate::cli::json::{self, ErrorJson, Object};

#[derive(Serialize)]
struct Findings<'a> {
    status: &'static str,
    handlers: usize,
    overlaps: Vec<DiagnosticJson<'a>>,
    warnings: Vec<DiagnosticJson<'a>>,
    covered: Option<Covered<'a>>,
    failure: Option<FailureJson<'a>>,
}

#[derive(Serialize)]
struct DiagnosticJson<'a> {
    file: &'a str,
    line: u32,
    message: &'a str,
    help: Option<&'a str>,
}

#[derive(Serialize)]
struct Covered<'a> {
    parts: Vec<PartJson<'a>>,
    runs: u64,
    refused: u64,
    messages: u64,
    never_fired: Vec<HandlerJson<'a>>,
}

#[derive(Serialize)]
struct PartJson<'a> {
    program: Option<&'a str>,
    inputs: &'a [String],
    groups: Vec<GroupJson<'a>>,
    phases: u64,
    results: Option<&'a str>,
}

#[derive(Serialize)]
struct GroupJson<'a> {
    what: &'a str,
    tried: u64,
    all: Option<u64>,
}

#[derive(Serialize)]
struct HandlerJson<'a> {
    file: &'a str,
    line: u32,
    reason: Option<&'a str>,
}

#[derive(Serialize)]
pub(in crate::cli) struct FailureJson<'a> {
    error: ErrorJson<'a>,
    program: &'a str,
    #[serde(serialize_with = "as_object")]
    inputs: Vec<(String, String)>,
    start_instant: u64,
    diagram: Option<String>,
    replay: &'a str,
}

pub(super) fn write(out: &mut dyn Write, review: &Review, finding: Finding<'_>) -> io::Result<()> {
    let (covered, failure) = match finding {
        Finding::Nothing(coverage) => (Some(covered(coverage)), None),
        Finding::Failure(replay) => (None, Some(failure(replay))),
        Finding::Overlaps | Finding::Interrupted => (None, None),
    };
    let findings = Findings {
        status: match finding.exit() {
            None => "passed",
            Some(Exit::Limit) => "limit",
            Some(Exit::Interrupted) => "interrupted",
            Some(_) => "failed",
        },
        handlers: review.handlers,
        overlaps: review.errors.iter().map(diagnostic).collect(),
        warnings: review.warnings.iter().map(diagnostic).collect(),
        covered,
        failure,
    };
    json::write_line(out, &findings)
}

fn diagnostic(found: &Diagnostic) -> DiagnosticJson<'_> {
    DiagnosticJson {
        file: found.source().name(),
        line: found.line(),
        message: found.message(),
        help: found.help(),
    }
}

fn covered(coverage: &Coverage) -> Covered<'_> {
    let parts = coverage.parts.iter().map(|part| PartJson {
        program: part.program.as_deref(),
        inputs: &part.inputs,
        groups: Vec::from_iter(part.groups.iter().map(|group| GroupJson {
            what: &group.what,
            tried: group.tried,
            all: group.all,
        })),
        phases: part.phases.period,
        results: part.results.as_deref(),
    });
    let never_fired = coverage.never_fired.iter().map(|handler| HandlerJson {
        file: &handler.site.file,
        line: handler.site.line,
        reason: handler.excuse.as_deref(),
    });
    Covered {
        parts: parts.collect(),
        runs: coverage.tally.runs,
        refused: coverage.tally.refused,
        messages: coverage.tally.messages,
        never_fired: never_fired.collect(),
    }
}

pub(in crate::cli) fn failure<'a>(replay: &'a Replay<'_>) -> FailureJson<'a> {
    let failure = replay.failure;
    let inputs = failure.case.inputs.iter();
    FailureJson {
        error: match &failure.flaw {
            Flaw::Error(error) | Flaw::AlwaysRefused(error) => error.into(),
            Flaw::WrongResult(why) => ErrorJson::new("wrong-result", why),
        },
        program: replay.text.unwrap_or(failure.case.program.source().name()),
        inputs: Vec::from_iter(inputs.map(|it| (it.ray.clone(), String::from_iter(&it.text)))),
        start_instant: failure.config.start_instant,
        diagram: failure.diagram(),
        replay: &replay.command,
    }
}

fn as_object<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    Object(pairs).serialize(serializer)
}
