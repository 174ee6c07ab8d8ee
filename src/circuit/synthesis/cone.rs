//! The gates between some outputs and the variables that they depend on.

use arrayvec::ArrayVec;
use rustc_hash::FxHashMap;

use super::encoding::Encoding;
use super::table::{MOST_WIRES, Table, words_for};
use super::{Goal, Variable};
use crate::circuit::bit::Bit;
use crate::circuit::graph::{Circuit, Node};

/// A set of variables, as bits.
pub(super) type Support = u128;

/// The words that are simulated at a time.
const BATCH: usize = 8;

/// A gate's operands are steps, and each may be negated.
#[derive(Debug)]
enum Step {
    Clear,
    /// A variable, one of its wires, and whether that is negated.
    Wire(usize, usize, bool),
    Gate(Node, ArrayVec<(usize, bool), 3>),
}

pub(super) struct Cones {
    encodings: Vec<Encoding>,
    /// Each after its operands.
    steps: Vec<(Step, Support)>,
    /// The step for each positive wire that was met, or `None` if it has too many variables.
    known: FxHashMap<Bit, Option<usize>>,
}

impl Cones {
    pub(super) fn new(variables: &[Variable]) -> Self {
        let known = FxHashMap::from_iter([(Bit::CLEAR, Some(0))]);
        let mut cones = Self {
            encodings: Vec::new(),
            steps: vec![(Step::Clear, 0)],
            known,
        };
        variables.iter().for_each(|it| cones.declare(it));
        cones
    }

    fn declare(&mut self, variable: &Variable) {
        let index = self.encodings.len();
        let is_usable = index < Support::BITS as usize
            && !variable.patterns.is_empty()
            && variable.bits.len() <= 64;
        self.encodings
            .extend(is_usable.then(|| Encoding::new(variable)));
        let is_usable = is_usable && self.fits(1 << index);
        for (wire, bit) in variable.bits.iter().enumerate() {
            self.known.entry(bit.positive()).or_insert_with(|| {
                is_usable.then(|| {
                    self.steps
                        .push((Step::Wire(index, wire, bit.is_negated()), 1 << index));
                    self.steps.len() - 1
                })
            });
        }
    }

    /// The wires in the codes of these variables.
    pub(super) fn width(&self, support: Support) -> usize {
        members(support).map(|it| self.encodings[it].width()).sum()
    }

    fn fits(&self, support: Support) -> bool {
        self.width(support) <= MOST_WIRES
    }

    /// `None` where the table would be too large.
    pub(super) fn support(&mut self, circuit: &Circuit, bit: Bit) -> Option<Support> {
        let mut stack = vec![bit.positive()];
        stack.retain(|it| !self.known.contains_key(it));
        'wires: while let Some(&top) = stack.last() {
            let node = circuit.driver(top);
            if let Node::Input(_) = node {
                self.declare(&Variable {
                    bits: vec![top],
                    patterns: vec![0, 1],
                });
                stack.pop();
                continue;
            }
            let (mut operands, mut support) = (ArrayVec::new(), 0);
            for operand in node.operands() {
                match self.known.get(&operand.positive()) {
                    None => {
                        stack.push(operand.positive());
                        continue 'wires;
                    }
                    Some(None) => break,
                    Some(&Some(step)) => {
                        operands.push((step, operand.is_negated()));
                        support |= self.steps[step].1;
                    }
                }
            }
            let step = (operands.len() == node.operands().len() && self.fits(support)).then(|| {
                self.steps.push((Step::Gate(node, operands), support));
                self.steps.len() - 1
            });
            self.known.insert(top, step);
            stack.pop();
        }
        self.known[&bit.positive()].map(|it| self.steps[it].1)
    }

    /// The table of each goal. A row's number is the codes of the variables, the first one lowest.
    pub(super) fn tabulate(
        &self,
        support: Support,
        goals: &[Goal],
    ) -> (Vec<Table>, Vec<&Encoding>) {
        let mut variables: Vec<usize> = members(support).collect();
        variables.sort_by_key(|&it| std::cmp::Reverse(self.encodings[it].patterns()));
        let mut fields = vec![(0, Vec::new()); self.encodings.len()];
        let mut width = 0;
        for &variable in &variables {
            fields[variable] = (width, self.encodings[variable].decoded());
            width += self.encodings[variable].width();
        }
        // The rows of a word in which a variable has a pattern that passes the test.
        let rows = |variable: usize, word: usize, test: &dyn Fn(u64) -> bool| {
            let (low, decoded) = &fields[variable];
            let passes = |row: usize| decoded[row >> low & (decoded.len() - 1)].is_some_and(test);
            match low {
                6.. => u64::from(passes(64 * word)).wrapping_neg(),
                _ => (0..64).fold(0, |bits, row| {
                    bits | u64::from(passes(64 * word + row)) << row
                }),
            }
        };
        let step_of = |bit: Bit| {
            (
                self.known[&bit.positive()].expect("a goal is small"),
                bit.is_negated(),
            )
        };
        let needed = self.needed(
            goals
                .iter()
                .flat_map(|it| it.cares.iter().chain([&it.value]))
                .map(|&it| step_of(it).0),
        );
        let mut values = vec![[0; BATCH]; self.steps.len()];
        let mut tables = vec![Table::default(); goals.len()];
        for first in (0..words_for(width)).step_by(BATCH) {
            let get = |values: &[[u64; BATCH]], (step, is_negated): (usize, bool)| {
                values[step].map(|it| it ^ u64::from(is_negated).wrapping_neg())
            };
            for &index in &needed {
                values[index] = match self.steps[index].0 {
                    Step::Clear => continue,
                    Step::Wire(variable, wire, is_negated) => std::array::from_fn(|it| {
                        rows(variable, first + it, &|pattern| {
                            (pattern >> wire & 1 == 1) != is_negated
                        })
                    }),
                    Step::Gate(node, ref operands) => {
                        let [a, b, c] =
                            [0, 1, operands.len() - 1].map(|it| get(&values, operands[it]));
                        match node {
                            Node::And(..) => std::array::from_fn(|it| a[it] & b[it]),
                            Node::Xor(..) => std::array::from_fn(|it| a[it] ^ b[it]),
                            Node::Select(..) => {
                                std::array::from_fn(|it| a[it] & b[it] | !a[it] & c[it])
                            }
                            Node::Clear | Node::Input(_) => {
                                unreachable!("only gates have operands")
                            }
                        }
                    }
                };
            }
            for word in 0..BATCH.min(words_for(width)) {
                let possible = variables
                    .iter()
                    .fold(!0, |all, &it| all & rows(it, first + word, &|_| true));
                for (table, goal) in tables.iter_mut().zip(goals) {
                    let of = |bit: Bit| get(&values, step_of(bit))[word];
                    table.value.push(of(goal.value));
                    table
                        .care
                        .push(goal.cares.iter().fold(possible, |all, &it| all & of(it)));
                }
            }
        }
        (
            tables,
            variables.iter().map(|&it| &self.encodings[it]).collect(),
        )
    }

    /// These steps and all that they depend on, in order.
    fn needed(&self, roots: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut is_needed = vec![false; self.steps.len()];
        roots.for_each(|it| is_needed[it] = true);
        for (index, (step, _)) in self.steps.iter().enumerate().rev() {
            if let (true, Step::Gate(_, operands)) = (is_needed[index], step) {
                operands.iter().for_each(|it| is_needed[it.0] = true);
            }
        }
        (0..self.steps.len()).filter(|&it| is_needed[it]).collect()
    }
}

fn members(support: Support) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(support), |&it| Some(it & it.wrapping_sub(1)));
    rests
        .take_while(|&it| it != 0)
        .map(|it| it.trailing_zeros() as usize)
}
