//! Random firmware gives what the model gives, however the machine is set up.
//!
//! `MKA_ROUNDS=100` makes these a hundred times as long.

use std::collections::BTreeMap;

use fastrand::Rng;
use mka::internals::Sharing;
use mka::{Channel, Config, ErrorKind, Inputs, Kernel, Machine, Program, Report};

use crate::model::Model;
use crate::tree::{DRIVER, Firmware, RAYS, Symbol};
use crate::{config, load, random, widths};

struct Case {
    seed: u64,
    firmware: Firmware,
    program: Program,
    inputs: [(String, String); 2],
    start: u64,
    moments: u64,
}

#[derive(Debug, PartialEq)]
struct Outcome {
    report: Report,
    /// The count of messages, and the registers of each ray's first cells; not after a fault.
    state: Option<(u64, [Vec<Vec<Symbol>>; 2])>,
}

impl Case {
    fn new(seed: u64, longest: usize, (ticks, moments): (u64, u64)) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let alphabet = random::alphabet(rng);
        let firmware = random::firmware(rng, &alphabet, ticks);
        let mut text = |shortest, longest| -> String {
            let symbols = (0..rng.usize(shortest..=longest)).map(|_| rng.choice(&alphabet));
            symbols.flatten().collect()
        };
        let endless = if seed.is_multiple_of(5) { 3 } else { 0 };
        Self {
            seed,
            program: load(DRIVER, &firmware.text()),
            firmware,
            inputs: [
                (text(longest / 2, longest), text(0, endless)),
                (text(0, 3), String::new()),
            ],
            start: rng.u64(..256),
            moments,
        }
    }

    fn run(&self, mut config: Config) -> Outcome {
        (config.start_instant, config.max_moments) = (self.start, Some(self.moments));
        let mut inputs = Inputs::new();
        for (ray, (text, cycle)) in RAYS.iter().zip(&self.inputs) {
            inputs = inputs.text(ray, text).cycle(ray, cycle);
        }
        let mut machine = Machine::new(&self.program, &inputs, &config).unwrap();
        let report = machine.run();
        let is_whole = (report.error.as_ref()).is_none_or(|it| it.kind == ErrorKind::MaxMoments);
        let cells = |ray: usize| {
            let cells = 1..=self.inputs[ray].0.chars().count() as u64 + 1;
            Vec::from_iter(cells.map(|cell| machine.cell_registers(RAYS[ray], cell)))
        };
        let state = is_whole.then(|| (machine.progress().messages.unwrap(), [0, 1].map(cells)));
        Outcome { report, state }
    }

    fn assert_same(&self, expected: &Outcome, config: Config) {
        let (seed, outcome) = (self.seed, self.run(config.clone()));
        assert_eq!(outcome.report, expected.report, "seed {seed}: {config:?}");
        assert!(outcome == *expected, "seed {seed}: {config:?}");
    }

    fn assert_modelled(&self, Outcome { report, state }: &Outcome) {
        let why = format!("seed {}: {report:?}\n{}", self.seed, self.firmware.text());
        let is_endless = !self.inputs[0].1.is_empty();
        let mut model = Model::new(&self.firmware, &self.inputs, self.start);
        let error = report.error.as_ref();
        let end = error.map_or(report.instants + 16 * 200, |it| it.instant.unwrap());
        // Settling cuts an endless ray short, which the model does not.
        if is_endless && (error.is_none() || end > report.instants) {
            assert_eq!(model.run_through(report.instants), None, "{why}");
            return assert_eq!(model.stopped, Some(report.instants), "{why}");
        }
        let fault = error.filter(|_| state.is_none()).map(|error| {
            let ray = RAYS.iter().position(|&it| Some(it) == error.ray.as_deref());
            let is_shadow = error.channel == Some(Channel::Shadow);
            let node = ray.map(|ray| (ray, error.cell.unwrap(), is_shadow));
            (end, error.kind.name(), node)
        });
        assert_eq!(model.run_through(end), fault, "{why}");
        assert_eq!(model.stopped.unwrap_or(end), report.instants, "{why}");
        if let Some((messages, rays)) = state {
            // Only retired messages go uncounted, and they never come to rest.
            assert!(*messages <= model.delivered, "{why}");
            assert!(*messages == model.delivered || !model.is_quiet(), "{why}");
            for (ray, cells) in rays.iter().enumerate() {
                for (registers, cell) in cells.iter().zip(1..) {
                    assert_eq!(registers, model.registers(ray, cell), "cell {cell}, {why}");
                }
            }
        }
    }
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("MKA_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

#[test]
fn short_rays_agree_with_the_model_on_every_kernel_and_block_size() {
    let (mut endings, widths) = (BTreeMap::new(), widths());
    for seed in seeds(200) {
        let case = Case::new(seed, 24, (seed % 23, 45));
        let expected = case.run(config(Kernel::Scalar, 1000, 1));
        case.assert_modelled(&expected);
        for (kernel, block_size) in [
            (Kernel::Scalar, 1 + seed as usize % 3),
            (Kernel::Planes, 1 + seed as usize % 7),
            (Kernel::Planes, 1000),
            (Kernel::Auto, 1000),
        ] {
            let mut config = config(kernel, block_size, 1);
            config.forced.vectors = Some(widths[seed as usize / 2 % widths.len()]);
            case.assert_same(&expected, config);
        }
        let ending = expected.report.error.map(|it| it.kind.name());
        *endings.entry(ending).or_insert(0) += 1;
    }
    // A halt, the limit on moments, and the five faults that cells have.
    assert_eq!(endings.len(), 7, "{endings:?}");
}

#[test]
fn one_to_four_threads_agree() {
    for seed in seeds(45) {
        let case = Case::new(seed, 24, (seed % 23, 30));
        let kernel = [Kernel::Scalar, Kernel::Planes][seed as usize % 2];
        let mut shared = config(kernel, 1 + seed as usize % 5, 2 + seed as usize % 3);
        if seed % 4 == 0 {
            shared.forced.sharing = Sharing::Alternating(5);
        }
        case.assert_same(&case.run(config(Kernel::Scalar, 1000, 1)), shared);
    }
}

#[test]
fn waves_over_several_lanes_agree_at_every_vector_width() {
    let mut dense = 0;
    for seed in seeds(16) {
        let case = Case::new(seed, 1300, (2000, 1000 + 8 * (seed % 24)));
        let expected = case.run(config(Kernel::Scalar, 1 << 16, 1));
        for (index, vectors) in widths().into_iter().enumerate() {
            let turn = seed as usize + index;
            let kernel = [Kernel::Planes, Kernel::Auto][turn % 2];
            let mut config = config(kernel, [1 << 16, 512, 700, 1024, 1 << 16][turn % 5], 1);
            config.forced.vectors = Some(vectors);
            case.assert_same(&expected, config);
        }
        if seed % 3 == 0 {
            // With no size given, blocks are cut and joined between stretches.
            let mut recut = config(Kernel::Auto, 1, 2);
            (recut.block_size, recut.forced.sharing) = (None, Sharing::Alternating(101));
            case.assert_same(&expected, recut);
        }
        dense += u32::from(expected.state.is_some_and(|it| it.0 > 200_000));
    }
    assert!(dense >= 3, "only {dense} runs were dense");
}
