//! Messages a second on the machine, by workload, size, kernel, block size and threads.

mod workloads;

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use mka::internals::{Sharing, Vectors};
use mka::{Config, Inputs, Kernel, Machine, Status};
use workloads::Workload;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let is_full_size = std::env::args().any(|argument| argument == "--bench");
    for workload in workloads::all() {
        let size = if is_full_size { workload.size } else { 100 };
        let mut measure = |variant: &str, size: usize, adjust: &dyn Fn(&mut Config)| {
            let mut config = Config::default();
            config.threads = Some(1);
            adjust(&mut config);
            measure(&mut criterion, &workload, (variant, size), &config);
        };
        for size in [size / 100, size / 10, size] {
            measure("auto", size, &|_| {});
        }
        measure("scalar", size / 10, &|it| it.kernel = Kernel::Scalar);
        measure("planes", size / 10, &|it| it.kernel = Kernel::Planes);
        for block_size in [512, 4096] {
            let variant = format!("blocks of {block_size}");
            measure(&variant, size, &|it| it.block_size = Some(block_size));
        }
        for threads in [2, 8] {
            let variant = format!("{threads} threads");
            measure(&variant, size, &|it| it.threads = Some(threads));
        }
        for vectors in Vectors::ALL {
            let variant = format!("{vectors:?}");
            measure(&variant, size, &|it| it.forced.vectors = Some(vectors));
        }
    }
    measure_barrier(&mut criterion);
}

fn measure(
    criterion: &mut Criterion,
    workload: &Workload,
    (variant, size): (&str, usize),
    config: &Config,
) {
    let inputs = (workload.inputs)(size);
    // The CPU may lack the vectors.
    let Ok(machine) = Machine::new(&workload.program, &inputs, config) else {
        return;
    };
    let mut group = criterion.benchmark_group(workload.name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(100));
    group.measurement_time(Duration::from_millis(500));
    let expected = machine.clone().run();
    assert_eq!(expected.status(), Status::Halted, "{:?}", expected.error);
    group.throughput(Throughput::Elements(expected.messages.unwrap()));
    group.bench_function(format!("{variant}/{size}"), |bencher| {
        bencher.iter(|| assert_eq!(machine.clone().run(), expected));
    });
}

/// An iteration is an instant. The difference between one thread and two is a crossing.
fn measure_barrier(criterion: &mut Criterion) {
    let (program, inputs) = (workloads::bounce(), Inputs::new().text("x", "ab"));
    for threads in [1, 2] {
        criterion.bench_function(&format!("barrier/{threads}"), |bencher| {
            bencher.iter_custom(|instants| {
                let mut config = Config::default();
                (config.threads, config.forced.sharing) = (Some(threads), Sharing::Always);
                let moments = instants.div_ceil(16);
                config.max_moments = Some(moments);
                let mut machine = Machine::new(&program, &inputs, &config).unwrap();
                let start = std::time::Instant::now();
                assert_eq!(machine.run().instants, 16 * moments);
                (start.elapsed()).mul_f64(instants as f64 / (16 * moments) as f64)
            });
        });
    }
}
