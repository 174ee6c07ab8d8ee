//! Damaged sources give errors or run, alike on every engine and kernel, and never panic.
//! `MKA_ROUNDS=N` tries N times as many.

mod damage;
mod samples;

use std::fs;
use std::path::Path;

use fastrand::Rng;
use mka::{
    Config, Direct, ErrorKind, Inputs, Kernel, Loader, Machine, Program, Report, Source, ValueKind,
};

use damage::mutate;
use samples::{DRIVER, FEEDER, FORMULAS, HANDLERS, STANDARD};

const MOST_MESSAGES: u64 = 300_000;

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
    check(5, 800, |rng| match rng.u8(..4) {
        0 => (Loader::new().smau(handlers.clone()), mutate(&driver, rng)),
        _ => (Loader::new().smau(mutate(&handlers, rng)), driver.clone()),
    });
}

#[test]
fn standard_si() {
    let mut samples = sources_in("examples");
    samples.push(Source::new("p.si", STANDARD));
    check(1, 500, |rng| {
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
    check(2, 400, |rng| match rng.bool() {
        true => (Loader::new().smau(handlers.clone()), mutate(&driver, rng)),
        false => (Loader::new().smau(mutate(&handlers, rng)), driver.clone()),
    });
}

#[test]
fn the_protocols() {
    let sources = sources_in("protocols");
    check(4, 150, |rng| {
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
    check(3, 100, |rng| {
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

fn sources_in(folder: &str) -> Vec<Source> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("programs")
        .join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_none_or(|it| it != "toml"))
        .collect();
    paths.sort();
    let read = |path: &Path| Source::new(path.to_string_lossy(), fs::read_to_string(path).unwrap());
    paths.iter().map(|path| read(path)).collect()
}
