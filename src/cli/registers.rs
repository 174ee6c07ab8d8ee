//! Cell registers by name, and `--print RAY.REGISTER`.

use std::io::{self, Write};

use super::failure::Failure;
use crate::firmware::cell_code::CellRegisterId;
use crate::syntax::suggest::suggest;
use crate::{Machine, Program, trace};

/// The cells that are read at a time.
const CHUNK: u64 = 1 << 16;

/// `flag` is the one that gave the name. Of two registers with one name, the user's comes last.
pub(super) fn named(name: &str, program: &Program, flag: &str) -> Result<CellRegisterId, Failure> {
    let registers = &program.firmware().cell_registers;
    let index = registers.iter().rposition(|it| it.name == name);
    index.map(|it| CellRegisterId(it as u8)).ok_or_else(|| {
        let known = registers.iter().map(|it| it.name.as_str());
        let what = format!("{flag}: a cell has no register");
        unknown(&what, name, known.collect())
    })
}

/// The register of each cell that holds a symbol of `string`, which is the ray's.
pub(super) fn write(
    out: &mut dyn Write,
    machine: &Machine,
    (ray, string): (&str, &str),
    register: CellRegisterId,
) -> io::Result<()> {
    let ray = machine.ray_named(ray).expect("the report names the ray");
    let (length, mut gap) = (string.chars().count() as u64, "");
    for first in (1..=length).step_by(CHUNK as usize) {
        let cells = first..=length.min(first + CHUNK - 1);
        for value in machine.register_values(ray, register, cells) {
            let value = trace::shown(machine.program().firmware(), value);
            write!(out, "{}{value}", std::mem::replace(&mut gap, " "))?;
        }
    }
    Ok(())
}

pub(super) fn unknown(what: &str, name: &str, known: Vec<&str>) -> Failure {
    const LISTED: usize = 20;
    let advice = suggest(name, known.iter().copied()).unwrap_or_else(|| {
        let more = if known.len() > LISTED { ", …" } else { "" };
        let listed = &known[..known.len().min(LISTED)];
        format!("there are {}{more}", listed.join(", "))
    });
    Failure::usage(format!("{what} `{name}`; {advice}"))
}
