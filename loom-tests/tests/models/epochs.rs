//! Epochs: the exchange of ghost zones, the commit, and the replay after a fault.

use loom_tests::{Flaw, Model, Tiled};
use mka::internals::Tiling;
use mka::{ErrorKind, Inputs, Loader, Source};

use crate::check;

const BLOCK: usize = 10;
const CELLS: usize = 6 * BLOCK;

/// Cells in the middle of two neighbouring tiled blocks, which go to different threads.
pub(crate) const NEIGHBOURS: [usize; 2] = [25, 35];

/// Every moment each cell mixes in the digits of both neighbours, so it needs both ghost zones. A
/// cell that holds 9 keeps it, and has a fault at its twelfth message.
const HANDLERS: &str = "
cell:
register right: 0..9
register age: 0..11
message (/# from the left #/, right)
message (/# from the right #/, right)
(/# from the left #/, left), rv != ChrEmpty
    SendTo_0 NextCell (/# from the left #/, rv)
    if IsFirst = 0
        SendToS_0 PreviousCell (/# from the right #/, rv)
    if rv != 9
        rv = (left + right + rv + 1) & 7
    else if age != 11
        age = age + 1
    else
        Fault Const(planted)
(/# from the left #/, _), rv = ChrEmpty
(/# from the right #/, digit)
    right = digit
processor:
(/# tick #/, count), count != 0
    SendTo_0 x (/# from the left #/, 1)
    SendTo_0 Proc (/# tick #/, count - 1)
(/# tick #/, 0)
    Setmode SI";

/// An epoch is 8 moments, and a ghost zone 8 cells and one to spare.
fn tiled(nine_at: Option<usize>) -> Model {
    let digit = |cell| {
        if nine_at == Some(cell) {
            9
        } else {
            cell * cell / 3 % 8
        }
    };
    let x = String::from_iter((1..=CELLS).map(|cell| digit(cell).to_string()));
    let driver = "//! input x: text
        SendTo_0 Proc (/# tick #/, 44); Setmode SMAU; .;";
    // The stock handlers' fast replies would need ghost zones four times as wide.
    let loader = Loader::new().firmware([Source::new("mix.smau", HANDLERS)]);
    let program = loader.load(&Source::new("mix.hsi", driver)).unwrap();
    let mut model = Model::new(&program, Inputs::new().text("x", x));
    let tiling = Tiling {
        instants: 128,
        tile_cells: BLOCK,
        spare_cells: 1,
    };
    model.tiled = Some(Tiled {
        tiling,
        ray: "x",
        cells: CELLS as u64,
    });
    (model.block_size, model.max_moments) = (BLOCK, 200);
    (model.window, model.preemptions) = (2, Some(1));
    model
}

pub(crate) fn calm() -> Model {
    tiled(None)
}

pub(crate) fn faulting(cell: usize) -> Model {
    tiled(Some(cell))
}

/// The second epoch of a window runs on the zones of the first, which are sent before its commit.
#[test]
fn ghost_zones_and_commits() {
    let checked = check(calm());
    assert_eq!(checked.report.error, None);
    assert!(checked.tally.epochs > checked.tally.interleavings);
    // The ROM's stop falls in an epoch, which the ends spoil.
    assert!(checked.tally.abandoned_epochs > 0);
}

#[test]
fn one_epoch_with_two_preemptions() {
    let mut model = faulting(NEIGHBOURS[0]);
    (model.window, model.preemptions) = (1, Some(2));
    let tally = check(model).tally;
    assert!(tally.epochs > 0 && tally.abandoned_epochs > 0);
}

#[track_caller]
fn replay(cell: usize) {
    let checked = check(faulting(cell));
    let error = checked.report.error.expect("the run halted");
    assert_eq!(
        (error.kind, error.cell),
        (ErrorKind::Firmware, Some(cell as u64))
    );
    assert!(checked.tally.epochs > 0 && checked.tally.abandoned_epochs > 0);
    // A team began the replay.
    assert!(checked.tally.teams > checked.tally.interleavings);
}

#[test]
fn the_replay_after_a_fault_on_one_thread() {
    replay(NEIGHBOURS[0]);
}

#[test]
fn the_replay_after_a_fault_on_the_other_thread() {
    replay(NEIGHBOURS[1]);
}

#[test]
fn a_panic_in_the_exchange() {
    for worker in [0, 1] {
        let mut model = calm();
        (model.flaw, model.window) = (Some(Flaw::PanicInWorker(worker)), 1);
        assert!(check(model).tally.panics > 0);
    }
}
