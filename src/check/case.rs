//! One program with one input, and the verdict on its run.

use super::Options;
use super::inputs::Input;
use crate::firmware::processor_code::ProcessorAction;
use crate::run::functions::{is_number, quote};
use crate::{Config, Direct, ErrorKind, Inputs, Machine, Program, Report, RunError, ValueKind};

#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub(crate) program: Program,
    pub(crate) inputs: Vec<Input>,
    pub(super) oracle: Oracle,
    pub(super) max_commands: Option<u64>,
}

/// What knows the right results. Its program runs on the direct engine, which has no firmware.
#[derive(Debug, Clone)]
pub(super) enum Oracle {
    None,
    /// The same standard program, which must end in the same way.
    Twin(Program),
    /// Another program, whose outputs must be the same.
    Reference(Program),
}

/// A run that went wrong.
#[derive(Debug, Clone)]
pub(crate) struct Counterexample {
    pub(crate) case: Case,
    pub(crate) config: Config,
    pub(crate) flaw: Flaw,
}

#[derive(Debug, Clone)]
pub(crate) enum Flaw {
    /// A fault, or a limit.
    Error(RunError),
    /// How the result differs from the right one.
    WrongResult(String),
    /// Every run ended in a `program` fault, and this is the first.
    AlwaysRefused(RunError),
}

impl Case {
    /// With nothing to hold its results against.
    pub(crate) fn unjudged(program: Program, inputs: Vec<Input>) -> Self {
        let (oracle, max_commands) = (Oracle::None, None);
        Self {
            program,
            inputs,
            oracle,
            max_commands,
        }
    }

    pub(super) fn config(&self, start_instant: u64, options: &Options) -> Config {
        let own_text = self.program.text().map_or(0, str::len) as u64;
        Config {
            threads: Some(1),
            start_instant,
            max_moments: Some(options.max_moments),
            max_commands: self.max_commands,
            max_cells: options.max_cells.saturating_add(2 * own_text),
            // It alone notes which handlers have run.
            kernel: crate::Kernel::Scalar,
            ..Config::default()
        }
    }

    pub(crate) fn machine(&self, config: &Config) -> Machine {
        Machine::new(&self.program, &self.inputs_of(&self.program), config)
            .expect("the inputs are the program's own, and the settings are in range")
    }

    /// What is wrong with the finished run of `machine`, if anything.
    pub(super) fn judge(
        &self,
        machine: &Machine,
        report: &Report,
        config: &Config,
        options: &Options,
    ) -> Option<Flaw> {
        if let Some(error) = &report.error {
            let is_lawful = matches!(error.kind, ErrorKind::Program | ErrorKind::MaxCommands);
            if !is_lawful || ran_off(machine) {
                return Some(Flaw::Error(error.clone()));
            }
        }
        let wrong = match &self.oracle {
            Oracle::Twin(twin) => self.unlike_twin(report, &self.directly(twin, config, options)?),
            _ if report.error.is_some() => None,
            Oracle::Reference(reference) => {
                self.unlike_reference(report, reference, config, options)
            }
            Oracle::None => self.output_that_is_no_number(report),
        };
        wrong.map(Flaw::WrongResult)
    }

    fn inputs_of(&self, program: &Program) -> Inputs {
        let known = self
            .inputs
            .iter()
            .filter(|it| program.rays().contains(&it.ray));
        known.fold(Inputs::new(), |all, it| {
            all.text(&it.ray, String::from_iter(&it.text))
        })
    }

    fn directly(&self, program: &Program, config: &Config, options: &Options) -> Option<Report> {
        // Its time is no concern here, but it must end.
        let config = Config {
            max_moments: None,
            max_commands: config.max_commands.or(config.max_moments),
            max_cells: Config::default().max_cells,
            ..config.clone()
        };
        let mut direct = Direct::new(program, &self.inputs_of(program), &config).ok()?;
        direct.run_while(|_| !(options.is_interrupted)())
    }

    fn unlike_twin(&self, report: &Report, right: &Report) -> Option<String> {
        let is_stock = self.program.is_stock();
        // Other firmware has its own words for a fault, and its own timing.
        let ending = |report: &Report| match &report.error {
            None => "a halt".to_owned(),
            Some(error) if is_stock => format!("`{}`", error.message),
            Some(error) => format!("a `{}` error", error.kind.name()),
        };
        let differ = |what: &str, found: String, right: String| {
            (found != right).then(|| format!("{what} {found}, and should be {right}"))
        };
        let instants = |report: &Report| if is_stock { report.instants } else { 0 }.to_string();
        let commands = |report: &Report| report.commands.to_string();
        differ("the end is", ending(report), ending(right))
            .or_else(|| unlike_rays(self.program.rays().iter(), report, right))
            .or_else(|| {
                differ(
                    "the count of commands is",
                    commands(report),
                    commands(right),
                )
            })
            .or_else(|| differ("the last instant is", instants(report), instants(right)))
    }

    fn unlike_reference(
        &self,
        report: &Report,
        reference: &Program,
        config: &Config,
        options: &Options,
    ) -> Option<String> {
        let right = self.directly(reference, config, options)?;
        match &right.error {
            Some(error) => Some(format!(
                "the run halts, but {} does not: {error}",
                reference.source().name()
            )),
            None => unlike_rays(compared_rays(&self.program, reference), report, &right),
        }
    }

    fn output_that_is_no_number(&self, report: &Report) -> Option<String> {
        let outputs = self.program.interface().outputs.iter();
        outputs
            .filter(|port| port.kind == ValueKind::Number)
            .find_map(|port| {
                let (ray, string) = (&port.name, Vec::from_iter(report.ray(&port.name)?.chars()));
                (!is_number(&string))
                    .then(|| format!("`{ray}` holds {}, and should hold a number", quote(&string)))
            })
    }
}

impl Counterexample {
    /// A machine that is about to make the run again.
    pub(crate) fn machine(&self) -> Machine {
        self.case.machine(&self.config)
    }
}

impl Flaw {
    pub(crate) fn error(&self) -> Option<&RunError> {
        match self {
            Self::Error(error) | Self::AlwaysRefused(error) => Some(error),
            Self::WrongResult(_) => None,
        }
    }

    pub(super) fn kind(&self) -> Option<ErrorKind> {
        self.error().map(|error| error.kind)
    }

    /// Whether a limit ended the run, which so may not be wrong at all.
    pub(crate) fn is_limit(&self) -> bool {
        matches!(
            self.kind(),
            Some(ErrorKind::MaxMoments | ErrorKind::MaxCells | ErrorKind::Limit)
        )
    }
}

/// The rays that both programs name: of those, the outputs, if either declares any.
pub(crate) fn compared_rays<'a>(
    program: &'a Program,
    reference: &'a Program,
) -> impl Iterator<Item = &'a String> {
    let outputs = move || {
        [program, reference]
            .into_iter()
            .flat_map(|it| &it.interface().outputs)
    };
    let is_output =
        move |ray: &String| outputs().next().is_none() || outputs().any(|it| it.name == *ray);
    (program.rays().iter()).filter(move |ray| reference.rays().contains(ray) && is_output(ray))
}

fn unlike_rays<'a>(
    mut rays: impl Iterator<Item = &'a String>,
    report: &Report,
    right: &Report,
) -> Option<String> {
    let ray = rays.find(|ray| report.ray(ray) != right.ray(ray))?;
    let [found, right] = [report, right].map(|it| it.ray(ray).unwrap_or_default());
    Some(format!(
        "`{ray}` holds {found:?}, and should hold {right:?}"
    ))
}

/// No input excuses a ROM that has no stop.
fn ran_off(machine: &Machine) -> bool {
    let mut code = machine.program().firmware().processor_code.iter();
    let end = code.find(|op| matches!(op.action, ProcessorAction::RanOff));
    end.is_some_and(|end| machine.processor_state().rom_site == Some(end.site))
}
