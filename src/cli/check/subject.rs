//! From the arguments to what is checked, and how.

use std::path::{Path, PathBuf};

use super::Args;
use crate::check::{LONGEST_OPERAND, Options, Subject, Task, compared_rays};
use crate::cli::failure::Failure;
use crate::cli::input::Reader;
use crate::cli::loading::{FirmwareArgs, read_source};
use crate::cli::{input, output};
use crate::firmware::constants::PROGRAM_RAY;
use crate::syntax::Language;
use crate::{Loader, Program, Source};

/// The `FILE` arguments, by kind.
pub(in crate::cli) struct Given<'a> {
    programs: Vec<&'a PathBuf>,
    /// With every file of handlers among its flags.
    pub(in crate::cli) firmware: FirmwareArgs,
    pub(in crate::cli) pins: Vec<(&'a str, &'a str)>,
}

impl<'a> Given<'a> {
    pub(in crate::cli) fn sort(files: &'a [PathBuf], firmware: &FirmwareArgs) -> Self {
        let (mut firmware, mut programs, mut pins) = (firmware.clone(), Vec::new(), Vec::new());
        for file in files {
            match (as_pin(file), Language::of_file(&file.to_string_lossy())) {
                (Some(pin), _) => pins.push(pin),
                (None, Language::Smau) if firmware.smau.contains(file) => {}
                (None, Language::Smau) => firmware.smau.push(file.clone()),
                (None, _) => programs.push(file),
            }
        }
        Self {
            programs,
            firmware,
            pins,
        }
    }

    /// `other` is one more file that the command will read.
    pub(in crate::cli) fn load(
        &self,
        reader: &Reader,
        other: Option<&PathBuf>,
    ) -> Result<Subject, Failure> {
        load(&self.programs, &self.firmware, reader, other)
    }
}

/// Also gives the firmware's flags, with every file of handlers among them.
pub(super) fn set_up(args: &Args) -> Result<(Subject, Options, FirmwareArgs), Failure> {
    let given = Given::sort(&args.files, &args.firmware);
    let subject = given.load(&args.reader, args.against.as_ref())?;
    let Given { pins, firmware, .. } = given;
    refuse_idle_flags(args, subject.task, &pins)?;
    let domain = args.domain.read(&pins, &subject.programs)?;
    let reference = args
        .against
        .as_deref()
        .map(|path| reference(path, &subject, args));
    let options = Options {
        domain,
        reference: reference.transpose()?,
        outside_reference: None,
        is_interrupted: Box::new(crate::cli::signals::is_interrupted),
        is_full: args.full,
        seed: args.seed,
        max_moments: args.max_moments,
        max_cells: args.max_cells,
    };
    Ok((subject, options, firmware))
}

fn as_pin(argument: &Path) -> Option<(&str, &str)> {
    let (ray, value) = argument.to_str()?.split_once('=')?;
    (!ray.is_empty() && !ray.contains(std::path::is_separator) && !argument.exists())
        .then_some((ray, value))
}

fn load(
    paths: &[&PathBuf],
    firmware: &FirmwareArgs,
    reader: &Reader,
    other: Option<&PathBuf>,
) -> Result<Subject, Failure> {
    let all = paths.iter().copied().chain(&firmware.smau).chain(other);
    if all.filter(|path| input::is_standard_input(path)).count() > 1 {
        return Err(Failure::usage(
            "only one file can be read from standard input",
        ));
    }
    if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
        let folder = folder.display();
        return Err(Failure::usage(format!(
            "{folder} is a folder; name its files, or give it with --firmware"
        )));
    }
    let loader = firmware.loader(reader)?;
    let is_stock = firmware.firmware.is_none();
    let (programs, task) = match paths {
        [] if is_stock && !firmware.smau.is_empty() => {
            (vec![without_driver(&loader)?], Task::HandlersAlone)
        }
        [] => with_own_rom(&loader)?,
        _ => {
            let load = |path: &&PathBuf| Ok(loader.load(&read_source(path, reader)?)?);
            (
                paths.iter().map(load).collect::<Result<_, Failure>>()?,
                Task::Programs,
            )
        }
    };
    // The stock files follow the program and the added handlers.
    let own = match (is_stock, task) {
        (true, Task::Programs | Task::HandlersAlone) => 1 + firmware.smau.len(),
        _ => usize::MAX,
    };
    let sources = programs.iter().flat_map(|it| it.sources().iter().take(own));
    let files = sources.map(|source| source.name().to_owned()).collect();
    Ok(Subject {
        programs,
        task,
        files,
    })
}

fn without_driver(loader: &Loader) -> Result<Program, Failure> {
    loader
        .load(&Source::new("no driver.hsi", ".;"))
        .map_err(|error| {
            let failure = Failure::from(error);
            output::note("note: if these handlers use a driver's registers, name the driver too");
            failure
        })
}

/// The firmware's ROM is an interpreter of standard SI, or else a driver, or missing.
fn with_own_rom(loader: &Loader) -> Result<(Vec<Program>, Task), Failure> {
    let Ok(program) = loader.load(&Source::new("--firmware", ".;")) else {
        let handlers = loader.load(&Source::new("no driver.hsi", ".;"))?;
        // Where there is a ROM after all, the errors are its own.
        if rom_of(&handlers).is_some() {
            loader.load(&Source::new("--firmware", ".;"))?;
        }
        return Ok((vec![handlers], Task::HandlersAlone));
    };
    let is_interpreter = program.firmware().rays.iter().any(|ray| ray == PROGRAM_RAY);
    Ok(match rom_of(&program).filter(|_| !is_interpreter) {
        Some(driver) => (vec![loader.load(driver)?], Task::Programs),
        None => (vec![program], Task::Commands),
    })
}

fn rom_of(program: &Program) -> Option<&Source> {
    (program.sources()[1..].iter()).find(|source| source.language() == Language::Hardware)
}

fn refuse_idle_flags(args: &Args, task: Task, pins: &[(&str, &str)]) -> Result<(), Failure> {
    let for_programs = [
        (!pins.is_empty(), "RAY=VALUE"),
        (args.against.is_some(), "--against"),
        (args.against_command.is_some(), "--against-command"),
    ];
    let given = (for_programs.into_iter()).find_map(|(is_given, flag)| is_given.then_some(flag));
    match given.or(args.domain.flag_for_programs()) {
        Some(flag) if task != Task::Programs => Err(Failure::usage(format!(
            "{flag} needs a driver or a program to check"
        ))),
        _ if task == Task::Commands && args.domain.max_length > Some(LONGEST_OPERAND) => {
            Err(Failure::usage(format!(
                "for the firmware's commands, --max-length is at most {LONGEST_OPERAND}"
            )))
        }
        _ => Ok(()),
    }
}

fn reference(path: &Path, subject: &Subject, args: &Args) -> Result<Program, Failure> {
    let reference = Program::load(&read_source(path, &args.reader)?)?;
    let name = reference.source().name();
    if reference.text().is_none() {
        return Err(Failure::usage(format!(
            "--against takes standard SI, and {name} is a driver"
        )));
    }
    let mut programs = subject.programs.iter();
    match programs.find(|program| compared_rays(program, &reference).next().is_none()) {
        Some(program) => Err(Failure::usage(format!(
            "{name} and {} have no output in common",
            program.source().name()
        ))),
        None => Ok(reference),
    }
}
