//! Protocols whose messages cross block edges.

use crate::{Expectations, check, model, queue};

#[test]
fn casting_a_shadow() {
    let driver = "
        Step = /# resume the ROM #/;
        SendTo_0 x (/# cast and report #/, ChrEmpty); Setmode SMAU;
        Out = x.SRegister;
        .;";
    check(model(driver, "", &[("x", "abc")])).assert_halts_with("Out", "abc");
}

#[test]
fn a_queue_pop() {
    let checked = check(queue());
    checked.assert_halts_with("Out", "abc");
    assert_eq!(checked.arrivals("set sv").len(), 3 + 2 + 1);
}

#[test]
fn a_queue_pop_in_blocks_of_two() {
    let mut model = queue();
    (model.block_size, model.preemptions) = (2, Some(1));
    check(model).assert_halts_with("Out", "abc");
}

#[test]
fn a_carry() {
    let driver = "
        SendTo_0 x (/# increment #/, ChrEmpty); wait;
        SendTo_0 x (/# increment #/, ChrEmpty);
        .;";
    check(model(driver, "", &[("x", "9991")])).assert_halts_with("x", "1002");
}

#[test]
fn a_pointer_packet() {
    let driver = "//! input n: number
        Source = Const(n);
        Target = Const(x);
        Opening = /# first digit #/;
        Closing = /# place p1 #/;
        SendTo_0 Proc (/# send a packet #/, ChrEmpty); Setmode SMAU;
        SendTo_0 x (/# write #/, Const(!));
        .;";
    check(model(driver, "", &[("n", "3"), ("x", "abcd")])).assert_halts_with("x", "ab!d");
}

/// A cast keeps pace with a carry, and copies the new digits because real nodes act first.
#[test]
fn both_channels_at_once() {
    let driver = "
        SendToS_0 x (/# cast #/, ChrEmpty);
        SendTo_0 x (/# increment #/, ChrEmpty); wait_3;
        Out = x.SRegister;
        .;";
    let checked = check(model(driver, "", &[("x", "9991")]));
    checked.assert_halts_with("Out", "0002");
    assert_eq!(checked.arrivals("increment"), checked.arrivals("cast")[..4]);
}

#[test]
fn a_firing_squad() {
    let driver = include_str!("../../../programs/protocols/squad.hsi");
    let handlers = include_str!("../../../programs/protocols/squad.smau");
    check(model(driver, handlers, &[("x", "ooo")])).assert_halts_with("x", "***");
}
