//! A shell command that runs beside this process, and answers each line with a line.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use crate::cli::signals;

const LONGEST_ANSWER: u64 = 16 << 20;
/// How long it has to end by itself, once one of its pipes is closed.
const GRACE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(10);

/// Dropping it ends the command.
#[derive(Debug)]
pub(super) struct Coprocess {
    child: Child,
    /// To and from a thread, since a read or a write on a pipe cannot time out.
    questions: Option<Sender<String>>,
    answers: Receiver<io::Result<String>>,
}

/// Why there is no answer.
#[derive(Debug)]
pub(super) enum Silence {
    /// What the command did, as the rest of a sentence about it.
    Broken(String),
    TimedOut,
    Interrupted,
}

impl Coprocess {
    /// It shares this process's standard error.
    pub(super) fn start(command: &str) -> io::Result<Self> {
        let mut shell = shell(command);
        let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (mut input, output) = pipes.expect("both are piped");
        let (questions, asked) = crossbeam_channel::unbounded::<String>();
        let (answered, answers) = crossbeam_channel::unbounded();
        let process = Self {
            child,
            questions: Some(questions),
            answers,
        };
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            for question in asked {
                let _ = answered.send(converse(&question, &mut input, &mut output));
            }
        })?;
        Ok(process)
    }

    pub(super) fn exchange(&mut self, line: &str, timeout: Duration) -> Result<String, Silence> {
        if let Some(questions) = &self.questions {
            let _ = questions.send(format!("{line}\n"));
        }
        let asked = Instant::now();
        loop {
            match self.answers.recv_timeout(POLL) {
                Ok(Ok(answer)) if !answer.is_empty() => return Ok(answer),
                Ok(Err(error)) => return Err(Silence::Broken(format!("failed: {error}"))),
                Ok(Ok(_)) | Err(RecvTimeoutError::Disconnected) => {
                    return Err(Silence::Broken(match self.wait_briefly() {
                        Some(status) => format!("ended without an answer ({status})"),
                        None => "closed its output without an answer".to_owned(),
                    }));
                }
                Err(_) if signals::is_interrupted() => return Err(Silence::Interrupted),
                Err(_) if asked.elapsed() >= timeout => return Err(Silence::TimedOut),
                Err(_) => {}
            }
        }
    }

    fn wait_briefly(&mut self) -> Option<ExitStatus> {
        let since = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if since.elapsed() < GRACE => thread::sleep(POLL),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Coprocess {
    fn drop(&mut self) {
        // The thread then ends, and closes the command's input.
        self.questions = None;
        if self.wait_briefly().is_none() {
            kill(&mut self.child);
            let _ = self.child.wait();
        }
    }
}

/// An empty answer is the end of the output.
fn converse(
    question: &str,
    input: &mut ChildStdin,
    output: &mut BufReader<ChildStdout>,
) -> io::Result<String> {
    // If it has stopped reading, its output says more than this error would.
    let _ = input.write_all(question.as_bytes());
    let mut answer = String::new();
    output.take(LONGEST_ANSWER).read_line(&mut answer)?;
    if answer.len() as u64 == LONGEST_ANSWER {
        let mebibytes = LONGEST_ANSWER >> 20;
        let why = format!("its answer is longer than {mebibytes} MiB");
        return Err(io::Error::other(why));
    }
    // Further lines would be taken for the answers to other questions.
    answer.push_str(&String::from_utf8_lossy(output.buffer()));
    output.consume(output.buffer().len());
    Ok(answer)
}

/// The command gets a process group of its own, so that all of a pipeline can be ended.
#[cfg(unix)]
fn shell(command: &str) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).process_group(0);
    shell
}

#[cfg(unix)]
fn kill(child: &mut Child) {
    use nix::sys::signal::{Signal, killpg};
    let group = nix::unistd::Pid::from_raw(child.id().cast_signed());
    let _ = killpg(group, Signal::SIGKILL);
}

#[cfg(not(unix))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("cmd");
    shell.args(["/C", command]);
    shell
}

#[cfg(not(unix))]
fn kill(child: &mut Child) {
    let _ = child.kill();
}
