//! The protocols as a driver calls them, in ways that the ROM does not.

use mka::{Inputs, Program, Source};

use crate::{config, on_machine};

/// The string left on `Out`, and the whole moments taken.
fn drive(driver: &str, inputs: &Inputs) -> (String, u64) {
    let program = Program::load(&Source::new("driver.hsi", format!("{driver} .;")));
    let program = program.unwrap_or_else(|error| panic!("{error}"));
    let report = on_machine(&program, inputs, &config(|_| {}));
    assert_eq!(report.error, None, "{driver}");
    (report.ray("Out").unwrap().to_owned(), report.instants / 16)
}

fn on_cells(number: usize) -> String {
    number.to_string().chars().rev().collect()
}

#[test]
fn a_length_is_added_and_subtracted_across_carries() {
    for number in [0, 1, 9, 10, 11, 99, 100, 101, 1000, 1002_usize] {
        for length in [0, 1, 2, 3, 11, 102] {
            let inputs = Inputs::new()
                .text("x", "é".repeat(length))
                .text("Out", on_cells(number));
            for (verb, result, pace) in [
                ("add", number + length, 1),
                ("subtract", number.saturating_sub(length), 2),
            ] {
                let driver = format!(
                    "//! input x: text\n//! output Out: number
                    Source = Const(x); Target = Const(Out);
                    wait_0; SendTo_0 Proc (/# {verb} the length #/, ChrEmpty); Setmode SMAU;"
                );
                let moments = 4 + length + (length + 1) / 4 + pace * length;
                assert_eq!(
                    drive(&driver, &inputs),
                    (on_cells(result), moments as u64),
                    "{verb} {length}, from {number}"
                );
            }
        }
    }
}

#[test]
fn a_ray_may_be_read_as_soon_as_a_wave_has_set_off() {
    let inputs = Inputs::new().text("x", "999");
    for (message, read, result) in [
        ("(/# cast #/, ChrEmpty)", "SRegister", "999"),
        ("(/# increment #/, ChrEmpty)", "Register", "0001"),
        ("(/# clear rv onward #/, ChrEmpty)", "Register", ""),
        ("(/# set rv #/, Const(a))", "Register", "a99"),
        ("(/# set sv #/, Const(a))", "SRegister", "a"),
    ] {
        let driver = format!("SendTo_0 x {message}; wait; Out = x.{read};");
        assert_eq!(drive(&driver, &inputs).0, result, "{message}");
    }
}

#[test]
fn the_extras_set_and_clear_cells() {
    let send = |message: &str, value: &str| format!("SendTo_0 x (/# {message} #/, {value}); wait;");
    let point = |place: u32| {
        format!(
            "i = {place}; Source = Const(i); Target = Const(x);
            Opening = /# first digit #/; Closing = /# place p1 #/;
            wait_0; SendTo_0 Proc (/# send a packet #/, ChrEmpty); Setmode SMAU;"
        )
    };
    let cut = send("clear from p1", "ChrEmpty");
    let hide = send("set rv", "ChrEmpty");
    let unpoint = send("clear p1 onward", "ChrEmpty");
    let tail = "Target = Const(x);
        wait_0; SendTo_0 Proc (/# bring the tail #/, ChrEmpty); Setmode SMAU; x = x.SRegister;";
    for (steps, result) in [
        (send("set rv one cell on", "7"), "a7cd"),
        (send("set rv two cells on", "7"), "ab7d"),
        (send("set rv and keep the end", "7"), "7bcd"),
        (hide.clone() + &send("set rv", "7"), "7bcd"),
        (hide + &send("set rv and keep the end", "7"), "7"),
        (point(0) + &cut, ""),
        (point(3) + &cut, "ab"),
        (point(9) + &cut, "abcd"),
        (point(3) + &unpoint + &cut, "abcd"),
        (send("set p2", "1") + tail, "abcd"),
        (
            send("set p2", "1") + &send("clear p2 onward", "ChrEmpty") + tail,
            "",
        ),
    ] {
        let inputs = Inputs::new().text("x", "abcd");
        let driver = format!("{steps} Out = x;");
        assert_eq!(drive(&driver, &inputs).0, result, "{steps}");
    }
}
