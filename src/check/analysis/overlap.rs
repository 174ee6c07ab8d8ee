//! Handlers whose heads both fit one message in one state.

use std::collections::HashMap;

use super::Analysis;
use super::heads::{Head, Term};
use super::witness::{GaveUp, Search, State};
use crate::firmware::processor_code::RayName;
use crate::firmware::tables::{Channel, Guard, Relation};
use crate::run::functions::quote;
use crate::syntax::{Diagnostic, MAX_DIAGNOSTICS, Problem};

/// The guards tried over all pairs of heads: a few seconds' worth.
const EFFORT: usize = 1 << 29;

impl Analysis<'_> {
    /// An error for each head that overlaps an earlier one. A warning ends the list if some heads
    /// were not compared.
    pub(in crate::check) fn overlaps(&self) -> Vec<Diagnostic> {
        let mut search = Search {
            firmware: self.firmware,
            effort: EFFORT,
        };
        let mut earlier = HashMap::<_, Vec<&Head>>::new();
        let (mut found, mut blamed) = (Vec::new(), None);
        for (head, _) in self.flow.heads().filter(|(head, _)| self.is_checked(head)) {
            let rivals = earlier.entry((head.in_processor, head.kind)).or_default();
            // The ways through one handler exclude each other, and one error serves them all.
            let others = rivals
                .iter()
                .filter(|it| it.site != head.site && blamed != Some(head.site));
            let mut states = others.map(|&rival| {
                let state = shared_state(&mut search, rival, head)?;
                Ok(state.map(|state| self.overlap(rival, head, &state)))
            });
            match states.find_map(Result::transpose) {
                None => {}
                Some(Ok(error)) if found.len() < MAX_DIAGNOSTICS => {
                    found.push(error);
                    blamed = Some(head.site);
                }
                Some(Ok(_)) => break,
                Some(Err(GaveUp)) => {
                    let message = "from here on, the heads are too many or too tangled to compare";
                    let help = "an overlap is still found where a run reaches it";
                    found.push(
                        self.point_at(head.site, |at| Problem::warning(at, message).help(help)),
                    );
                    break;
                }
            }
            rivals.push(head);
        }
        found
    }

    fn overlap(&self, first: &Head, second: &Head, state: &State<'_>) -> Diagnostic {
        let other = self.site(first.site);
        let message = format!(
            "this head overlaps the one at {}:{}",
            other.file, other.line
        );
        let value = state.iter().find(|(term, _)| **term == Term::Value);
        let value = value.map_or(&[][..], |(_, value)| value);
        let kind = &self.firmware.types[usize::from(first.kind.0)].name;
        let channel = match first.channel.or(second.channel) {
            Some(Channel::Real) => "^R",
            Some(Channel::Shadow) => "^S",
            None => "",
        };
        let registers = state.iter().filter_map(|(term, value)| {
            Some(format!("{} = {}", self.name_of(term)?, shown(value)))
        });
        let registers = match Vec::from_iter(registers).join(", ") {
            none if none.is_empty() => "in every state".to_owned(),
            registers => format!("where {registers}"),
        };
        let help = format!(
            "both fit (/# {kind} #/, {}){channel} {registers}",
            shown(value)
        );
        self.point_at(second.site, |span| Problem::error(span, message).help(help))
    }

    fn name_of(&self, term: &Term) -> Option<String> {
        let firmware = self.firmware;
        Some(match *term {
            Term::Constant(_) | Term::Value => return None,
            Term::IsFirst => "IsFirst".to_owned(),
            Term::Register(register) => firmware.registers[register.0 as usize].clone(),
            Term::Cell(ray, register) => {
                let name = &firmware.cell_registers[register.index()].name;
                match ray {
                    None => name.clone(),
                    Some(RayName::Fixed(ray)) => {
                        format!("{}.{name}", firmware.rays[ray.0 as usize])
                    }
                    Some(RayName::Held(by)) => {
                        format!("@{}.{name}", firmware.registers[by.0 as usize])
                    }
                }
            }
        })
    }
}

fn shared_state<'a>(
    search: &mut Search<'_>,
    a: &'a Head,
    b: &'a Head,
) -> Result<Option<State<'a>>, GaveUp> {
    search.spend(1 + a.guards.len() * b.guards.len())?;
    // Most heads of a large table differ in a constant, which needs no search.
    let differ = |(term, value)| pinned(b).any(|(other, its)| other == term && its != value);
    if b.channel.is_some_and(|only| !a.takes(only)) || pinned(a).any(differ) {
        return Ok(None);
    }
    let guards: Vec<_> = a.guards.iter().chain(&b.guards).collect();
    search.state(&guards, a.in_processor)
}

fn pinned(head: &Head) -> impl Iterator<Item = (&Term, &[char])> {
    head.guards.iter().filter_map(|guard| match guard {
        Guard::Compare(term, Relation::Equal, Term::Constant(value)) => Some((term, &value[..])),
        _ => None,
    })
}

fn shown(value: &[char]) -> String {
    match value {
        [] => "ChrEmpty".to_owned(),
        _ => quote(value),
    }
}
