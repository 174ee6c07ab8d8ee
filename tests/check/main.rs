//! `mka check` and `mka prove`, as a user meets them.

mod certificates;
mod domains;
mod errata;
mod firmware;
mod formulas;
mod proving;
mod proving_firmware;
mod reading;
#[cfg(unix)]
mod reference;
mod running;
mod usage;

#[path = "../common/rounds.rs"]
mod rounds;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const MKA: &str = env!("CARGO_BIN_EXE_mka");

/// A folder of its own for a test to run `mka` in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With `p.hsi` and `p.smau`.
    fn of_protocol(driver: &str, handlers: &str) -> Self {
        Self::new().with("p.hsi", driver).with("p.smau", handlers)
    }

    /// With the files of a folder under `programs/`.
    fn copy_of(programs: &str) -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("programs")
            .join(programs);
        fs::read_dir(source)
            .unwrap()
            .fold(Self::new(), |folder, entry| {
                let entry = entry.unwrap();
                folder.with(
                    entry.file_name().to_str().unwrap(),
                    &fs::read_to_string(entry.path()).unwrap(),
                )
            })
    }

    fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    #[track_caller]
    fn changed(self, name: &str, old: &str, new: &str) -> Self {
        let text = self.read(name).unwrap();
        assert!(text.contains(old), "{name} has no {old:?}");
        self.with(name, &text.replace(old, new))
    }

    fn check(&self, arguments: &str) -> Output {
        self.check_with(arguments.split_whitespace())
    }

    fn check_with<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Output {
        self.mka("check", arguments)
    }

    fn mka<'a>(&self, command: &str, arguments: impl IntoIterator<Item = &'a str>) -> Output {
        let mut mka = Command::new(MKA);
        mka.arg(command).args(arguments);
        mka.current_dir(self.0.path())
            .env("NO_COLOR", "1")
            .output()
            .unwrap()
    }

    /// The JSON object, whose status must go with the exit status.
    #[track_caller]
    fn findings(&self, arguments: &str) -> Value {
        let output = self.check(&format!("{arguments} --json"));
        let findings: Value = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        let status = ["passed", "failed", "", "limit"][output.status.code().unwrap() as usize];
        assert_eq!(findings["status"], status);
        findings
    }

    /// What was covered.
    #[track_caller]
    fn passes(&self, arguments: &str) -> Value {
        let findings = self.findings(arguments);
        assert_eq!(findings["status"], "passed", "{arguments}: {findings:#}");
        findings["covered"].clone()
    }

    /// The failure, which its command must replay.
    #[track_caller]
    fn fails(&self, arguments: &str, kind: &str) -> Value {
        let findings = self.findings(arguments);
        let failure = findings["failure"].clone();
        assert_eq!(failure["error"]["kind"], kind, "{arguments}: {findings:#}");
        if cfg!(unix) && kind != "wrong-result" {
            assert_eq!(
                self.replay(&failure)["error"],
                failure["error"],
                "{failure:#}"
            );
        }
        failure
    }

    /// The report of the run.
    fn replay(&self, failure: &Value) -> Value {
        let script = format!(
            r#"mka() {{ "$MKA" "$@" --json; }}; {}"#,
            failure["replay"].as_str().unwrap()
        );
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &script])
            .env("MKA", MKA)
            .current_dir(self.0.path());
        serde_json::from_slice(&shell.output().unwrap().stdout).unwrap()
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn the_library_protocols_pass_without_a_warning() {
    let folder = Folder::copy_of("protocols");
    for (name, flags) in [
        ("sort", "--smau sort.smau"),
        ("sort", "--alphabet 01 --max-length 10"),
        ("squad", ""),
        ("rule", "--alphabet row=012 --max-length 3 --max-digits 1"),
        ("rule", "--alphabet row=01 rule=30 generations=5"),
    ] {
        let findings = folder.findings(&format!("{name}.hsi {name}.smau {flags}"));
        assert_eq!(findings["status"], "passed", "{findings:#}");
        assert!(list(&findings["warnings"]).is_empty(), "{findings:#}");
        assert!(
            list(&findings["covered"]["never_fired"]).is_empty(),
            "{findings:#}"
        );
    }
}
