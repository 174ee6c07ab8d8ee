//! The two engines give one report. A change to the firmware's time fails here.

use fastrand::Rng;
use mka::{ErrorKind, Inputs};

use crate::{config, directly, kind, load, on_both, on_machine, random, seeds};

#[test]
fn random_programs_with_random_settings() {
    for seed in seeds(1200) {
        let (program, inputs) = random::case(!seed).load();
        let mut rng = Rng::with_seed(seed);
        let mut config = config(|config| {
            config.start_instant = rng.u64(..256);
            config.max_commands = Some(rng.u64(..40));
            config.max_moments = Some(20_000);
            config.register_width = match rng.u8(..4) {
                0 => rng.usize(1..24),
                _ => 300,
            };
        });
        // Cut the run short: just round its end, or anywhere.
        let end = directly(&program, &inputs, &config).instants / 16;
        match rng.u8(..8) {
            0 => config.max_moments = Some((end + 1).saturating_sub(rng.u64(..3))),
            1 => config.max_moments = Some(rng.u64(..=end)),
            _ => {}
        }
        on_both(&program, &inputs, &config);
    }
}

/// It has each of the direct engine's shortcuts, and counts across a carry.
const LOOP: &str = "
    i = 8; n = 11;
    [Loop];
    Case = Const(End); Case() = Comp(i, n); goto Case;
    i = Next(i); s = str(x, i, 1); y(i) = s; j = i; j = Previous(j);
    Back = Const(Loop); goto Back;
    [End0]; .;";

#[test]
fn a_loop_stops_alike_at_every_command() {
    let (program, inputs) = (load(LOOP), Inputs::new().text("x", "abcdefghijk"));
    let whole = on_both(&program, &inputs, &config(|_| {}));
    assert_eq!(whole.ray("y"), Some("ijk"));
    for commands in 0..whole.commands {
        let mut config = config(|config| config.max_commands = Some(commands));
        let stopped = on_both(&program, &inputs, &config);
        assert_eq!(kind(&stopped), Some(ErrorKind::MaxCommands));
        // The same place by the clock, where a command has just been fetched or not quite.
        config.max_commands = None;
        config.max_moments = Some(stopped.instants / 16 + commands % 2);
        on_both(&program, &inputs, &config);
    }
}

#[test]
fn a_register_overflows_alike() {
    for right in ["Add(x, 0)", "Mul(1, x, x)", "Extract(x, Const(.*))"] {
        let program = load(&format!("Out = {right}; .;"));
        // A narrow register still holds a command, so it overflows in two ways.
        for (width, lengths) in [(3, 1..80), (200, 199..203)] {
            for length in lengths {
                let inputs = Inputs::new().text("x", "7".repeat(length));
                let config = config(|config| config.register_width = width);
                let report = on_both(&program, &inputs, &config);
                assert_eq!(
                    kind(&report),
                    (length > width).then_some(ErrorKind::Program)
                );
            }
        }
    }
}

#[test]
fn a_command_that_cannot_finish_ends_at_a_limit() {
    let inputs = Inputs::new()
        .cycle("x", "1")
        .text("y", "11")
        .cycle("y", "111");
    for right in [
        "x",
        "len(x)",
        "from(x, 2)",
        "Comp(x, y)",
        "Next(x)",
        "str(0, x, 1)",
    ] {
        let program = load(&format!("y(1) = str(x, 1, 1);\nOut = {right}; .;"));
        let late = config(|config| config.max_moments = Some(900));
        let report = on_both(&program, &inputs, &late);
        assert_eq!(
            (kind(&report), report.instants),
            (Some(ErrorKind::MaxMoments), 16 * 900)
        );
        let full = config(|config| {
            config.max_cells = 2000;
            config.block_size = Some(64);
        });
        for engine in [on_machine, directly] {
            let report = engine(&program, &inputs, &full);
            let error = report.error.unwrap();
            assert_eq!(
                (error.kind, error.line, report.commands, report.rays),
                (ErrorKind::MaxCells, Some(2), 2, None)
            );
        }
    }
}
