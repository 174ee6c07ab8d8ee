//! The protocols of `programs/protocols`, against results worked out without the machine.

mod automaton;
mod numbers;
mod rule;
mod sketched;
mod sort;
mod squad;
mod streams;

#[path = "../common/rounds.rs"]
mod rounds;

use mka::{Config, ErrorKind, Inputs, Kernel, Loader, Machine, Program, Report, Source};

fn load(name: &str) -> Program {
    let source = |extension| {
        let file = format!("{name}.{extension}");
        let path = format!("{}/programs/protocols/{file}", env!("CARGO_MANIFEST_DIR"));
        Source::new(file, std::fs::read_to_string(path).unwrap())
    };
    let program = Loader::new().smau(source("smau")).load(&source("hsi"));
    let program = program.unwrap_or_else(|error| panic!("{error}"));
    let inputs = program.interface().inputs.iter();
    let warnings = program.warnings(&Vec::from_iter(inputs.map(|port| port.name.as_str())));
    assert!(warnings.is_empty(), "{warnings:?}");
    program
}

fn start(program: &Program, inputs: &Inputs, adjust: impl FnOnce(&mut Config)) -> Machine {
    let mut config = Config::default();
    config.max_moments = Some(1_000_000);
    adjust(&mut config);
    Machine::new(program, inputs, &config).unwrap()
}

fn run(program: &Program, inputs: &Inputs) -> Report {
    start(program, inputs, |_| {}).run()
}

/// The report on which both kernels agree, one of them with block edges all along the ray.
fn run_on_both_kernels(program: &Program, inputs: &Inputs) -> Report {
    let scalar = start(program, inputs, |config| config.kernel = Kernel::Scalar).run();
    let mut planes = start(program, inputs, |config| {
        (config.kernel, config.block_size) = (Kernel::Planes, Some(101));
    });
    assert_eq!(planes.run(), scalar);
    scalar
}

#[track_caller]
fn assert_halts_with(report: &Report, ray: &str, expected: &str) {
    assert_eq!(report.error, None);
    assert_eq!(report.ray(ray), Some(expected));
}

#[track_caller]
fn assert_number(report: &Report, expected: impl ToString) {
    assert_halts_with(
        report,
        "Out",
        &String::from_iter(expected.to_string().chars().rev()),
    );
}

#[track_caller]
fn assert_aborts(report: Report, why: &str) {
    let error = report.error.expect("the run halted");
    assert_eq!(error.kind, ErrorKind::Program, "{error}");
    assert!(error.message.contains(why), "{error}");
}

/// The most cells that get a message within one moment.
fn most_cells_busy(program: &Program, inputs: &Inputs) -> usize {
    let mut machine = start(program, inputs, |_| {});
    machine.observe(true);
    machine.run();
    let deliveries = machine.take_deliveries();
    let moments = deliveries.chunk_by(|a, b| a.instant / 16 == b.instant / 16);
    let busy = moments.map(|moment| {
        let cells = moment.iter().filter_map(|delivery| delivery.cell.as_ref());
        cells.collect::<std::collections::HashSet<_>>().len()
    });
    busy.max().unwrap()
}

#[test]
fn each_passes_mka_check_with_no_warning() {
    // The automaton's three inputs multiply, and rows long enough to fire all handlers take seconds.
    for (name, max_length, words) in [
        ("sort", "5", "all fired"),
        ("rule", "1", "Passed"),
        ("squad", "20", "all fired"),
        ("automaton", "1", "all fired"),
        ("atrubin", "2", "all fired"),
        ("distance", "3", "all fired"),
        ("align", "3", "all fired"),
        ("filter", "3", "all fired"),
        ("match", "3", "all fired"),
        ("queue", "5", "all fired"),
        ("sieve", "2", "all fired"),
    ] {
        let checked = std::process::Command::new(env!("CARGO_BIN_EXE_mka"))
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/programs/protocols"))
            .args(["check", &format!("{name}.hsi"), &format!("{name}.smau")])
            .args(["--max-length", max_length])
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&checked.stdout);
        assert!(checked.status.success(), "{said}");
        assert!(said.contains(words), "{said}");
        assert_eq!(String::from_utf8_lossy(&checked.stderr), "");
    }
}
