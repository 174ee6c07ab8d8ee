//! The `mka run` command that makes a failing run again.

use crate::ErrorKind;
use crate::check::{Counterexample, Input, Task};
use crate::cli::input::{self, Reader};
use crate::cli::loading::FirmwareArgs;

pub(in crate::cli) struct Replay<'a> {
    pub(super) failure: &'a Counterexample,
    /// The text of a program that is in no file.
    pub(super) text: Option<&'a str>,
    /// For a POSIX shell.
    pub(super) command: String,
}

impl<'a> Replay<'a> {
    pub(in crate::cli) fn new(
        failure: &'a Counterexample,
        task: Task,
        firmware: &FirmwareArgs,
        reader: &Reader,
    ) -> Self {
        let (source, config) = (failure.case.program.source(), &failure.config);
        let is_piped = task == Task::Commands || source.name() == input::name_of("-".as_ref());
        let text = is_piped.then(|| source.text().trim_end());
        let mut words = match text {
            Some(text) => vec![format!("printf %s {} | mka run -", word(text))],
            None => vec![format!("mka run {}", word(source.name()))],
        };
        let files = firmware.smau.iter().map(|path| ("--smau", path));
        let files = files.chain(firmware.firmware.iter().map(|path| ("--firmware", path)));
        words.extend(files.map(|(flag, path)| format!("{flag} {}", word(&path.to_string_lossy()))));
        words.extend(reader.encoding().map(|name| format!("--encoding {name}")));
        words.extend(failure.case.inputs.iter().map(argument));

        let kind = failure.flaw.error().map(|error| error.kind);
        let settings = [
            (
                "--start-instant",
                Some(config.start_instant).filter(|&it| it > 0),
            ),
            (
                "--max-commands",
                config.max_commands.filter(|_| kind.is_none()),
            ),
            (
                "--max-moments",
                config
                    .max_moments
                    .filter(|_| kind == Some(ErrorKind::MaxMoments)),
            ),
            (
                "--max-cells",
                (kind == Some(ErrorKind::MaxCells)).then_some(config.max_cells),
            ),
        ];
        words.extend(
            settings
                .iter()
                .filter_map(|&(flag, value)| Some(format!("{flag} {}", value?))),
        );
        // A wrong result shows only in the report.
        words.extend(kind.is_none().then(|| "--json".to_owned()));
        let command = words.join(" ");
        Self {
            failure,
            text,
            command,
        }
    }
}

fn argument(input: &Input) -> String {
    format!("{}={}", input.ray, word(&input.typed()))
}

fn word(text: &str) -> String {
    let is_plain = |symbol: char| symbol.is_alphanumeric() || "_-./".contains(symbol);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    let quoted = text.chars().map(|symbol| match symbol {
        '\'' => r"'\''".to_owned(),
        _ if symbol.is_ascii_control() && symbol != '\n' => {
            format!(r#"'"$(printf '\{:03o}')"'"#, u32::from(symbol))
        }
        _ => symbol.to_string(),
    });
    format!("'{}'", String::from_iter(quoted))
}
