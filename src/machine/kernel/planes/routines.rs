//! The routines compiled for one layout, and the choice among them.

use std::sync::Arc;

use super::lower::{Input, Refusal, Routine};
use crate::machine::wheel::Bucket;

/// The most sets of waves, and the most routines, that are remembered.
const MOST_KEPT: usize = 64;
/// Past this many routines, a new one also serves the waves of an earlier one. So many types that
/// come in ever new mixtures take a routine or two each, and not one for each mixture.
const MOST_SPECIAL: usize = 6;

#[derive(Debug, Clone, Default)]
pub(super) struct Routines {
    all: Vec<Arc<Routine>>,
    /// The one used last comes first.
    choices: Vec<Choice>,
}

#[derive(Debug, Clone)]
pub(super) struct Choice {
    waves: Vec<Input>,
    /// It may take more waves than these. `None` if it would be too large.
    pub(super) routine: Option<Arc<Routine>>,
    /// The work after which these waves get a routine of their own.
    pub(super) credit: u64,
}

impl Routines {
    /// The choice made before for these waves, which are in order.
    #[inline]
    pub(super) fn recall(&mut self, waves: &[(Input, Bucket)]) -> Option<&mut Choice> {
        let is_it = |it: &Choice| {
            it.waves.len() == waves.len() && it.waves.iter().zip(waves).all(|(a, b)| *a == b.0)
        };
        let index = self.choices.iter().position(is_it)?;
        if index > 3 {
            self.choices[..=index].rotate_right(1);
            return self.choices.first_mut().filter(|it| it.credit > 0);
        }
        Some(&mut self.choices[index]).filter(|it| it.credit > 0)
    }

    /// Makes a choice for these waves, which `recall` will then give.
    pub(super) fn choose(
        &mut self,
        waves: &[Input],
        compile: impl FnOnce(Vec<Input>) -> Result<Routine, Refusal>,
    ) -> Result<(), Refusal> {
        let has_earned_its_own = self
            .choices
            .extract_if(.., |it| it.waves[..] == *waves)
            .count()
            > 0;
        let serving = self
            .all
            .iter()
            .filter(|it| union(&it.inputs, waves).len() == it.inputs.len());
        let routine = match serving
            .min_by_key(|it| it.program.gates())
            .filter(|_| !has_earned_its_own)
        {
            Some(routine) => Some(Arc::clone(routine)),
            None => {
                let overlaps =
                    |it: &&Arc<Routine>| waves.iter().any(|wave| it.inputs.contains(wave));
                let is_general = self.all.len() >= MOST_SPECIAL && !has_earned_its_own;
                let earlier = self.all.iter().filter(|_| is_general).rfind(overlaps);
                match compile(union(earlier.map_or(&[], |it| &it.inputs), waves)) {
                    Ok(routine) => Some(self.keep(Arc::new(routine))),
                    Err(Refusal::TooLarge) => None,
                    Err(needs) => return Err(needs),
                }
            }
        };
        let borrowed = routine.as_ref().filter(|it| it.inputs != waves);
        let credit = borrowed.map_or(u64::MAX, |it| patience(it.program.gates()));
        self.choices.insert(
            0,
            Choice {
                waves: waves.into(),
                routine,
                credit,
            },
        );
        self.choices.truncate(MOST_KEPT);
        Ok(())
    }

    pub(super) fn learn_from(&mut self, other: &Self) {
        for routine in &other.all {
            if self.all.iter().all(|it| it.inputs != routine.inputs) {
                self.keep(Arc::clone(routine));
            }
        }
    }

    fn keep(&mut self, routine: Arc<Routine>) -> Arc<Routine> {
        if self.all.len() == MOST_KEPT {
            self.all.remove(0);
        }
        self.all.push(Arc::clone(&routine));
        routine
    }
}

/// How long to make do with more general code of this size, in the units of `Output::work`: several
/// times as long as it takes to compile.
pub(super) fn patience(gates: usize) -> u64 {
    500_000 + 10_000 * gates as u64
}

/// Of two multisets, in order.
fn union(a: &[Input], b: &[Input]) -> Vec<Input> {
    let mut all = b.to_vec();
    for alike in a.chunk_by(|a, b| a == b) {
        all.extend(
            alike
                .iter()
                .skip(b.iter().filter(|it| **it == alike[0]).count()),
        );
    }
    all.sort_unstable();
    all
}
