//! The search for a state in which some guards all hold.
//!
//! A guard compares with a constant or with another term, so only the order of the values among the
//! constants matters. With n terms that are compared with each other, the n symbols on each side of
//! every constant make all such orders. For the processor's strings they are a sample.

use std::collections::{HashMap, HashSet};

use super::heads::{Head, Term, string_of, value_of};
use crate::firmware::tables::{Firmware, Guard};
use crate::firmware::value::{Domain, Value};
use crate::run::functions::{decrement, increment, is_number};

/// Each term that the guards read, and its value.
pub(super) type State = Vec<(Term, Vec<char>)>;

/// The effort has been spent.
#[derive(Debug)]
pub(super) struct GaveUp;

pub(super) struct Search<'a> {
    pub(super) firmware: &'a Firmware,
    /// The guards that may still be tried.
    pub(super) effort: usize,
}

impl Search<'_> {
    pub(super) fn spend(&mut self, effort: usize) -> Result<(), GaveUp> {
        self.effort = self.effort.saturating_sub(effort);
        (self.effort > 0).then_some(()).ok_or(GaveUp)
    }

    pub(super) fn state(
        &mut self,
        guards: &[&Guard<Term>],
        head: &Head,
    ) -> Result<Option<State>, GaveUp> {
        let (linking, plain): (Vec<_>, Vec<_>) = guards.iter().copied().partition(|guard| {
            let [a, b] = guard.terms();
            a != b && a.constant().is_none() && b.constant().is_none()
        });
        // The linked terms come first, so that no choice for another is ever taken back.
        let mut terms = variables(&linking);
        let reach = terms.len().max(1);
        terms = variables(&[&linking[..], &plain].concat());
        self.spend(guards.len() * guards.len() * reach * 64)?;
        let pool = self.pool(guards, reach, head);
        self.spend(pool.len() * guards.len() * terms.len())?;

        let holds = |guard: &Guard<Term>, value: &[char]| {
            let [a, b] = guard.terms().map(|term| term.constant().unwrap_or(value));
            guard.holds(a, b)
        };
        let is_constant =
            |guard: &Guard<Term>| guard.terms().iter().all(|it| it.constant().is_some());
        if plain.iter().any(|it| is_constant(it) && !holds(it, &[])) {
            return Ok(None);
        }
        let domain = |&term: &&Term| {
            let own = || plain.iter().filter(|guard| guard.terms().contains(&term));
            let fits = |value: &&Vec<char>| {
                self.can_hold(term, value, head) && own().all(|guard| holds(guard, value))
            };
            pool.iter().filter(fits).map(Vec::as_slice).collect()
        };
        let domains: Vec<Vec<&[char]>> = terms.iter().map(domain).collect();
        let chosen = self.choose(&terms, &domains, &linking)?;
        Ok(chosen.map(|values| terms.into_iter().cloned().zip(values).collect()))
    }

    /// A value from each domain such that the `linking` guards hold, by backtracking.
    fn choose(
        &mut self,
        terms: &[&Term],
        domains: &[Vec<&[char]>],
        linking: &[&Guard<Term>],
    ) -> Result<Option<Vec<Vec<char>>>, GaveUp> {
        if domains.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let place: HashMap<_, _> = terms.iter().copied().zip(0..).collect();
        let links: Vec<(_, [usize; 2])> = Vec::from_iter(
            linking
                .iter()
                .map(|it| (it, it.terms().map(|term| place[term]))),
        );
        let (mut picks, mut depth) = (vec![0; terms.len()], 0);
        while depth < terms.len() {
            self.spend(1 + links.len())?;
            if picks[depth] == domains[depth].len() {
                picks[depth] = 0;
                let Some(back) = depth.checked_sub(1) else {
                    return Ok(None);
                };
                depth = back;
                picks[depth] += 1;
                continue;
            }
            let value = |at: usize| domains[at][picks[at]];
            let mut due = links.iter().filter(|(_, [a, b])| *a.max(b) == depth);
            match due.all(|&(guard, [a, b])| guard.holds(value(a), value(b))) {
                true => depth += 1,
                false => picks[depth] += 1,
            }
        }
        let values = domains.iter().zip(picks);
        Ok(Some(values.map(|(all, pick)| all[pick].to_vec()).collect()))
    }

    fn can_hold(&self, term: &Term, value: &[char], head: &Head) -> bool {
        let is_declared = self.firmware.types[usize::from(head.kind.0)].is_declared;
        match (term, term.domain(head.kind, self.firmware)) {
            (Term::IsFirst, _) => matches!(value, ['0' | '1']),
            (Term::Field(_), _) if head.in_processor && !is_declared => true,
            (_, Some(domain)) if head.in_processor => {
                self.firmware.word_of(value, domain).is_some()
            }
            (_, Some(domain)) => value_of(value).is_some_and(|it| domain.encode(it).is_some()),
            (_, None) => true,
        }
    }

    /// The values worth trying, the plainest first.
    fn pool(&self, guards: &[&Guard<Term>], reach: usize, head: &Head) -> Vec<Vec<char>> {
        let mut pivots: Vec<_> = "a019".chars().map(|symbol| vec![symbol]).collect();
        pivots.push(Vec::new());
        for term in guards.iter().flat_map(|guard| guard.terms()) {
            let string = |&value: &Value| match value {
                Value::State(_) if head.in_processor => self.firmware.show(value).chars().collect(),
                _ => string_of(value),
            };
            pivots.extend(term.constant().map(<[char]>::to_vec));
            match term.domain(head.kind, self.firmware) {
                Some(&Domain::Range(low, high)) => {
                    pivots.extend([low, high].map(|end| string_of(Value::Number(end.into()))));
                }
                Some(domain) => pivots.extend(domain.listed().iter().map(string)),
                None => {}
            }
        }
        let near = pivots
            .iter()
            .flat_map(|it| neighbours(it, reach, head.in_processor));
        let mut seen = HashSet::new();
        let all = pivots.iter().cloned().chain(near);
        all.filter(|value| seen.insert(value.clone())).collect()
    }
}

fn variables<'g>(guards: &[&'g Guard<Term>]) -> Vec<&'g Term> {
    let mut seen = HashSet::new();
    let terms = guards.iter().flat_map(|guard| guard.terms());
    (terms.filter(|term| term.constant().is_none() && seen.insert(*term))).collect()
}

fn neighbours(pivot: &[char], reach: usize, in_processor: bool) -> Vec<Vec<char>> {
    let (&last, stem) = pivot.split_last().unwrap_or((&'\0', &[]));
    let above = (last..=char::MAX).take(reach + 1);
    let below = ('\0'..last).rev().take(reach);
    let mut near: Vec<_> = above
        .chain(below)
        .map(|it| [stem, &[it]].concat())
        .collect();
    if in_processor {
        near.push(stem.to_vec());
        near.extend(('a'..).take(reach).map(|it| [pivot, &[it]].concat()));
    }
    if is_number(pivot) {
        for count in [increment, decrement] {
            let mut number = pivot.to_vec();
            for _ in 0..reach {
                count(&mut number);
                near.push(number.clone());
            }
        }
    }
    near
}
