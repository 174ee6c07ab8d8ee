//! Numbers the patterns of a variable with as few wires as is practical.

use super::Variable;
use crate::circuit::bit::Bit;
use crate::circuit::graph::Circuit;

#[derive(Debug)]
pub(super) struct Encoding {
    bits: Vec<Bit>,
    /// Sorted, and each once.
    patterns: Vec<u64>,
    /// The wires that tell the patterns apart. `None` if they are too many, as in a one-hot code:
    /// then a pattern's code is its index.
    telling: Option<Vec<usize>>,
}

impl Encoding {
    pub(super) fn new(variable: &Variable) -> Self {
        let bits = variable.bits.clone();
        let mut mask = u64::MAX.checked_shr(64 - bits.len() as u32).unwrap_or(0);
        let distinct = |mask: u64| {
            let mut patterns: Vec<u64> = variable.patterns.iter().map(|it| it & mask).collect();
            patterns.sort_unstable();
            patterns.dedup();
            patterns
        };
        let patterns = distinct(mask);
        let least = patterns.len().next_power_of_two().ilog2();
        for wire in (0..bits.len()).rev() {
            if mask.count_ones() > least && distinct(mask & !(1 << wire)).len() == patterns.len() {
                mask &= !(1 << wire);
            }
        }
        let telling = (0..bits.len()).filter(|it| mask >> it & 1 == 1);
        let telling = (mask.count_ones() <= least + 2).then(|| telling.collect());
        Self {
            bits,
            patterns,
            telling,
        }
    }

    pub(super) fn patterns(&self) -> usize {
        self.patterns.len()
    }

    /// The bits in a code.
    pub(super) fn width(&self) -> usize {
        self.telling.as_ref().map_or(
            self.patterns().next_power_of_two().ilog2() as usize,
            Vec::len,
        )
    }

    /// The pattern of each code that has one.
    pub(super) fn decoded(&self) -> Vec<Option<u64>> {
        let mut decoded = vec![None; 1 << self.width()];
        for (index, &pattern) in self.patterns.iter().enumerate() {
            let code = self.telling.as_ref().map_or(index, |wires| {
                wires
                    .iter()
                    .rev()
                    .fold(0, |high, wire| high << 1 | (pattern >> wire & 1) as usize)
            });
            decoded[code] = Some(pattern);
        }
        decoded
    }

    /// The bits of the code.
    pub(super) fn wires(&self, circuit: &mut Circuit) -> Vec<Bit> {
        if let Some(telling) = &self.telling {
            return telling.iter().map(|&it| self.bits[it]).collect();
        }
        let mut code = vec![Bit::CLEAR; self.width()];
        for (index, &pattern) in self.patterns.iter().enumerate().skip(1) {
            let is_this = self.recognise(circuit, pattern);
            for (_, bit) in code
                .iter_mut()
                .enumerate()
                .filter(|it| index >> it.0 & 1 == 1)
            {
                *bit = circuit.or(*bit, is_this);
            }
        }
        code
    }

    /// Tests, each time, the wire that rules out the most other patterns.
    fn recognise(&self, circuit: &mut Circuit, pattern: u64) -> Bit {
        let mut differences: Vec<u64> = self
            .patterns
            .iter()
            .map(|it| it ^ pattern)
            .filter(|&it| it != 0)
            .collect();
        let mut result = Bit::SET;
        while !differences.is_empty() {
            let ruled_out =
                |wire: &usize| differences.iter().filter(|&it| it >> wire & 1 == 1).count();
            let wire = (0..self.bits.len())
                .max_by_key(ruled_out)
                .expect("patterns differ in a wire");
            differences.retain(|it| it >> wire & 1 == 0);
            result = circuit.and(result, self.bits[wire].negated_if(pattern >> wire & 1 == 0));
        }
        result
    }
}
