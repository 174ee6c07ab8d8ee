//! GMP as a peer: a C program built on the spot, so that the crate itself needs only Rust.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

pub(crate) struct Gmp {
    program: PathBuf,
}

impl Gmp {
    /// `None`, with a message, where there is no C compiler or no GMP.
    pub(crate) fn build() -> Option<Self> {
        let program = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("gmp-peer");
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/bignum/gmp.c");
        let mut compiler = Command::new("cc");
        compiler.args(["-O2", source, "-lgmp", "-o"]).arg(&program);
        let cause = match compiler.output() {
            Ok(output) if output.status.success() => return Some(Self { program }),
            Ok(output) => String::from_utf8_lossy(&output.stderr).into_owned(),
            Err(error) => error.to_string(),
        };
        eprintln!("skipped GMP, which needs cc and libgmp-dev: {cause}");
        None
    }

    /// The time of all turns by the peer's own clock, and its result.
    pub(crate) fn run(&self, case: [&str; 4], turns: u64) -> (Duration, String) {
        let mut peer = Command::new(&self.program);
        let output = peer.args(case).arg(turns.to_string()).output().unwrap();
        assert!(output.status.success(), "the GMP peer failed: {output:?}");
        let output = String::from_utf8(output.stdout).unwrap();
        let (nanoseconds, result) = output.trim_end().split_once(' ').unwrap();
        let time = Duration::from_nanos(nanoseconds.parse().unwrap());
        (time, result.to_owned())
    }
}
