//! The flags that say which inputs are asked about.

use indexmap::IndexSet;

use crate::check::{Input, InputDomain, LONGEST_INPUT, input_rays};
use crate::cli::failure::Failure;
use crate::cli::setup::count;
use crate::cli::{output, rays};
use crate::syntax::suggest::{quoted, suggest};
use crate::{Program, ValueKind};

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "The inputs")]
pub(in crate::cli) struct DomainArgs {
    /// The fewest symbols of each input that is a text [default: 0]
    #[arg(long, value_name = "N", value_parser = length)]
    min_length: Option<usize>,
    /// The most symbols of each input [default: 4 to 12, as the count of inputs allows; for the firmware 2, or 4 with --full]
    #[arg(long, value_name = "N", value_parser = length)]
    pub(in crate::cli) max_length: Option<usize>,
    /// The most digits of each input that is declared a number [default: --max-length if given, else 4]
    #[arg(long, value_name = "N", value_parser = length)]
    max_digits: Option<usize>,
    /// Make all inputs, or that on RAY, of these symbols; repeatable [default: one of each class that the guards tell apart]
    #[arg(long, value_name = "[RAY=]SYMBOLS")]
    #[arg(value_parser = clap::builder::NonEmptyStringValueParser::new())]
    alphabet: Vec<String>,
}

impl DomainArgs {
    /// A flag that was given, and means something only for a program's inputs.
    pub(in crate::cli) fn flag_for_programs(&self) -> Option<&'static str> {
        let flags = [
            (self.min_length.is_some(), "--min-length"),
            (!self.alphabet.is_empty(), "--alphabet"),
            (self.max_digits.is_some(), "--max-digits"),
        ];
        (flags.into_iter()).find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    /// `pins` are the `RAY=VALUE` arguments.
    pub(in crate::cli) fn read(
        &self,
        pins: &[(&str, &str)],
        programs: &[Program],
    ) -> Result<InputDomain, Failure> {
        let min_length = self.min_length.unwrap_or(0);
        if let Some(most) = self.max_length.filter(|&most| most < min_length) {
            let message = format!("--min-length {min_length} is more than --max-length {most}");
            return Err(Failure::usage(message));
        }
        let mut domain = InputDomain {
            min_length,
            max_length: self.max_length,
            max_digits: self.max_digits,
            pinned: pinned(pins, programs)?,
            ..InputDomain::default()
        };
        for argument in &self.alphabet {
            self.add_alphabet(argument, programs, &mut domain)
                .map_err(|why| Failure::usage(format!("--alphabet {argument}: {why}")))?;
        }
        Ok(domain)
    }

    /// `=` is a symbol too, so `RAY=` is read as such only where a program has that ray.
    fn add_alphabet(
        &self,
        argument: &str,
        programs: &[Program],
        domain: &mut InputDomain,
    ) -> Result<(), String> {
        let inputs = Vec::from_iter(programs.iter().flat_map(input_rays));
        let no_input = |ray: &str| {
            let names = Vec::from_iter(inputs.iter().map(|&(name, _)| name));
            let advice = suggest(ray, names.iter().copied()).unwrap_or_else(|| match names[..] {
                [] => "there are none".to_owned(),
                _ => format!("the inputs are {}", names.join(", ")),
            });
            format!("{} is no input; {advice}", quoted(ray))
        };
        let is_ray = |name| programs.iter().flat_map(Program::rays).any(|it| it == name);
        match argument.split_once('=') {
            Some((ray, symbols)) if is_ray(ray) => {
                let input = inputs.iter().find(|&&(name, _)| name == ray);
                let &(_, kind) = input.ok_or_else(|| no_input(ray))?;
                if domain.is_pinned(ray) || domain.alphabet_of(ray).is_some() {
                    return Err(format!("`{ray}` already has a value or an alphabet"));
                }
                (domain.ray_alphabets).push((ray.to_owned(), ray_alphabet(symbols, kind)?));
                return Ok(());
            }
            Some((name, _)) if name.starts_with(char::is_alphabetic) => {
                if self.alphabet.len() > 1 {
                    return Err(no_input(name));
                }
                output::warn(format_args!(
                    "--alphabet {argument} is read as the symbols of all inputs, since {}",
                    no_input(name)
                ));
            }
            _ => {}
        }
        match domain.alphabet.replace(argument.to_owned()) {
            Some(_) => Err("only one alphabet can be for all inputs; write RAY=SYMBOLS".to_owned()),
            None => Ok(()),
        }
    }
}

fn ray_alphabet(symbols: &str, kind: ValueKind) -> Result<Vec<char>, String> {
    let mut symbols = IndexSet::<char>::from_iter(symbols.chars());
    if symbols.is_empty() {
        return Err("give at least one symbol".to_owned());
    }
    if kind == ValueKind::Number {
        if let Some(other) = symbols.iter().find(|it| !it.is_ascii_digit()) {
            return Err(format!("the input is a number, and {other:?} is no digit"));
        }
        symbols.sort_unstable();
    }
    Ok(symbols.into_iter().collect())
}

fn pinned(pins: &[(&str, &str)], programs: &[Program]) -> Result<Vec<Input>, Failure> {
    let mut pinned = Vec::<Input>::new();
    for &(ray, value) in pins {
        let owner = programs
            .iter()
            .find(|it| it.rays().iter().any(|own| own == ray));
        let program = owner.unwrap_or(&programs[0]);
        rays::check_ray(program, ray)?;
        if pinned.iter().any(|it| it.ray == ray) {
            return Err(Failure::usage(format!("`{ray}` is given twice")));
        }
        let kind = rays::kind_of(ray, &program.interface().inputs).unwrap_or(ValueKind::Text);
        let typed = match kind {
            ValueKind::Number => rays::number(ray, value, None)?,
            ValueKind::Text => value.to_owned(),
        };
        pinned.push(Input::of_typed(ray, &typed, kind));
    }
    Ok(pinned)
}

fn length(argument: &str) -> Result<usize, String> {
    let length = usize::try_from(count(argument)?).ok();
    (length.filter(|&it| it <= LONGEST_INPUT)).ok_or(format!("the most is {LONGEST_INPUT}"))
}
