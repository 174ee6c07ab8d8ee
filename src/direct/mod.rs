//! The direct engine: standard SI on plain strings, with the machine's time by formula.

mod assign;
mod compare;
mod cost;
mod ending;
mod endless;
mod idioms;
mod labels;
mod modules;
mod plan;
mod ray;
mod rays;
mod shortcut;
mod slices;
mod step;
mod stored;

use std::time::{Duration, Instant};

use self::assign::Store;
use self::ending::{Cause, Ending};
use self::idioms::Finder;
use self::labels::Labels;
use self::plan::Step;
use self::rays::Rays;
use self::shortcut::{Kind, Shortcut};
use crate::firmware::Program;
use crate::firmware::layout::Layout;
use crate::firmware::symbol::MOMENT;
use crate::run::functions::Functions;
use crate::run::{Config, Inputs, Progress, Report, SetupError, register_room};

/// How often [`Direct::run_while`] calls back.
const PAUSE_EVERY: Duration = Duration::from_millis(2);

/// The last instant at which anything may happen. A time that overflows saturates past it.
const LAST_INSTANT: u64 = u64::MAX - 1;

/// Runs standard SI without moving a message. Its [`Report`] is that of the machine with the
/// stock firmware, but for the count of messages.
///
/// ```
/// use mka::{Config, Direct, Inputs, Program, Source};
///
/// let program = Program::load(&Source::new("twice.si", "Out = x; Out() = x; .;"))?;
/// let inputs = Inputs::new().text("x", "ab");
/// let report = Direct::new(&program, &inputs, &Config::default())?.run();
/// assert_eq!(report.ray("Out"), Some("abab"));
/// assert_eq!(report.commands, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Direct {
    program: Program,
    layout: std::sync::Arc<Layout>,
    config: Config,
    steps: Vec<Step>,
    /// One for each step.
    shortcuts: Vec<Shortcut>,
    /// The moment from which a shortcut might begin a command past the deadline.
    horizon: u64,
    labels: Labels,
    store: Store,
    position: Position,
    ending: Option<Ending>,
}

#[derive(Debug, Clone, Copy)]
struct Position {
    /// The step to fetch.
    next: usize,
    /// The last step begun, once there is one.
    current: usize,
    commands: u64,
    /// Between commands, the whole moment at which the next fetch starts. At the end of the run,
    /// the end of the last fetch.
    instant: u64,
}

/// What one command of a program has cost so far.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spent {
    pub(crate) line: u32,
    pub(crate) runs: u64,
    /// In moments, like `executing`.
    pub(crate) fetching: u64,
    pub(crate) executing: u64,
}

impl Direct {
    /// Lays the inputs on their rays. Of `config`, the kernel, threads and block size play no
    /// part, and `max_cells` bounds the symbols on all rays.
    ///
    /// # Errors
    /// An input that the program does not have, a setting out of range, hardware SI, or firmware
    /// that is not the stock one.
    pub fn new(program: &Program, inputs: &Inputs, config: &Config) -> Result<Self, SetupError> {
        let refusal = |why: &str| SetupError::Setting(format!("the direct engine {why}"));
        let layout = program.layout().ok_or_else(|| {
            refusal("runs standard SI only: hardware SI sends messages, and it has none")
        })?;
        if !program.is_stock() {
            return Err(refusal(
                "has formulas for the stock firmware only, and runs no handlers",
            ));
        }
        inputs.check_names(program.rays())?;
        config.check()?;
        let labels = Labels::new(layout);
        let loaded = plan::load(layout, inputs, config.max_cells);
        let ending = loaded.is_none().then_some(Ending::Full);
        let mut rays = loaded.unwrap_or_else(|| Rays::new(Vec::new(), 0, 0));
        let first_fetch = (config.start_instant / MOMENT + cost::START).saturating_mul(MOMENT);
        let steps = plan::steps(layout, &labels, &mut rays);
        let finder = Finder {
            steps: &steps,
            layout,
            labels: &labels,
        };
        let shortcuts = finder.shortcuts();
        let lead = shortcuts.iter().map(idioms::lead).max().unwrap_or(0);
        Ok(Self {
            program: program.clone(),
            layout: layout.clone(),
            config: config.clone(),
            steps,
            shortcuts,
            horizon: (deadline(config) / MOMENT).saturating_sub(lead),
            labels,
            store: Store {
                rays,
                functions: Functions::new(config.register_width),
                width: config.register_width as u64,
                register_room: register_room(program, config.register_width) as u64,
                work: 0,
                scratch: Vec::new(),
            },
            position: Position {
                next: 0,
                current: 0,
                commands: 0,
                instant: if ending.is_some() {
                    config.start_instant
                } else {
                    first_fetch
                },
            },
            ending,
        })
    }

    /// Runs to the end.
    pub fn run(&mut self) -> Report {
        loop {
            if let Some(report) = self.run_while(|_| true) {
                return report;
            }
        }
    }

    /// Runs to the end, and asks `go_on` every few milliseconds. When that says no, the run is
    /// paused and there is no report yet.
    pub fn run_while(&mut self, mut go_on: impl FnMut(&Progress) -> bool) -> Option<Report> {
        let mut asked = Instant::now();
        loop {
            if let Some(ending) = &self.ending {
                return Some(self.report(ending));
            }
            self.ending = self.run_batch().err();
            if self.ending.is_none() && asked.elapsed() >= PAUSE_EVERY {
                if !go_on(&self.progress()) {
                    return None;
                }
                asked = Instant::now();
            }
        }
    }

    /// Where the run stands.
    pub fn progress(&self) -> Progress {
        Progress {
            instant: self.position.instant,
            commands: self.position.commands,
            messages: None,
            line: self.line(),
        }
    }

    /// Has the run count what each command costs, which shortcuts do not.
    pub(crate) fn profiled(mut self) -> Self {
        for shortcut in &mut self.shortcuts {
            shortcut.kind = Kind::None;
        }
        self
    }

    /// Of a [`profiled`](Self::profiled) run, in the order of the program's commands.
    pub(crate) fn profile(&self) -> impl Iterator<Item = Spent> {
        let commands = self.layout.commands.iter().zip(&self.steps);
        commands.map(|(command, step)| Spent {
            line: command.line,
            runs: step.runs,
            fetching: step.runs * (step.fetch_instants / MOMENT),
            executing: step.spent,
        })
    }

    fn line(&self) -> Option<u32> {
        let Position {
            current, commands, ..
        } = self.position;
        (commands > 0).then(|| self.layout.commands[current].line)
    }
}

/// The last instant that a run may reach.
fn deadline(config: &Config) -> u64 {
    let instants = config
        .max_moments
        .map(|moments| moments.saturating_mul(MOMENT));
    instants.unwrap_or(u64::MAX).min(LAST_INSTANT)
}
