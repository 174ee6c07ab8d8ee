//! Rebuilds functions of a few small variables from their truth tables.
//!
//! The outputs' cones are simulated on every row. Davio expansion then splits each table down to
//! functions of six wires, and a beam search makes each of those from gates that exist already.

mod cone;
mod encoding;
mod expand;
mod pool;
mod search;
mod table;

use super::bit::Bit;
use super::graph::Circuit;
use cone::{Cones, Support};
use expand::synthesise;

/// Wires that only ever take some patterns. Bit `k` of a pattern is `bits[k]`.
///
/// Rewriting can fold a wire into its readers, which then pass it by. To be sure that it does not,
/// build the function on the inputs of a circuit of its own, and then [`Circuit::import`] that.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) bits: Vec<Bit>,
    pub(crate) patterns: Vec<u64>,
}

/// Outputs of different variables share a table only up to this many wires.
const MOST_SHARED_WIRES: usize = 12;

/// An output that can be tabulated.
struct Goal {
    output: usize,
    value: Bit,
    /// The value matters at most where all of these are set.
    cares: Vec<Bit>,
    support: Support,
}

impl Circuit {
    /// Replaces the value of each output, a value and where it matters, if that saves gates.
    ///
    /// A plane that no variable covers counts as a variable of one wire. An output stays as it is
    /// if it takes more than 16 wires to tell the patterns of its variables apart.
    pub(crate) fn resynthesise(&mut self, variables: &[Variable], outputs: &mut [(Bit, Bit)]) {
        let mut cones = Cones::new(variables);
        let goals = outputs
            .iter()
            .enumerate()
            .filter_map(|(index, &it)| self.goal(&mut cones, index, it));
        let goals: Vec<Goal> = goals.collect();
        for (support, goals) in group(&cones, goals) {
            let old: Vec<Bit> = goals.iter().map(|it| it.value).collect();
            let limit = cones.cost(self, &old, usize::MAX);
            let (tables, encodings) = cones.tabulate(support, &goals);
            let widths: Vec<usize> = encodings.iter().map(|it| it.width()).collect();
            let Some((circuit, new)) = synthesise(&tables, &widths, limit + limit / 4) else {
                continue;
            };
            let wires: Vec<Bit> = encodings.iter().flat_map(|it| it.wires(self)).collect();
            let new = self.import(&circuit, &new, |_, wire| wires[wire]);
            for (goal, value) in goals
                .iter()
                .zip(self.smallest_mix(&cones, (old, limit), new))
            {
                outputs[goal.output].0 = value;
            }
        }
    }

    fn goal(&self, cones: &mut Cones, output: usize, (value, care): (Bit, Bit)) -> Option<Goal> {
        let own = cones
            .support(self, value)
            .filter(|_| value.constant().is_none())?;
        let mut goal = Goal {
            output,
            value,
            cares: Vec::new(),
            support: own,
        };
        // Leaving out a part of the care only makes the value matter in more rows.
        let facts = self.facts(care);
        let conjuncts = facts.iter().filter(|&&it| {
            self.conjuncts(it)
                .is_none_or(|parts| !facts.contains(&parts[0]))
        });
        for &care in conjuncts {
            if let Some(support) = cones.support(self, care)
                && (support & own != 0 || care == Bit::CLEAR)
                && cones.fits(goal.support | support)
            {
                goal.support |= support;
                goal.cares.push(care);
            }
        }
        Some(goal)
    }

    /// Starts from the new values, and takes back each old one that makes the whole no larger.
    fn smallest_mix(
        &self,
        cones: &Cones,
        (old, old_cost): (Vec<Bit>, usize),
        mut mix: Vec<Bit>,
    ) -> Vec<Bit> {
        let mut cost = cones.cost(self, &mix, usize::MAX);
        for index in 0..old.len() {
            let new = std::mem::replace(&mut mix[index], old[index]);
            match cones.cost(self, &mix, cost) {
                smaller if smaller < cost => cost = smaller,
                _ => mix[index] = new,
            }
        }
        if cost < old_cost || cost == 0 {
            mix
        } else {
            old
        }
    }
}

/// Outputs that are in one table can share gates.
fn group(cones: &Cones, mut goals: Vec<Goal>) -> Vec<(Support, Vec<Goal>)> {
    goals.sort_by_key(|it| std::cmp::Reverse(cones.width(it.support)));
    let mut groups: Vec<(Support, Vec<Goal>)> = Vec::new();
    for goal in goals {
        let joins = |support: Support| {
            let (own, both) = (
                cones.width(goal.support),
                cones.width(support | goal.support),
            );
            // A small function would be lost among the rows of a large table.
            let is_alike = support & goal.support != 0 && both <= own + 3;
            is_alike && (both == cones.width(support) || both <= MOST_SHARED_WIRES)
        };
        match groups.iter_mut().find(|it| joins(it.0)) {
            Some((support, members)) => {
                *support |= goal.support;
                members.push(goal);
            }
            None => groups.push((goal.support, vec![goal])),
        }
    }
    groups
}
