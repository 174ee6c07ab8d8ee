//! A run that is saved and resumed, however often and under whatever settings, ends as an unbroken one.

mod damage;

use mka::internals::Tiling;
use mka::{Checkpoint, CheckpointError, Config, ErrorKind, Inputs, Kernel, Machine};

use crate::case::Case;
use crate::rounds::seeds;
use crate::{config, load};

fn tour() -> Machine {
    let program = load(include_str!("tour.hsi"), include_str!("tour.smau"));
    let inputs = Inputs::new()
        .text("x", "a tour of ж")
        .text("y", "four")
        .text("z", "on");
    let config = config(Kernel::Scalar, 1000, 1);
    Machine::new(&program, &inputs.cycle("z", "and on "), &config).unwrap()
}

fn saved(machine: &Machine) -> Vec<u8> {
    let mut file = Vec::new();
    machine.save(&mut file).unwrap();
    file
}

fn resumed(file: &[u8], config: &Config) -> Result<Machine, CheckpointError> {
    Machine::resume(Checkpoint::open(file)?, config)
}

fn some_config(turn: u64) -> Config {
    let kernel = [Kernel::Scalar, Kernel::Planes, Kernel::Auto][turn as usize % 3];
    config(
        kernel,
        [1, 3, 1000, 130][turn as usize % 4],
        1 + usize::from(turn % 7 == 6),
    )
}

#[test]
fn the_tour_resumes_after_every_instant() {
    let expected = tour().run();
    let error = expected.error.as_ref().unwrap();
    assert!(error.message.contains("the tour is over"), "{error}");
    assert!(
        expected
            .ray("Out")
            .unwrap()
            .starts_with("idle,finished,idle,finished,")
    );

    // `relay` is saved and resumed after each instant, and must never differ from `unbroken`.
    let (mut unbroken, mut relay) = (tour(), tour());
    for turn in 0.. {
        let file = saved(&unbroken);
        assert!(saved(&relay) == file, "after {turn} instants");
        assert_eq!(resumed(&file, &some_config(turn)).unwrap().run(), expected);
        relay = resumed(&file, &config(Kernel::Scalar, 2, 1)).unwrap();
        let ended = unbroken.step();
        assert_eq!(relay.step(), ended);
        if ended.is_some() {
            assert!(turn > 100, "{turn}");
            break;
        }
    }
    assert!(matches!(
        unbroken.save(Vec::new()),
        Err(CheckpointError::Over)
    ));
}

#[test]
fn random_firmware_gives_one_file_and_one_report_under_all_settings() {
    let mut resumptions = 0;
    for seed in seeds(90) {
        let is_long = seed % 9 == 0;
        let (longest, ticks, moments) = if is_long {
            (600, 300, 260)
        } else {
            (24, seed % 23, 45)
        };
        let case = Case::new(seed, longest, (ticks, moments));
        let start = |mut config: Config, pause: u64| {
            config.max_moments = Some(pause);
            config.forced.tiling = (is_long && config.kernel == Kernel::Planes).then_some(Tiling {
                instants: 128,
                tile_cells: 100,
                spare_cells: 0,
            });
            let mut machine = case.machine(config);
            machine.run();
            machine
        };
        let pause = 16 + fastrand::Rng::with_seed(seed).u64(..moments - 16);
        let (plain, mut file) = (start(some_config(0), pause), Vec::new());
        if let Err(error) = plain.save(&mut file) {
            assert!(matches!(error, CheckpointError::Over), "{error}");
            continue;
        }
        let planes = config(Kernel::Planes, [5, 130, 1000][seed as usize / 9 % 3], 1);
        assert!(saved(&start(planes, pause)) == file, "seed {seed}");

        let mut later = some_config(if is_long { 7 } else { seed });
        later.max_moments = Some(moments);
        let (mut machine, mut unbroken) = (
            resumed(&file, &later).unwrap(),
            start(some_config(0), moments),
        );
        let report = machine.run();
        assert_eq!(report, unbroken.run(), "seed {seed}");
        if report
            .error
            .is_some_and(|it| it.kind == ErrorKind::MaxMoments)
        {
            assert!(saved(&machine) == saved(&unbroken), "seed {seed}");
        }
        resumptions += 1;
    }
    assert!(resumptions > 30, "{resumptions}");
}

#[test]
fn a_processor_that_has_broken_off_within_an_instant_resumes() {
    let driver = "register i; i = 0; SendTo_0 Proc (/# go #/, ChrEmpty); Setmode SMAU;
        [a]; i = Next(i); goto Const(a);";
    let program = load(driver, "processor:\n(/# go #/, _)\n    Setmode SI\n");
    let mut machine = Machine::new(&program, &Inputs::new(), &some_config(0)).unwrap();
    assert_eq!(machine.run_while(|it| it.instant < 16), None);
    let mut other = resumed(&saved(&machine), &some_config(0)).unwrap();
    assert!(saved(&other) == saved(&machine));
    assert_eq!(other.run_while(|_| false), None);
    assert_eq!(other.progress().instant, 16);
    assert!(saved(&other) != saved(&machine));
}

#[test]
fn a_run_that_never_settles_keeps_its_abort_for_a_later_limit() {
    let handlers = "cell:\nregister n: 0..999\n(/# a #/, _)\n    n = n + 1\n    if n < 900
        SendTo_0 NextCell (/# b #/, ChrEmpty)\n(/# b #/, _)\n    SendTo_0 PreviousCell (/# a #/, ChrEmpty)\n";
    let program = load(
        "SendTo_0 x (/# a #/, ChrEmpty); Abort Const(early);",
        handlers,
    );
    let mut short = some_config(0);
    short.max_moments = Some(5);
    let mut machine = Machine::new(&program, &Inputs::new(), &short).unwrap();
    assert_eq!(machine.run().error.unwrap().kind, ErrorKind::MaxMoments);
    let report = resumed(&saved(&machine), &some_config(0)).unwrap().run();
    assert_eq!(
        report,
        Machine::new(&program, &Inputs::new(), &some_config(0))
            .unwrap()
            .run()
    );
    assert_eq!(report.error.unwrap().kind, ErrorKind::Program);
}

#[test]
fn cells_cross_the_edges_of_records() {
    let handlers =
        "cell:\n(/# go #/, v), rv != ChrEmpty\n    sv = v\n    SendTo_-4 NextCell (/# go #/, rv)
(/# go #/, v), rv = ChrEmpty\n";
    let driver = "register s; s = Const(a); SendTo_-4 x (/# go #/, s); wait_0; wait_0; SendTo_-4 x (/# go #/, s); .;";
    let mut rng = fastrand::Rng::with_seed(1);
    let text = String::from_iter((0..140_000).map(|_| rng.char(' '..='~')));
    let (program, inputs) = (load(driver, handlers), Inputs::new().text("x", &text));
    let mut machine = Machine::new(&program, &inputs, &config(Kernel::Scalar, 50_000, 1)).unwrap();
    while machine.progress().instant < (1 << 16) + 9 {
        machine.step();
    }
    let file = saved(&machine);
    assert!(file.len() < 2 * text.len(), "{} bytes", file.len());
    let mut other = resumed(&file, &config(Kernel::Auto, 7, 1)).unwrap();
    assert!(saved(&other) == file);
    assert!(other.run() == machine.run());
    for cell in [1, 65_536, 65_537, 131_073, 140_000] {
        assert_eq!(
            other.cell_registers("x", cell),
            machine.cell_registers("x", cell)
        );
    }
}
