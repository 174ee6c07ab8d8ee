//! Random programs on the machine: right by the model, however the machine is run.

use fastrand::Rng;
use mka::Kernel;
use mka::internals::Sharing;

use crate::model::Outcome;
use crate::{config, on_machine, random, seeds};

#[test]
fn random_programs_agree_with_the_model() {
    // A place far out on an endless ray is beyond the model, so whatever it knows ends soon.
    let config = config(|config| config.max_commands = Some(16));
    let (seeds, mut compared) = (seeds(600), 0);
    for seed in seeds.clone() {
        let case = random::case(seed);
        let (program, inputs) = case.load();
        if let Some(expected) = case.expected(&program, 16) {
            let report = on_machine(&program, &inputs, &config);
            assert_eq!(Outcome::from(&report), expected, "seed {seed}\n{case}");
            compared += 1;
        }
    }
    assert!(compared > seeds.count() * 3 / 4, "{compared}");
}

#[test]
fn kernel_and_block_size_change_no_report() {
    let kernels = [Kernel::Scalar, Kernel::Planes, Kernel::Auto];
    let blocks = [1, 2, 3, 5, 8, 63, 64, 65, 513];
    for seed in seeds(72) {
        let block_size = blocks[seed as usize % blocks.len()];
        let ways = kernels.map(|kernel| (kernel, block_size, 1, Sharing::Measured));
        check_ways(seed, 8, &ways);
    }
}

#[test]
fn threads_change_no_report() {
    for seed in seeds(24) {
        let mut rng = Rng::with_seed(seed);
        let kernel = [Kernel::Scalar, Kernel::Planes][seed as usize % 2];
        let sharing = match seed % 4 {
            0 | 1 => Sharing::Always,
            _ => Sharing::Alternating(rng.u32(1..100)),
        };
        let threads = 2 + seed as usize % 3;
        check_ways(seed, 2, &[(kernel, rng.usize(1..=9), threads, sharing)]);
    }
}

/// Each way is a kernel, a block size, a number of threads and how they share.
fn check_ways(seed: u64, commands: u64, ways: &[(Kernel, usize, usize, Sharing)]) {
    let case = random::case(seed);
    let (program, inputs) = case.load();
    let mut config = config(|config| {
        config.kernel = Kernel::Scalar;
        config.max_commands = Some(commands);
        config.max_moments = Some(commands * 800);
    });
    let plain = on_machine(&program, &inputs, &config);
    for &(kernel, block_size, threads, sharing) in ways {
        config.kernel = kernel;
        config.block_size = Some(block_size);
        config.threads = Some(threads);
        config.forced.sharing = sharing;
        let report = on_machine(&program, &inputs, &config);
        assert_eq!(report, plain, "seed {seed}\n{case}{config:?}");
    }
}
