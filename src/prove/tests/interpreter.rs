//! The proof of the stock firmware for every standard program: against runs, errata and mutants.

use fastrand::Rng;

use super::membership::Membership;
use super::{mutants, programs, trials};
use crate::check::InputDomain;
use crate::firmware::stock::PROGRAMS;
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::Model;
use crate::prove::plan::Plan;
use crate::prove::{Alarm, Assumptions, Hints, Invariant, Scope, checker, search};
use crate::{Loader, RunError, Source, rounds};

/// Several times what the stock firmware needs.
const MOST_WORK: u64 = 400_000_000;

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
        let file = |&(path, text): &(&'static str, &str)| {
            Some((path.strip_prefix("firmware/")?, text.to_owned()))
        };
        let sources = PROGRAMS.iter().filter(|it| !it.0.ends_with(".toml"));
        Self(sources.filter_map(file).collect())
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
fn attempt(scope: &Scope) -> Result<Result<Invariant, Alarm>, Limit> {
    let hints: Hints = toml::from_str(Hints::STOCK).unwrap();
    let (plan, mut go_on) = (Plan::new(scope, &hints), |_: &_| true);
    let mut meter = Meter::new(&mut go_on);
    meter.begin("", "", MOST_WORK);
    let model = Model::new(scope, &plan.abstractions[0]);
    let found = search::search(model, &plan.strategies[0], &mut meter)?;
    if let Ok(invariant) = &found {
        checker::check(scope, invariant, &mut meter).expect("the search and the checker agree");
    }
    Ok(found)
}

#[track_caller]
fn alarm(scope: &Scope) -> String {
    attempt(scope).unwrap().expect_err("it is proved").0
}

/// One of the four faults, in a run of a random program.
fn fault(scope: &Scope, rng: &mut Rng, runs: usize) -> Option<(RunError, String)> {
    (0..runs).find_map(|run| {
        let (mut machine, case) = programs::machine(&scope.program, rng, run % 61);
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
        let (mut machine, case) = programs::machine(&scope.program, &mut Rng::with_seed(seed), 12);
        assert_eq!(membership.first_escape(&mut machine, 1500), None, "{case}");
    }
    assert_eq!(membership.unvisited_lines(), [].into());

    let hastier = ["shadow.smau", "SendTo_-1 NextCell", "SendTo_-2 NextCell"];
    let hastier = Firmware::stock().changed(hastier).scope().unwrap();
    let escapes = (0..10).any(|seed| {
        let (mut machine, _) = programs::machine(&hastier.program, &mut Rng::with_seed(seed), 12);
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
fn each_assumption_about_the_cells_is_needed() {
    let whole = Firmware::stock().scope().unwrap();
    for dropped in 0..whole.exclusions.len() {
        let mut scope = whole.clone();
        scope.exclusions.remove(dropped);
        let alarm = alarm(&scope);
        assert!(alarm.contains(" the command` may reach"), "{alarm}");
    }
    assert_eq!(whole.exclusions.len(), 2);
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
    // By whether it is proved, and whether a run faults.
    let mut counts = [[0; 2]; 2];
    for seed in rounds::seeds(4) {
        let (mut rng, stock) = (Rng::with_seed(seed), Firmware::stock());
        let mut mutants = std::iter::repeat_with(|| {
            let mut mutant = stock.clone();
            let called = mutant.0.iter_mut().filter(|it| it.0 != "extras.smau");
            let (_, text) = rng.choice(Vec::from_iter(called))?;
            *text = mutants::with_a_slip(text, &mut rng);
            mutant.scope()
        });
        let scope = mutants.find_map(|it| it).unwrap();
        let (is_proved, fault) = (
            matches!(attempt(&scope), Ok(Ok(_))),
            fault(&scope, &mut rng, 600),
        );
        if let (true, Some((error, case))) = (is_proved, &fault) {
            println!("seed {seed}: proved, yet {error}\n{case}");
        }
        counts[usize::from(is_proved)][usize::from(fault.is_some())] += 1;
        println!("{} seeds: {counts:?}", seed + 1);
    }
    assert!(counts[0][1] > 0 && counts[1][1] == 0, "{counts:?}");
}
