//! Runs standard programs on an interpreter: to find a fault, and to see whether the assumptions of
//! its proof hold. A changed firmware may well break them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use super::{Found, MOST_MOMENTS, programs, refutes};
use crate::Machine;
use crate::check::{Case, Counterexample, Flaw, InputDomain, Options, Stop, Subject, Task};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::PROGRAM_RAY;
use crate::machine::Node;
use crate::prove::assumptions::WHOLE_COMMANDS;
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::scope::{Exclusion, Scope};
use crate::prove::{Alarm, Doubt, Verdict};

const PROGRAMS: u64 = 200;
/// The most symbols of an input.
const LONGEST: u64 = 24;
/// Signals that never rest would keep a run settling for far longer.
const MOST_INSTANTS: usize = 20_000;

/// The verdict, if runs of an interpreter leave nothing to search for.
pub(in crate::prove) fn rehearse(
    scope: &Scope,
    meter: &mut Meter<'_>,
) -> Result<Option<Verdict>, Limit> {
    if !scope.is_interpreter() {
        return Ok(None);
    }
    let Some(verdict) = try_programs(scope, meter)? else {
        return Ok(None);
    };
    // A single command on a short input is easier to read.
    let shorter = try_commands(scope, meter).ok().flatten();
    Ok(Some(shorter.map_or(verdict, Verdict::Refuted)))
}

/// Random programs of a few commands. A fault counts for more than a false assumption.
pub(in crate::prove) fn try_programs(
    scope: &Scope,
    meter: &mut Meter<'_>,
) -> Result<Option<Verdict>, Limit> {
    meter.begin("trying programs", "runs", u64::MAX);
    let (mut rng, mut alarm) = (Rng::with_seed(0), None);
    for run in 0..PROGRAMS {
        meter.advance.count += 1;
        let (case, config) = programs::draw(&scope.program, &mut rng, (run % LONGEST) as usize);
        let (mut machine, mut fetched) = (case.machine(&config), None);
        for _ in 0..MOST_INSTANTS {
            meter.spend(100)?;
            if alarm.is_none()
                && let Some(assumption) = false_assumption(scope, &machine, &mut fetched)
            {
                let run = shown(&case);
                alarm = Some(Alarm(format!(
                    "it is assumed that {assumption}; but that is false in {run}"
                )));
            }
            let Some(report) = machine.step() else {
                continue;
            };
            if let Some(error) = report.error.filter(refutes) {
                let flaw = Flaw::Error(error);
                let failure = Counterexample { case, config, flaw };
                return Ok(Some(Verdict::Refuted(failure.into())));
            }
            break;
        }
    }
    Ok(alarm.is_some().then_some(Verdict::Unknown(Doubt {
        alarm,
        is_contradicted: true,
        limit: None,
    })))
}

/// Between two instants. `fetched` keeps what the ROM has read so far of the shadow of `Program`.
fn false_assumption(
    scope: &Scope,
    machine: &Machine,
    fetched: &mut Option<String>,
) -> Option<String> {
    let fetch = machine.reading().filter(|&(ray, register, _)| {
        register == CellRegisterId::SV && machine.ray_name(ray) == PROGRAM_RAY
    });
    let before = std::mem::replace(fetched, fetch.map(|it| String::from_iter(it.2)));
    let mut lines = machine.program().text()?.split_inclusive('\n');
    if fetched.is_none() && before.is_some_and(|read| lines.all(|line| line != read)) {
        return Some(WHOLE_COMMANDS.to_owned());
    }
    let mut exclusions = scope.exclusions.iter();
    Some(scope.describe(exclusions.find(|it| comes_next(machine, it))?))
}

/// Whether the next instant has what is excluded.
fn comes_next(machine: &Machine, exclusion: &Exclusion) -> bool {
    let next = machine.upcoming();
    let mut pending = machine
        .all_rays()
        .flat_map(|ray| machine.pending(Some(ray)));
    pending.any(|it| {
        let fits = |node: Node| {
            let cell = machine.cell(node.ray, node.cell);
            let mut registers = exclusion.registers.iter();
            registers.all(|(register, set)| set.contains(cell[register.index()]))
        };
        Some(it.due) == next
            && it.message.is_some_and(|it| it.kind == exclusion.kind)
            && it.node.is_some_and(fits)
    })
}

fn shown(case: &Case) -> String {
    let inputs = case.inputs.iter();
    let inputs = inputs.map(|it| format!(", {}={:?}", it.ray, String::from_iter(&it.text)));
    format!(
        "the run of `{}`{}",
        case.program.source().text(),
        String::from_iter(inputs)
    )
}

/// The cases of `mka check`.
pub(super) fn try_commands(scope: &Scope, meter: &mut Meter<'_>) -> Found {
    let subject = Subject {
        programs: vec![scope.program.clone()],
        task: Task::Commands,
        files: Vec::new(),
    };
    let is_late = Arc::new(AtomicBool::new(false));
    let is_interrupted = Arc::clone(&is_late);
    let options = Options {
        is_interrupted: Box::new(move || is_interrupted.load(Relaxed)),
        domain: InputDomain::default(),
        reference: None,
        outside_reference: None,
        is_full: false,
        seed: 0,
        max_moments: 10 * MOST_MOMENTS,
        max_cells: 1 << 14,
    };
    meter.begin("trying commands", "runs", u64::MAX);
    let outcome = subject.explore(&options, &mut |advance| {
        meter.advance.count = advance.done as usize;
        is_late.fetch_or(!meter.may_go_on(), Relaxed);
    });
    match outcome {
        Err(Stop::Failed(failure)) if failure.flaw.error().is_some_and(refutes) => {
            Ok(Some(failure))
        }
        Err(Stop::Interrupted) => Err(Limit::Time),
        _ => Ok(None),
    }
}
