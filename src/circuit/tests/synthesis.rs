//! Resynthesis keeps every value that matters, and makes small circuits.

use fastrand::Rng;

use super::model::simulate;
use super::seeds;
use crate::circuit::{Bit, Circuit, Number, Side, Variable};

/// A table as firmware writes it: a guarded assignment for each row.
struct Heads {
    circuit: Circuit,
    variables: Vec<Variable>,
    /// Each variable's pattern, and the result.
    rows: Vec<(Vec<u64>, u64)>,
    outputs: Vec<(Bit, Bit)>,
}

impl Heads {
    /// Variable `k` is in the planes from `16 * k` on. A row without a result does not matter.
    fn new(patterns: &[Vec<u64>], mut result: impl FnMut(&[u64]) -> Option<u64>) -> Self {
        let mut circuit = Circuit::new();
        let mut guards = vec![(Vec::new(), Bit::SET)];
        let mut variables = Vec::new();
        for (index, patterns) in patterns.iter().enumerate() {
            let bits = (0..16).map(|it| circuit.input(16 * index + it)).collect();
            let number = Number::new(bits, *patterns.iter().max().unwrap());
            let rows = guards
                .iter()
                .flat_map(|row| patterns.iter().map(move |it| (row, *it)));
            let rows = rows.map(|((row, guard), pattern)| {
                let is_this = circuit.equal(&number, &Number::of(pattern));
                (
                    [&row[..], &[pattern]].concat(),
                    circuit.and(*guard, is_this),
                )
            });
            guards = rows.collect();
            variables.push(Variable {
                bits: number.bits,
                patterns: patterns.clone(),
            });
        }
        let (mut rows, mut value, mut care) = (Vec::new(), Number::of(0), Bit::SET);
        for (row, guard) in guards {
            match result(&row) {
                Some(result) => {
                    value = circuit.choose(guard, &Number::of(result), &value);
                    rows.push((row, result));
                }
                None => care = circuit.and(care, !guard),
            }
        }
        Self {
            circuit,
            variables,
            rows,
            outputs: value.bits.iter().map(|&it| (it, care)).collect(),
        }
    }

    fn gates(&self) -> usize {
        self.circuit
            .gates(&self.outputs.iter().map(|it| it.0).collect::<Vec<_>>())
    }

    /// Checks every row afterwards, and gives the gates.
    fn resynthesise(mut self) -> usize {
        let before = self.gates();
        self.circuit
            .resynthesise(&self.variables, &mut self.outputs);
        for rows in self.rows.chunks(64) {
            let value = simulate(&self.circuit, |plane| {
                rows.iter().rev().fold(0, |high, it| {
                    high << 1 | it.0[plane / 16] >> (plane % 16) & 1
                })
            });
            for (cell, (row, expected)) in rows.iter().enumerate() {
                let found = self
                    .outputs
                    .iter()
                    .rev()
                    .fold(0, |high, it| high << 1 | value(it.0) >> cell & 1);
                assert_eq!(found, *expected, "in row {row:?}");
            }
        }
        assert!(self.gates() <= before);
        self.gates()
    }
}

fn digits(base: u64, count: usize) -> Vec<Vec<u64>> {
    vec![(0..base).collect(); count]
}

#[test]
fn random_tables_keep_their_values() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let patterns = (0..rng.usize(1..4)).map(|_| {
            let len = rng.u64(1..11);
            let mut patterns: Vec<u64> = match rng.u8(..4) {
                0 => (0..len).map(|it| 1 << it).collect(),
                1 => (0..len).map(|_| rng.u64(..1000)).collect(),
                2 => (0..len).map(|it| it + 27).collect(),
                _ => (0..len).collect(),
            };
            patterns.sort_unstable();
            patterns.dedup();
            patterns
        });
        let patterns: Vec<Vec<u64>> = patterns.collect();
        let (style, max, gaps) = (rng.u8(..4), rng.u64(1..20), rng.u8(..3));
        let mut heads = Heads::new(&patterns, |row| {
            let result = match style {
                0 => row.iter().sum::<u64>() % (max + 1),
                1 => row[0] * row[row.len() - 1] % (max + 1),
                _ => rng.u64(..=max),
            };
            (rng.u8(..4) >= gaps).then_some(result)
        });
        // A variable may be undeclared, declared twice, negated, or of no use.
        match seed % 5 {
            0 => drop(heads.variables.pop()),
            1 => heads.variables.push(heads.variables[0].clone()),
            2 => {
                let Variable { bits, patterns } = &mut heads.variables[0];
                bits.iter_mut().for_each(|it| *it = !*it);
                patterns.iter_mut().for_each(|it| *it = !*it);
            }
            3 => heads.variables.push(Variable {
                bits: vec![Bit::SET],
                patterns: vec![1],
            }),
            _ => {}
        }
        heads.resynthesise();
    }
}

#[test]
fn random_six_state_tables_are_small() {
    for seed in 0..5 {
        let mut rng = Rng::with_seed(seed);
        let gates = Heads::new(&digits(6, 3), |_| Some(rng.u64(..6))).resynthesise();
        assert!(gates <= 160, "{gates} gates for seed {seed}");
    }
}

#[test]
fn the_structure_of_a_table_is_found() {
    let gates = Heads::new(&digits(10, 3), |it| Some((it[0] + it[1] * it[2]) % 10)).resynthesise();
    assert!(gates <= 250, "{gates} gates");
}

/// Knuth counts the functions of each least cost in The Art of Computer Programming, 7.1.2.
#[test]
fn functions_of_three_wires_take_the_fewest_gates() {
    let mut functions = [0; 5];
    for rule in 0..256 {
        functions[Heads::new(&digits(2, 3), |it| {
            Some(rule >> (4 * it[0] + 2 * it[1] + it[2]) & 1)
        })
        .resynthesise()] += 1;
    }
    assert_eq!(functions, [8, 30, 114, 80, 24]);
}

#[test]
fn variables_may_be_gates_and_neighbours() {
    let mut circuit = Circuit::new();
    let planes = [0, 1].map(|it| circuit.input(it));
    let own = circuit.xor(planes[0], planes[1]);
    let wires = [
        circuit.neighbour(own, Side::Previous),
        own,
        circuit.neighbour(own, Side::Next),
    ];
    let rule_30 = Heads::new(&digits(2, 3), |it| {
        Some(30 >> (4 * it[0] + 2 * it[1] + it[2]) & 1)
    });
    let value = circuit.import(&rule_30.circuit, &[rule_30.outputs[0].0], |_, plane| {
        wires[plane / 16]
    })[0];
    let mut outputs = [(value, Bit::SET)];
    circuit.resynthesise(
        &wires.map(|it| Variable {
            bits: vec![it],
            patterns: vec![0, 1],
        }),
        &mut outputs,
    );
    let either = circuit.or(wires[1], wires[2]);
    assert_eq!(outputs[0].0, circuit.xor(wires[0], either));
}

#[test]
fn a_wide_output_stays_as_it_is() {
    let mut circuit = Circuit::new();
    let [a, b] = [0, 100].map(|first| {
        Number::new(
            (first..first + 64).map(|it| circuit.input(it)).collect(),
            u64::MAX,
        )
    });
    let output = (circuit.less(&a, &b), Bit::SET);
    let mut outputs = [output];
    circuit.resynthesise(&[], &mut outputs);
    assert_eq!(outputs, [output]);
}

#[test]
fn gates_that_other_outputs_need_are_not_built_again() {
    for seed in seeds(20) {
        let (circuit, rng) = (&mut Circuit::new(), &mut Rng::with_seed(seed));
        let [a, b] = [0, 100].map(|first| {
            Number::new(
                (first..first + 20).map(|it| circuit.input(it)).collect(),
                rng.u64(..1 << 20),
            )
        });
        let product = circuit.multiply(&a, &b);
        let mut outputs: Vec<(Bit, Bit)> = product.bits.iter().map(|&it| (it, Bit::SET)).collect();
        circuit.resynthesise(&[], &mut outputs);
        let values: Vec<Bit> = outputs.iter().map(|it| it.0).collect();
        assert!(
            circuit.gates(&values) <= circuit.gates(&product.bits),
            "seed {seed}"
        );
    }
}
