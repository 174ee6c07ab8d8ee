//! `--against-command`: the questions to a reference, and its answers, as lines of JSON.

use std::time::Duration;

use parking_lot::Mutex;
use serde_json::{Map, Value};

use super::coprocess::{Coprocess, Silence};
use crate::check::{Input, NoAnswer, Reference};
use crate::cli::failure::Failure;
use crate::cli::rays::kind_of;
use crate::run::functions::is_number;
use crate::{Program, ValueKind};

/// The symbols of a line that an error shows.
const SYMBOLS_SHOWN: usize = 200;

#[derive(Debug)]
pub(super) struct ReferenceCommand {
    command: String,
    timeout: Duration,
    /// After a question that it did not answer, why not.
    process: Mutex<Result<Coprocess, NoAnswer>>,
}

impl ReferenceCommand {
    pub(super) fn start(command: &str, timeout: Duration) -> Result<Self, Failure> {
        let process = Coprocess::start(command)
            .map_err(|error| Failure::usage(format!("cannot start `{command}`: {error}")))?;
        Ok(Self {
            command: command.to_owned(),
            timeout,
            process: Mutex::new(Ok(process)),
        })
    }

    fn ask(
        &self,
        process: &mut Coprocess,
        program: &Program,
        inputs: &[Input],
    ) -> Result<Vec<Input>, NoAnswer> {
        let fields = inputs.iter().map(|it| (it.ray.clone(), it.typed().into()));
        let question = Value::Object(fields.collect()).to_string();
        let story = |what: &str| {
            let (command, question) = (&self.command, shortened(&question));
            format!("the reference `{command}` {what}\n  question  {question}")
        };
        match process.exchange(&question, self.timeout) {
            Ok(answer) => outputs(&answer, program).map_err(|why| {
                let story = story(&format!("gave an answer that cannot be used: {why}"));
                NoAnswer::Broken(format!("{story}\n  answer    {}", shortened(answer.trim())))
            }),
            Err(Silence::Broken(what)) => Err(NoAnswer::Broken(story(&what))),
            Err(Silence::TimedOut) => Err(NoAnswer::TimedOut(story(&format!(
                "did not answer within {} s; flush its output after each line, or raise \
                 --against-timeout",
                self.timeout.as_secs_f64()
            )))),
            Err(Silence::Interrupted) => Err(NoAnswer::Interrupted),
        }
    }
}

impl Reference for ReferenceCommand {
    fn name(&self) -> String {
        format!("`{}`", self.command)
    }

    fn outputs(&self, program: &Program, inputs: &[Input]) -> Result<Vec<Input>, NoAnswer> {
        let mut process = self.process.lock();
        let running = process.as_mut().map_err(|why| why.clone())?;
        (self.ask(running, program, inputs)).inspect_err(|why| *process = Err(why.clone()))
    }
}

/// The declared outputs, or if there are none, the rays that the answer names.
fn outputs(answer: &str, program: &Program) -> Result<Vec<Input>, String> {
    let fields: Map<String, Value> =
        serde_json::from_str(answer.trim_start_matches('\u{feff}').trim())
            .map_err(|_| "it is no JSON object on one line")?;
    let interface = program.interface();
    let rays = match &interface.outputs[..] {
        [] if fields.is_empty() => return Err("it names no ray".to_owned()),
        [] => Vec::from_iter(fields.keys()),
        declared => Vec::from_iter(declared.iter().map(|port| &port.name)),
    };
    let read = |ray: &String| {
        let name = shortened(ray);
        if !program.rays().contains(ray) {
            return Err(format!("{} has no ray `{name}`", program.source().name()));
        }
        let value = (fields.get(ray)).ok_or_else(|| format!("it lacks the output `{name}`"))?;
        let declared = kind_of(ray, &interface.outputs).or(kind_of(ray, &interface.inputs));
        output(ray, value, declared).map_err(|wanted| format!("`{name}` must be {wanted}"))
    };
    rays.into_iter().map(read).collect()
}

/// Fails with what the value should have been.
fn output(ray: &str, value: &Value, declared: Option<ValueKind>) -> Result<Input, &'static str> {
    const NUMBER: &str = "a string of digits with no leading zero, or a whole number below 2^64";
    let (typed, kind) = match (value, declared) {
        (Value::String(text), _) => (text.clone(), declared.unwrap_or(ValueKind::Text)),
        (Value::Number(number), None | Some(ValueKind::Number)) => {
            let number = number.as_u64().ok_or(NUMBER)?;
            (number.to_string(), ValueKind::Number)
        }
        (_, Some(ValueKind::Number)) => return Err(NUMBER),
        _ => return Err("a string"),
    };
    let output = Input::of_typed(ray, &typed, kind);
    match kind {
        ValueKind::Number if !is_number(&output.text) => Err(NUMBER),
        _ => Ok(output),
    }
}

/// Also takes out what a terminal would obey.
fn shortened(line: &str) -> String {
    let mut symbols = line.chars();
    let mut shown: String = symbols.by_ref().take(SYMBOLS_SHOWN).collect();
    shown.extend(symbols.next().map(|_| '…'));
    shown
        .replace('\n', "\\n")
        .replace(char::is_control, "\u{FFFD}")
}
