//! Both layouts, on every back end.

use fastrand::Rng;

use super::model::{Model, bit_of};
use super::{backends, seeds};
use crate::circuit::{
    Backend, Buffer, LinearProgram, Scratch, Side, Tile, TileProgram, Words, count_ones,
};

fn random_words(rng: &mut Rng, len: usize) -> Vec<u64> {
    // Sparse planes leave some flags clear.
    let rounds = [1, 1, 9][rng.usize(..3)];
    (0..len)
        .map(|_| (0..rounds).fold(!0, |word, _| word & rng.u64(..)))
        .collect()
}

fn check_linear(seed: u64, backend: Backend, scratch: &mut Scratch) {
    let rng = &mut Rng::with_seed(seed);
    let sizes: Vec<usize> = (0..rng.usize(1..9))
        .map(|it| rng.usize(usize::from(it == 0)..6))
        .collect();
    let planes: usize = sizes.iter().sum();
    let written = rng.usize(..=planes);
    let model = Model::random(rng, planes, written, 0);
    let (values, flags) = (model.pick(rng, written), model.pick(rng, seed as usize % 5));
    let writes: Vec<_> = model.wires(&values).into_iter().enumerate().collect();
    let program = LinearProgram::new(
        &model.circuit,
        &sizes,
        &writes,
        &model.wires(&flags),
        backend,
    );
    assert_eq!(program.backend(), backend);

    let vector = backend.words();
    let words = vector..vector * [2, 3, 5, 19][rng.usize(..4)];
    let strides: Vec<usize> = sizes.iter().map(|_| words.end + rng.usize(1..5)).collect();
    let old: Vec<Vec<u64>> = sizes
        .iter()
        .zip(&strides)
        .map(|it| random_words(rng, it.0 * it.1))
        .collect();
    let mut new = old.clone();
    let buffers = new
        .iter_mut()
        .zip(&strides)
        .map(|(words, &stride)| Buffer { words, stride });
    let is_flagged = program.run(buffers, words.clone(), scratch);

    let split = |all: &[Vec<u64>]| -> Vec<Vec<u64>> {
        all.iter()
            .zip(&strides)
            .flat_map(|it| it.0.chunks(*it.1).map(Vec::from))
            .collect()
    };
    let (old, new, cells) = (split(&old), split(&new), words.start * 64..words.end * 64);
    let expected = model.evaluate(cells.end + 1, |plane, cell| bit_of(&old[plane], cell));
    for plane in 0..planes {
        for cell in 0..old[plane].len() * 64 {
            let value = match values.get(plane).map(|&formula| &expected[formula]) {
                Some(bits) if cells.contains(&cell) => bits[cell],
                _ => bit_of(&old[plane], cell),
            };
            assert_eq!(
                bit_of(&new[plane], cell),
                value,
                "{backend}, seed {seed}, plane {plane}, cell {cell}"
            );
        }
    }
    let raised: Vec<bool> = flags
        .iter()
        .map(|&it| expected[it][cells.clone()].contains(&true))
        .collect();
    assert_eq!(is_flagged, raised.contains(&true), "{backend}, seed {seed}");
    assert!(
        raised
            .iter()
            .enumerate()
            .all(|it| scratch.raised(it.0) == *it.1),
        "{backend}, seed {seed}"
    );
}

/// Runs a few programs in turn on one tile, as many of them interpreted as not.
fn check_tile(seed: u64, backend: Backend, tile: &mut Tile, scratch: &mut Scratch) {
    let rng = &mut Rng::with_seed(seed);
    let (planes, rows) = (
        rng.usize(1..24),
        [1, 2, 3, 7, 9, rng.usize(1..=64)][rng.usize(..6)],
    );
    tile.reset(planes, rows, backend);
    let cells = tile.cells();
    let mut state: Vec<Vec<u64>> = (0..planes).map(|_| random_words(rng, cells / 64)).collect();
    state
        .iter()
        .enumerate()
        .for_each(|(plane, words)| tile.load(plane, words, 0));
    for backend in [backend, backend, backend.interpreted()]
        .into_iter()
        .take(2 + seed as usize % 2)
    {
        let depth = [0, 1, 3, 20][rng.usize(..4)];
        let mut model = Model::random(rng, planes, planes, depth);
        let [written, flags, counts] = [planes, 4, 8].map(|it| rng.usize(..=it));
        let [values, flags, mut counts] = [written, flags, counts].map(|it| model.pick(rng, it));
        for index in 0..rng.usize(..=counts.len()) {
            counts
                .push(model.neighbour(counts[index], [Side::Previous, Side::Next][rng.usize(..2)]));
        }
        let writes: Vec<_> = model.wires(&values).into_iter().enumerate().collect();
        let (flag_wires, count_wires) = (model.wires(&flags), model.wires(&counts));
        let program = TileProgram::new(
            &model.circuit,
            planes,
            &writes,
            &flag_wires,
            &count_wires,
            backend,
        );
        assert_eq!(program.backend(), backend);

        let margin = model.depths.iter().max().unwrap().next_multiple_of(rows);
        let start = rng.usize(margin..cells - margin);
        let counted = start..rng.usize(start..=cells - margin);
        let watched = start..(start + [1, 5, cells][rng.usize(..3)]).min(cells - margin);
        let (count, is_flagged) = program.run(tile, counted.clone(), watched.clone(), scratch);

        let context = format!("{backend}, seed {seed}");
        let expected = model.evaluate(cells, |plane, cell| bit_of(&state[plane], cell));
        let set = counts
            .iter()
            .flat_map(|&it| &expected[it][counted.clone()])
            .filter(|it| **it);
        assert_eq!(count, set.count() as u64, "{context}");
        let columns = watched.start / rows * rows..watched.end.next_multiple_of(rows);
        let raised: Vec<bool> = flags
            .iter()
            .map(|&it| expected[it][columns.clone()].contains(&true))
            .collect();
        assert_eq!(is_flagged, raised.contains(&true), "{context}");
        assert!(
            raised
                .iter()
                .enumerate()
                .all(|it| scratch.raised(it.0) == *it.1),
            "{context}"
        );
        for (plane, words) in state.iter_mut().enumerate() {
            let old = words.clone();
            tile.store(plane, 0..cells, words, 0);
            let Some(&formula) = values.get(plane) else {
                assert_eq!(*words, old, "{context}");
                continue;
            };
            let depth = model.depths[formula];
            for (cell, &bit) in (depth..).zip(&expected[formula][depth..cells - depth]) {
                assert_eq!(
                    bit_of(words, cell),
                    bit,
                    "{context}, plane {plane}, cell {cell}"
                );
            }
        }
    }
}

/// One scratch space serves both layouts in turn.
pub(super) fn check_programs(backend: Backend, seeds: std::ops::Range<u64>) {
    let (mut tile, mut scratch) = (Tile::default(), Scratch::default());
    for seed in seeds {
        check_linear(seed, backend, &mut scratch);
        check_tile(seed, backend, &mut tile, &mut scratch);
    }
}

#[test]
fn programs_compute_their_circuits() {
    for backend in backends() {
        check_programs(backend, seeds(100));
    }
}

#[test]
fn tiles_load_and_store_any_bits() {
    let mut tile = Tile::default();
    for backend in backends() {
        for seed in seeds(256) {
            let rng = &mut Rng::with_seed(seed);
            tile.reset(3, 1 + seed as usize % 64, backend);
            let (cells, len) = (tile.cells(), tile.cells() / 64);
            let source: Vec<u64> = (0..rng.usize(..3 * len)).map(|_| rng.u64(..)).collect();
            let first = rng.isize(-(cells as isize) - 99..2 * cells as isize) >> rng.u32(..9);
            tile.load(1, &source, first);
            let start = rng.usize(..=cells) >> rng.u32(..9);
            let (stored, to) = (
                start..start + (rng.usize(..=cells - start) >> rng.u32(..3)),
                rng.usize(..200),
            );
            let old: Vec<u64> = (0..(to + stored.len()).div_ceil(64) + rng.usize(..2))
                .map(|_| rng.u64(..))
                .collect();
            let mut new = old.clone();
            tile.store(1, stored.clone(), &mut new, to);
            for bit in 0..old.len() * 64 {
                let expected = match bit.checked_sub(to).filter(|&it| it < stored.len()) {
                    Some(offset) => (start + offset)
                        .checked_add_signed(first)
                        .is_some_and(|it| it < source.len() * 64 && bit_of(&source, it)),
                    None => bit_of(&old, bit),
                };
                assert_eq!(
                    bit_of(&new, bit),
                    expected,
                    "{backend}, seed {seed}, bit {bit}"
                );
            }
            let mut unloaded = vec![!0; len];
            tile.store(2, 0..cells, &mut unloaded, 0);
            assert_eq!(count_ones(&unloaded), 0);
        }
    }
}

#[test]
fn words_stay_aligned_and_grow_with_zeros() {
    let (mut words, mut expected) = (Words::default(), Vec::new());
    for len in [3, 1, 9, 100, 0, 101, 5000] {
        words.resize(len);
        expected.resize(len, 0);
        for words in [&words, &words.clone()] {
            assert_eq!(words[..], expected);
            assert!(len == 0 || words.as_ptr().addr() % 64 == 0);
        }
        words.fill(7);
        expected.fill(7);
        assert_eq!(count_ones(&words), 3 * len as u64);
    }
}
