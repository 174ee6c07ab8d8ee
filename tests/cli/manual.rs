//! Runs the commands that `README.md` and the pages under `docs/` show, and compares their output.
//!
//! A page is one `sh` session in an empty folder. In a `console` block, `$ ` starts a command, which
//! goes on after a `\` and through a here-document. The lines up to the next command are its standard
//! output and standard error together, compared apart from spaces at their ends.
//!
//! - A block opened as ```` ```si file=NAME ````, in any language, is saved under that name.
//! - `...` stands for any text in a line, and alone on a line for any lines.
//! - Wall time, messages a second and the back end are not compared.
//! - What follows `(mka) ` in the output is typed into the command.
//! - `$ echo $?` shows the exit status, which is otherwise not looked at.
//!
//! `MKA_PAGE=si.md` runs only the pages whose path ends so.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

const PROMPT: &str = "(mka) ";
const HOST_DEPENDENT: [&str; 3] = ["wall time", "messages a second", "back end"];
/// Printed after each command's output.
const SEPARATOR: char = '\u{1E}';
/// Ends a command that would otherwise run for ever.
const CPU_SECONDS: u32 = 60;

#[test]
fn the_commands_shown_print_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let wanted = env::var("MKA_PAGE").unwrap_or_else(|_| ".md".to_owned());
    let docs = fs::read_dir(root.join("docs")).unwrap();
    let paths = docs.map(|entry| entry.unwrap().path());
    let pages: Vec<_> = (paths.chain([root.join("README.md")]))
        .filter(|path| path.is_file() && path.to_string_lossy().ends_with(&wanted))
        .collect();
    assert!(!pages.is_empty(), "no page ends in {wanted}");
    let mut report = String::new();
    for path in pages {
        for mismatch in mismatches(&fs::read_to_string(&path).unwrap()) {
            report += &format!("\n{}:{mismatch}", path.display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn a_wrong_page_is_found_out() {
    let page = |output: &str| {
        format!("```si file=d/p.si\nx\n```\n```console\n$ cd d\n$ cat p.si \\\n  -\n{output}```")
    };
    for (output, count) in [
        ("x\n(mka) abc\n", 1),
        ("x\n", 0),
        ("...\n$ false\n$ echo $?\n1\n", 0),
        ("x\n$ cat <<'END' >&2\n$ a b\nEND\n... b\n", 0),
        ("x\n$ echo a b\n... c\n", 1),
        ("y\n", 1),
        ("", 1),
        ("x\n$ exit\n$ true\n", 2),
    ] {
        assert_eq!(mismatches(&page(output)).len(), count, "{output}");
    }
}

/// A command, or the saving of a file.
struct Step<'a> {
    line: usize,
    command: String,
    input: Vec<&'a str>,
    output: Vec<&'a str>,
}

fn mismatches(page: &str) -> Vec<String> {
    let steps = steps(page);
    let printed = run(&steps);
    let mut outputs = printed.split_inclusive(SEPARATOR);
    let compare = |step: &Step| {
        let output = outputs.next().and_then(|it| it.strip_suffix(SEPARATOR));
        let output = output.unwrap_or("(the shell ended)\n");
        let (line, command) = (step.line, &step.command);
        let is_right = lines_fit(&step.output, &Vec::from_iter(output.trim_end().lines()));
        (!is_right).then(|| format!("{line}: `{command}` prints\n{output}"))
    };
    steps.iter().filter_map(compare).collect()
}

fn steps(page: &str) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    let mut lines = (1..).zip(page.lines());
    while let Some((line, text)) = lines.next() {
        let Some((indent, info)) = text.split_once("```").filter(|it| it.0.trim().is_empty())
        else {
            continue;
        };
        let body = lines.by_ref().take_while(|(_, text)| text.trim() != "```");
        let body = body.map(|(line, text)| (line, text.strip_prefix(indent).unwrap_or(text)));
        let body: Vec<_> = body.collect();
        if let Some((_, name)) = info.split_once("file=") {
            steps.push(Step {
                line,
                command: format!("mkdir -p \"$(dirname {name})\" && cat > {name}"),
                input: body.iter().map(|&(_, text)| text).collect(),
                output: Vec::new(),
            });
        } else if info.trim() == "console" {
            read_session(&body, &mut steps);
        }
    }
    steps
}

fn read_session<'a>(body: &[(usize, &'a str)], steps: &mut Vec<Step<'a>>) {
    let mut lines = body.iter().copied().peekable();
    while let Some((line, first)) = lines.next() {
        let command = first.strip_prefix("$ ");
        let mut command = command
            .expect("a console block starts with `$ `")
            .to_owned();
        let end = (first.split_once("<<"))
            .and_then(|(_, rest)| rest.split_whitespace().next())
            .map(|word| format!("\n{}", word.trim_matches(['\'', '"'])));
        while command.ends_with('\\') || end.as_ref().is_some_and(|end| !command.ends_with(end)) {
            command = command + "\n" + lines.next().expect("the command ends").1;
        }
        let mut output = Vec::new();
        while let Some((_, text)) = lines.next_if(|(_, text)| !text.starts_with("$ ")) {
            output.push(text);
        }
        while output.pop_if(|text| text.trim().is_empty()).is_some() {}
        let input = output.iter().filter_map(|text| text.strip_prefix(PROMPT));
        steps.push(Step {
            line,
            command,
            input: input.collect(),
            output,
        });
    }
}

fn run(steps: &[Step]) -> String {
    let (folder, private) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let mut script = format!("ulimit -t {CPU_SECONDS}; last=0\n");
    for (number, Step { command, input, .. }) in steps.iter().enumerate() {
        let typed: String = input.iter().map(|line| format!("{line}\n")).collect();
        fs::write(private.path().join(number.to_string()), typed).unwrap();
        script += &format!("(exit $last); {{ {command}\n}} 2>&1 <\"$TYPED/{number}\"\n");
        script += &format!("last=$?; printf '{SEPARATOR}'\n");
    }
    fs::write(private.path().join("script"), script).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_mka")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg(private.path().join("script"));
    shell.current_dir(&folder).env_remove("CLICOLOR_FORCE");
    shell.env("PATH", path).env("TYPED", private.path());
    String::from_utf8_lossy(&shell.output().unwrap().stdout).into_owned()
}

fn lines_fit(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=printed.len()).any(|skipped| lines_fit(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, others @ ..]) => {
            let is_both = |name: &&str| first.starts_with(name) && line.starts_with(name);
            (HOST_DEPENDENT.iter().any(is_both) || text_fits(first.trim_end(), line.trim_end()))
                && lines_fit(rest, others)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

fn text_fits(shown: &str, printed: &str) -> bool {
    let pieces: Vec<_> = shown.split("...").map(regex::escape).collect();
    let pattern = || regex::Regex::new(&format!("^{}$", pieces.join(".*"))).unwrap();
    shown == printed || pattern().is_match(printed)
}
