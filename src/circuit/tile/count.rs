//! Counts the cells in which wires are set.
//!
//! The circuit adds the wires up and writes the bits of the sum to planes of scratch space, the
//! tallies. Those are then counted with carry-save adders (Harley and Seal's method).

use std::collections::BTreeMap;
use std::ops::Range;

use crate::circuit::backend::Backend;
use crate::circuit::bit::Bit;
use crate::circuit::graph::Circuit;
use crate::circuit::netlist::Sink;
use crate::circuit::quad::{Lanes, Quad, vectorised};
use crate::circuit::scratch::{Scratch, Selection, TALLY_ROWS};

/// The rows that are added up before any bits are counted.
const GROUP: usize = 8;

#[derive(Debug)]
struct Tally {
    weight: u64,
    /// It is counted so many times, each over the range of cells moved by some shift.
    times: i64,
    /// The counts that a cell at this distance from the range's end gains by the shifts, and that
    /// one as far from its start loses.
    edges: Vec<(i32, i64)>,
}

impl Tally {
    fn new(weight: u64, shifts: &[i32]) -> Self {
        let mut edges = BTreeMap::new();
        for &shift in shifts {
            for distance in shift.min(0)..shift.max(0) {
                *edges.entry(distance).or_insert(0) += i64::from(shift.signum());
            }
        }
        Self {
            weight,
            times: shifts.len() as i64,
            edges: edges.into_iter().collect(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Tallies(Vec<Tally>);

impl Tallies {
    pub(super) fn new(
        circuit: &mut Circuit,
        counts: &[Bit],
        outputs: &mut Vec<(Sink, Bit)>,
    ) -> Self {
        let mut shifts_of: BTreeMap<Bit, Vec<i32>> = BTreeMap::new();
        for &bit in counts.iter().filter(|&&it| it != Bit::CLEAR) {
            shifts_of
                .entry(bit.shifted(-bit.shift()))
                .or_default()
                .push(bit.shift());
        }
        let mut groups: BTreeMap<Vec<i32>, Vec<Bit>> = BTreeMap::new();
        for (bit, mut shifts) in shifts_of {
            shifts.sort_unstable();
            groups.entry(shifts).or_default().push(bit);
        }
        let mut tallies = Vec::new();
        for (shifts, bits) in groups {
            // Adding two wires would leave two.
            let weighted: Vec<(Bit, u64)> = if bits.len() < 3 {
                bits.into_iter().map(|it| (it, 1)).collect()
            } else {
                let mut columns = vec![Vec::new(); bits.len().ilog2() as usize + 1];
                columns[0] = bits;
                circuit
                    .sum_columns(columns)
                    .into_iter()
                    .zip((0..).map(|it| 1 << it))
                    .collect()
            };
            for (bit, weight) in weighted.into_iter().filter(|it| it.0 != Bit::CLEAR) {
                outputs.push((Sink::Tally(tallies.len()), bit));
                tallies.push(Tally::new(weight, &shifts));
            }
        }
        Self(tallies)
    }

    /// The total over some cells, from the tallies that a run has left in the scratch space.
    pub(super) fn total(&self, backend: Backend, counted: Selection, scratch: &mut Scratch) -> u64 {
        let (cells, rows, words) = counted.clone();
        if self.0.is_empty() || cells.is_empty() {
            return 0;
        }
        if scratch.counted.as_ref() != Some(&counted) {
            scratch.count_masks.resize(0);
            scratch
                .count_masks
                .resize(rows.next_multiple_of(GROUP) * words);
            for (row, mask) in scratch.count_masks.chunks_mut(words).take(rows).enumerate() {
                let column = |cell: usize| (cell + rows - 1 - row) as u32 / rows as u32;
                select_columns(
                    mask,
                    column(cells.start) as usize..column(cells.end) as usize,
                );
            }
            scratch.counted = Some(counted);
        }
        let height = rows as i32;
        let [start, end] =
            [cells.start, cells.end].map(|it| (it as i32 / height, it as i32 % height));
        let mut total = 0;
        for (tally, plane) in self
            .0
            .iter()
            .zip(scratch.frame.rows.chunks(TALLY_ROWS * words))
        {
            // A column before the first wraps around to one beyond the last.
            let bit = |(mut column, mut row): (i32, i32), distance: i32| {
                row += distance;
                if !(0..height).contains(&row) {
                    (column, row) = (column + row.div_euclid(height), row.rem_euclid(height));
                }
                let word = plane[row as usize * words..][..words].get(column as u32 as usize / 64);
                word.map_or(0, |it| (it >> (column & 63) & 1) as i64)
            };
            let mut count = tally.times * count_masked(backend, plane, &scratch.count_masks) as i64;
            for &(distance, gain) in &tally.edges {
                count += gain * (bit(end, distance) - bit(start, distance));
            }
            total += tally.weight * count as u64;
        }
        total
    }
}

/// Sets the bits of these columns in a row, and clears the others.
pub(super) fn select_columns(row: &mut [u64], columns: Range<usize>) {
    for (lane, word) in row.iter_mut().enumerate() {
        let below =
            |column: usize| ((1u128 << column.saturating_sub(64 * lane).min(64)) - 1) as u64;
        *word = below(columns.end) & !below(columns.start);
    }
}

vectorised! {
    /// The masks are a whole number of groups.
    fn count_masked<V>(words: &[u64], masks: &[u64]) -> u64 {
        let [mut ones, mut twos, mut fours, mut eights] = [V::splat(0); 4];
        for (words, masks) in groups(words).iter().zip(groups(masks)) {
            let first = add_four(&mut ones, &mut twos, &words[..4], &masks[..4]);
            let second = add_four(&mut ones, &mut twos, &words[4..], &masks[4..]);
            eights = eights.add(add_two(&mut fours, first, second).count_ones());
        }
        let mut total = eights;
        for lower in [fours, twos, ones] {
            total = total.add(total).add(lower.count_ones());
        }
        total.words().iter().sum()
    }
}

#[inline(always)]
fn groups(words: &[u64]) -> &[[Quad; GROUP]] {
    words.as_chunks::<4>().0.as_chunks().0
}

/// Adds two vectors of bits to a third, and gives the carry.
#[inline(always)]
fn add_two<V: Lanes>(sum: &mut V, a: V, b: V) -> V {
    let carry = (a & b) | ((a ^ b) & *sum);
    *sum = a ^ b ^ *sum;
    carry
}

/// Adds four masked quads to the two lowest bits of a sum, and gives the carry.
#[inline(always)]
fn add_four<V: Lanes>(ones: &mut V, twos: &mut V, words: &[Quad], masks: &[Quad]) -> V {
    let mut masked = [*ones; 4];
    for (index, masked) in masked.iter_mut().enumerate() {
        *masked = V::from_words(words[index]) & V::from_words(masks[index]);
    }
    let (first, second) = (
        add_two(ones, masked[0], masked[1]),
        add_two(ones, masked[2], masked[3]),
    );
    add_two(twos, first, second)
}
