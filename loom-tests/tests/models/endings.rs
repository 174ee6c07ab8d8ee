//! Runs that end badly, and must do so in the same way in every interleaving.

use loom_tests::{Checked, Flaw, Model};
use mka::{Channel, ErrorKind};

use crate::{check, model, queue};

/// Cells 2 and 4 each send to cell 3, for instant 64.
fn pincer() -> Model {
    let handlers = "
cell:
(/# close in #/, ChrEmpty), rv = Const(-)
    SendTo_-1 NextCell (/# close in #/, ChrEmpty)
(/# close in #/, ChrEmpty), rv = Const(>)
    SendTo_-1 NextCell (/# close in #/, ChrEmpty)
    wait_1
    wait_-1
    SendTo_2 NextCell (/# set rv #/, rv)
(/# close in #/, ChrEmpty), rv = Const(<)
    SendTo_2 PreviousCell (/# set rv #/, rv)";
    let driver = "SendTo_0 x (/# close in #/, ChrEmpty); Setmode SMAU; .;";
    model(driver, handlers, &[("x", "->-<")])
}

#[track_caller]
fn assert_faults(checked: &Checked, kind: ErrorKind, instant: u64, cell: Option<u64>) {
    let error = checked.report.error.as_ref().expect("the run halted");
    let found = (error.kind, error.instant, error.cell, error.channel);
    let channel = cell.map(|_| Channel::Real);
    assert_eq!(found, (kind, Some(instant), cell, channel), "{error}");
}

/// Cell 2 ends a block on one thread, and cells 3 and 4 are a block on the other.
#[test]
fn two_messages_meet_at_a_block_edge() {
    let mut model = pincer();
    model.block_size = 2;
    assert_faults(&check(model), ErrorKind::Conflict, 64, Some(3));
}

#[test]
fn two_messages_from_two_threads_meet_on_a_third() {
    let mut model = pincer();
    (model.threads, model.window, model.preemptions) = (3, 2, Some(1));
    assert_faults(&check(model), ErrorKind::Conflict, 64, Some(3));
}

/// A message runs along `text`. A `?` aborts the run, and each `!` has a fault at instant 64.
fn fuse(text: &str) -> Model {
    let handlers = "
cell:
(/# burn #/, ChrEmpty), rv = Const(-)
    SendTo_-1 NextCell (/# burn #/, ChrEmpty)
(/# burn #/, ChrEmpty), rv = Const(!)
    SendTo_-1 NextCell (/# burn #/, ChrEmpty)
    wait_2
    Fault Const(bang)
(/# burn #/, ChrEmpty), rv = Const(?)
    SendTo_-1 NextCell (/# burn #/, ChrEmpty)
    Abort Const(fizzle)
(/# burn #/, ChrEmpty), rv = ChrEmpty";
    let driver = "SendTo_0 x (/# burn #/, ChrEmpty); Setmode SMAU; .;";
    model(driver, handlers, &[("x", text)])
}

/// Both threads have a fault in one instant, and the inner cell's is reported.
#[test]
fn shutdown_after_a_fault() {
    assert_faults(&check(fuse("-!!")), ErrorKind::Firmware, 64, Some(2));
}

#[test]
fn settling_after_an_abort() {
    let checked = check(fuse("-?--"));
    assert_faults(&checked, ErrorKind::Program, 24, Some(2));
    assert_eq!(checked.report.messages, Some(5));
}

#[test]
fn shutdown_when_nothing_is_due() {
    assert_faults(&check(fuse("---")), ErrorKind::Deadlock, 40, None);
}

fn panic_in(worker: usize) {
    let mut model = queue();
    model.flaw = Some(Flaw::PanicInWorker(worker));
    assert!(check(model).tally.panics > 0);
}

#[test]
fn shutdown_after_a_panic_on_the_processors_thread() {
    panic_in(0);
}

#[test]
fn shutdown_after_a_panic_on_another_thread() {
    panic_in(1);
}
