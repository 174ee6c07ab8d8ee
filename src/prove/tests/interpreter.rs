//! The proof of the stock firmware for every standard program: against runs, errata and mutants.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::membership::Membership;
use super::{Attempt, attempts, mutants, trials};
use crate::check::InputDomain;
use crate::firmware::stock::SOURCES;
use crate::prove::meter::Meter;
use crate::prove::refute::interpreter::try_programs;
use crate::prove::refute::programs;
use crate::prove::{Assumptions, Hints, Scope};
use crate::{Inputs, Loader, Machine, RunError, Source, rounds};

/// Several times what the stock firmware needs.
const MOST_WORK: u64 = 1_000_000_000;

/// The name, the kind of alarm, and the slip: a file, its text, and what the paper has instead.
#[rustfmt::skip]
const ERRATA: [(&str, &str, [&str; 3]); 13] = [
    ("misaddressed", "no-handler", ["rom.hsi", "SendTo_0 Proc (/# bring the command", "SendTo_0 Program (/# bring the command"]),
    ("stale-step", "no-handler", ["rom.hsi", "[Cast];\nStep = /# resume the ROM #/;", "[Cast];"]),
    ("second-name", "no-handler", ["rom.hsi", "@Source (/# cast and report", "@Source (/# cast with a report"]),
    ("self-compare", "conflict", ["rom.hsi", "Branch() = Comp(First, Second); goto Branch;", ""]),
    ("hasty-result", "conflict", ["compare.smau", "    Outcome = 1\n",
        "    Outcome = 1\n    SendTo_0 Result (/# set rv #/, 1)\n    SendTo_0 Result (/# set rv one cell on #/, ChrEmpty)\n"]),
    ("wrong-reply", "no-handler", ["compare.smau", "(/# popped slowly #/, symbol), Step = /# right symbol #/, Symbol = symbol, symbol = ChrEmpty",
        "(/# popped #/, symbol), Step = /# right symbol #/, Symbol = symbol, symbol = ChrEmpty"]),
    ("step-as-type", "no-handler", ["search.smau", "(/# popped #/, symbol), Step = /# seeking a bracket #/, symbol = Const([)",
        "(/# seeking a bracket #/, symbol), symbol = Const([)"]),
    ("overtaken-cast", "conflict", ["shadow.smau", "SendTo_0 NextCell (/# pop slowly", "SendTo_-1 NextCell (/# pop slowly"]),
    ("own-index", "conflict", ["pointers.smau", "SendToS_0 @Source (/# pop", "SendTo_0 @Source (/# pop"]),
    ("own-count", "conflict", ["pointers.smau", "    Step = /# opening the packet #/\n",
        "    Step = /# opening the packet #/\n    if Closing = /# take from p2 #/\n        SendTo_0 @Target (/# clear sv onward #/, ChrEmpty)\n"]),
    ("twin-guards", "ambiguous-handler", ["pointers.smau", "(/# next digit #/, digit), rv = ChrEmpty\n",
        "(/# next digit #/, 0), rv = ChrEmpty, MayBe1 = 2\n(/# next digit #/, digit), rv = ChrEmpty\n"]),
    ("slow-grid", "conflict", ["slices.smau", "SendTo_-2 PreviousCell (/# extend the shadow #/, rv)", "SendTo_2 PreviousCell (/# extend the shadow #/, rv)"]),
    ("waiting-cell", "busy", ["slices.smau", "    SendTo_0 NextCell (/# end of the part #/, ChrEmpty)\n\nprocessor:",
        "    wait_0\n    SendTo_-2 PreviousCell (/# shadow ready #/, ChrEmpty)\n\nprocessor:"]),
];

#[derive(Clone)]
struct Firmware(Vec<(&'static str, String)>);

impl Firmware {
    fn stock() -> Self {
        let file = |it: &'static Source| {
            (
                it.name().trim_start_matches("firmware/"),
                it.text().to_owned(),
            )
        };
        Self(SOURCES.iter().map(file).collect())
    }

    #[track_caller]
    fn changed(mut self, [file, old, new]: [&str; 3]) -> Self {
        let (_, text) = self.0.iter_mut().find(|it| it.0 == file).unwrap();
        assert!(text.contains(old), "{file} has no {old:?}");
        *text = text.replace(old, new);
        self
    }

    /// `None` if it does not load.
    fn scope(&self) -> Option<Scope> {
        let sources = self.0.iter().map(|(name, text)| Source::new(*name, text));
        let program = Loader::new()
            .firmware(sources)
            .load(&Source::new("p.si", ".;"));
        let mut scope = Scope::new(&program.ok()?, &InputDomain::default());
        scope.assume(&toml::from_str(Assumptions::STOCK).unwrap());
        Some(scope)
    }
}

/// With the stock hints, and no search for a counterexample.
fn attempt(scope: &Scope) -> Attempt {
    let hints: Hints = toml::from_str(Hints::STOCK).unwrap();
    attempts(scope, &hints, MOST_WORK).next().unwrap()
}

#[track_caller]
fn alarm(scope: &Scope) -> String {
    attempt(scope).unwrap().expect_err("it is proved").0
}

/// A random program at its start, and its description. Some of its inputs are endless.
fn machine(scope: &Scope, rng: &mut Rng, longest: usize) -> (Machine, String) {
    let (case, config) = programs::draw(&scope.program, rng, longest);
    let inputs = case.inputs.iter().fold(Inputs::new(), |all, it| {
        let all = all.text(&it.ray, String::from_iter(&it.text));
        if rng.u8(..20) == 0 {
            all.cycle(&it.ray, "1")
        } else {
            all
        }
    });
    let text = case.program.source().text();
    let description = format!("{text}\n{inputs:?}, from instant {}", config.start_instant);
    (
        Machine::new(&case.program, &inputs, &config).unwrap(),
        description,
    )
}

/// One of the four faults, in a run of a random program.
fn fault(scope: &Scope, rng: &mut Rng, runs: usize) -> Option<(RunError, String)> {
    (0..runs).find_map(|run| {
        let (mut machine, case) = machine(scope, rng, run % 61);
        let error = machine.run_until(100_000, |_| true)?.error;
        Some((error.filter(trials::is_one_of_the_four)?, case))
    })
}

#[test]
fn the_stock_firmware_is_proved_and_its_runs_stay_within_the_invariant() {
    let scope = Firmware::stock().scope().unwrap();
    let invariant = attempt(&scope).unwrap().unwrap();
    let mut membership = Membership::new(&scope, &invariant);
    for seed in rounds::seeds(150) {
        let (mut machine, case) = machine(&scope, &mut Rng::with_seed(seed), 12);
        assert_eq!(membership.first_escape(&mut machine, 1500), None, "{case}");
    }
    assert_eq!(membership.unvisited_lines(), [].into());

    let hastier = ["shadow.smau", "SendTo_-1 NextCell", "SendTo_-2 NextCell"];
    let hastier = Firmware::stock().changed(hastier).scope().unwrap();
    let escapes = (0..10).any(|seed| {
        let (mut machine, _) = machine(&hastier, &mut Rng::with_seed(seed), 12);
        membership.first_escape(&mut machine, 1500).is_some()
    });
    assert!(escapes);
}

#[test]
fn each_erratum_that_is_put_back_breaks_the_proof() {
    for (name, kind, slip) in ERRATA {
        let scope = Firmware::stock().changed(slip).scope().expect(name);
        let alarm = alarm(&scope);
        assert!(alarm.starts_with(kind), "{name}: {alarm}");
        assert!(
            fault(&scope, &mut Rng::with_seed(0), 2000).is_some(),
            "{name}"
        );
    }
}

#[test]
fn the_assumption_about_the_cells_is_needed() {
    let mut scope = Firmware::stock().scope().unwrap();
    scope.exclusions.clear();
    let alarm = alarm(&scope);
    assert!(
        alarm.starts_with("no-handler: `within the command`"),
        "{alarm}"
    );
}

#[test]
fn a_rom_that_faults_only_on_some_names_is_not_proved() {
    for (function, value) in [
        ("Value(Left)", "Const(gotox)"),
        ("len(Left)", "18"),
        ("str(Command, 1, 4)", "Const(goto)"),
        ("str(Command, 2, 1)", "Const(_)"),
        ("find(Command, Const(=), 0)", "8"),
        ("find(Command, Const(-), 0)", "3"),
        ("Comp(Left, Const(m))", "1"),
        ("Comp(Left, Const(m))", "2"),
    ] {
        let test = format!(
            "Left = Word; A = {function}; Branch = Const(Odd); Branch() = Comp(A, {value}); goto Branch;\n\
             goto Const(Usual); [Odd0]; SendTo_0 Spare (/# unheard of #/, 0); [Usual];"
        );
        let rom = Firmware::stock().changed(["rom.hsi", "Left = Word;", &test]);
        let scope = rom.scope().expect(function);
        let alarm = alarm(&scope);
        assert!(
            alarm.contains("`unheard of`") || alarm.contains("which ray"),
            "{function}: {alarm}"
        );
        assert!(
            fault(&scope, &mut Rng::with_seed(0), 500).is_some(),
            "{function}"
        );
    }
}

/// `MKA_ROUNDS=100` gives the counts in `docs/proving-firmware.md`.
#[test]
#[ignore = "slow; .ci/run runs it"]
fn no_mutant_of_the_stock_firmware_that_is_proved_faults() {
    let mut counts = BTreeMap::<_, usize>::new();
    for seed in rounds::seeds(4) {
        // The prover's own programs come from the seed 0.
        let (mut rng, stock) = (Rng::with_seed(1 + seed), Firmware::stock());
        let mut mutants = std::iter::repeat_with(|| {
            let mut mutant = stock.clone();
            let called = mutant.0.iter_mut().filter(|it| it.0 != "extras.smau");
            let (_, text) = rng.choice(Vec::from_iter(called))?;
            *text = mutants::with_a_slip(text, &mut rng);
            mutant.scope()
        });
        let scope = mutants.find_map(|it| it).unwrap();
        let verdict = match attempt(&scope) {
            Ok(Ok(_)) => match try_programs(&scope, &mut Meter::new(&mut |_| true)).unwrap() {
                None => "proved",
                Some(_) => "a false assumption",
            },
            Ok(Err(_)) => "an alarm",
            Err(_) => "a limit",
        };
        let fault = fault(&scope, &mut rng, 600);
        if let ("proved", Some((error, case))) = (verdict, &fault) {
            panic!("seed {seed}: proved, yet {error}\n{case}");
        }
        *counts.entry((verdict, fault.is_some())).or_default() += 1;
        println!(
            "{} seeds, by the verdict and whether a run faults: {counts:?}",
            seed + 1
        );
    }
    assert!(
        counts.contains_key(&("an alarm", true)) && counts.contains_key(&("proved", false)),
        "{counts:?}"
    );
}
