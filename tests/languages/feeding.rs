//! `x.Next` and `for`.

use mka::{Config, Inputs, Machine, Report};

use crate::numbers::program;
use crate::{check_diagnostics, load};

fn run(driver: &str, handlers: &str, inputs: Inputs, adjust: impl Fn(&mut Config)) -> Report {
    let mut config = Config::default();
    config.register_width = 20;
    adjust(&mut config);
    Machine::new(&program(driver, handlers), &inputs, &config)
        .unwrap()
        .run()
}

#[test]
fn for_sends_a_symbol_at_each_point_of_its_grid() {
    let program = program("for s in x: SendTo_1 y (1, s); .;", "cell:\n(1, v)");
    let mut machine = Machine::new(
        &program,
        &Inputs::new().text("x", "aяb"),
        &Config::default(),
    )
    .unwrap();
    machine.observe(true);
    assert_eq!(machine.run().instants, 96);
    let deliveries = machine
        .take_deliveries()
        .into_iter()
        .filter(|it| it.cell.is_some());
    let arrivals = Vec::from_iter(deliveries.map(|it| format!("{} {}", it.instant, it.value)));
    assert_eq!(arrivals, ["32 a", "64 я", "96 b"]);
}

/// A ray has no cells until something touches it, which `.rv` does.
#[test]
fn heads_work_alike_on_rays_with_and_without_cells() {
    let text = "aя😀\0".repeat(100);
    let copy = "for s in x: Out.Next = s, SendTo_0 y (1, s);";
    let mut reports = Vec::new();
    for (before, between) in [
        ("", ""),
        ("r = x.rv; r = Out.rv;", ""),
        ("", "r = x.rv; r = Out.rv;"),
    ] {
        let driver = format!(
            "//! input x: text\n\
             register r; {before} Out.Next = x.Next; wait_0; {between} {copy} Out.Next = x.Next; .;"
        );
        for threads in [1, 3] {
            reports.push(run(
                &driver,
                "cell:\n(1, v)",
                Inputs::new().text("x", &text),
                |config| {
                    (config.block_size, config.threads) = (Some(7), Some(threads));
                    config.forced.sharing = mka::internals::Sharing::Always;
                },
            ));
        }
    }
    assert_eq!(reports[0].ray("Out"), Some(&*text));
    assert!(reports.iter().all(|it| *it == reports[0]));
}

#[test]
fn a_head_takes_an_instant_a_cell_and_overwrites() {
    let driver = "x.Next = Const(abc); x.Next = x.Next; x.Next = Const(yz); .;";
    let report = run(driver, "", Inputs::new().text("x", "123456"), |_| {});
    assert_eq!((report.ray("x"), report.instants), (Some("abc44yz"), 5));
}

#[test]
fn what_never_ends_meets_the_limit_on_cells() {
    for (driver, inputs) in [
        (
            "for s in x: SendTo_0 y (1, s); .;",
            Inputs::new().cycle("x", "ab"),
        ),
        (
            "[again]; Out.Next = Const(ab); goto Const(again);",
            Inputs::new(),
        ),
    ] {
        let report = run(driver, "cell:\n(1, v)", inputs, |config| {
            config.max_cells = 1000
        });
        assert_eq!(
            report.error.unwrap().kind,
            mka::ErrorKind::MaxCells,
            "{driver}"
        );
    }
}

#[test]
fn mistakes() {
    for (driver, expected) in [
        ("for s x: SendTo_0 y (1, s);", "1:7 `for symbol in x:"),
        ("for s in x: y = s;", "1:13 ends with a send"),
        ("for s in x: SendTo_0 Proc (1, s);", "1:13 sends to rays"),
        ("for s in x: for t in y: wait;", "1:13 in another"),
        ("for s in x: s = 1, SendTo_0 y (1, s);", "1:13 not assigned"),
        ("x.Next() = 1;", "1:1 no places"),
        ("let a = 1;", "1:1 in a handler"),
    ] {
        let error = load(&[("p.hsi", driver), ("p.smau", "cell:\n(1, v)")]).expect_err(driver);
        check_diagnostics(error.errors(), &[expected]);
    }
}
