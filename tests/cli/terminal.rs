//! The debugger on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};

use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::openpty;
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;

use crate::Folder;

const PATIENCE_MILLISECONDS: u16 = 60_000;

struct Terminal {
    keys: File,
    /// The debugger's end. It is kept open, so that the terminal outlasts the debugger.
    _device: File,
    child: Child,
    /// What has been shown and not yet looked at.
    screen: Vec<u8>,
}

impl Terminal {
    /// Returns at the first prompt. `arguments` go through the shell.
    fn debugging(folder: &Folder, kind: &str, arguments: &str) -> Self {
        let pair = openpty(None, None).unwrap();
        let device = File::from(pair.slave);
        let copy = || device.try_clone().unwrap();
        let script =
            format!("ulimit -t 60; exec setsid --ctty env --default-signal mka debug {arguments}");
        let mut shell = folder.shell(&script);
        shell
            .env("TERM", kind)
            .stdin(copy())
            .stdout(copy())
            .stderr(copy());
        let (keys, child, screen) = (pair.master.into(), shell.spawn().unwrap(), Vec::new());
        let mut terminal = Self {
            keys,
            _device: device,
            child,
            screen,
        };
        terminal.wait_for("(mka) ");
        terminal
    }

    fn type_in(&mut self, keys: impl AsRef<[u8]>) {
        self.keys.write_all(keys.as_ref()).unwrap();
    }

    /// Gives what was shown up to `words`.
    #[track_caller]
    fn wait_for(&mut self, words: &str) -> String {
        loop {
            let shown = String::from_utf8_lossy(&self.screen).into_owned();
            if let Some((before, after)) = shown.split_once(words) {
                self.screen = after.into();
                return before.to_owned();
            }
            let ready = poll(
                &mut [PollFd::new(self.keys.as_fd(), PollFlags::POLLIN)],
                PATIENCE_MILLISECONDS,
            );
            assert_eq!(ready, Ok(1), "no {words:?} in {shown:?}");
            let mut bytes = [0; 4096];
            let count = self.keys.read(&mut bytes).unwrap();
            self.screen.extend(&bytes[..count]);
        }
    }

    fn quit(mut self) -> ExitStatus {
        self.wait_for("(mka) ");
        self.type_in("quit\r");
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn lines_that_are_pasted_or_typed_ahead_are_all_followed() {
    let folder = Folder::new().with_example("first");
    for keys in [
        "next\rnext\rnext\r",
        "\x1b[200~next\r\rnext\nnext\r\x1b[201~\r",
    ] {
        let mut terminal = Terminal::debugging(&folder, "xterm", "first.si Name=Ada");
        terminal.type_in(keys);
        assert!(!terminal.wait_for("command 3,").contains("error"));
        terminal.wait_for("(mka) ");
        terminal.type_in("where\r");
        terminal.wait_for("command 3,");
        assert!(terminal.quit().success());
    }
}

#[test]
fn a_log_gets_the_answers_and_nothing_else() {
    let folder = Folder::new().with_example("first");
    for kind in ["xterm", "dumb"] {
        let mut terminal = Terminal::debugging(&folder, kind, "first.si Name=Ada >log");
        terminal.type_in("print Name\rquit\r");
        assert!(terminal.child.wait().unwrap().success());
        assert_eq!(folder.read("log"), "Name = \"Ada\"\n");
    }
}

#[test]
fn bytes_that_are_not_utf8_are_refused_and_the_session_goes_on() {
    let folder = Folder::new().with_example("first");
    for kind in ["xterm", "dumb"] {
        let mut terminal = Terminal::debugging(&folder, kind, "first.si Name=Ada");
        terminal.type_in(b"print \xff\r");
        terminal.wait_for("not UTF-8");
        terminal.wait_for("(mka) ");
        terminal.type_in("print Name\r");
        terminal.wait_for("\"Ada\"");
        assert!(terminal.quit().success());
    }
    let ran = folder.sh(r"printf 'print \377\nprint Name\n' | mka debug first.si Name=Ada");
    ran.check(2, "UTF-8");
    assert!(ran.out.contains("\"Ada\""), "{ran:?}");
}

#[test]
fn names_are_offered_once() {
    let folder = Folder::new().with("p.hsi", "ray.rv = 1; .;");
    let mut terminal = Terminal::debugging(&folder, "xterm", "p.hsi");
    terminal.type_in("print zzzzzz\r");
    terminal.wait_for("try one of: ");
    let offered = terminal.wait_for("\r\n");
    assert_eq!(offered.split(", ").filter(|&it| it == "ray").count(), 1);
    terminal.wait_for("(mka) ");
    // With a second candidate, Tab would add no more than they share, and wait.
    terminal.type_in("print r\t\r");
    terminal.wait_for("ray = ");
    assert!(terminal.quit().success());
}

#[test]
fn ctrl_c_stops_a_step_and_sigterm_leaves_the_terminal_usable() {
    let folder = Folder::new().with("p.si", "[a]; goto Const(a);");
    let mut terminal = Terminal::debugging(&folder, "xterm", "p.si --progress 0.02");
    for _ in 0..2 {
        terminal.type_in("continue\r");
        terminal.wait_for("progress: ");
        terminal.type_in("\x03");
        terminal.wait_for("interrupted");
        terminal.wait_for("(mka) ");
    }
    kill(Pid::from_raw(terminal.child.id() as i32), Signal::SIGTERM).unwrap();
    assert_eq!(
        terminal.child.wait().unwrap().signal(),
        Some(Signal::SIGTERM as i32)
    );
    let modes = tcgetattr(&terminal.keys).unwrap().local_flags;
    assert!(modes.contains(LocalFlags::ECHO | LocalFlags::ICANON));
}
