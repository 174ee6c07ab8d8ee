//! Files that are cut short, changed by accident, or changed and given right checksums again.

use fastrand::Rng;
use mka::{CheckpointError, ErrorKind};

use super::{resumed, saved, some_config, tour};
use crate::rounds::seeds;

/// The magic number and the version.
const PREAMBLE: usize = 12;

/// The tour after every few instants.
fn files() -> Vec<Vec<u8>> {
    let (mut machine, mut files) = (tour(), Vec::new());
    while (0..3).all(|_| machine.step().is_none()) {
        files.push(saved(&machine));
    }
    files
}

/// The container as docs/checkpoint-format.md describes it.
fn records(file: &[u8]) -> Vec<Vec<u8>> {
    let (mut rest, mut records) = (&file[PREAMBLE..], Vec::new());
    while let Some((length, after)) = rest.split_first_chunk() {
        let (record, after) = after[4..].split_at(u64::from_le_bytes(*length) as usize);
        records.push(record.to_vec());
        rest = &after[4..];
    }
    records
}

fn container(records: &[Vec<u8>]) -> Vec<u8> {
    let mut file = b"\x89MKA\r\n\x1a\n\x01\0\0\0".to_vec();
    let mut sum = crc32fast::Hasher::new();
    sum.update(&file);
    for record in records {
        for part in [&(record.len() as u64).to_le_bytes()[..], record] {
            sum.update(part);
            file.extend(part);
            file.extend(sum.clone().finalize().to_le_bytes());
        }
    }
    file
}

#[test]
fn every_cut_and_every_changed_byte_is_named() {
    let file = files().swap_remove(20);
    assert!(container(&records(&file)) == file);
    let refusal = |file: &[u8]| resumed(file, &some_config(0)).unwrap_err();
    for at in 0..file.len() {
        let cut = refusal(&file[..at]);
        assert!(
            matches!(cut, CheckpointError::Truncated(end) if end == at as u64),
            "{at}: {cut}"
        );
        let mut changed = file.clone();
        changed[at] ^= 1 << (at % 8);
        match (at, refusal(&changed)) {
            (0..8, CheckpointError::Foreign) | (8..PREAMBLE, CheckpointError::Newer(_)) => {}
            (_, CheckpointError::Damaged(_)) => {}
            (_, other) => panic!("{at}: {other}"),
        }
    }
    let longer = refusal(&[&file[..], b"\n"].concat());
    assert_eq!(
        longer.to_string(),
        "it is damaged: more bytes follow its end"
    );
}

#[test]
fn a_forged_file_is_refused_or_runs_without_an_internal_error() {
    let (files, mut ran) = (files(), 0);
    for seed in seeds(3000) {
        let rng = &mut Rng::with_seed(seed);
        let mut records = records(&files[rng.usize(..files.len())]);
        for _ in 0..rng.u8(1..3) {
            // The header is mostly sources, which the tests of the languages mutate.
            let sizes = records.iter().map(|it| it.len().min(150));
            let places = sizes
                .enumerate()
                .flat_map(|(index, size)| (1..=size).map(move |back| (index, back)));
            let (index, back) = rng.choice(Vec::from_iter(places)).unwrap();
            let at = records[index].len() - back;
            let record = &mut records[index];
            match rng.u8(..12) {
                0 => drop(record.splice(at..=at, [0xFF; 9].into_iter().chain([1]))),
                1 => drop(record.splice(at..=at, [0xFF, 0xFF, 0xFF, 0xFF, 0x0F])),
                2 => record[at] = rng.u8(..),
                3 => records.swap(index, index.saturating_sub(1)),
                4..8 => record[at] = record[at].wrapping_add(1),
                _ => record[at] = record[at].wrapping_sub(1),
            }
        }
        let mut config = some_config(seed % 6);
        (config.max_moments, config.max_cells) = (Some(150), 10_000);
        if let Ok(mut machine) = resumed(&container(&records), &config) {
            machine.save(Vec::new()).unwrap();
            let error = machine.run().error;
            assert!(
                error
                    .as_ref()
                    .is_none_or(|it| it.kind != ErrorKind::Internal),
                "seed {seed}: {error:?}"
            );
            ran += 1;
        }
    }
    assert!(ran > 200, "{ran}");
}
