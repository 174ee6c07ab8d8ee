//! A seeded firmware with its inputs, and the comparisons that it must pass.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use mka::internals::Usage;
use mka::{Channel, Config, ErrorKind, Inputs, Kernel, Machine, Program, Report};

use crate::model::Model;
use crate::tree::{DRIVER, Firmware, RAYS, Symbol};
use crate::{config, load, random};

#[derive(Clone)]
pub(crate) struct Case {
    seed: u64,
    firmware: Firmware,
    program: Program,
    inputs: [(String, String); 2],
    start: u64,
    moments: u64,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) report: Report,
    /// The count of messages, and the registers of each ray's first cells; not after a fault.
    pub(crate) state: Option<(u64, [Vec<Vec<Symbol>>; 2])>,
}

impl Case {
    pub(crate) fn new(seed: u64, longest: usize, (ticks, moments): (u64, u64)) -> Self {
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

    /// Its machine, with no limit but those of `config`.
    pub(crate) fn machine(&self, mut config: Config) -> Machine {
        config.start_instant = self.start;
        let mut inputs = Inputs::new();
        for (ray, (text, cycle)) in RAYS.iter().zip(&self.inputs) {
            inputs = inputs.text(ray, text).cycle(ray, cycle);
        }
        Machine::new(&self.program, &inputs, &config).unwrap()
    }

    /// On the scalar kernel, in one block and on one thread.
    pub(crate) fn expected(&self) -> Outcome {
        self.run(config(Kernel::Scalar, 1 << 16, 1)).0
    }

    /// Checks the expected outcome against the model, and gives it.
    pub(crate) fn modelled(&self) -> Outcome {
        let expected = self.expected();
        if fails(|| self.assert_modelled(&expected)) {
            let small = self.shrunk(|case| case.assert_modelled(&case.expected()));
            small.assert_modelled(&small.expected());
        }
        expected
    }

    /// Checks that these settings change nothing, and says how the run was carried out.
    pub(crate) fn assert_same(&self, expected: &Outcome, config: &Config) -> Usage {
        let (outcome, usage) = self.run(config.clone());
        if outcome != *expected {
            let small = self.shrunk(|case| assert!(case.run(config.clone()).0 == case.expected()));
            let reports = [small.run(config.clone()).0.report, small.expected().report];
            let (seed, inputs, text) = (self.seed, &small.inputs, small.firmware.text());
            panic!("seed {seed} differs with {config:?}\nshrunk: {inputs:?}\n{text}\n{reports:#?}");
        }
        if let (Some(ran), Some(forced)) = (&usage.backend, config.forced.vectors) {
            assert_eq!(ran, forced.name());
        }
        usage
    }

    /// Takes away handlers, statements, guards, symbols and time for as long as `check` panics.
    fn shrunk(&self, check: impl Fn(&Self)) -> Self {
        let mut case = self.clone();
        let mut next = 0;
        while let Some(mut smaller) = case.without(next) {
            smaller.program = load(DRIVER, &smaller.firmware.text());
            match fails(|| check(&smaller)) {
                true => case = smaller,
                false => next += 1,
            }
        }
        case
    }

    /// Without the part that has this index. Large parts come first.
    fn without(&self, mut index: usize) -> Option<Self> {
        let mut case = self.clone();
        let mut is_it = |count: usize| {
            let found = (index < count).then_some(index);
            index = index.wrapping_sub(count);
            found
        };
        let symbols = case.inputs[0].0.chars().count();
        if is_it(usize::from(case.moments > 1)).is_some() {
            case.moments = case.moments * 3 / 4;
        } else if is_it(usize::from(symbols > 0)).is_some() {
            case.inputs[0].0 = case.inputs[0].0.chars().take(symbols * 3 / 4).collect();
        } else if let Some(at) = is_it(case.firmware.handlers.len()) {
            case.firmware.handlers.remove(at);
        } else {
            case.firmware.handlers.iter_mut().find_map(|handler| {
                match is_it(handler.body.len()) {
                    Some(at) => Some(_ = handler.body.remove(at)),
                    None => is_it(handler.guards.len()).map(|at| _ = handler.guards.remove(at)),
                }
            })?;
        }
        Some(case)
    }

    fn run(&self, config: Config) -> (Outcome, Usage) {
        self.run_by(config, Machine::run)
    }

    pub(crate) fn run_by(
        &self,
        mut config: Config,
        run: impl FnOnce(&mut Machine) -> Report,
    ) -> (Outcome, Usage) {
        config.max_moments = Some(self.moments);
        let mut machine = self.machine(config);
        let report = run(&mut machine);
        let is_whole = (report.error.as_ref()).is_none_or(|it| it.kind == ErrorKind::MaxMoments);
        let cells = |ray: usize| {
            let cells = 1..=self.inputs[ray].0.chars().count() as u64 + 1;
            Vec::from_iter(cells.map(|cell| machine.cell_registers(RAYS[ray], cell)))
        };
        let state = is_whole.then(|| (machine.progress().messages.unwrap(), [0, 1].map(cells)));
        (Outcome { report, state }, machine.usage())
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

fn fails(check: impl FnOnce()) -> bool {
    catch_unwind(AssertUnwindSafe(check)).is_err()
}

#[test]
fn a_failing_case_shrinks_to_what_makes_it_fail() {
    let has_sum = |case: &Case| case.firmware.text().contains(" - digit");
    let case = (0..)
        .map(|seed| Case::new(seed, 24, (5, 45)))
        .find(has_sum)
        .unwrap();
    let small = case.shrunk(|case| assert!(!has_sum(case)));
    let [handler] = &small.firmware.handlers[..] else {
        panic!("{}", small.firmware.text());
    };
    assert_eq!((handler.guards.len(), handler.body.len()), (0, 1));
    assert_eq!((small.inputs[0].0.as_str(), small.moments), ("", 1));
}
