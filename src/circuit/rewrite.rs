//! The gates, and the local rules that simplify them as they are made.

use arrayvec::ArrayVec;

use super::bit::Bit;
use super::graph::{Circuit, Node};

/// Wires that are known to be set. The bound keeps the cost of a gate constant.
type Facts = ArrayVec<Bit, 9>;

/// How many levels of gates are evaluated under the facts.
const DEPTH: u32 = 2;

impl Circuit {
    pub(crate) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(is_set) = a.constant() {
            return if is_set { b } else { Bit::CLEAR };
        }
        for (given, other) in [(a, b), (b, a)] {
            if let Some(is_set) = self.value_given(&self.facts(given), other, DEPTH) {
                return if is_set { given } else { Bit::CLEAR };
            }
        }
        match (self.conjuncts(!a), self.conjuncts(!b)) {
            // a & !(a & y) is a & !y.
            (_, Some([x, y] | [y, x])) if x == a => return self.and(a, !y),
            // (m & c) | (m & !c) is m.
            (Some([m, c] | [c, m]), Some(other)) if other == [m, !c] || other == [!c, m] => {
                return !m;
            }
            _ => {}
        }
        self.intern(Node::And(a, b))
    }

    pub(crate) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let is_negated = a.is_negated() != b.is_negated();
        let (a, b) = (a.min(b).positive(), a.max(b).positive());
        let result = match self.driver(b) {
            _ if a == b => Bit::CLEAR,
            _ if a == Bit::CLEAR => b,
            Node::Xor(x, y) | Node::Xor(y, x) if x == a => y,
            Node::And(x, y) | Node::And(y, x) if x.positive() == a => {
                self.and(x, !y).negated_if(x.is_negated())
            }
            _ => self.intern(Node::Xor(a, b)),
        };
        result.negated_if(is_negated)
    }

    pub(crate) fn select(&mut self, condition: Bit, if_set: Bit, if_clear: Bit) -> Bit {
        if let Some(is_set) = condition.constant() {
            return if is_set { if_set } else { if_clear };
        }
        if if_set == if_clear {
            return if_set;
        }
        if condition.is_negated() {
            return self.select(!condition, if_clear, if_set);
        }
        let (set, clear) = (self.arm(condition, if_set), self.arm(!condition, if_clear));
        match (set.constant(), clear.constant()) {
            _ if set == clear => set,
            (Some(true), _) => self.or(condition, clear),
            (Some(false), _) => self.and(!condition, clear),
            (_, Some(true)) => self.or(!condition, set),
            (_, Some(false)) => self.and(condition, set),
            _ if set == !clear => self.xor(condition, clear),
            _ => {
                let flip = clear.is_negated();
                let node = Node::Select(condition, set.negated_if(flip), clear.positive());
                self.intern(node).negated_if(flip)
            }
        }
    }

    /// Set where at least two of the three are. It shares `a ^ b` with an adder or a comparison.
    pub(super) fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        for (fixed, x, y) in [(a, b, c), (b, a, c), (c, a, b)] {
            match fixed.constant() {
                Some(true) => return self.or(x, y),
                Some(false) => return self.and(x, y),
                None => {}
            }
        }
        let (both, one) = (self.and(a, b), self.xor(a, b));
        let carried = self.and(one, c);
        self.or(both, carried)
    }

    /// Makes a gate whose operands may be in any form.
    pub(super) fn build(&mut self, node: Node) -> Bit {
        match node {
            Node::Clear => Bit::CLEAR,
            Node::Input(plane) => self.input(plane),
            Node::And(a, b) => self.and(a, b),
            Node::Xor(a, b) => self.xor(a, b),
            Node::Select(condition, set, clear) => self.select(condition, set, clear),
        }
    }

    pub(super) fn conjuncts(&self, bit: Bit) -> Option<[Bit; 2]> {
        match self.driver(bit) {
            Node::And(a, b) if !bit.is_negated() => Some([a, b]),
            _ => None,
        }
    }

    /// The wire, and some of those that it is a conjunction of.
    pub(super) fn facts(&self, given: Bit) -> Facts {
        let mut facts = Facts::new();
        facts.push(given);
        let mut next = 0;
        while next < facts.len() && facts.remaining_capacity() >= 2 {
            facts.extend(self.conjuncts(facts[next]).into_iter().flatten());
            next += 1;
        }
        facts
    }

    fn value_given(&self, facts: &Facts, bit: Bit, depth: u32) -> Option<bool> {
        if let Some(fact) = facts.iter().find(|it| it.positive() == bit.positive()) {
            return Some(*fact == bit);
        }
        let (1.., Node::And(a, b)) = (depth, self.driver(bit)) else {
            return bit.constant();
        };
        let value = match [a, b].map(|it| self.value_given(facts, it, depth - 1)) {
            [Some(false), _] | [_, Some(false)] => false,
            [Some(true), Some(true)] => true,
            _ => return None,
        };
        Some(value != bit.is_negated())
    }

    /// A wire that equals `bit` wherever `given` is set, and is no larger.
    fn arm(&self, given: Bit, mut bit: Bit) -> Bit {
        let facts = self.facts(given);
        loop {
            if let Some(value) = self.value_given(&facts, bit, DEPTH) {
                return Bit::of(value);
            }
            let value = |it| self.value_given(&facts, it, DEPTH - 1);
            let inner = match self.driver(bit) {
                Node::Select(condition, set, clear) => match value(condition) {
                    Some(true) => set,
                    Some(false) => clear,
                    None => return bit,
                },
                Node::And(x, y) | Node::And(y, x) if value(x) == Some(true) => y,
                _ => return bit,
            };
            bit = inner.negated_if(bit.is_negated());
        }
    }
}
