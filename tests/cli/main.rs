//! The `mka` command, as a user meets it.

mod checkpoints;
mod debug;
mod examples;
mod files;
mod help;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod manual;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(target_os = "linux")]
mod outputs;
mod run;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(target_os = "linux")]
mod streams;
mod sweep;
#[cfg(target_os = "linux")]
mod terminal;

#[path = "../common/rounds.rs"]
mod rounds;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A folder of its own for a test to run `mka` in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    fn with_example(self, name: &str) -> Self {
        let text = self.printed(&format!("example {name}"));
        self.with(&format!("{name}.si"), text)
    }

    /// Spaces part the arguments, and a `·` is a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut mka = Command::new(env!("CARGO_BIN_EXE_mka"));
        mka.args(arguments.split(' ').map(|word| word.replace('·', " ")));
        mka.current_dir(self.0.path());
        mka.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        mka
    }

    /// Runs a script of `sh`, in which `mka` is the command.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Command {
        let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_mka"))
            .parent()
            .unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("PATH=\"$0:$PATH\"; {script}")]);
        shell.arg(binaries).current_dir(&self.0);
        shell
    }

    #[cfg(unix)]
    fn sh(&self, script: &str) -> Ran {
        self.shell(script).output().unwrap().into()
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Sorted, hidden ones included.
    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    fn mka(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Standard output, after a success with nothing on standard error.
    #[track_caller]
    fn printed(&self, arguments: &str) -> String {
        let ran = self.mka(arguments);
        assert_eq!((ran.status, &*ran.err), (Some(0), ""), "{arguments}");
        ran.out
    }

    #[track_caller]
    fn json(&self, arguments: &str, status: i32) -> Value {
        let ran = self.mka(&format!("{arguments} --json"));
        assert_eq!(ran.status, Some(status), "{ran:?}");
        serde_json::from_str(&ran.out).unwrap()
    }

    #[track_caller]
    fn check_refusal(&self, arguments: &str, status: i32, words: &str) {
        let ran = self.mka(arguments);
        ran.check(status, words);
        assert_eq!(ran.out, "");
    }
}

#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Ran {
    /// Checks the status, and that standard error has `words`.
    #[track_caller]
    fn check(&self, status: i32, words: &str) {
        assert_eq!(self.status, Some(status), "{self:?}");
        assert!(self.err.contains(words), "no {words:?} in\n{}", self.err);
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}
