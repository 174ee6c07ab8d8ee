//! The arguments that put strings on rays, and those that choose which rays are printed.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::failure::Failure;
use super::input::{self, Reader};
use super::registers;
use crate::bignum::clean_digits;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::{COUNTER_RAY, is_predefined};
use crate::syntax::suggest::{quoted, suggest};
use crate::{Inputs, Port, Program, ValueKind};

/// The ray that is printed where the program declares no output.
const DEFAULT_OUTPUT: &str = "Out";

/// How many of the program's rays a message lists.
const RAYS_LISTED: usize = 12;

#[derive(Debug, Clone, Default, clap::Args)]
pub(super) struct InputArgs {
    /// Text for a ray, or a number in ordinary digit order where the program declares it one
    #[arg(value_name = "RAY=VALUE", value_parser = given)]
    values: Vec<Given>,
    /// A number, in ordinary digit order
    #[arg(long, value_name = "RAY=DIGITS", value_parser = given)]
    number: Vec<Given>,
    /// A file's text with its line ends untouched, or its number where one is declared; - is standard input
    #[arg(long, value_name = "RAY=PATH", value_parser = given)]
    file: Vec<Given>,
    /// An endless string: TEXT repeated for ever, after whatever else is given for RAY
    #[arg(long, value_name = "RAY=TEXT", value_parser = given)]
    cycle: Vec<Given>,
}

#[derive(Debug, Clone)]
struct Given {
    ray: String,
    value: String,
}

impl InputArgs {
    /// The rays that get an input.
    pub(super) fn names(&self) -> Vec<&str> {
        let all = self.finite().chain(&self.cycle);
        all.map(|given| given.ray.as_str()).collect()
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.file.iter().map(|given| Path::new(&given.value))
    }

    pub(super) fn read(&self, program: &Program, reader: &Reader) -> Result<Inputs, Failure> {
        check_names(program, self.finite())?;
        check_names(program, self.cycle.iter())?;
        let kinds = kinds(&program.interface().inputs);
        let kind = |ray: &String| kinds.get(&**ray).copied();
        let mut inputs = Inputs::new();
        for Given { ray, value } in &self.values {
            inputs = match kind(ray) {
                Some(ValueKind::Number) => inputs.number(ray, number(ray, value, None)?),
                _ => inputs.text(ray, value),
            };
        }
        for Given { ray, value } in &self.number {
            inputs = inputs.number(ray, number(ray, value, None)?);
        }
        for (Given { ray, .. }, path) in self.file.iter().zip(self.paths()) {
            if path.as_os_str().is_empty() {
                return Err(Failure::usage(format!("--file {ray}= needs a path")));
            }
            let text = reader.text(path)?;
            inputs = match kind(ray) {
                Some(ValueKind::Number) => inputs.number(ray, number(ray, &text, Some(path))?),
                _ => inputs.text(ray, text),
            };
        }
        for Given { ray, value } in &self.cycle {
            if value.is_empty() {
                let message = format!("--cycle {ray}= needs at least one symbol to repeat");
                return Err(Failure::usage(message));
            }
            inputs = inputs.cycle(ray, value);
        }
        Ok(inputs)
    }

    fn finite(&self) -> impl Iterator<Item = &Given> {
        self.values.iter().chain(&self.number).chain(&self.file)
    }
}

/// A ray to print, and how.
#[derive(Debug, Clone)]
pub(super) struct Printed {
    pub(super) ray: String,
    pub(super) kind: ValueKind,
    /// To print this register of the string's cells, in place of the string.
    pub(super) register: Option<CellRegisterId>,
}

/// What `--print` asks for; or else the declared outputs; or else `Out`.
pub(super) fn printed(program: &Program, asked: &[String]) -> Result<Vec<Printed>, Failure> {
    let interface = program.interface();
    let kinds = kinds(interface.inputs.iter().chain(&interface.outputs));
    let check_ray = ray_checker(program);
    let declared = |ray: &str| Printed {
        ray: ray.to_owned(),
        kind: kinds.get(ray).copied().unwrap_or(ValueKind::Text),
        register: None,
    };
    if asked.is_empty() {
        return Ok(match &interface.outputs[..] {
            [] => vec![declared(DEFAULT_OUTPUT)],
            outputs => outputs.iter().map(|port| declared(&port.name)).collect(),
        });
    }
    let read = |argument: &String| {
        if let Some((ray, name)) = argument.split_once('.') {
            check_ray(ray)?;
            let register = Some(registers::named(name, program, "--print")?);
            return Ok(Printed {
                register,
                ..declared(ray)
            });
        }
        let (ray, kind) = argument.split_once(':').unzip();
        let ray = ray.unwrap_or(argument);
        let is_counter = ray == COUNTER_RAY && program.text().is_some();
        if !is_counter {
            check_ray(ray)?;
        }
        let kind = match kind {
            None if is_counter => ValueKind::Number,
            None => return Ok(declared(ray)),
            Some("number") => ValueKind::Number,
            Some("text") => ValueKind::Text,
            Some(_) => {
                let message = format!("--print {argument}: after `:` comes `number` or `text`");
                return Err(Failure::usage(message));
            }
        };
        Ok(Printed {
            kind,
            ..declared(ray)
        })
    };
    asked.iter().map(read).collect()
}

/// Fails, with a suggestion, unless `ray` is one of the program's own.
pub(super) fn check_ray(program: &Program, ray: &str) -> Result<(), Failure> {
    let rays = program.rays();
    if rays.iter().any(|known| known == ray) {
        return Ok(());
    }
    if is_predefined(ray) {
        let message = format!("`{ray}` is predefined, so it is no input or output");
        return Err(Failure::usage(message));
    }
    let help = suggest(ray, rays.iter().map(String::as_str)).unwrap_or_else(|| {
        let listed = rays[..rays.len().min(RAYS_LISTED)].join(", ");
        match rays.len() {
            0 => "it names no rays".to_owned(),
            1..=RAYS_LISTED => format!("its rays are {listed}"),
            _ => format!("its rays are {listed} and more"),
        }
    });
    let (name, ray) = (program.source().name(), quoted(ray));
    Err(Failure::usage(format!("{name} has no ray {ray}; {help}")))
}

/// As [`check_ray`], for many names.
fn ray_checker(program: &Program) -> impl Fn(&str) -> Result<(), Failure> {
    let known = HashSet::<&str>::from_iter(program.rays().iter().map(String::as_str));
    move |ray| match known.contains(ray) {
        true => Ok(()),
        false => check_ray(program, ray),
    }
}

/// Of two ports with one name, the later counts.
fn kinds<'a>(ports: impl IntoIterator<Item = &'a Port>) -> HashMap<&'a str, ValueKind> {
    HashMap::from_iter(ports.into_iter().map(|port| (&*port.name, port.kind)))
}

pub(super) fn kind_of(ray: &str, ports: &[Port]) -> Option<ValueKind> {
    let port = ports.iter().find(|port| port.name == ray)?;
    Some(port.kind)
}

fn check_names<'a>(program: &Program, all: impl Iterator<Item = &'a Given>) -> Result<(), Failure> {
    let (mut seen, check_ray) = (HashSet::new(), ray_checker(program));
    for Given { ray, .. } in all {
        check_ray(ray)?;
        if !seen.insert(ray) {
            return Err(Failure::usage(format!("`{ray}` is given twice")));
        }
    }
    Ok(())
}

pub(super) fn number(ray: &str, text: &str, path: Option<&Path>) -> Result<String, Failure> {
    clean_digits(text, 10).map_err(|error| {
        let origin = path.map(|path| format!(" in {}", input::name_of(path)));
        let origin = origin.unwrap_or_default();
        Failure::usage(format!("the number for `{ray}`{origin}: {error}"))
    })
}

fn given(argument: &str) -> Result<Given, String> {
    let (ray, value) = (argument.split_once('='))
        .filter(|(ray, _)| !ray.is_empty())
        .ok_or(match argument.ends_with(".smau") {
            true => "a file of handlers follows --smau",
            false => "the ray's name comes first, then `=` with no space round it",
        })?;
    let (ray, value) = (ray.to_owned(), value.to_owned());
    Ok(Given { ray, value })
}
