//! The texts of `program` faults, which both engines must give word for word.

/// The most symbols of a string that a message quotes.
pub(crate) const QUOTED: usize = 40;

/// A string in quotes, cut after [`QUOTED`] symbols.
pub(crate) fn quote(string: &[char]) -> String {
    let shown = String::from_iter(string.iter().take(QUOTED));
    let more = if string.len() > QUOTED { "…" } else { "" };
    format!("{shown:?}{more}")
}

/// The text of `Abort Const(why), ray`.
pub(crate) fn blame(why: &str, ray: &str, string: &[char]) -> String {
    format!("{why}: `{ray}` holds {}", quote(string))
}

pub(crate) fn too_wide(what: &str, width: usize) -> String {
    format!("{what} is too wide for a register of {width} symbols; raise --register-width")
}
