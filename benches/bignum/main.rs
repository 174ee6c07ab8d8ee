//! Decimal arithmetic beside num-bigint and GMP, and the thresholds between the algorithms.

mod gmp;
mod peers;
mod thresholds;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(300))
        .configure_from_args();
    let full_size = std::env::args().any(|argument| argument == "--bench");
    let tables = [
        peers::compare(&mut criterion, full_size),
        thresholds::sweep(&mut criterion, full_size),
    ];
    if full_size {
        println!("{}", tables.concat().join("\n"));
    }
}

/// Runs one benchmark, and returns the seconds a turn in its best sample, unless it is filtered out.
fn best(criterion: &mut Criterion, name: &str, sample: impl Fn(u64) -> Duration) -> Option<f64> {
    let mut times = Vec::new();
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|turns| {
            let time = sample(turns);
            times.push(time.as_secs_f64() / turns as f64);
            time
        });
    });
    times.into_iter().reduce(f64::min)
}

fn time<T>(turns: u64, work: impl Fn() -> T) -> Duration {
    let start = Instant::now();
    for _ in 0..turns {
        black_box(black_box(&work)());
    }
    start.elapsed()
}
