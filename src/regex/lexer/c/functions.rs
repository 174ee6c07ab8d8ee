//! The file's own functions that steer the lexer, as `void enter(void) { BEGIN(S); }` does.

use super::control::Control;
use super::words::{bracketed, is_plain};

pub(super) struct Function<'a> {
    pub(super) name: &'a str,
    pub(super) parameters: Vec<&'a str>,
    /// With its braces.
    pub(super) body: Vec<&'a str>,
    /// The first word by which it steers.
    pub(super) steering: &'a str,
}

impl<'a> Function<'a> {
    pub(super) fn all(code: &[&'a str]) -> Vec<Self> {
        let (mut found, mut at) = (Vec::new(), 0);
        // The end of the brackets that open at this index.
        let end_of = |open: usize| Some(code.len() - bracketed(&code[open..])?.1.len());
        while let Some(&name) = code.get(at) {
            at += 1;
            if !is_plain(name) || code.get(at) != Some(&"(") {
                continue;
            }
            let Some(open) = end_of(at) else { break };
            let declarations = code[at + 1..open - 1].split(|&word| word == ",");
            at = open;
            if code.get(open) != Some(&"{") {
                continue;
            }
            let Some(end) = end_of(open) else { break };
            let body = &code[open..end];
            let steering = Control::uses(body).find(|&(_, control)| control != Control::Return);
            found.extend(steering.map(|(index, _)| Self {
                name,
                parameters: declarations.map(|it| *it.last().unwrap_or(&"")).collect(),
                body: body.to_vec(),
                steering: code[open + index],
            }));
            at = end;
        }
        found
    }

    /// Whether its body can stand in for a call. A `return` there would end the whole action.
    pub(super) fn can_be_inlined(&self) -> bool {
        !self.body.contains(&"return")
    }
}
