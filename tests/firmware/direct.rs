//! The direct engine where the machine cannot follow: many programs, far places, long times.

use mka::{Config, Direct, ErrorKind, Inputs, Loader, Program, Report, Source};

use crate::model::Outcome;
use crate::{config, directly, kind, load, random, seeds};

fn run(text: &str, inputs: &Inputs, change: impl FnOnce(&mut Config)) -> Report {
    directly(&load(text), inputs, &config(change))
}

#[test]
fn random_programs_agree_with_the_model() {
    let mut config = Config::default();
    config.max_commands = Some(16);
    let (seeds, mut compared) = (seeds(2000), 0);
    for seed in seeds.clone() {
        let case = random::case(seed);
        let (program, inputs) = case.load();
        if let Some(expected) = case.expected(&program, 16) {
            let report = Direct::new(&program, &inputs, &config).unwrap().run();
            assert_eq!(Outcome::from(&report), expected, "seed {seed}\n{case}");
            compared += 1;
        }
    }
    assert!(compared > seeds.count() * 3 / 4, "{compared}");
}

#[test]
fn an_endless_ray_is_written_and_read_at_any_place() {
    let text = "x(1000000000000) = Const(XY); Out = str(x, 999999999999, 4); c = Comp(x, y); .;";
    let report = run(
        text,
        &Inputs::new().cycle("x", "ab").cycle("y", "abab"),
        |_| {},
    );
    assert_eq!(
        (report.ray("Out"), report.ray("c")),
        (Some("aXYb"), Some("1"))
    );
}

#[test]
fn the_cell_limit_counts_the_symbols_on_all_rays() {
    let text = "y = x; y = 0; y() = x; y(2) = x; y = Next(y); .;";
    // Three predefined symbols, the 2, the program, x, and y at its longest.
    let needed = 4 + load(text).text().unwrap().len() as u64 + 10 + 11;
    let inputs = Inputs::new().text("x", "9".repeat(10));
    let ending = |limit| kind(&run(text, &inputs, |config| config.max_cells = limit));
    assert_eq!(ending(needed), None);
    assert_eq!(ending(needed - 1), Some(ErrorKind::MaxCells));
    assert_eq!(ending(5), Some(ErrorKind::MaxCells));
}

#[test]
fn time_does_not_overflow_silently() {
    let inputs = Inputs::new().cycle("x", "a");
    for place in ["100000000000000000", "99999999999999999999999"] {
        let report = run(
            &format!("[a]; y = str(x, {place}, 1); goto Const(a);"),
            &inputs,
            |_| {},
        );
        assert_eq!(kind(&report), Some(ErrorKind::Limit));
    }
}

#[test]
fn a_paused_run_goes_on_to_the_same_report() {
    let program = load("i = 0; [a]; i = Next(i); goto Const(a);");
    let mut config = Config::default();
    config.max_commands = Some(4_000_002);
    let start = || Direct::new(&program, &Inputs::new(), &config).unwrap();
    let mut paused = start();
    assert_eq!(paused.run_while(|_| false), None);
    assert!((1..4_000_000).contains(&paused.progress().commands));
    let report = paused.run();
    assert_eq!(report.ray("i"), Some("0000002"));
    assert_eq!(report, start().run());
}

#[test]
fn other_firmware_is_refused() {
    let driver = Program::load(&Source::new("driver.hsi", ".;")).unwrap();
    let handlers = Source::new("more.smau", "cell:\nregister seen: 0, 1\n");
    let extended = Loader::new()
        .smau(handlers)
        .load(&Source::new("test.si", ".;"))
        .unwrap();
    for (program, why) in [(driver, "hardware SI"), (extended, "stock firmware")] {
        let refusal = Direct::new(&program, &Inputs::new(), &Config::default()).unwrap_err();
        assert!(refusal.to_string().contains(why), "{refusal}");
    }
}

#[test]
fn a_steady_loop_allocates_nothing() {
    let program = load(
        "[Loop];
        i = Next(i); j = Rem(i, 7); j = Next(j); k = Previous(j); n = len(x);
        s = str(x, j, 1); x(j) = s; y = from(x, j); y() = y; y = Chr(i);
        Case = Const(Is); Case() = Comp(s, y); goto Case;
        [Is1]; Back = Const(Loop); goto Back;",
    );
    let inputs = Inputs::new().text("x", "any text at all").text("i", "0001");
    let allocations = |commands| {
        let config = config(|config| config.max_commands = Some(commands));
        let mut direct = Direct::new(&program, &inputs, &config).unwrap();
        allocation_counter::measure(|| assert_eq!(direct.run().commands, commands)).count_total
    };
    // Whole turns of the loop, and as many digits in each message, so that the reports cost alike.
    assert_eq!(allocations(100_000), allocations(700_000));
}

#[test]
fn rays_that_grow_in_turn_are_seldom_moved() {
    let rays = ('a'..='p').map(|ray| format!("{ray}() = x;"));
    let text = format!("[Loop]; {} goto Const(Loop);", String::from_iter(rays));
    let inputs = Inputs::new().text("x", "x".repeat(200));
    let moves = allocation_counter::measure(|| {
        let report = run(&text, &inputs, |config| config.max_cells = 4 << 20);
        assert_eq!(kind(&report), Some(ErrorKind::MaxCells));
    });
    let baseline = allocation_counter::measure(|| drop(load(&text)));
    // Of some 20,000 appends.
    assert!(moves.count_total < baseline.count_total + 2000, "{moves:?}");
}
