use crate::load;

#[track_caller]
fn check_limit(name: &str, text: &str, words: &str) {
    let error = match name.ends_with(".smau") {
        true => load(&[("stop.hsi", ".;"), (name, text)]),
        false => load(&[(name, text)]),
    };
    let error = error.unwrap_err();
    assert!(error.is_limit(), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn each_limit_is_named() {
    check_limit("p.si", &" ".repeat((32 << 20) + 1), "limit is 33554432");
    check_limit("p.si", &".;\n".repeat(1_000_001), "1000000 statements");
    check_limit(
        "p.si",
        &format!("x = len(x{});", ",x".repeat(1024)),
        "1024 items",
    );
    check_limit(
        "p.hsi",
        &format!("x = 1{};", "+1".repeat(1024)),
        "1024 terms",
    );
    check_limit("p.hsi", &format!("x = {}1;", "(".repeat(33)), "32 deep");
    let cell = |lines: String| format!("cell:\n{lines}");
    check_limit(
        "p.smau",
        &cell(format!("(1, v){}", ", v = 1".repeat(65))),
        "64 guards",
    );
    check_limit("p.smau", &cell("(1, v)\n".repeat(4097)), "4096 handlers");
    let ifs = |count| numbered(count, |n| format!(" if v = {}\n  sv = v\n", n % 10));
    check_limit(
        "p.smau",
        &cell(format!("(1, v)\n{}", ifs(65))),
        "64 lines of `if`",
    );
    check_limit(
        "p.smau",
        &cell(format!("(1, v)\n{}", " let a = v\n".repeat(65))),
        "64 lines of `let`",
    );
    let arms = format!(
        "(1, v)\n if v = 1\n  let a = v\n{}",
        " else if v = 2\n  let a = v\n".repeat(62)
    );
    check_limit(
        "p.smau",
        &cell(arms + &" sv = a\n".repeat(17_000)),
        "1048576 statements",
    );
    check_limit(
        "p.smau",
        &cell(format!("message (1{})", ", rv".repeat(9))),
        "8 fields",
    );
    check_limit("p.smau", &cell("table t(9)".to_owned()), "8 arguments");
    check_limit(
        "p.smau",
        &cell(format!("table t(1)\n{}", " 1: 1\n".repeat(65_537))),
        "65536 rows",
    );
    let states = |r| {
        format!(
            "register r{r}: s{r}{}\n",
            numbered(1000, |n| format!(", s{r}_{n}"))
        )
    };
    check_limit("p.smau", &cell(numbered(17, states)), "16384 named states");
    let types = numbered(16_385, |n| format!("({n}, v)\n"));
    check_limit("p.smau", &cell(types), "16384 message types");
    let registers = |count| numbered(count, |n| format!("register r{n};\n"));
    check_limit("p.smau", &cell(registers(63)), "64 registers");
    check_limit("p.hsi", &registers(65_537), "65536 registers");
}

#[test]
fn errors_stop_at_fifty() {
    let error = load(&[("p.si", &"oops;\n".repeat(1000))]).unwrap_err();
    assert_eq!(error.errors().len(), 50);
    assert!(error.to_string().ends_with("stopped after 50 errors"));
    assert!(!error.is_limit());
}

#[test]
fn a_long_line_is_shown_only_round_the_place() {
    let text = format!("{0}oops; {0}", "x = 1; ".repeat(20_000));
    let shown = load(&[("p.si", &text)]).unwrap_err().to_string();
    assert!(
        shown.contains("p.si:1:140001") && shown.contains("oops"),
        "{shown}"
    );
    assert!(shown.len() < 1000, "{shown}");
}

#[test]
fn brackets_do_not_use_the_stack() {
    for (name, start) in [("p.si", "x = "), ("p.hsi", "SendTo_0 x (1, ")] {
        let text = format!("{start}{}", "len(".repeat(200_000));
        assert_eq!(load(&[(name, &text)]).unwrap_err().errors().len(), 1);
    }
}
