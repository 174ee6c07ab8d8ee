//! Handlers whose heads both fit one message in one state.

use std::collections::HashMap;

use super::Analysis;
use super::heads::{Head, Term, state_in, string_of};
use super::witness::{GaveUp, Search, State};
use crate::firmware::processor_code::RayName;
use crate::firmware::tables::{Channel, Guard, Relation};
use crate::firmware::value::{Domain, Value};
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
        let mut found = Vec::new();
        for (head, _) in self.reach.heads().filter(|(head, _)| self.is_checked(head)) {
            let rivals = earlier.entry((head.in_processor, head.kind)).or_default();
            let mut states = rivals.iter().map(|&rival| {
                let state = shared_state(&mut search, rival, head)?;
                Ok(state.map(|state| self.overlap(rival, head, &state)))
            });
            match states.find_map(Result::transpose) {
                None => {}
                Some(Ok(error)) if found.len() < MAX_DIAGNOSTICS => found.push(error),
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

    fn overlap(&self, first: &Head, second: &Head, state: &State) -> Diagnostic {
        let other = self.site(first.site);
        let message = format!(
            "this head overlaps the one at {}:{}",
            other.file, other.line
        );
        let fields = (0..)
            .zip(self.firmware.fields(first.kind))
            .map(|(index, domain)| {
                let found = state.iter().find(|(term, _)| *term == Term::Field(index));
                let unread = string_of(domain.initial());
                self.shown(found.map_or(&unread, |it| &it.1), Some(domain))
            });
        let kind = &self.firmware.types[usize::from(first.kind.0)].name;
        let channel = match first.channel.or(second.channel) {
            Some(Channel::Real) => "^R",
            Some(Channel::Shadow) => "^S",
            None => "",
        };
        let registers = state.iter().filter_map(|(term, value)| {
            let domain = term.domain(first.kind, self.firmware);
            Some(format!(
                "{} = {}",
                self.name_of(term)?,
                self.shown(value, domain)
            ))
        });
        let registers = match Vec::from_iter(registers).join(", ") {
            none if none.is_empty() => "in every state".to_owned(),
            registers => format!("where {registers}"),
        };
        let help = format!(
            "both fit (/# {kind} #/, {}){channel} {registers}",
            Vec::from_iter(fields).join(", ")
        );
        self.point_at(second.site, |span| Problem::error(span, message).help(help))
    }

    fn shown(&self, value: &[char], domain: Option<&Domain>) -> String {
        match (state_in(value), domain) {
            _ if value.is_empty() => "ChrEmpty".to_owned(),
            (Some(state), Some(Domain::Listed(_))) => self.firmware.show(Value::State(state)),
            (_, Some(Domain::Range(..))) => value.iter().rev().collect(),
            _ => quote(value),
        }
    }

    fn name_of(&self, term: &Term) -> Option<String> {
        let firmware = self.firmware;
        Some(match *term {
            Term::Constant(_)
            | Term::Field(_)
            | Term::Local(_)
            | Term::Formula(_)
            | Term::Computed(_) => return None,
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

fn shared_state(search: &mut Search<'_>, a: &Head, b: &Head) -> Result<Option<State>, GaveUp> {
    search.spend(1 + a.guards.len() * b.guards.len())?;
    // Most heads of a large table differ in a constant, which needs no search.
    let differ = |(term, value)| pinned(b).any(|(other, its)| other == term && its != value);
    if b.channel.is_some_and(|only| !a.takes(only)) || pinned(a).any(differ) {
        return Ok(None);
    }
    let guards: Vec<_> = a.guards.iter().chain(&b.guards).collect();
    // This search lets an expression have any value, so it can only rule an overlap out.
    let state = search.state(&guards, a)?;
    let mut terms = state.iter().flatten().map(|(term, _)| term);
    match terms.find(|term| matches!(term, Term::Formula(_) | Term::Computed(_))) {
        None => Ok(state),
        Some(_) if a.in_processor => Ok(None),
        Some(_) => search.by_trial(a, b),
    }
}

fn pinned(head: &Head) -> impl Iterator<Item = (&Term, &[char])> {
    head.guards.iter().filter_map(|guard| match guard {
        Guard::Compare(term, Relation::Equal, Term::Constant(value)) => Some((term, &value[..])),
        _ => None,
    })
}
