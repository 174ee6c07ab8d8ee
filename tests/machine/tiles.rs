//! Rare events at the edges of tiles and of epochs.

use mka::internals::{Tiling, Usage};
use mka::{Config, ErrorKind, Inputs, Kernel, Machine, Program, Report};

use crate::{config, load};

const BLOCK: usize = 130;
const TILES: Tiling = Tiling {
    instants: 128,
    tile_cells: 44,
    spare_cells: 1,
};

/// The processor streams a message a moment along x, and marks the one at the count `mark`. That
/// one sets off EVENT in the cell that holds `b`. The probe is the only message of the finest grid.
const STREAM: &str = "
cell:
(/# pass #/, marked), rv != ChrEmpty
    SendTo_0 NextCell (/# pass #/, marked)
    if marked = 1, rv = Const(b)
        EVENT
    else
        sv = marked
(/# pass #/, marked), rv = ChrEmpty
(/# probe #/, 0)
    SendTo_-4 NextCell (/# probe #/, 1)
(/# probe #/, 1)
    sv = Const(!)
(/# probe #/, 2), rv = Const(a)
(/# probe #/, 2), rv != Const(b)
(/# probe #/, 4)
    sv = 7
(/# echo #/, v), IsFirst = 0
    rv = v
    SendTo_-1 PreviousCell (/# echo #/, v)
(/# echo #/, v), IsFirst = 1
processor:
register Ticks, Mark
(/# tick #/, count), count != Ticks
    if count = Mark
        SendTo_0 x (/# pass #/, 1)
    else
        SendTo_0 x (/# pass #/, 0)
    SendTo_0 Proc (/# tick #/, count + 1)
(/# tick #/, count), count = Ticks
    Setmode SI";

const DRIVER: &str = "//! input x: text
Ticks = TICKS; Mark = MARK;
SendTo_0 Proc (/# tick #/, 0); Setmode SMAU;
AFTER
.;";

/// From a whole moment to its last instant but one.
const LATE: &str = "wait_-1; wait_-2; wait_-3; ";

pub(crate) fn stream(event: &str, (mark, ticks): (usize, usize), after: &str) -> Program {
    let driver = DRIVER
        .replace("TICKS", &ticks.to_string())
        .replace("MARK", &mark.to_string());
    load(
        &driver.replace("AFTER", after),
        &STREAM.replace("EVENT", &event.replace("; ", "\n        ")),
    )
}

/// The report, and the shadow of x if the run has settled.
type Outcome = (Report, Vec<Option<char>>);

fn run(program: &Program, inputs: &Inputs, config: &Config) -> (Outcome, Usage) {
    let mut machine = Machine::new(program, inputs, config).unwrap();
    let report = machine.run();
    let cells = (1..=700).take_while(|_| report.rays.is_some());
    let shadow = cells
        .map(|cell| machine.cell_registers("x", cell)[1])
        .collect();
    ((report, shadow), machine.usage())
}

/// Runs on the scalar kernel and on tiles, which must agree.
#[track_caller]
fn tiled(
    program: &Program,
    inputs: &Inputs,
    threads: usize,
    adjust: impl Fn(&mut Config),
) -> Report {
    let [mut plain, mut tiled] = [
        config(Kernel::Scalar, 1000, 1),
        config(Kernel::Planes, BLOCK, threads),
    ];
    tiled.forced.tiling = Some(TILES);
    [&mut plain, &mut tiled].into_iter().for_each(adjust);
    let (expected, (outcome, usage)) =
        (run(program, inputs, &plain).0, run(program, inputs, &tiled));
    assert_eq!(outcome.0, expected.0);
    assert!(outcome.1 == expected.1, "the shadows differ");
    assert!(usage.epochs >= 8, "{usage:?}");
    expected.0
}

#[test]
fn every_event_at_the_edges_of_tiles_and_in_the_first_and_last_instants_of_an_epoch() {
    let twice = "SendTo_-4 NextCell (/# probe #/, 1); SendTo_-4 NextCell (/# probe #/, 4)";
    let clash = "SendTo_-4 NextCell (/# probe #/, 1); SendToS_-4 NextCell (/# probe #/, 4)";
    let events = [
        (twice, Some(ErrorKind::Conflict)),
        (clash, Some(ErrorKind::Conflict)),
        (
            "SendTo_0 PreviousCell (/# probe #/, 1)",
            Some(ErrorKind::Conflict),
        ),
        ("wait_2; wait_1", Some(ErrorKind::Busy)),
        (
            "SendTo_-4 NextCell (/# probe #/, 3)",
            Some(ErrorKind::NoHandler),
        ),
        (
            "SendTo_-4 NextCell (/# probe #/, 2)",
            Some(ErrorKind::AmbiguousHandler),
        ),
        ("Fault Const(planted)", Some(ErrorKind::Firmware)),
        ("sv = rv + 1", Some(ErrorKind::Firmware)),
        ("Abort Const(planted)", Some(ErrorKind::Program)),
        // A handler that first fires late, a value that needs new planes, and waits.
        ("SendToS_-1 PreviousCell (/# echo #/, Const(e))", None),
        ("rv = Const(ж)", None),
        ("wait_-4; rv = Const(w)", None),
        (
            "SendToS_-4 NextCell (/# probe #/, 4); wait; rv = marked",
            None,
        ),
    ];
    // The last cell of a block and the first, and the same for two tiles within a block.
    let cells = [2 * BLOCK, 2 * BLOCK + 1, 2 * BLOCK + 43, 2 * BLOCK + 44];
    for (index, (event, kind)) in events.into_iter().enumerate() {
        for (cell, is_late) in cells
            .into_iter()
            .flat_map(|cell| [(cell, false), (cell, true)])
        {
            // The mark reaches its cell in the moment `mark + cell + 1`.
            let mark = 24 + (8 - (cell + 1 + usize::from(is_late)) % 8);
            let event = format!("{}{event}", if is_late { LATE } else { "" });
            let x = format!("{}b{}", "a".repeat(cell - 1), "a".repeat(4 * BLOCK - cell));
            let threads = 1 + (index + cell) % 2;
            let report = tiled(
                &stream(&event, (mark, 330), ""),
                &Inputs::new().text("x", &x),
                threads,
                |_| (),
            );
            assert_eq!(
                report.error.as_ref().map(|it| it.kind),
                kind,
                "{event} in {cell}"
            );
            if let Some(error) = report
                .error
                .filter(|_| event.ends_with("Fault Const(planted)"))
            {
                assert_eq!(error.instant.unwrap() % 128, if is_late { 126 } else { 0 });
            }
        }
    }
}

#[test]
fn the_stop_a_limit_and_an_access_in_the_first_and_last_instants_of_an_epoch() {
    let inputs = Inputs::new().text("x", "a".repeat(5 * BLOCK));
    let long = format!("x.SRegister = Const({});", "s".repeat(3 * BLOCK));
    for (ticks, wait) in [(295, ""), (294, "wait_-1; wait_-2; wait_-3; wait_-4;")] {
        for (threads, access) in [
            (1, ""),
            (2, "Out = x.SRegister;"),
            (1, &long),
            (2, "x.Register = Const(zz);"),
        ] {
            let report = tiled(
                &stream("rv = 1", (0, ticks), &format!("{wait} {access}")),
                &inputs,
                threads,
                |_| (),
            );
            assert_eq!(report.error, None);
            if access.is_empty() {
                assert_eq!(report.instants % 128, if wait.is_empty() { 0 } else { 127 });
            }
        }
    }
    for moments in [295, 296, 297] {
        let report = tiled(&stream("rv = 1", (0, 400), ""), &inputs, 1, |it| {
            it.max_moments = Some(moments)
        });
        assert_eq!(report.error.map(|it| it.kind), Some(ErrorKind::MaxMoments));
    }
}

#[test]
fn the_head_of_next_writes_and_reads_its_way_into_tiles() {
    let inputs = Inputs::new().text("x", "ab".repeat(3 * BLOCK));
    let steps = "x.Next = Const(bbbbbbbbb); Mark = x.Next; Out.Next = Mark; ".repeat(70);
    let report = tiled(&stream("rv = 1", (290, 300), &steps), &inputs, 1, |_| ());
    assert_eq!(report.ray("Out").map(str::len), Some(70));
}

#[test]
fn an_endless_ray_grows_under_its_tiles_until_the_stop_or_the_limit() {
    let (program, inputs) = (
        stream("rv = 1", (5, 900), ""),
        Inputs::new().cycle("x", "aab"),
    );
    for threads in [1, 2] {
        assert_eq!(tiled(&program, &inputs, threads, |_| ()).error, None);
    }
    let report = tiled(&program, &inputs, 1, |it| it.max_cells = 850);
    assert_eq!(report.error.map(|it| it.kind), Some(ErrorKind::MaxCells));
}

/// Each firmware fills the ray with messages that cross a cell an instant, one outward and one
/// inward. The inward ones lie in every other cell, so both parities are tried.
#[test]
fn a_ghost_zone_one_cell_too_narrow_gives_a_wrong_result() {
    let outward = "
cell:
(/# run #/, v), rv != ChrEmpty
    SendTo_-4 NextCell (/# run #/, v)
(/# run #/, v), rv = ChrEmpty";
    let inward = "
cell:
(/# run #/, v), rv != ChrEmpty
    SendTo_0 NextCell (/# run #/, v)
(/# run #/, v), rv = ChrEmpty
    SendTo_-4 NextCell (/# emit #/, 0)
(/# emit #/, v)
    SendToS_-4 PreviousCell (/# back #/, 0)
    SendTo_-4 PreviousCell (/# run #/, 0)
(/# back #/, v), IsFirst = 0
    SendToS_-4 PreviousCell (/# back #/, 0)
(/# back #/, v), IsFirst = 1";
    let ticking = "
processor:
(/# tick #/, count)
    SendTo_-4 x (/# run #/, 0)
    SendTo_-4 Proc (/# tick #/, count)";
    let drivers = [
        "//! input x: text\nSendTo_0 Proc (/# tick #/, 0); Setmode SMAU; .;",
        "//! input x: text\nSendTo_0 x (/# run #/, 0); wait_3; Setmode SMAU; .;",
    ];
    for (driver, handlers, moments) in [(drivers[0], outward, 100), (drivers[1], inward, 800)] {
        let program = load(driver, &format!("{handlers}{ticking}"));
        let messages = |kernel, spare_cells| {
            [0, 1].map(|parity| {
                let mut config = config(kernel, BLOCK, 1);
                config.max_moments = Some(moments);
                config.forced.tiling = Some(Tiling {
                    spare_cells,
                    ..TILES
                });
                let mut machine = Machine::new(
                    &program,
                    &Inputs::new().text("x", "a".repeat(5 * BLOCK + parity)),
                    &config,
                )
                .unwrap();
                machine.run();
                machine.progress().messages
            })
        };
        assert_eq!(messages(Kernel::Planes, 0), messages(Kernel::Scalar, 0));
        assert_ne!(
            messages(Kernel::Planes, -1),
            messages(Kernel::Scalar, 0),
            "{handlers}"
        );
    }
}
