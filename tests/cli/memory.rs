//! `--max-memory`, and hosts that are short of memory or of threads.

use crate::Folder;
use crate::limits::capped;
use crate::outputs::unprivileged;

/// Fills 2,000 registers of the processor with 65,536 symbols each, which is 500 MiB.
fn wide_registers() -> Folder {
    let names = Vec::from_iter((0..2000).map(|index| format!("r{index}")));
    let declared = names
        .chunks(500)
        .map(|it| format!("register {};\n", it.join(", ")));
    let copies = names[1..]
        .iter()
        .map(|name| format!("{name} = r0; wait_0;\n"));
    let filled = format!("r0 = Const(a);\n{}", "r0() = r0;\n".repeat(16));
    let driver = String::from_iter(declared.chain([filled]).chain(copies)) + ".;";
    Folder::new().with("p.hsi", driver)
}

#[test]
fn a_run_past_its_budget_ends_with_a_report() {
    let folder = wide_registers();
    let report = folder.json("run p.hsi --max-memory 64M", 3);
    assert_eq!(report["status"], "limit");
    assert_eq!(report["error"]["kind"], "max-memory");
    assert!(report["rays"].is_null() && report["messages"].is_null());
    folder.check_refusal(
        "run p.hsi --max-memory 65536KiB",
        3,
        "64.00 MiB of memory; raise --max-memory",
    );
    folder.check_refusal("run p.hsi --max-memory 4X", 2, "such as 500M");
    folder.check_refusal("run p.hsi --max-memory 4", 2, "the least is");
}

#[test]
fn memory_that_is_given_back_does_not_count() {
    let folder = Folder::new().with_example("copy");
    let arguments = "sweep copy.si --size Text=100000..140000 --points 60 --max-memory 16M";
    assert_eq!(
        folder.json(arguments, 0)["runs"].as_array().unwrap().len(),
        60
    );
}

#[test]
fn the_shells_caps_give_status_3() {
    let folder = wide_registers();
    for cap in ["-v 200000", "-d 100000"] {
        for flags in ["", "--max-memory 1T"] {
            capped(&folder, cap, &format!("run p.hsi {flags}")).check(3, "--max-memory");
        }
    }
}

#[test]
fn a_sweep_keeps_the_rows_that_fitted() {
    let folder = Folder::new().with_example("length");
    let flags = "--size Text=10,20,20000000 --alphabet я --threads 1 --max-memory 16M --csv a";
    folder
        .mka(&format!("sweep length.si {flags}"))
        .check(3, "--max-memory");
    assert_eq!(folder.read("a").matches(",halted,").count(), 2);
    assert_eq!(folder.names(), ["a", "length.si"]);
}

#[test]
fn every_command_works_where_no_thread_can_start() {
    let folder = Folder::new()
        .with_example("length")
        .with("p.hsi", "x.rv = 1; .;");
    for command in [
        "sweep length.si --size Text=1..9",
        "check p.hsi",
        "run length.si Text=abc",
    ] {
        let expected = folder.mka(command).out;
        for threads in [1, 4] {
            let ran = unprivileged(
                &folder,
                &format!("ulimit -u 1; exec ./mka {command} --threads {threads}"),
            );
            assert_eq!((ran.status, &ran.out), (Some(0), &expected), "{ran:?}");
        }
    }
}
