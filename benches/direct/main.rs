//! The direct engine beside CPython, on one loop of counting, indexing, branching and appending;
//! and beside itself, on larger jobs. All times are CPU time.

mod growth;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use cpu_time::ProcessTime;
use criterion::{Criterion, SamplingMode, Throughput};
use mka::{Config, Direct, Inputs, Program, Source};

fn main() {
    let full_size = std::env::args().any(|argument| argument == "--bench");
    let symbols = if full_size { 200_000 } else { 100 };
    let mut rng = fastrand::Rng::with_seed(1);
    let symbol = |_| {
        if rng.u8(..6) == 0 {
            ' '
        } else {
            rng.lowercase()
        }
    };
    let text: String = (0..symbols).map(symbol).collect();
    let expected = format!("{} {}", text.matches(' ').count(), text.replace(' ', ""));

    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let mut group = criterion.benchmark_group("sift");
    group
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(symbols));
    // The nanoseconds a symbol in the best sample, unless the benchmark is filtered out.
    let mut best = |name: &str, sift: fn(&str, u64) -> (Duration, String)| {
        let mut times = Vec::new();
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|turns| {
                let (time, result) = sift(&text, turns);
                assert!(result == expected, "{name} sifts wrongly");
                times.push(time.as_nanos() as f64 / (turns * symbols) as f64);
                time
            });
        });
        times.into_iter().reduce(f64::min)
    };
    let ours = best("direct", on_direct);
    if Command::new("python3").arg("--version").output().is_err() {
        println!("CPython is skipped: there is no python3");
    } else if let (Some(ours), Some(theirs), true) = (ours, best("cpython", on_cpython), full_size)
    {
        let ratio = theirs / ours;
        println!("direct {ours:.1} ns a symbol, CPython {theirs:.1} ns: {ratio:.2} times as fast");
    }
    group.finish();
    growth::measure(&mut criterion, full_size);
}

/// The time includes loading the input and making the report.
fn on_direct(text: &str, turns: u64) -> (Duration, String) {
    let program = Program::load(&Source::new("sift.si", include_str!("sift.si"))).unwrap();
    let inputs = Inputs::new().text("Text", text);
    let start = ProcessTime::now();
    let reports = (0..turns).map(|_| {
        Direct::new(&program, &inputs, &Config::default())
            .unwrap()
            .run()
    });
    let report = reports.reduce(|_, last| last).unwrap();
    let time = start.elapsed();
    let spaces: String = report.ray("Spaces").unwrap().chars().rev().collect();
    (time, format!("{spaces} {}", report.ray("Out").unwrap()))
}

/// The script times itself, so its start does not count.
fn on_cpython(text: &str, turns: u64) -> (Duration, String) {
    let mut python = Command::new("python3")
        .args(["-c", include_str!("sift.py"), &turns.to_string()])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    python
        .stdin
        .take()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    let output = String::from_utf8(python.wait_with_output().unwrap().stdout).unwrap();
    let (seconds, result) = output.trim_end().split_once(' ').unwrap();
    (
        Duration::from_secs_f64(seconds.parse().unwrap()),
        result.to_owned(),
    )
}
