//! `mka run --trace`. The page's behaviour is tested in a browser, by `.ci/page/run`.

mod command;
mod drawing;
mod lines;
mod picture;
mod state;
mod values;
mod waves;

#[path = "../common/rounds.rs"]
mod rounds;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const FORMATS: [&str; 4] = ["html", "svg", "vcd", "jsonl"];

const SHIFT: &str = "tests/trace/data/shift.hsi --smau tests/trace/data/shift.smau";
const RACE: &str = "tests/trace/data/race.hsi --smau tests/trace/data/race.smau x=abcdefghij";
const MARKUP: &str = "tests/trace/data/markup.hsi --smau tests/trace/data/markup.smau";
const RULE: &str = "programs/protocols/rule.hsi --smau programs/protocols/rule.smau";
const PAINT: &str = "tests/trace/data/paint.hsi --smau tests/trace/data/paint.smau";
const COPY: &str = "programs/examples/copy.si";

/// Symbols that mean something in one of the formats, or may not stand in it.
const HOSTILE: &str = "</script>\"'&\n\r\0 $\\\u{ffff}\u{202e}é";

#[derive(Debug)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
    /// Empty if there is none.
    trace: String,
    /// The same, where it is no text.
    bytes: Vec<u8>,
}

/// `mka run` at the repository's root, with the words of `arguments`.
fn command(arguments: &str) -> Command {
    let mut mka = Command::new(env!("CARGO_BIN_EXE_mka"));
    mka.current_dir(env!("CARGO_MANIFEST_DIR"));
    mka.arg("run").args(arguments.split_whitespace());
    mka
}

fn finish(command: &mut Command, trace: &Path) -> Run {
    let output = command.output().unwrap();
    Run {
        status: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
        bytes: fs::read(trace).unwrap_or_default(),
        trace: fs::read_to_string(trace).unwrap_or_default(),
    }
}

fn traced(arguments: &str, format: &str) -> Run {
    traced_with_input(arguments, "", format)
}

/// The file `-` holds `input`.
fn traced_with_input(arguments: &str, input: &str, format: &str) -> Run {
    let folder = TempDir::new().unwrap();
    let [stdin, trace] = ["input", &format!("trace.{format}")].map(|it| folder.path().join(it));
    fs::write(&stdin, input).unwrap();
    let mut mka = command(arguments);
    mka.stdin(fs::File::open(stdin).unwrap());
    finish(mka.arg("--trace").arg(&trace), &trace)
}

impl Run {
    fn lines(&self) -> Vec<Value> {
        let lines = self.trace.lines();
        Vec::from_iter(lines.map(|line| serde_json::from_str(line).unwrap()))
    }
}
