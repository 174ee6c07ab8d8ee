//! What a trace holds, read from its JSON lines: windows and the cap.

use serde_json::{Value, json};

use super::{COPY, HOSTILE, MARKUP, RACE, SHIFT, traced, traced_with_input};

const SPLICE: &str = "programs/examples/first.si Name=Ada";

fn instant(line: &Value) -> u64 {
    line["instant"].as_u64().unwrap()
}

#[test]
fn a_protocol_gives_the_messages_that_its_grids_predict() {
    let line = |instant: u64, cell: Option<u64>, channel: &str, kind: &str, value: &str| {
        let ray = cell.map(|_| "x");
        json!({"instant": instant, "ray": ray, "cell": cell, "channel": channel, "type": kind, "value": value})
    };
    let expected = [
        line(16, Some(1), "real", "push", ">"),
        line(32, Some(2), "real", "push", "a"),
        line(48, Some(3), "real", "push", "b"),
        line(68, Some(2), "shadow", "last", "b"),
        line(72, Some(1), "shadow", "last", "b"),
        line(76, None, "shadow", "last", "b"),
    ];
    assert_eq!(traced(&format!("{SHIFT} x=ab"), "jsonl").lines(), expected);
}

#[test]
fn there_is_a_line_for_each_message_that_the_report_counts() {
    for arguments in [
        SPLICE,
        "programs/protocols/squad.hsi --smau programs/protocols/squad.smau x=abcdefghijk",
        "programs/examples/first.si Name=Ada --max-commands 2",
    ] {
        let run = traced(&format!("{arguments} --json"), "jsonl");
        let (report, lines) = (
            serde_json::from_str::<Value>(&run.out).unwrap(),
            run.lines(),
        );
        assert_eq!(report["messages"], lines.len(), "{arguments}");
        assert!(lines.is_sorted_by_key(instant));
    }
}

#[test]
fn a_window_is_that_part_of_the_whole() {
    let whole = traced(SPLICE, "jsonl").lines();
    let end = instant(whole.last().unwrap()) / 16;
    let mut random = fastrand::Rng::with_seed(7);
    let mut seen = 0;
    for _ in 0..crate::rounds::scaled(16) {
        let rays =
            [&["Out"][..], &["Name", "Program"], &["Program", "iProgram"]][random.usize(..3)];
        let (cell, moment) = (random.u64(1..4), random.u64(..end));
        let (cells, moments) = (
            cell..=cell + random.u64(..9),
            moment..=moment + random.u64(..400),
        );
        let flags = format!(
            "{SPLICE} --trace-rays {} --trace-cells {cell}..{} --trace-moments {moment}..{}",
            rays.join(","),
            cells.end(),
            moments.end()
        );
        let is_inside = |line: &&Value| {
            rays.iter().any(|ray| line["ray"] == *ray)
                && cells.contains(&line["cell"].as_u64().unwrap())
                && moments.contains(&(instant(line) / 16))
        };
        let part = traced(&flags, "jsonl").lines();
        let (mail, at_cells): (Vec<_>, Vec<_>) = part.iter().partition(|it| it["ray"].is_null());
        assert_eq!(
            at_cells,
            Vec::from_iter(whole.iter().filter(is_inside)),
            "{flags}"
        );
        assert!(mail.iter().all(|line| cell == 1 && whole.contains(line)));
        seen += part.len();
    }
    assert!(seen > 200, "{seen}");

    let later = traced(&format!("{SPLICE} --trace-moments 100.."), "jsonl").lines();
    assert!(
        later
            .iter()
            .eq(whole.iter().filter(|it| instant(it) >= 1600))
    );
}

#[test]
fn the_cap_keeps_every_whole_instant_that_fits() {
    let whole = traced(SPLICE, "jsonl").lines();
    for limit in [0, 1, 500, 777, whole.len() - 1] {
        let run = traced(&format!("{SPLICE} --trace-limit {limit}"), "jsonl");
        let mut lines = run.lines();
        let (cut, first_lost) = (lines.pop().unwrap(), instant(&whole[limit]));
        assert_eq!(instant(&cut), first_lost);
        assert!(
            lines
                .iter()
                .eq(whole.iter().filter(|it| instant(it) < first_lost))
        );
        assert_eq!(
            run.err,
            format!("warning: {}\n", cut["cut"].as_str().unwrap())
        );
        assert_eq!((run.status, &*run.out), (Some(0), "Hello, Ada!\n3\n"));
    }
    let run = traced(&format!("{SPLICE} --trace-limit {}", whole.len()), "jsonl");
    assert_eq!((run.lines(), &*run.err), (whole, ""));
}

#[test]
fn the_cap_holds_where_no_message_is_sent() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("blink.hsi");
    // Over a million writes, all in instant 0.
    let writes = "x.p1 = 1; x.p1 = 0;".repeat(100);
    let driver = format!(
        "register N, Branch; N = 6000; [Again2]; {writes} N = Previous(N);
         Branch = Const(Again); Branch() = Comp(N, 0); goto Branch; .;"
    );
    std::fs::write(&path, driver).unwrap();
    let mut mka = super::command("--trace-limit 1 --json");
    let trace = folder.path().join("blink.vcd");
    let run = super::finish(mka.arg(&path).arg("--trace").arg(&trace), &trace);
    assert_eq!(run.status, Some(0), "{}", run.err);
    assert!(
        run.trace.contains("limit of 1000000 values"),
        "{}",
        run.trace
    );
    assert!(run.trace.len() < 1000);
}

#[test]
fn both_messages_of_a_conflict_are_there() {
    let lines = traced(RACE, "jsonl").lines();
    let last = Vec::from_iter(lines.iter().filter(|it| instant(it) == 128));
    let last = Vec::from_iter(last.iter().map(|it| json!([it["cell"], it["type"]])));
    assert_eq!(last, [json!([8, "walk"]), json!([8, "run"])]);
}

#[test]
fn a_fault_outside_the_trace_comes_with_the_flags_that_show_it() {
    let run = traced(&format!("{RACE} --trace-limit 3"), "svg");
    let advice = "--trace-moments 0..8, on `x` with --trace-cells 1..16";
    assert!(run.err.contains(advice), "{}", run.err);
    assert!(!run.trace.contains("<circle"));
    let run = traced(
        &format!("{RACE} --trace-moments 0..8 --trace-cells 1..16"),
        "svg",
    );
    assert!(run.trace.contains("<circle") && !run.err.contains("outside"));
}

#[test]
fn values_come_back_exactly() {
    let run = traced_with_input(&format!("{MARKUP} --file x=-"), HOSTILE, "jsonl");
    let lines = run.lines();
    let values: String = lines[1..]
        .iter()
        .map(|it| it["value"].as_str().unwrap())
        .collect();
    assert_eq!(values, HOSTILE);
    assert_eq!(lines[0]["type"], "<b>\"&</script> $end");
}

#[test]
fn an_endless_ray_is_traced_up_to_the_limit_of_the_run() {
    let run = traced(
        &format!("{COPY} --cycle Text=ab --max-moments 300 --trace-rays Text"),
        "jsonl",
    );
    assert_eq!(run.status, Some(3));
    assert_eq!(instant(run.lines().last().unwrap()), 300 * 16);
}
