//! The clock, the partition of blocks, and threads that sleep.

use crate::{Expectations, check, model, queue};

/// The tip of one ray is on each thread, so both make a block in the same instant.
#[test]
fn rays_grow_new_blocks() {
    let handlers = "
cell:
(/# grow #/, count), count != 0
    rv = count
    SendTo_0 NextCell (/# grow #/, count - 1)
(/# grow #/, 0)
    SendTo_0 PreviousCell (/# set rv #/, Const(!))";
    let driver = "SendTo_0 x (/# grow #/, 4); SendTo_0 y (/# grow #/, 4); .;";
    let checked = check(model(driver, handlers, &[("x", "a"), ("y", "ab")]));
    checked.assert_halts_with("x", "432!");
    checked.assert_halts_with("y", "432!");
}

/// What is due next is known now to one thread, now to the other, and now only to a message's sender.
#[test]
fn the_skip_to_the_next_due_instant() {
    let handlers = "
cell:
(/# dawdle #/, ChrEmpty), rv = Const(a)
    SendTo_-4 NextCell (/# dawdle #/, ChrEmpty)
    wait_2
    SendTo_-3 NextCell (/# set sv #/, 1)
(/# dawdle #/, ChrEmpty), rv = Const(b)
    wait_1
    SendTo_3 NextCell (/# dawdle #/, ChrEmpty)
(/# dawdle #/, ChrEmpty), rv = Const(c)
    SendTo_3 NextCell (/# dawdle #/, ChrEmpty)
(/# dawdle #/, ChrEmpty), rv = ChrEmpty
    SendTo_-4 PreviousCell (/# set rv #/, Const(!))";
    let driver = "SendTo_0 x (/# dawdle #/, ChrEmpty); wait_3; wait_3; wait_3; .;";
    let checked = check(model(driver, handlers, &[("x", "abc")]));
    checked.assert_halts_with("x", "ab!");
    let dawdles = [(16, 1), (17, 2), (128, 3), (256, 4)];
    assert_eq!(checked.arrivals("dawdle"), dawdles);
    assert_eq!(checked.arrivals("set sv"), [(66, 2)]);
}

/// Blocks are handed out and taken back twice, with messages on their way.
#[test]
fn the_change_between_one_worker_and_several() {
    let mut model = queue();
    (model.teams, model.window) = (2, 1);
    let checked = check(model);
    checked.assert_halts_with("Out", "abc");
    assert!(checked.tally.teams > checked.tally.interleavings);
}

#[test]
fn parking_and_waking() {
    let mut model = queue();
    model.spins = false;
    let checked = check(model);
    checked.assert_halts_with("Out", "abc");
    assert!(checked.tally.sleeps > checked.tally.interleavings);
}

/// Two may sleep at once, and a third party may be a round ahead of the one being waited for.
#[test]
fn three_workers() {
    let driver = "SendTo_0 x (/# increment #/, ChrEmpty); wait_2; .;";
    let mut model = model(driver, "", &[("x", "991")]);
    (model.threads, model.window, model.preemptions) = (3, 2, Some(1));
    check(model).assert_halts_with("x", "002");
}

#[test]
fn one_instant_with_no_bound_on_preemptions() {
    let driver = "SendTo_0 x (/# increment #/, ChrEmpty); wait_2; .;";
    let mut model = model(driver, "", &[("x", "991")]);
    (model.window, model.preemptions) = (1, None);
    check(model).assert_halts_with("x", "002");
}

/// The processor breaks off in mid-instant for a cell that another thread has.
#[test]
fn the_processor_reads_behind_a_message() {
    let driver = "SendTo_0 x (/# increment #/, ChrEmpty); wait; Out = x; .;";
    check(model(driver, "", &[("x", "991")])).assert_halts_with("Out", "002");
}
