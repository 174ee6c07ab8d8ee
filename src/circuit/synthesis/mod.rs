//! Rebuilds functions of a few small variables from their truth tables.
//!
//! The outputs' cones are simulated on every row. Davio expansion then splits each table down to
//! functions of six wires, and a beam search makes each of those from gates that exist already.

mod attempts;
mod cone;
mod encoding;
mod expand;
mod pool;
mod search;
mod table;
mod usage;

use super::bit::Bit;
use super::graph::Circuit;
use attempts::synthesise;
use cone::{Cones, Support};
use usage::Usage;

/// Wires that only ever take some patterns. Bit `k` of a pattern is `bits[k]`.
///
/// Rewriting can fold a wire into its readers, which then pass it by. To be sure that it does not,
/// build the function on the inputs of a circuit of its own, and then [`Circuit::import`] that.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) bits: Vec<Bit>,
    pub(crate) patterns: Vec<u64>,
}

/// A table of this many wires is cheap. A larger one is not enlarged for the sake of a care or of
/// another output, and is made only for a function of many gates.
const CHEAP_WIRES: usize = 12;

/// The rows of a large table for each gate that it might save.
const ROWS_PER_GATE: usize = 64;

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
        // What the variables and the other outputs need is there in any case.
        let mut others: Vec<Bit> = outputs.iter().map(|it| it.0).collect();
        goals.iter().for_each(|it| others[it.output] = Bit::CLEAR);
        let mut usage = Usage::default();
        usage.add(
            self,
            others
                .into_iter()
                .chain(variables.iter().flat_map(|it| it.bits.iter().copied())),
        );
        let old: Vec<Bit> = goals.iter().map(|it| it.value).collect();
        let before = usage.cost(self, &old) + usage.gates;
        let mut changes = Vec::new();
        for (support, goals) in group(&cones, goals) {
            let values = self.rebuild(&cones, support, &goals, &mut usage);
            changes.extend(goals.iter().map(|it| it.output).zip(values));
        }
        if usage.gates <= before {
            changes
                .into_iter()
                .for_each(|(output, value)| outputs[output].0 = value);
        }
    }

    /// The best values for one table's goals, which are added to `usage`.
    fn rebuild(
        &mut self,
        cones: &Cones,
        support: Support,
        goals: &[Goal],
        usage: &mut Usage,
    ) -> Vec<Bit> {
        let old: Vec<Bit> = goals.iter().map(|it| it.value).collect();
        let (cost, rows) = (usage.cost(self, &old), 1usize << cones.width(support));
        let is_worth = rows <= (cost * ROWS_PER_GATE).max(1 << CHEAP_WIRES);
        let new = is_worth.then(|| {
            let (tables, encodings) = cones.tabulate(support, goals);
            let widths: Vec<usize> = encodings.iter().map(|it| it.width()).collect();
            // A result that is a little larger may still have some outputs that are better.
            let (circuit, new) = synthesise(&tables, &widths, cost + cost / 4)?;
            let wires: Vec<Bit> = encodings.iter().flat_map(|it| it.wires(self)).collect();
            Some(self.import(&circuit, &new, |_, wire| wires[wire]))
        });
        let mix = new.flatten().map(|new| self.mix(usage, &old, new));
        let best = mix
            .filter(|it| usage.cost(self, it) < cost.max(1))
            .unwrap_or(old);
        usage.add(self, best.iter().copied());
        best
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
                && cones.width(goal.support | support) <= cones.width(own).max(CHEAP_WIRES)
            {
                goal.support |= support;
                goal.cares.push(care);
            }
        }
        Some(goal)
    }

    /// Takes back each old value that makes the whole smaller.
    fn mix(&self, usage: &mut Usage, old: &[Bit], mut values: Vec<Bit>) -> Vec<Bit> {
        usage.add(self, values.iter().copied());
        for (value, &old) in values.iter_mut().zip(old) {
            usage.remove(self, [*value]);
            if usage.cost(self, &[old]) < usage.cost(self, &[*value]) {
                *value = old;
            }
            usage.add(self, [*value]);
        }
        usage.remove(self, values.iter().copied());
        values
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
            is_alike && (both == cones.width(support) || both <= CHEAP_WIRES)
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
