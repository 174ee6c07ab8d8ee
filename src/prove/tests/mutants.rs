//! Protocols of the library with a slip or two in them.

use fastrand::Rng;

use super::Protocol;

/// A word may be taken for another of its group.
const LOOKALIKES: [&[&str]; 8] = [
    &["_0 ", "_1 ", "_-1 ", "_-2 ", "_-3 "],
    &["SendTo_", "SendToS_"],
    &["NextCell", "PreviousCell", "Inward"],
    &[" = ", " != ", " < ", " > ", " >= "],
    &["ChrEmpty", "rv", "0", "1"],
    &[" + ", " - ", " * "],
    &["IsFirst", "rv"],
    &["IsNum", "NotNum", "IsFlag"],
];

pub(super) fn mutant(original: &Protocol, rng: &mut Rng) -> Protocol {
    let mut mutant = original.clone();
    for _ in 0..rng.usize(1..=2) {
        let text = if rng.u8(..5) == 0 {
            &mut mutant.driver
        } else {
            &mut mutant.handlers
        };
        *text = with_a_slip(text, rng);
    }
    mutant
}

pub(super) fn with_a_slip(text: &str, rng: &mut Rng) -> String {
    let mut slips = std::iter::repeat_with(|| slip(text, rng)).flatten();
    slips.next().unwrap()
}

fn slip(text: &str, rng: &mut Rng) -> Option<String> {
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    let at = rng.usize(..lines.len());
    let line = lines[at].split("//").next()?.trim_end().to_owned();
    if line.is_empty() {
        return None;
    }
    let indent = &line[..line.len() - line.trim_start().len()];
    let end = if line.ends_with(';') { ";" } else { "" };
    match rng.u8(..30) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, line),
        2 => lines.swap(at, at.checked_sub(1)?),
        3 => {
            let wait = rng.choice(["wait", "wait_0", "wait_-2"])?;
            lines.insert(at, format!("{indent}{wait}{end}"));
        }
        _ => {
            let group = rng.choice(LOOKALIKES)?;
            let found = group.iter().flat_map(|word| line.match_indices(word));
            let (start, old) = rng.choice(Vec::from_iter(found))?;
            let new = rng.choice(group).filter(|&&new| new != old)?;
            lines[at].replace_range(start..start + old.len(), new);
        }
    }
    Some(lines.join("\n") + "\n")
}
