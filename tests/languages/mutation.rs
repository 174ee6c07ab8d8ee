//! Damaged sources give errors or run, alike on every engine and kernel, and never panic.
//! `MKA_ROUNDS=N` tries N times as many.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use mka::{
    Config, Direct, ErrorKind, Inputs, Kernel, Loader, Machine, Program, Report, Source, ValueKind,
};

const MOST_MESSAGES: u64 = 300_000;

const SPLINTERS: &[&str] = &[
    "(",
    ")",
    ");",
    "[",
    "]",
    ";",
    ",",
    ".",
    ":",
    "=",
    "!=",
    "≤",
    "+",
    "-",
    "@",
    "^S",
    "^R",
    "\n",
    "\n ",
    "\n,",
    "\r",
    "\t",
    "\0",
    "\u{A0}",
    "\u{FEFF}",
    "\u{202E}",
    "е",
    "я",
    "😀",
    "e\u{301}",
    "⊖",
    "_",
    "_-",
    "/#",
    "#/",
    "/*",
    "*/",
    "//",
    "//! input ",
    "Const(",
    "0",
    "9",
    "99999999999999999999999",
    "Proc",
    "register ",
    "cell:\n",
    "processor:\n",
    "wait",
    "wait_3",
    "SendToS_-4",
    "Program",
    "iProgram",
    "ChrEmpty",
    "IsFirst",
    ".SRegister",
    "Fetched;",
    "Fault Const(x)",
    "Setmode SI",
    "goto ",
    "..",
    "*",
    "/",
    "%",
    "<<",
    ">>",
    "&",
    "|",
    "^",
    "let ",
    "\ntable ",
    "\nmessage ",
    "if ",
    "else",
    "min(",
    "Code(",
    "4294967295",
    "18446744073709551615",
    ".Next",
    "for s in x: ",
    "₀",
    "₋",
    "∅",
];

const STANDARD: &str = "\
//! input x: text
//! input n: number
[top]; x(n) = str(x, n, 2); y() = from(x, 2); c = Chr(1103); n = Previous(n);
z = Mul(n, /# one = 1 #/, 7); z() = Extract(x, Const([a-c]+)); z(0) = len(Program);
k = Const(top); k() = Comp(n, 0); goto k; goto Const(top);
[top0]; .;
";

const DRIVER: &str = "\
register name, count;
count = 0; name = Const(x); y.Register = Const(cab); y.seen = 1;
[again]; Fetched;
SendTo_0 @name (/# walk #/, Chr(y.Register)); Setmode SMAU;
SendToS_-2 y (/# set sv #/, 7); wait; count = count + len(y.SRegister) - 0;
y(count) = find(x, Const(b), 0); @name() = count;
name = Const(stop); name() = Comp(count, 2); goto name; name = Const(x); goto Const(again);
[stop0]; .;
";

const HANDLERS: &str = "\
cell:
register seen: 0, 1, 2
register left
(/# walk #/, symbol)^R, rv != ChrEmpty
, seen < 2
    left = symbol
    seen = seen + 1
    SendTo_-1 NextCell (/# walk #/, rv)
(/# walk #/, symbol), rv = ChrEmpty
    wait_0
    SendToS_0 PreviousCell (/# back #/, symbol)
(/# back #/, symbol), IsFirst = 0, IsNum(seen)
    SendTo_0 PreviousCell (/# back #/, left)
    wait
(/# back #/, symbol), IsFirst = 1
    SendTo_1 Proc (/# back #/, symbol)
processor:
register last
(/# back #/, symbol), NotFlag(symbol)
    last() = symbol
    Setmode SI
";

const FEEDER: &str = "\
register count;
count = 0; x.mode = busy;
for s in y: count = count + 1, SendTo_0 x (/# go #/, Code(s) % 200, idle, s);
SendTo₀ Proc (/# end #/); Setmode SMAU; .;
";

const FORMULAS: &str = "\
cell:
register sum: 3..4294967295
register mode: idle, busy
message (/# go #/, 0..255, mode, symbol)
message (/# sum #/, sum)
table turn(2)
    idle, 0: busy
    _, Const(a): idle
    _, _: busy
(/# go #/, n, before, _), rv != ∅, n * 2 < 600
    mode = turn(before, rv)
    if (n & 1) + (mode = busy) > 1
        let m = max(n >> 1, 3) ^ 5
    else
        let m = (sum << 2 | n) % 251
    wait₋₂
    sum = sum + m * Code(rv) / 3
    SendTo_0 NextCell (/# go #/, min(m, 255), mode, Chr(m))
    if IsFirst = 1
        SendTo_-1 Inward (/# sum #/, sum)
(/# go #/, _, _, _), rv = ∅
processor:
message (/# end #/)
(/# sum #/, sum), sum % 2 < 2
    let half = sum >> 1
    if turn(idle, half) = busy
        Out.Next = Chr(half % 26 + 97)
(/# end #/)
    Setmode SI
";

#[test]
fn numbers_fields_and_tables() {
    let (driver, handlers) = (
        Source::new("p.hsi", FEEDER),
        Source::new("p.smau", FORMULAS),
    );
    let whole = Loader::new().smau(handlers.clone()).load(&driver).unwrap();
    let report = on_machine(
        &whole,
        &Inputs::new().text("x", "0a1").text("y", "ab"),
        &Config::default(),
    );
    assert_eq!(report.unwrap().error, None);
    check(5, 1500, |rng| match rng.u8(..4) {
        0 => (Loader::new().smau(handlers.clone()), mutate(&driver, rng)),
        _ => (Loader::new().smau(mutate(&handlers, rng)), driver.clone()),
    });
}

#[test]
fn standard_si() {
    let mut samples = sources_in("examples");
    samples.push(Source::new("p.si", STANDARD));
    check(1, 1500, |rng| {
        let sample = rng.choice(&samples).unwrap().clone();
        (Loader::new(), mutate(&sample, rng))
    });
}

#[test]
fn a_driver_and_its_handlers() {
    let (driver, handlers) = (
        Source::new("p.hsi", DRIVER),
        Source::new("p.smau", HANDLERS),
    );
    check(2, 800, |rng| match rng.bool() {
        true => (Loader::new().smau(handlers.clone()), mutate(&driver, rng)),
        false => (Loader::new().smau(mutate(&handlers, rng)), driver.clone()),
    });
}

#[test]
fn the_protocols() {
    let sources = sources_in("protocols");
    check(4, 300, |rng| {
        // A driver sorts just before its handlers.
        let mut pair = rng.choice(sources.chunks_exact(2)).unwrap().to_vec();
        let victim = rng.usize(..2);
        pair[victim] = mutate(&pair[victim], rng);
        (Loader::new().smau(pair[1].clone()), pair[0].clone())
    });
}

#[test]
fn the_stock_firmware() {
    let stock = sources_in("firmware");
    check(3, 300, |rng| {
        let mut sources = stock.clone();
        let victim = rng.usize(..sources.len());
        sources[victim] = mutate(&sources[victim], rng);
        (
            Loader::new().firmware(sources),
            Source::new("p.si", STANDARD),
        )
    });
}

fn check(family: u64, cases: u64, case: impl Fn(&mut Rng) -> (Loader, Source)) {
    let (cases, mut loaded, mut failed) = (crate::rounds::seeds(cases).end, 0, Vec::new());
    for index in 0..cases {
        let mut rng = Rng::with_seed(family << 32 | index);
        let (loader, source) = case(&mut rng);
        let attempt = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            match loader.load(&source) {
                Ok(program) => run(&program, &mut rng),
                Err(error) => return assert!(error.to_string().starts_with("error: ")),
            }
            loaded += 1;
        }));
        if attempt.is_err() {
            println!("that was case {index}:\n{}", source.text());
            failed.push(index);
        }
    }
    assert_eq!(failed, [0_u64; 0]);
    // Were nearly all refused, or nearly none, the test would be covering too little.
    assert!(
        (cases / 10..cases * 9 / 10).contains(&loaded),
        "{loaded} of {cases} loaded"
    );
}

fn run(program: &Program, rng: &mut Rng) {
    for warning in program.warnings(&[]) {
        assert!(warning.to_string().starts_with("warning: "));
    }
    let declared = &program.interface().inputs;
    let value = |ray: &str, otherwise| match declared.iter().find(|port| port.name == ray) {
        Some(port) if port.kind == ValueKind::Number => "2",
        _ => otherwise,
    };
    let given = program.rays().iter().take(3).zip(["0110", "2", "abc"]);
    let inputs = given.fold(Inputs::new(), |inputs, (ray, text)| {
        inputs.text(ray, value(ray, text))
    });
    let mut config = Config::default();
    config.max_moments = Some(3000);
    config.max_commands = Some(rng.u64(1..30));
    config.max_cells = 100_000;
    config.register_width = 200;
    config.threads = Some(1);
    let first = on_machine(program, &inputs, &config);
    config.kernel = rng.choice([Kernel::Scalar, Kernel::Planes]).unwrap();
    config.block_size = Some(rng.usize(1..100));
    if let Some(mut first) = first {
        if let Some(second) = on_machine(program, &inputs, &config) {
            assert_eq!(first, second, "{config:?}");
        }
        if program.is_stock() {
            first.messages = None;
            assert_eq!(Direct::new(program, &inputs, &config).unwrap().run(), first);
        }
    }
}

/// `None` for a flood or a loop that takes no time, which are cut short once they have been seen to
/// call back, and where `--max-cells` strikes, since that instant may vary.
fn on_machine(program: &Program, inputs: &Inputs, config: &Config) -> Option<Report> {
    let mut last = None;
    let report = Machine::new(program, inputs, config)
        .unwrap()
        .run_while(|now| {
            last.replace(now.instant) != Some(now.instant) && now.messages < Some(MOST_MESSAGES)
        })?;
    let kind = report.error.as_ref().map(|error| error.kind);
    assert_ne!(kind, Some(ErrorKind::Internal), "{report:?}");
    (kind != Some(ErrorKind::MaxCells)).then_some(report)
}

fn mutate(source: &Source, rng: &mut Rng) -> Source {
    let is_word = |symbol: char| symbol.is_alphanumeric() || symbol == '_';
    let symbols: Vec<char> = source.text().chars().collect();
    let words = symbols.chunk_by(|&a, &b| is_word(a) && is_word(b));
    let mut words: Vec<String> = words.map(String::from_iter).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        let next_word =
            |from: usize| (from..words.len()).find(|&at| words[at].starts_with(is_word));
        let line_end = |from: usize| (from..words.len()).find(|&at| words[at] == "\n");
        match (
            rng.u8(..12),
            next_word(at).zip(next_word(other)),
            line_end(at),
        ) {
            (0, ..) => words[at].clear(),
            (1, ..) => words.truncate(at + 1),
            (2, ..) => words.swap(at, other),
            (3..=6, Some((at, other)), _) => words[at] = words[other].clone(),
            (7..=8, _, Some(start)) => {
                let line = start..line_end(start + 1).unwrap_or(start);
                let copy = words[line.clone()].concat();
                let target = line_end(other).unwrap_or(start);
                match rng.bool() {
                    true => words.insert(target, copy),
                    false => words[line].fill(String::new()),
                }
            }
            _ => words.insert(at, rng.choice(SPLINTERS).unwrap().to_string()),
        }
    }
    Source::new(source.name(), words.concat())
}

fn sources_in(folder: &str) -> Vec<Source> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("programs")
        .join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let read = |path: &Path| Source::new(path.to_string_lossy(), fs::read_to_string(path).unwrap());
    paths.iter().map(|path| read(path)).collect()
}
