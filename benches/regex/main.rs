//! Searching beside `regex` and `regex-lite`, and lexing beside flex.

mod lexing;
mod searching;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let full_size = std::env::args().any(|argument| argument == "--bench");
    let bytes = if full_size { 2 << 20 } else { 20_000 };
    let searches = searching::compare(&mut criterion, bytes);
    let lexers = lexing::compare(&mut criterion, bytes);
    if full_size {
        println!("\n| Pattern | Matches | MB/s | regex-lite | regex |\n|---|--:|--:|--:|--:|");
        println!("{}", searches.join("\n"));
        println!("\n| Text | Tokens | MB/s | flex | flex -Cf |\n|---|--:|--:|--:|--:|");
        println!("{}", lexers.join("\n"));
    }
}

/// Goes through the text so many times, and gives the time taken and the count of one pass.
type Engine<'a> = &'a dyn Fn(u64) -> (Duration, usize);

/// A row of a table, by each engine's best sample. The first engine is the one to compare with.
fn row(
    criterion: &mut Criterion,
    name: &str,
    bytes: usize,
    engines: &[(&str, Engine<'_>)],
) -> Option<String> {
    let mut group = criterion.benchmark_group(name);
    group
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10)
        .nresamples(2000);
    group.warm_up_time(Duration::from_millis(50));
    group.measurement_time(Duration::from_millis(400));
    let (mut expected, mut bests) = (None, Vec::new());
    for &(peer, engine) in engines {
        let mut best = f64::INFINITY;
        group.bench_function(peer, |bencher| {
            bencher.iter_custom(|passes| {
                let (time, count) = engine(passes);
                assert_eq!(count, *expected.get_or_insert(count), "{peer} on {name}");
                best = best.min(time.as_secs_f64() / passes as f64);
                time
            });
        });
        bests.push(best);
    }
    let ratios = bests[1..]
        .iter()
        .map(|peer| format!(" {:.2} |", peer / bests[0]));
    let (name, speed) = (name.replace('|', r"\|"), bytes as f64 / bests[0] / 1e6);
    Some(format!(
        "| {name} | {} | {speed:.0} |{}",
        expected?,
        String::from_iter(ratios)
    ))
}

fn timed(count: impl Fn() -> usize) -> impl Fn(u64) -> (Duration, usize) {
    move |passes| {
        let start = Instant::now();
        let last = (0..passes).fold(0, |_, _| black_box(black_box(&count)()));
        (start.elapsed(), last)
    }
}
