//! How the host's time grows with the rays, the program and the input.

use std::time::Duration;

use cpu_time::ProcessTime;
use criterion::{BenchmarkId, Criterion, SamplingMode};
use mka::{Config, Direct, Inputs, Program, Source, Status};

type Job = fn(usize) -> Duration;

/// Each job at a usual size and a large one.
pub(crate) fn measure(criterion: &mut Criterion, full_size: bool) {
    let jobs: [(&str, Job, [usize; 2]); 4] = [
        ("ray-length", touch_a_ray, [1000, 10_000_000]),
        ("lines", walk_a_program, [10_000, 100_000]),
        ("rays", grow_rays, [100, 1000]),
        ("input", copy_an_input, [10_000_000, 100_000_000]),
    ];
    let mut group = criterion.benchmark_group("growth");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    for (name, job, sizes) in jobs {
        let best = sizes.map(|size| {
            let size = if full_size {
                size
            } else {
                size.ilog10() as usize
            };
            let mut times = Vec::new();
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter_custom(|turns| {
                    let turns = (0..turns).map(|_| job(size));
                    turns.inspect(|&time| times.push(time)).sum()
                });
            });
            times.into_iter().min()
        });
        if let ([Some(usual), Some(large)], true) = (best, full_size) {
            let ratio = large.div_duration_f64(usual);
            println!("{name} {sizes:?}: {usual:.1?} and {large:.1?}, {ratio:.2} times as long");
        }
    }
}

/// 200,000 turns of reading, overwriting, appending and measuring, in the middle of `length` symbols.
fn touch_a_ray(length: usize) -> Duration {
    let text = format!(
        "i = 0; Back = Const(Loop); k = {};
        [Loop]; i = Next(i); s = str(x, k, 1); x(k) = s; x() = s; n = len(x); goto x;
        Case = Const(End); Case() = Comp(i, 200000); goto Case; goto Back;
        [End0]; x = 0; .;",
        length / 2 + 1
    );
    let inputs = Inputs::new().text("x", "a".repeat(length));
    let mut direct = start(&text, &inputs);
    timed(|| assert_eq!(direct.run().ray("i"), Some("000002")))
}

/// Loads a program of labels, constants and computed jumps over 1,000 rays, and runs it once.
fn walk_a_program(lines: usize) -> Duration {
    let line = |line| {
        let (ray, next) = (line % 1000, line + 1);
        format!("[at{line}]; r{ray} = Const(at{next}); i = Next(i); goto r{ray};\n")
    };
    let lines: String = (0..lines).map(line).collect();
    whole_run(&format!("i = 0; {lines} .;"), &Inputs::new())
}

/// Appends to `count` rays in turn, until each has 100,000 symbols.
fn grow_rays(count: usize) -> Duration {
    let appends: String = (0..count).map(|ray| format!("r{ray}() = x;\n")).collect();
    let text = format!(
        "i = 0; [Loop]; {appends} i = Next(i);
        Case = Const(End); Case() = Comp(i, 1000); goto Case; goto Const(Loop); [End0]; .;"
    );
    whole_run(&text, &Inputs::new().text("x", "a".repeat(100)))
}

fn copy_an_input(bytes: usize) -> Duration {
    let inputs = Inputs::new().text("x", "a".repeat(bytes));
    whole_run("Out = x; n = len(Out); c = Comp(x, Out); .;", &inputs)
}

fn start(text: &str, inputs: &Inputs) -> Direct {
    let program = Program::load(&Source::new("growth.si", text)).unwrap();
    Direct::new(&program, inputs, &Config::default()).unwrap()
}

fn whole_run(text: &str, inputs: &Inputs) -> Duration {
    timed(|| assert_eq!(start(text, inputs).run().status(), Status::Halted))
}

fn timed(work: impl FnOnce()) -> Duration {
    let started = ProcessTime::now();
    work();
    started.elapsed()
}
