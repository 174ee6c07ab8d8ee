//! `if`, `else` and `Inward`.

use mka::{Config, Inputs, Machine, Program, Report};

use crate::numbers::program;
use crate::{check_diagnostics, load};

fn run(program: &Program, x: &str) -> Report {
    let machine = Machine::new(program, &Inputs::new().text("x", x), &Config::default());
    machine.unwrap().run()
}

/// Random branches on `v`, and what they do for each of `SYMBOLS`, worked out as they are written.
struct Writer {
    random: fastrand::Rng,
    text: String,
    arms: usize,
    /// For each symbol, the numbers of the statements that it runs.
    runs: [Vec<usize>; 5],
    statements: usize,
}

const SYMBOLS: [char; 5] = ['0', '1', '2', '7', 'a'];

impl Writer {
    fn guard(&mut self) -> (String, [bool; 5]) {
        let pivot = SYMBOLS[self.random.usize(..5)];
        let (text, holds): (_, fn(char, char) -> bool) = match self.random.u8(..10) {
            0 => ("v = P", |v, p| v == p),
            1 => ("v != P", |v, p| v != p),
            2 => ("v < P", |v, p| v < p),
            3 => ("v <= P", |v, p| v <= p),
            4 => ("v > P", |v, p| v > p),
            5 => ("P <= v", |v, p| v >= p),
            6 => ("IsNum(v)", |v, _| v != 'a'),
            7 => ("NotNum(v)", |v, _| v == 'a'),
            8 => ("IsFlag(v)", |v, _| v < '2'),
            _ => ("NotFlag(v)", |v, _| v >= '2'),
        };
        let text = text.replace('P', &format!("Const({pivot})"));
        (text, SYMBOLS.map(|symbol| holds(symbol, pivot)))
    }

    fn block(&mut self, indent: &str, reached: [bool; 5]) {
        for _ in 0..self.random.usize(1..3) {
            if self.arms < 4 && self.random.bool() {
                self.choice(indent, reached);
                continue;
            }
            self.text += &format!("{indent}r{} = 1\n", self.statements);
            for (runs, _) in self.runs.iter_mut().zip(reached).filter(|it| it.1) {
                runs.push(self.statements);
            }
            self.statements += 1;
        }
    }

    fn choice(&mut self, indent: &str, mut left: [bool; 5]) {
        for (opener, guards) in [("if", 1..3), ("else if", 1..2), ("else", 0..1)] {
            if opener != "if" && self.random.bool() {
                continue;
            }
            self.arms += 1;
            let guards: Vec<_> = (0..self.random.usize(guards))
                .map(|_| self.guard())
                .collect();
            let taken = std::array::from_fn(|at| left[at] && guards.iter().all(|it| it.1[at]));
            left = std::array::from_fn(|at| left[at] && !taken[at]);
            let guards: Vec<_> = guards.into_iter().map(|it| it.0).collect();
            self.text += &format!("{indent}{opener} {}\n", guards.join(", "));
            self.block(&format!("{indent}  "), taken);
        }
    }
}

#[test]
fn random_branches_run_the_statements_that_they_should() {
    for seed in crate::rounds::seeds(150) {
        let mut writer = Writer {
            random: fastrand::Rng::with_seed(seed),
            text: String::new(),
            arms: 0,
            runs: Default::default(),
            statements: 0,
        };
        writer.block(" ", [true; 5]);
        let registers = Vec::from_iter((0..writer.statements).map(|n| format!("r{n}")));
        for (section, to, owner) in [("cell", "x", "x."), ("processor", "Proc", "")] {
            let end = if to == "x" { "" } else { " Setmode SI" };
            let (names, body) = (registers.join(", "), &writer.text);
            let handlers = format!("{section}:\nregister {names}\n(/# go #/, v)\n{body}{end}");
            let pause = if to == "x" { "wait" } else { "Setmode SMAU" };
            let reads =
                (registers.iter()).map(|it| format!("Out() = Comp({owner}{it}, ChrEmpty);"));
            let reads = String::from_iter(reads);
            let driver = format!("SendTo_0 {to} (/# go #/, x.rv); {pause}; {reads} .;");
            let program = program(&driver, &handlers);
            for (symbol, runs) in SYMBOLS.iter().zip(&writer.runs) {
                let mark = |n| if runs.contains(&n) { '2' } else { '0' };
                let expected: String = (0..writer.statements).map(mark).collect();
                let report = run(&program, &symbol.to_string());
                assert_eq!(report.ray("Out"), Some(&*expected), "{symbol}\n{handlers}");
            }
        }
    }
}

#[test]
fn inward_is_the_two_handlers_that_it_stands_for() {
    let with = |back: &str| {
        let handlers = format!(
            "cell:\n(/# out #/, v)\n if rv != ChrEmpty\n  SendTo_0 NextCell (/# out #/, rv)\n \
             else\n  SendTo_0 PreviousCell (/# back #/, v)\n{back}\n\
             processor:\n(/# back #/, v)\n Out = v\n Setmode SI"
        );
        let driver = "SendTo_0 x (/# out #/, 0); Setmode SMAU; .;";
        run(&program(driver, &handlers), "abc")
    };
    let short = with("(/# back #/, v)\n SendTo_0 Inward (/# back #/, v)");
    assert_eq!(short.ray("Out"), Some("c"));
    let long = "(/# back #/, v), IsFirst = 0\n SendTo_0 PreviousCell (/# back #/, v)\n\
                (/# back #/, v), IsFirst = 1\n SendTo_0 Proc (/# back #/, v)";
    assert_eq!(short, with(long));
}

#[test]
fn inward_needs_a_handler_in_both_sections() {
    let program = program(
        ".;",
        "cell:\n(/# back #/, v)\n SendTo_0 Inward (/# back #/, v)",
    );
    check_diagnostics(&program.warnings(&[]), &["3:19 no processor handler"]);
}

#[test]
fn the_words_may_still_name_registers() {
    let handlers = "cell:\nregister if, else\n(1, v)\n if = v\n else = if\n rv = else";
    let report = run(&program("SendTo_0 x (1, 7); .;", handlers), "");
    assert_eq!(report.ray("x"), Some("7"));
}

#[test]
fn mistakes() {
    for (section, body, expected) in [
        ("cell", " if v = 1\n sv = v", "4:2 nothing stands under"),
        ("cell", " if v = 1", "4:2 nothing stands under"),
        ("cell", " else\n  sv = v", "4:2 follows no `if`"),
        (
            "cell",
            " if v = 1\n  r = v\n sv = v\n else\n  r = v",
            "7:2 follows no `if`",
        ),
        (
            "cell",
            " if v = 1\n  r = v\n else\n  r = v\n else\n  r = v",
            "8:2 follows no `if`",
        ),
        (
            "cell",
            " if (v = 1)\n  r = v\n else\n  r = v",
            "4:5 no brackets",
        ),
        ("cell", "\tif v = 1\n  r = v", "5:3 tabs and spaces"),
        ("cell", " if v = 1\n  r = v\n svv = v", "6:2 `sv`"),
    ] {
        let handlers = format!("{section}:\nregister r\n(1, v)\n{body}");
        let error = load(&[("p.hsi", ".;"), ("p.smau", &handlers)]).expect_err(body);
        check_diagnostics(error.errors(), &[expected]);
    }
}
