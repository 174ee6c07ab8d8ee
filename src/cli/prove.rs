//! `mka prove`: conflict freedom for inputs of every length.

mod beside;
mod report;
mod watch;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::check::{self, DomainArgs, Replay};
use super::failure::{Exit, Failure};
use super::input::{self, Reader};
use super::loading::FirmwareArgs;
use super::memory::LastWords;
use super::output::{self, OutputFile};
use super::progress::ProgressArgs;
use super::setup::seconds;
use crate::check::Task;
use crate::prove::certificate::{self, Unreadable};
use crate::prove::{self, Doubt, Hints, Invariant, Limit, Rejection, Scope, Verdict};
use report::Finding;
use watch::Watch;

const EXAMPLES: &str = "\
Examples:
  mka prove driver.hsi handlers.smau                a protocol of your own, on every input
  mka prove rule.hsi rule.smau --alphabet 01        on inputs of these symbols only
  mka prove sort.hsi sort.smau --certificate sort.proof
  mka prove sort.hsi sort.smau --verify sort.proof  check that proof again, with no search
  mka prove                                         the stock firmware, for every standard program";

/// Prove that no input of any length leads to a conflict, or find one that does
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("max_length", |it| it.help("The most symbols of each input [default: no limit]")))]
#[command(mut_arg("max_digits", |it| it.help("The most digits of each input that is declared a number [default: --max-length]")))]
#[command(mut_arg("alphabet", |it| it.help("Make all inputs, or that on RAY, of these symbols; repeatable [default: all symbols]")))]
pub(super) struct Args {
    /// Drivers (.hsi) and handlers (.smau); RAY=VALUE holds one input fixed
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    firmware: FirmwareArgs,
    /// Save the proof, if one is found
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Check a saved proof against the same files, instead of searching
    #[arg(long, value_name = "FILE", conflicts_with = "certificate")]
    verify: Option<PathBuf>,
    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    progress: ProgressArgs,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    domain: DomainArgs,
    /// Answer `unknown` after this long
    #[arg(long, value_name = "N", value_parser = seconds, default_value = "60", help_heading = "Limits")]
    seconds: Duration,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let given = check::Given::sort(&args.files, &args.firmware);
    let subject = given.load(&args.reader, args.verify.as_ref())?;
    if subject.task == Task::HandlersAlone {
        return Err(Failure::usage(
            "nothing starts these handlers; name a driver (.hsi) too",
        ));
    }
    let narrowing = (!given.pins.is_empty())
        .then_some("RAY=VALUE")
        .or(args.domain.flag_for_programs());
    if let Some(flag) = narrowing.or(args.domain.max_length.map(|_| "--max-length"))
        && subject.programs.iter().any(|it| it.text().is_some())
    {
        return Err(Failure::usage(format!(
            "{flag} needs a driver: the proof for standard SI covers all programs and inputs"
        )));
    }
    let domain = args.domain.read(&given.pins, &subject.programs)?;
    let mut scopes = Vec::from_iter(subject.programs.iter().map(|it| Scope::new(it, &domain)));
    scopes.dedup_by(|a, b| a.is_interpreter() && b.is_interpreter());
    for scope in scopes.iter_mut().filter(|it| it.is_interpreter()) {
        beside::assume(&args, scope)?;
    }

    let file = args
        .certificate
        .as_deref()
        .map(OutputFile::reserve)
        .transpose()?;
    let verdict = match &args.verify {
        Some(path) => verify(&args, path, &scopes)?,
        None => search(&args, &scopes)?,
    };
    let invariants = match verdict {
        Ok(invariants) => invariants,
        Err((scope, Refusal::Unknown(doubt))) => {
            return announce(&args, Finding::Unknown(scope, &doubt));
        }
        Err((scope, Refusal::Refuted(failure))) => {
            let task = if scope.is_interpreter() {
                Task::Commands
            } else {
                Task::Programs
            };
            return announce(
                &args,
                Finding::Refuted(&Replay::new(&failure, task, &given.firmware, &args.reader)),
            );
        }
    };
    let proofs = Vec::from_iter(scopes.iter().zip(&invariants));
    if let Some(file) = file {
        file.commit(|out| out.write_all(certificate::write(&proofs).as_bytes()))?;
    }
    announce(&args, Finding::Proved(&proofs))
}

enum Refusal {
    Refuted(Box<crate::check::Counterexample>),
    Unknown(Doubt),
}

/// An invariant for each scope, or else the scope that has none.
type Proofs<'a> = Result<Vec<Invariant>, (&'a Scope, Refusal)>;

/// A refutation of a later driver counts for more than a doubt about an earlier one.
fn search<'a>(args: &Args, scopes: &'a [Scope]) -> Result<Proofs<'a>, Failure> {
    let (mut watch, mut proofs) = (Watch::start(args), Ok(Vec::new()));
    for scope in scopes {
        let _last_words = last_words(args, scope);
        let hints = if scope.is_interpreter() {
            beside::hints(args, scope)?
        } else {
            Hints::default()
        };
        match (
            prove::prove(scope, &hints, &mut |advance| watch.go_on(advance)),
            &mut proofs,
        ) {
            (Verdict::Refuted(failure), _) => return Ok(Err((scope, Refusal::Refuted(failure)))),
            (Verdict::Proved(invariant), Ok(invariants)) => invariants.push(*invariant),
            (Verdict::Unknown(doubt), Ok(_)) => proofs = Err((scope, Refusal::Unknown(doubt))),
            (_, Err(_)) => {}
        }
    }
    Ok(proofs)
}

/// If `--max-memory` ends the process, the answer is still given.
fn last_words(args: &Args, scope: &Scope) -> LastWords {
    let (doubt, mut answer) = (Doubt::at(Limit::Memory), Vec::new());
    write(args, &mut answer, Finding::Unknown(scope, &doubt)).expect("a vector takes any bytes");
    LastWords::leave(move |_| drop(output::print(|out| Ok(out.write_all(&answer)?))))
}

fn verify<'a>(args: &Args, path: &Path, scopes: &'a [Scope]) -> Result<Proofs<'a>, Failure> {
    let name = input::name_of(path);
    let refused = |why| Failure::new(Exit::Negative, format!("{name} proves nothing here: {why}"));
    let invariants =
        certificate::read(&args.reader.text(path)?, scopes).map_err(|error| match error {
            Unreadable::Malformed(why) => Failure::usage(format!("cannot read {name}: {why}")),
            Unreadable::Foreign(why) => refused(why),
        })?;
    let mut watch = Watch::start(args);
    for (scope, invariant) in scopes.iter().zip(&invariants) {
        let _last_words = last_words(args, scope);
        match prove::verify(scope, invariant, &mut |advance| watch.go_on(advance)) {
            Ok(()) => {}
            Err(Rejection::Flaw(why)) => return Err(refused(why)),
            Err(Rejection::Limit(limit)) => {
                let doubt = Doubt::at(limit);
                return Ok(Err((scope, Refusal::Unknown(doubt))));
            }
        }
    }
    Ok(Ok(invariants))
}

fn write(args: &Args, out: &mut dyn Write, finding: Finding<'_>) -> io::Result<()> {
    match args.json {
        true => report::json(out, finding),
        false => report::text(out, finding),
    }
}

fn announce(args: &Args, finding: Finding<'_>) -> Result<(), Failure> {
    let printed = output::print(|out| Ok(write(args, out, finding)?));
    match finding {
        Finding::Proved(_) => printed,
        Finding::Refuted(_) => Err(Failure::silent(Exit::Negative)),
        Finding::Unknown(..) => Err(Failure::silent(Exit::Limit)),
    }
}
