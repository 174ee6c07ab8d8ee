//! `mka debug`: a session of the debugger, at a terminal or through a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

use super::failure::{Exit, Failure};
use super::input::Reader;
use super::output;
use super::progress::{ProgressArgs, ProgressLine};
use super::prompt::{PROMPT, Prompt};
use super::run::{self, Engine};
use super::signals::{self, Interactive};
use crate::Machine;
use crate::debug::{Answer, Session};

const EXAMPLES: &str = "\
Examples:
  mka debug first.si Name=Ada                       then type help
  mka debug driver.hsi --smau handlers.smau x=abc   a protocol of your own
  printf 'break 11\\ncontinue\\nray Out\\n' | mka debug first.si Name=Ada

--json, --stats, --profile and --trace take effect on leaving a run that is over.";

const GREETING: &str = "`next` runs to a command, `step` runs an instant, `ray NAME` shows a ray; `help` has the rest.";

const LONGEST_REQUEST: u64 = 1 << 16;

/// Step through a run, forward and back
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub(super) struct Args {
    #[command(flatten)]
    run: run::Args,
}

struct Debugger {
    session: Session,
    progress: ProgressArgs,
    has_refused: bool,
}

pub(super) fn run(Args { run: args }: Args) -> Result<(), Failure> {
    if args.engine == Engine::Direct {
        let message = "the direct engine has no cells or messages to show; leave out --engine";
        return Err(Failure::usage(message));
    }
    (args.account.ranks).refuse(&[(true, "`mka debug`", "it steps one process")])?;
    if args.account.until.is_some() {
        let message = "in the debugger, `goto INSTANT` or `step N moments` does what --until does";
        return Err(Failure::usage(message));
    }
    if args.account.saving.checkpoint.is_some() {
        let message =
            "the debugger saves no checkpoint; use `mka run --until MOMENT --checkpoint FILE`";
        return Err(Failure::usage(message));
    }
    if args.setup.readers_of_standard_input() > 0 {
        let message = "standard input is for the debugger's requests, so no file can be `-`";
        return Err(Failure::usage(message));
    }
    let (setup, files) = args.prepare()?;
    let machine = Machine::new(&setup.program, &setup.inputs, &setup.config)?;
    let results = setup.printed.iter().map(|it| it.ray.clone()).collect();
    let mut debugger = Debugger {
        session: Session::new(machine, results),
        progress: args.account.progress,
        has_refused: false,
    };
    let ended = match io::stdin().is_terminal() {
        true => debugger.converse(),
        false => debugger.follow_script(&args.setup.reader),
    };
    let is_over = debugger.session.is_over();
    drop(debugger);
    match args.wants_an_account() {
        true if is_over => ended.and(run::run_prepared(&args, &setup, files, None)),
        true => {
            output::warn("the run was not over, so there is no report, profile or trace");
            ended
        }
        false => ended,
    }
}

impl Debugger {
    fn converse(&mut self) -> Result<(), Failure> {
        let interactive = Interactive::begin();
        let mut prompt = Prompt::new(self.session.vocabulary())?;
        output::note(GREETING);
        while let Some(line) = prompt.read()? {
            let request = Some(line.trim()).filter(|line| !line.is_empty());
            let Some(request) = request.or(self.session.repeatable()).map(str::to_owned) else {
                continue;
            };
            interactive.forget_ctrl_c();
            let answer = self.answer(&request, Some("Ctrl-C stops it here"));
            if signals::is_interrupted() {
                prompt.drop_pasted_lines();
            }
            interactive.forget_ctrl_c();
            if !self.pass_on(answer)? {
                break;
            }
        }
        Ok(())
    }

    /// Repeats each request after a prompt, so that the output reads as the session would.
    fn follow_script(&mut self, reader: &Reader) -> Result<(), Failure> {
        'script: while let Some((text, is_text)) = read_on(reader)? {
            for line in text.split(['\r', '\n']) {
                let request = line.trim_start_matches('\u{FEFF}').trim();
                if request.is_empty() || request.starts_with('#') || request.starts_with("//") {
                    continue;
                }
                let shown = request.replace(char::is_control, " ");
                output::print(|out| Ok(writeln!(out, "{PROMPT}{shown}")?))?;
                let answer = match request.contains(char::REPLACEMENT_CHARACTER) && !is_text {
                    true => Answer::Refusal("requests must be in UTF-8 or UTF-16".to_owned()),
                    false => self.answer(request, None),
                };
                if !self.pass_on(answer)? {
                    break 'script;
                }
            }
        }
        match self.has_refused {
            true => Err(Failure::silent(Exit::Usage)),
            false => Ok(()),
        }
    }

    fn answer(&mut self, request: &str, advice: Option<&'static str>) -> Answer {
        let mut line = ProgressLine::start(self.progress, advice);
        self.session.answer(request, &mut |progress| {
            line.show(progress);
            !signals::is_interrupted()
        })
    }

    /// Gives whether the session goes on.
    fn pass_on(&mut self, answer: Answer) -> Result<bool, Failure> {
        match answer {
            Answer::Text(text) => output::print(|out| Ok(out.write_all(text.as_bytes())?))?,
            Answer::Refusal(why) => {
                self.has_refused = true;
                output::note(format_args!("error: {why}"));
            }
            Answer::Quit => return Ok(false),
        }
        Ok(true)
    }
}

/// The next line or lines, and whether all their bytes were text.
/// A script is followed as it comes, so that a program can converse.
fn read_on(reader: &Reader) -> Result<Option<(String, bool)>, Failure> {
    let unreadable = |why: String| Failure::usage(format!("cannot read standard input: {why}"));
    let mut input = io::stdin().lock();
    // Those start a byte-order mark of UTF-16, which has to be decoded as a whole.
    if matches!(input.fill_buf(), Ok([0xFE | 0xFF, ..])) {
        drop(input);
        return reader.source(Path::new("-")).map(|text| Some((text, true)));
    }
    let mut bytes = Vec::new();
    match input
        .take(LONGEST_REQUEST + 1)
        .read_until(b'\n', &mut bytes)
    {
        Err(error) => Err(unreadable(error.to_string())),
        Ok(0) => Ok(None),
        Ok(length) if length as u64 > LONGEST_REQUEST => Err(Failure::limit(format!(
            "a request is longer than the limit of {LONGEST_REQUEST} bytes"
        ))),
        Ok(_) => Ok(Some((
            String::from_utf8_lossy(&bytes).into_owned(),
            str::from_utf8(&bytes).is_ok(),
        ))),
    }
}
