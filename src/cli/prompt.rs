//! The debugger's prompt: line editing, history and completion.

use std::collections::VecDeque;
use std::io;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::failure::Failure;
use super::{output, signals};

pub(super) const PROMPT: &str = "(mka) ";

pub(super) struct Prompt {
    editor: Editor<Words, MemHistory>,
    /// The lines of a paste that have not been read yet.
    pasted: VecDeque<String>,
}

/// Those that start a line, and those that follow.
struct Words((Vec<String>, Vec<String>));

impl Prompt {
    pub(super) fn new(words: (Vec<String>, Vec<String>)) -> Result<Self, Failure> {
        signals::keep_terminal_modes();
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .build();
        let editor = on_terminal(|| Editor::with_history(config, MemHistory::new()));
        let mut editor = editor.map_err(unusable)?;
        editor.set_helper(Some(Words(words)));
        let pasted = VecDeque::new();
        Ok(Self { editor, pasted })
    }

    /// `None` after Ctrl-D. Ctrl-C gives up the line that is being typed.
    pub(super) fn read(&mut self) -> Result<Option<String>, Failure> {
        loop {
            if let Some(line) = self.pasted.pop_front() {
                self.editor.add_history_entry(&line).map_err(unusable)?;
                return Ok(Some(line));
            }
            match on_terminal(|| self.editor.readline(PROMPT)) {
                Ok(text) if text.is_empty() => return Ok(Some(text)),
                // A blank line within a paste does not repeat a step.
                Ok(text) => {
                    let lines = text.split(['\r', '\n']).filter(|it| !it.trim().is_empty());
                    self.pasted.extend(lines.map(str::to_owned));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    output::note(
                        "error: that was not UTF-8, so it is dropped; set the terminal to UTF-8",
                    );
                }
                Err(error) => return Err(unusable(error)),
            }
        }
    }

    pub(super) fn drop_pasted_lines(&mut self) {
        self.pasted.clear();
    }
}

/// The editor draws on standard output. Where that is a file or a pipe, the terminal of standard
/// input takes its place for the time of `edit`.
#[cfg(unix)]
fn on_terminal<T>(edit: impl FnOnce() -> rustyline::Result<T>) -> rustyline::Result<T> {
    use nix::unistd::{dup, dup2_stdout, ttyname};
    use std::io::IsTerminal;
    use std::os::unix::fs::OpenOptionsExt;

    if io::stdout().is_terminal() {
        return edit();
    }
    // Standard input itself may be open only for reading.
    let mut options = std::fs::File::options();
    options.write(true).custom_flags(nix::libc::O_NOCTTY);
    let terminal = ttyname(io::stdin())
        .ok()
        .and_then(|name| options.open(name).ok());
    let original = dup(io::stdout())?;
    match terminal {
        Some(terminal) => dup2_stdout(terminal)?,
        None => dup2_stdout(io::stdin())?,
    }
    let edited = edit();
    dup2_stdout(original)?;
    edited
}

#[cfg(not(unix))]
fn on_terminal<T>(edit: impl FnOnce() -> rustyline::Result<T>) -> rustyline::Result<T> {
    edit()
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..end].rfind(' ').map_or(0, |space| space + 1);
        let Self((first, later)) = self;
        let words = match line[..start].trim() {
            "" | "help" | "display" => first,
            _ => later,
        };
        let fitting = words
            .iter()
            .filter(|word| word.starts_with(&line[start..end]));
        Ok((start, fitting.cloned().collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::Helper for Words {}

fn unusable(error: ReadlineError) -> Failure {
    Failure::usage(format!("cannot read the terminal: {error}"))
}
