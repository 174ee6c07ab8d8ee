//! Busy beavers in `turing.si` on the direct engine, beside a simulator in plain Rust.

#[path = "../../tests/programs/simulator.rs"]
mod simulator;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use mka::{Config, Direct, Inputs, Program, Report, Source};

/// A machine, with its published steps and non-blanks.
struct Beaver {
    name: &'static str,
    machine: &'static str,
    steps: u64,
    marks: usize,
}

const FOUR_STATES: Beaver = Beaver {
    name: "four states",
    machine: "1RB1LB_1LA0LC_1RZ1LD_1RD0RA",
    steps: 107,
    marks: 13,
};

const FIVE_STATES: Beaver = Beaver {
    name: "five states",
    machine: "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA",
    steps: 47_176_870,
    marks: 4098,
};

fn main() {
    let text = include_str!("../../programs/examples/turing.si");
    let program = Program::load(&Source::new("turing.si", text)).expect("the example loads");

    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group(FOUR_STATES.name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(100));
    group.measurement_time(Duration::from_millis(500));
    group.bench_function("direct", |bencher| {
        bencher.iter(|| FOUR_STATES.run_in_si(&program));
    });
    group.bench_function("Rust", |bencher| bencher.iter(|| FOUR_STATES.run_in_rust()));
    group.finish();

    // The five-state run is too long for criterion's ten samples, so it is timed once.
    let full_size = std::env::args().any(|argument| argument == "--bench");
    let beaver = if full_size { FIVE_STATES } else { FOUR_STATES };
    let (report, seconds) = timed(|| beaver.run_in_si(&program));
    let ((), in_rust) = timed(|| beaver.run_in_rust());
    println!("\n| Machine | Commands | Moments | Seconds | Commands a second | Times plain Rust |");
    println!("|---|--:|--:|--:|--:|--:|");
    println!(
        "| {} | {} | {} | {seconds:.1} | {:.0} | {:.0} |",
        beaver.name,
        report.commands,
        report.instants as f64 / 16.0,
        report.commands as f64 / seconds,
        seconds / in_rust,
    );
}

impl Beaver {
    fn run_in_si(&self, program: &Program) -> Report {
        let inputs = Inputs::new().text("Machine", self.machine);
        let engine = Direct::new(program, &inputs, &Config::default());
        let report = engine.expect("the example has this input").run();
        let number = |ray| Some(report.ray(ray)?.chars().rev().collect::<String>());
        assert_eq!(number("Steps"), Some(self.steps.to_string()));
        assert_eq!(number("Marks"), Some(self.marks.to_string()));
        report
    }

    fn run_in_rust(&self) {
        let found = simulator::simulate(black_box(self.machine), "", self.steps);
        assert_eq!(found, Some((self.steps, self.marks)));
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
