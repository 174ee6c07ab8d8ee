//! The answer of `mka prove`, for people and for scripts.

use std::io::{self, Write};

use indicatif::HumanCount;
use serde::Serialize;

use crate::cli::check::{self, FailureJson, Replay, rows};
use crate::cli::json;
use crate::prove::{Doubt, Invariant, Limit, Scope};

#[derive(Clone, Copy)]
pub(super) enum Finding<'a> {
    Proved(&'a [(&'a Scope, &'a Invariant)]),
    Refuted(&'a Replay<'a>),
    Unknown(&'a Scope, &'a Doubt),
}

#[derive(Default, Serialize)]
struct Answer<'a> {
    status: &'static str,
    proofs: Vec<Proof<'a>>,
    assumptions: Vec<String>,
    failure: Option<FailureJson<'a>>,
    doubt: Option<DoubtJson<'a>>,
}

#[derive(Serialize)]
struct Proof<'a> {
    program: Option<&'a str>,
    inputs: Vec<String>,
    processor_states: usize,
    ray_states: usize,
}

#[derive(Serialize)]
struct DoubtJson<'a> {
    program: Option<&'a str>,
    reason: &'static str,
    alarm: Option<&'a str>,
    advice: Vec<&'static str>,
}

pub(super) fn json(out: &mut dyn Write, finding: Finding<'_>) -> io::Result<()> {
    let answer = match finding {
        Finding::Proved(proofs) => Answer {
            status: "proved",
            proofs: proofs
                .iter()
                .map(|&(scope, invariant)| proof(scope, invariant))
                .collect(),
            assumptions: proofs
                .iter()
                .flat_map(|(scope, _)| scope.assumptions())
                .collect(),
            ..Answer::default()
        },
        Finding::Refuted(replay) => Answer {
            status: "refuted",
            failure: Some(check::failure_json(replay)),
            ..Answer::default()
        },
        Finding::Unknown(scope, it) => Answer {
            status: "unknown",
            doubt: Some(doubt(scope, it)),
            ..Answer::default()
        },
    };
    json::write_line(out, &answer)
}

pub(super) fn text(out: &mut dyn Write, finding: Finding<'_>) -> io::Result<()> {
    let program = |name: Option<&str>| [name.unwrap_or("every standard program").to_owned()];
    match finding {
        Finding::Refuted(replay) => check::write_failure(out, replay),
        Finding::Proved(proofs) => {
            writeln!(
                out,
                "Proved: no run has a conflict, busy, no-handler or ambiguous-handler fault."
            )?;
            for &(scope, invariant) in proofs {
                let proof = proof(scope, invariant);
                let [processor, rays] =
                    [proof.processor_states, proof.ray_states].map(|it| HumanCount(it as u64));
                writeln!(out)?;
                rows(out, "program", program(proof.program))?;
                rows(out, "inputs", proof.inputs)?;
                rows(out, "starts", ["every instant".to_owned()])?;
                rows(out, "assumed", scope.assumptions())?;
                rows(
                    out,
                    "invariant",
                    [format!(
                        "{processor} states of the processor and {rays} of the rays; checked"
                    )],
                )?;
            }
            Ok(())
        }
        Finding::Unknown(scope, it) => {
            let doubt = doubt(scope, it);
            let why = match it.limit {
                None if it.is_contradicted => "a run contradicts what the proof would assume",
                None => "an alarm could not be ruled out, and no input was found that raises it",
                Some(Limit::Memory) => "the search reached its limit of memory",
                Some(Limit::Time | Limit::Work) => "the time of --seconds is up",
            };
            writeln!(out, "Unknown: {why}.\n")?;
            rows(out, "program", program(doubt.program))?;
            rows(out, "alarm", doubt.alarm.map(str::to_owned))?;
            rows(out, "try", doubt.advice.into_iter().map(str::to_owned))
        }
    }
}

fn name(scope: &Scope) -> Option<&str> {
    (!scope.is_interpreter()).then(|| scope.program.source().name())
}

fn proof<'a>(scope: &'a Scope, invariant: &Invariant) -> Proof<'a> {
    let (processor_states, ray_states) = invariant.size();
    Proof {
        program: name(scope),
        inputs: scope.describe_inputs(),
        processor_states,
        ray_states,
    }
}

fn doubt<'a>(scope: &'a Scope, doubt: &'a Doubt) -> DoubtJson<'a> {
    let (reason, first) = match doubt.limit {
        None if doubt.is_contradicted => ("assumption", None),
        None => ("alarm", None),
        Some(Limit::Memory) => ("memory", None),
        Some(Limit::Time | Limit::Work) => ("time", Some("more --seconds")),
    };
    let advice = match scope.is_interpreter() {
        true if doubt.is_contradicted => &["`mka check`, which finds wrong results"][..],
        true => &[
            "other hints: put what `mka example hints.toml` prints in the firmware's folder, and edit it",
            "`mka check --full`",
        ],
        false => &[
            "--alphabet, --min-length or RAY=VALUE, if the protocol is not meant for every input",
            "another channel or grid for messages that only their data keeps apart, and a head for every case",
            "`mka check --max-length N`, which covers the inputs up to that length",
        ],
    };
    DoubtJson {
        program: name(scope),
        reason,
        alarm: doubt.alarm.as_ref().map(|it| it.0.as_str()),
        advice: first.into_iter().chain(advice.iter().copied()).collect(),
    }
}
