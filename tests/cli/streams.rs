//! Pipes, full disks and colours.

use std::fs::File;
use std::io::{self, Write};
use std::process::Command;

use crate::{Folder, Ran};

const WRITERS: [&str; 13] = [
    "debug first.si Name=a",
    "sweep first.si --size Name=1..8",
    "regex find a ba",
    "automaton min a*b",
    "expand first.si --pure",
    "run first.si Name=a",
    "run first.si Name=a --json",
    "expand first.si",
    "example",
    "man run",
    "sweep first.si --size Name=1..8 --csv -",
    "completions bash",
    "calc add 1 2",
];

/// With a request on standard input, so that the debugger too has something to say.
fn writing(folder: &Folder, arguments: &str) -> Command {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(b"help").unwrap();
    let mut command = folder.command(arguments);
    command.stdin(reader);
    command
}

#[test]
fn standard_input() {
    let folder = Folder::new().with_example("copy");
    for (arguments, input, expected) in [
        ("run - x=abc", "Out = len(x); .;", "3\n"),
        ("run copy.si --file Text=-", "a\r\n", "a\r\n\n"),
    ] {
        let (reader, mut writer) = io::pipe().unwrap();
        writer.write_all(input.as_bytes()).unwrap();
        drop(writer);
        let output = folder.command(arguments).stdin(reader).output().unwrap();
        assert_eq!(Ran::from(output).out, expected);
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::new().with_example("first");
    for arguments in WRITERS {
        let (_, writer) = io::pipe().unwrap();
        let ran = Ran::from(writing(&folder, arguments).stdout(writer).output().unwrap());
        assert_eq!((ran.status, &*ran.err), (Some(0), ""), "{arguments}");
    }
}

#[test]
fn a_full_disk_gives_one_line() {
    let folder = Folder::new().with_example("first");
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for arguments in WRITERS {
        let ran = Ran::from(writing(&folder, arguments).stdout(full()).output().unwrap());
        ran.check(2, "cannot write to standard output: No space left");
        assert_eq!(ran.err.lines().count(), 1);
    }
    let ran = Ran::from(
        folder
            .command("run first.si --stats")
            .stderr(full())
            .output()
            .unwrap(),
    );
    assert_eq!((ran.status, &*ran.out), (Some(0), "Hello, !\n0\n"));
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let folder = Folder::new().with("p.si", "oops;");
    for arguments in ["run p.si", "run --oops"] {
        let is_coloured = |variables: &[&str]| {
            let mut command = folder.command(arguments);
            command.envs(variables.iter().map(|name| (name, "1")));
            command.output().unwrap().stderr.contains(&0x1B)
        };
        assert!(!is_coloured(&[]));
        assert!(is_coloured(&["CLICOLOR_FORCE"]));
        assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
    }
}
