//! The debugger's prompt: line editing, history and completion.

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::failure::Failure;

pub(super) const PROMPT: &str = "(mka) ";

pub(super) struct Prompt(Editor<Words, MemHistory>);

/// Those that start a line, and those that follow.
struct Words((Vec<String>, Vec<String>));

impl Prompt {
    pub(super) fn new(words: (Vec<String>, Vec<String>)) -> Result<Self, Failure> {
        let config = Config::builder().auto_add_history(true);
        let config = config.completion_type(CompletionType::List).build();
        let mut editor = Editor::with_history(config, MemHistory::new()).map_err(unusable)?;
        editor.set_helper(Some(Words(words)));
        Ok(Self(editor))
    }

    /// `None` after Ctrl-D. Ctrl-C gives up the line that is being typed.
    pub(super) fn read(&mut self) -> Result<Option<String>, Failure> {
        loop {
            match self.0.readline(PROMPT) {
                Ok(line) => return Ok(Some(line)),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => return Err(unusable(error)),
            }
        }
    }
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
