//! Builds a circuit from tables by Davio expansion: `f = g ^ (x & h)`, where `g` is right wherever
//! `x` is clear and `h` corrects it elsewhere. That takes two gates, where a selection takes three.

use super::pool::{Literal, Pool};
use super::search::{Effort, Link, search};
use super::table::{Table, WORD_WIRES, wire_word};
use crate::circuit::bit::Bit;
use crate::circuit::graph::Circuit;

/// How many of the latest functions of a size are looked through for one that fits.
const MOST_REMEMBERED: usize = 256;

/// A wire, and its truth table.
type Function = (Bit, Vec<u64>);

pub(super) struct Builder {
    pub(super) circuit: Circuit,
    wires: Vec<Bit>,
    pool: Pool,
    /// The functions of more than six wires, by the logarithm of their length.
    built: Vec<Vec<Function>>,
    /// The size of circuit at which to give up.
    limit: usize,
    effort: Effort,
}

impl Builder {
    pub(super) fn new(order: &[usize], most_gates: usize, effort: Effort) -> Self {
        let mut circuit = Circuit::new();
        let wires: Vec<Bit> = order.iter().map(|&it| circuit.input(it)).collect();
        let mut pool = Pool::new(effort.functions);
        pool.add((Bit::CLEAR, 0));
        wires
            .iter()
            .take(WORD_WIRES)
            .enumerate()
            .for_each(|(index, &it)| pool.add((it, wire_word(index))));
        Self {
            limit: circuit.size() + most_gates,
            circuit,
            built: vec![Vec::new(); wires.len()],
            wires,
            pool,
            effort,
        }
    }

    /// Offers every gate on two wires, since some small functions are trees rather than chains.
    pub(super) fn add_pairs(&mut self) {
        let (size, wires) = (self.circuit.size(), self.pool.literals()[2..].to_vec());
        for (index, &a) in wires.iter().enumerate() {
            for &b in &wires[..index & !1] {
                self.gate(Link::And, a, b);
                self.gate(Link::Xor, a, b);
            }
        }
        self.limit += self.circuit.size() - size;
    }

    pub(super) fn function(&mut self, table: &Table) -> Option<Function> {
        if self.circuit.size() > self.limit {
            return None;
        }
        if let ([value], [care]) = (&table.value[..], &table.care[..]) {
            let (bit, word) = self.word(*value, *care);
            return Some((bit, vec![word]));
        }
        if let Some(known) = self.known(table) {
            return Some(known);
        }
        let level = table.value.len().ilog2() as usize;
        let function = self.expand(self.wires[WORD_WIRES + level - 1], table.halves())?;
        self.built[level].push(function.clone());
        Some(function)
    }

    fn expand(&mut self, wire: Bit, [clear, set]: [Table; 2]) -> Option<Function> {
        for flip in [0, !0] {
            if let Some(merged) = clear.merged(&set, flip) {
                let (bit, half) = self.function(&merged)?;
                let bit = if flip == 0 {
                    bit
                } else {
                    self.circuit.xor(wire, bit)
                };
                return Some((
                    bit,
                    half.iter()
                        .copied()
                        .chain(half.iter().map(|it| it ^ flip))
                        .collect(),
                ));
            }
        }
        // A half that is known, or better a constant, goes first.
        let rank = |half| self.known(half).map(|it| it.0.constant().is_some());
        let is_swapped = rank(&set) > rank(&clear);
        let (wire, first, second) = if is_swapped {
            (!wire, set, clear)
        } else {
            (wire, clear, set)
        };
        let (base, base_table) = self.function(&first)?;
        let change = second.xor(&base_table);
        let (bit, other_table) = match self
            .known(&second)
            .filter(|_| self.known(&change).is_none())
        {
            Some((other, table)) => (self.circuit.select(wire, other, base), table),
            None if base.constant().is_some() => {
                let (other, table) = self.function(&second)?;
                (self.circuit.select(wire, other, base), table)
            }
            None => {
                let (change, table) = self.function(&change)?;
                let change = self.circuit.and(wire, change);
                (
                    self.circuit.xor(base, change),
                    table.iter().zip(&base_table).map(|(a, b)| a ^ b).collect(),
                )
            }
        };
        Some((
            bit,
            if is_swapped {
                [other_table, base_table]
            } else {
                [base_table, other_table]
            }
            .concat(),
        ))
    }

    /// A function that fits the table and costs no gate.
    fn known(&self, table: &Table) -> Option<Function> {
        let len = table.value.len();
        if len == 1 {
            return self
                .pool
                .find(table.value[0], table.care[0])
                .map(|it| (it.0, vec![it.1]));
        }
        let clear = (Bit::CLEAR, vec![0; len]);
        let latest = self.built[len.ilog2() as usize]
            .iter()
            .rev()
            .take(MOST_REMEMBERED);
        [&clear]
            .into_iter()
            .chain(latest)
            .find_map(|(bit, function)| {
                let flip = [0, !0].into_iter().find(|&it| table.is(function, it))?;
                Some((
                    bit.negated_if(flip != 0),
                    function.iter().map(|it| it ^ flip).collect(),
                ))
            })
    }

    /// A function of the lowest six wires.
    fn word(&mut self, value: u64, mut care: u64) -> Literal {
        let wires = self.wires.len().min(WORD_WIRES);
        care &= u64::MAX >> (64 - (1 << wires));
        let rows = care.count_ones() as usize;
        let most_gates = rows / 4 + 2;
        if let Some((innermost, gates)) = search(&self.pool, value, care, most_gates, self.effort) {
            return gates
                .into_iter()
                .fold(innermost, |inner, (link, it)| self.gate(link, inner, it));
        }
        let imbalance =
            |wire: &usize| (2 * (care & wire_word(*wire)).count_ones() as usize).abs_diff(rows);
        let wire = (0..wires)
            .rev()
            .min_by_key(imbalance)
            .expect("a constant is in the pool");
        let wire = (self.wires[wire], wire_word(wire));
        let base = self.word(value, care & !wire.1);
        let change = self.word(value ^ base.1, care & wire.1);
        let change = self.gate(Link::And, wire, change);
        self.gate(Link::Xor, base, change)
    }

    fn gate(&mut self, link: Link, a: Literal, b: Literal) -> Literal {
        let literal = match link {
            Link::And => (self.circuit.and(a.0, b.0), a.1 & b.1),
            Link::Or => (self.circuit.or(a.0, b.0), a.1 | b.1),
            Link::Xor => (self.circuit.xor(a.0, b.0), a.1 ^ b.1),
        };
        self.pool.add(literal);
        literal
    }
}
