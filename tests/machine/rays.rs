//! Rays without bound: growth, endless inputs, retired messages, and the limits.

use mka::{Config, ErrorKind, Inputs, Machine, Program, Report, Source, Status};

use crate::{load, run_everywhere};

const DRAIN_DRIVER: &str = include_str!("../../benches/machine/drain.hsi");
const DRAIN: &str = include_str!("../../benches/machine/drain.smau");

const WAVES: &str = "cell:
(/# slow #/, v)
  SendTo_1 NextCell (/# slow #/, v)
(/# clear #/, v)
  rv = ChrEmpty
  SendTo_0 NextCell (/# clear #/, v)
(/# flood #/, v)
  rv = v
  SendTo_0 NextCell (/# flood #/, v)
";

fn waves(driver: &str, inputs: &Inputs, adjust: impl Fn(&mut Config)) -> Report {
    run_everywhere(&load(driver, WAVES), inputs, adjust)
}

fn kind(report: &Report) -> Option<ErrorKind> {
    report.error.as_ref().map(|error| error.kind)
}

#[test]
fn draining_takes_the_messages_that_the_formula_gives() {
    let program = load(DRAIN_DRIVER, DRAIN);
    for length in [0, 1, 2, 7, 511, 512, 513, 514, 1025, 5000] {
        let inputs = Inputs::new().text("x", "q".repeat(length));
        let report = match length {
            ..10 => run_everywhere(&program, &inputs, |_| {}),
            _ => (Machine::new(&program, &inputs, &Config::default()).unwrap()).run(),
        };
        let length = length as u64;
        assert_eq!(report.messages, Some((length + 1) * (length + 2)));
        assert_eq!(
            (report.ray("x"), report.instants),
            (Some(""), 16 * length + 20)
        );
    }
}

#[test]
fn a_retired_message_hides_no_conflict() {
    // The slow one is in cell k at 32k. The other starts at 1,040, and is in cell k at 1,024 + 16k.
    let driver = format!(
        "SendTo_1 x (/# slow #/, 1); {} SendTo_0 x (/# clear #/, 1); .;",
        "wait_3; ".repeat(8)
    );
    let error = waves(&driver, &Inputs::new(), |_| {}).error.unwrap();
    assert_eq!(
        (error.kind, error.instant, error.cell),
        (ErrorKind::Conflict, Some(2048), Some(64))
    );
}

#[test]
fn an_endless_ray_is_read_as_far_as_needed_and_becomes_finite_when_cleared() {
    let inputs = Inputs::new().text("x", "ab").cycle("x", "cd");
    let report = waves("x.rv = Const(z); .;", &inputs, |_| {});
    assert_eq!((report.status(), report.ray("x")), (Status::Halted, None));
    let driver = "SendTo_0 x (/# clear #/, 1); wait_1; x = Const(longer than it was); .;";
    let report = waves(driver, &inputs, |_| {});
    assert_eq!(report.ray("x"), Some("longer than it was"));
}

#[test]
fn a_flood_ends_at_a_limit() {
    let driver = "SendTo_0 x (/# flood #/, 1); Setmode SMAU; .;";
    let report = waves(driver, &Inputs::new(), |it| it.max_moments = Some(50));
    assert_eq!(
        (kind(&report), report.instants),
        (Some(ErrorKind::MaxMoments), 800)
    );
    let mut config = Config::default();
    config.max_cells = 10_000;
    let mut machine = Machine::new(&load(driver, WAVES), &Inputs::new(), &config).unwrap();
    let report = machine.run();
    assert_eq!(
        (kind(&report), report.rays),
        (Some(ErrorKind::MaxCells), None)
    );
}

#[test]
fn a_clone_runs_on_by_itself_and_stepping_changes_nothing() {
    let program = Program::load(&Source::new("twice.si", "Out = x; Out() = x; .;")).unwrap();
    let inputs = Inputs::new().text("x", "snapshots of a busy ray");
    let mut machine = Machine::new(&program, &inputs, &Config::default()).unwrap();
    let expected = machine.clone().run();
    for step in 0.. {
        if let Some(report) = machine.step() {
            return assert_eq!(report, expected);
        }
        if step % 100 == 0 {
            assert_eq!(machine.clone().run(), expected);
        }
    }
}
