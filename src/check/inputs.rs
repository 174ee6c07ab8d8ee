//! A program's inputs, and a numbering of all of them by their total length.

use crate::ValueKind;

/// The most symbols on all rays together.
pub(crate) const LONGEST_INPUT: usize = 1024;

/// The string on a ray.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Input {
    pub(crate) ray: String,
    /// In cell order.
    pub(crate) text: Vec<char>,
    pub(crate) kind: ValueKind,
}

/// The strings that one ray is given.
#[derive(Debug, Clone)]
pub(super) struct RayDomain {
    pub(super) ray: String,
    pub(super) kind: ValueKind,
    /// For a number they are in rising order.
    pub(super) symbols: Vec<char>,
    pub(super) min_length: usize,
    pub(super) max_length: usize,
}

#[derive(Debug)]
pub(super) struct Space {
    domains: Vec<RayDomain>,
    /// `ways[total][ray]` counts the inputs of that total length to the rays from that one on.
    /// It ends where the inputs can no longer be counted.
    ways: Vec<Vec<u64>>,
}

impl Input {
    /// From what [`Input::typed`] gives.
    pub(crate) fn of_typed(ray: &str, typed: &str, kind: ValueKind) -> Self {
        let text = match kind {
            ValueKind::Number => typed.chars().rev().collect(),
            ValueKind::Text => typed.chars().collect(),
        };
        let ray = ray.to_owned();
        Self { ray, text, kind }
    }

    /// As people type it: a number in ordinary digit order.
    pub(crate) fn typed(&self) -> String {
        match self.kind {
            ValueKind::Number => self.text.iter().rev().collect(),
            ValueKind::Text => self.text.iter().collect(),
        }
    }
}

impl RayDomain {
    fn count(&self, length: usize) -> Option<u64> {
        let mut choices = (0..length).map(|at| self.choices(at, length).len() as u64);
        choices.try_fold(1, u64::checked_mul)
    }

    /// What may stand in one place of a string.
    fn choices(&self, at: usize, length: usize) -> &[char] {
        let is_leading = self.kind == ValueKind::Number && at > 0 && at + 1 == length;
        &self.symbols[usize::from(is_leading && self.symbols[0] == '0')..]
    }

    fn string(&self, length: usize, mut number: u64) -> Vec<char> {
        let symbol = |at| *pick(self.choices(at, length), &mut number);
        (0..length).map(symbol).collect()
    }
}

impl Space {
    pub(super) fn new(domains: Vec<RayDomain>) -> Self {
        let mut space = Self {
            domains,
            ways: Vec::new(),
        };
        let mut all = 0_u64;
        for total in 0..=space.longest().min(LONGEST_INPUT) {
            let row = space.row(total);
            let Some((row, sum)) =
                row.and_then(|row| all.checked_add(row[0]).map(|sum| (row, sum)))
            else {
                break;
            };
            all = sum;
            space.ways.push(row);
        }
        space
    }

    /// For each total length from 0, the count of inputs.
    pub(super) fn counts(&self) -> Vec<u64> {
        self.ways.iter().map(|row| row[0]).collect()
    }

    pub(super) fn domains(&self) -> &[RayDomain] {
        &self.domains
    }

    pub(super) fn random_input(&self, seed: u64) -> Vec<Input> {
        let mut random = fastrand::Rng::with_seed(seed);
        let input = |domain: &RayDomain| {
            let length = random.usize(domain.min_length..=domain.max_length);
            let symbol = |at| *pick(domain.choices(at, length), &mut random.u64(..));
            Input {
                ray: domain.ray.clone(),
                text: (0..length).map(symbol).collect(),
                kind: domain.kind,
            }
        };
        self.domains.iter().map(input).collect()
    }

    pub(super) fn longest(&self) -> usize {
        self.domains.iter().map(|domain| domain.max_length).sum()
    }

    /// The input with this number among those of `total` symbols.
    pub(super) fn input(&self, mut total: usize, mut number: u64) -> Vec<Input> {
        let mut inputs = Vec::new();
        for (ray, domain) in self.domains.iter().enumerate() {
            for length in domain.min_length..=total.min(domain.max_length) {
                let (own, rest) = (
                    domain.count(length).unwrap_or(0),
                    self.ways[total - length][ray + 1],
                );
                if number >= own * rest {
                    number -= own * rest;
                    continue;
                }
                inputs.push(Input {
                    ray: domain.ray.clone(),
                    text: domain.string(length, number / rest),
                    kind: domain.kind,
                });
                (total, number) = (total - length, number % rest);
                break;
            }
        }
        inputs
    }

    fn row(&self, total: usize) -> Option<Vec<u64>> {
        let mut row = vec![0_u64; self.domains.len() + 1];
        row[self.domains.len()] = u64::from(total == 0);
        for (ray, domain) in self.domains.iter().enumerate().rev() {
            for length in domain.min_length..=total.min(domain.max_length) {
                let rest = self.ways.get(total - length).unwrap_or(&row)[ray + 1];
                if rest > 0 {
                    row[ray] = row[ray].checked_add(domain.count(length)?.checked_mul(rest)?)?;
                }
            }
        }
        Some(row)
    }
}

/// Takes the lowest place off a number in mixed radix.
pub(super) fn pick<'a, T>(choices: &'a [T], number: &mut u64) -> &'a T {
    let radix = choices.len() as u64;
    let choice = &choices[(*number % radix) as usize];
    *number /= radix;
    choice
}
