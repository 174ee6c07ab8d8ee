//! Each kind of fault, with its instant and node. The instants are worked out by hand.

use mka::{Channel, ErrorKind, Inputs, Report, Status};

use crate::{load, run_everywhere};

/// `go` reaches cell k of x at instant 16k, and is handled by `handlers` in the cell that holds `!`.
fn run(x: &str, handlers: &str) -> Report {
    let driver = "SendTo_0 x (/# go #/, ChrEmpty); Setmode SMAU; .;";
    let relay = "cell:\nregister flag: 0, 1\n\
        (/# go #/, v), rv != Const(!), rv != ChrEmpty\n  SendTo_0 NextCell (/# go #/, v)\n";
    let program = load(driver, &format!("{relay}{}", handlers.replace('|', "\n")));
    run_everywhere(&program, &Inputs::new().text("x", x), |_| {})
}

#[track_caller]
fn check(report: &Report, kind: ErrorKind, instant: u64, node: Option<(&str, u64, Channel)>) {
    let error = report.error.as_ref().expect("a fault");
    let place = (error.ray.as_deref()).and_then(|ray| Some((ray, error.cell?, error.channel?)));
    assert_eq!(
        (error.kind, error.instant, place),
        (kind, Some(instant), node),
        "{error:?}"
    );
    assert_eq!(report.status(), Status::Fault);
    assert_eq!(report.rays.is_some(), kind == ErrorKind::Program);
}

const HERE: &str = "(/# go #/, v), rv = Const(!)";

fn real(cell: u64) -> Option<(&'static str, u64, Channel)> {
    Some(("x", cell, Channel::Real))
}

#[test]
fn two_messages_meet_and_the_fault_names_both_senders() {
    let report = run(
        "abc!d",
        &format!(
            "{HERE}|  SendTo_-2 NextCell (/# turn #/, v)|  SendTo_-2 PreviousCell (/# back #/, v)|\
            (/# turn #/, v)|  SendTo_0 PreviousCell (/# left #/, rv)|\
            (/# back #/, v)|  SendTo_0 NextCell (/# right #/, rv)|(/# left #/, v)|(/# right #/, v)"
        ),
    );
    check(&report, ErrorKind::Conflict, 80, real(4));
    let message = report.error.unwrap().message;
    for part in ["left", "handlers.smau:9", "right", "handlers.smau:11"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn the_two_nodes_of_a_cell_conflict_only_if_they_write_different_values() {
    let writes = |shadow: char| {
        let handlers = format!(
            "{HERE}|  SendTo_0 NextCell (/# set #/, 1)|  SendToS_0 NextCell (/# set #/, {shadow})|\
            (/# set #/, v)|  sv = v"
        );
        run("a!b", &handlers)
    };
    let shadow = Some(("x", 3, Channel::Shadow));
    check(&writes('2'), ErrorKind::Conflict, 48, shadow);
    check(&writes('1'), ErrorKind::Deadlock, 48, None);
}

#[test]
fn both_channels_reach_the_one_node_of_the_processor() {
    let handlers = format!(
        "{HERE}|  SendTo_-1 Proc (/# up #/, v)|  SendToS_-1 Proc (/# up #/, v)|\
        processor:|(/# up #/, v)"
    );
    check(&run("!", &handlers), ErrorKind::Conflict, 24, None);
}

#[test]
fn a_waiting_cell_is_busy_until_the_instant_at_which_it_resumes() {
    let bounces = |wait: &str| {
        let handlers = format!(
            "{HERE}|  SendTo_-2 NextCell (/# turn #/, v)|  {wait}|\
            (/# turn #/, v)|  SendTo_-1 PreviousCell (/# back #/, v)|(/# back #/, v)"
        );
        run("a!b", &handlers)
    };
    check(&bounces("wait_0"), ErrorKind::Busy, 40, real(2));
    check(&bounces("wait_-1"), ErrorKind::Deadlock, 40, None);
    check(&bounces("wait"), ErrorKind::Deadlock, 40, None);
}

#[test]
fn the_processor_is_busy_in_si_mode_and_after_the_stop() {
    let handlers =
        "cell:\n(/# go #/, v)\n  SendTo_-2 Proc (/# up #/, v)\nprocessor:\n(/# up #/, v)";
    for (rest, stopped) in [("wait_1; .;", 20), (".;", 0)] {
        let program = load(&format!("SendTo_0 x (/# go #/, 1); {rest}"), handlers);
        let report = run_everywhere(&program, &Inputs::new(), |_| {});
        check(&report, ErrorKind::Busy, 20, None);
        assert_eq!(report.instants, stopped);
    }
}

#[test]
fn exactly_one_handler_must_fit() {
    check(&run("ab!", ""), ErrorKind::NoHandler, 48, real(3));
    let twice = format!("{HERE}|(/# go #/, v), rv < Const(a)");
    check(
        &run("ab!", &twice),
        ErrorKind::AmbiguousHandler,
        48,
        real(3),
    );
    let up = format!("{HERE}|  SendTo_-4 Proc (/# up #/, 7)|processor:|(/# up #/, v), v > 8|");
    check(&run("!", &up), ErrorKind::NoHandler, 17, None);
    let twice = format!("{up}(/# up #/, 7)|(/# up #/, v), v < 10");
    check(&run("!", &twice), ErrorKind::AmbiguousHandler, 17, None);
}

#[test]
fn a_processor_that_nothing_can_reach_is_deadlocked_though_a_spent_message_flies_on() {
    check(&run("ab!", HERE), ErrorKind::Deadlock, 48, None);
    let for_ever = "(/# go #/, v), rv = ChrEmpty|  SendTo_0 NextCell (/# go #/, v)";
    check(&run("ab", for_ever), ErrorKind::Deadlock, 48, None);
}

#[test]
fn firmware_faults() {
    for (x, statement) in [
        ("ab!", "Fault Const(never)"),
        ("ab!", "flag = rv"),
        ("ab!", "sv = rv + 1"),
        ("ab!", "sv = 9 - flag + 1"),
        ("ab!", "SendTo_0 Proc (/# go #/, v)"),
        ("!", "SendTo_0 PreviousCell (/# go #/, v)"),
    ] {
        let (report, cell) = (run(x, &format!("{HERE}|  {statement}")), x.len() as u64);
        check(&report, ErrorKind::Firmware, 16 * cell, real(cell));
    }
}

#[test]
fn an_abort_is_a_program_fault_and_the_machine_still_settles() {
    let handlers = format!(
        "{HERE}|  SendTo_2 NextCell (/# set #/, 7)|  Abort Const(no shouting)|\
        (/# set #/, v)|  rv = v"
    );
    let report = run("a!b", &handlers);
    check(&report, ErrorKind::Program, 32, real(2));
    assert_eq!((report.ray("x"), report.instants), (Some("a!7"), 32));
    let ran_off = run_everywhere(&load("wait_1;", ""), &Inputs::new(), |_| {});
    check(&ran_off, ErrorKind::Program, 32, None);
}

#[test]
fn of_several_faults_the_first_by_ray_name_and_channel_is_reported() {
    let handlers = "cell:\n(/# go #/, v)\n  Fault Const(no)\nprocessor:\n(/# go #/, 0)";
    let sends = [
        ("SendTo_0 Proc", None),
        ("SendTo_0 b", Some(("b", 1, Channel::Real))),
        ("SendToS_0 a", Some(("a", 1, Channel::Shadow))),
        ("SendTo_0 a", Some(("a", 1, Channel::Real))),
    ];
    let mut driver = String::new();
    for (send, node) in sends {
        driver += &format!("{send} (/# go #/, 1);");
        let program = load(&format!("{driver} Setmode SMAU; .;"), handlers);
        let kind = node.map_or(ErrorKind::NoHandler, |_| ErrorKind::Firmware);
        let report = run_everywhere(&program, &Inputs::new(), |_| {});
        check(&report, kind, 16, node);
    }
}
