use fastrand::Rng;

use super::{Bit, Buffers, Circuit, Plane, Program, Scratch};
use crate::machine::bits::Shift;
use crate::machine::vector::{Lane, Simd};
use crate::run::Vectors;

const LANES: usize = 40;
const CELLS: usize = LANES * 512;
/// More buffers than there are pointers, and one too wide for a short displacement.
const STRIDES: [usize; 7] = [1, 3, 8, 1, 22, 2, 140];

fn bit(buffers: &[Vec<Lane>], Plane { buffer, index }: Plane, cell: usize) -> bool {
    buffers[buffer][cell / 512 * STRIDES[buffer] + index].0[cell / 64 % 8] >> (cell % 64) & 1 == 1
}

/// Wide enough to spill registers, and run in place. Beside each wire goes its value in every cell,
/// worked out one cell at a time.
#[test]
fn every_back_end_computes_random_circuits_and_stops_before_trouble() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let runs_inward = seed % 2 == 1;
        let mut noise = |stride| {
            let lane = |_| Lane(std::array::from_fn(|_| rng.u64(..)));
            Vec::from_iter((0..LANES * stride).map(lane))
        };
        let mut before = STRIDES.map(&mut noise);
        let troubled = (seed >= 2).then(|| rng.usize(1..LANES - 1));
        before[0].fill(Lane::ZERO);
        troubled
            .into_iter()
            .for_each(|lane| before[0][lane].0[3] = 1);

        let mut circuit = Circuit::new();
        (STRIDES.into_iter().enumerate()).for_each(|(buffer, it)| circuit.declare(buffer, it));
        circuit.trouble = circuit.read(
            Plane {
                buffer: 0,
                index: 0,
            },
            Shift::None,
        );
        let mut planes = Vec::new();
        let mut wires = Vec::from([false, true].map(|it| (Bit::of(it), vec![it; CELLS])));
        for buffer in (1..STRIDES.len()).cycle().take(48) {
            let index = rng.usize(STRIDES[buffer].saturating_sub(22)..STRIDES[buffer]);
            let moved = if runs_inward {
                Shift::Outward
            } else {
                Shift::Inward
            };
            let (plane, shift) = (
                Plane { buffer, index },
                [Shift::None, moved][rng.usize(..2)],
            );
            let sender = |cell| shift.sender(cell as u32) as usize % CELLS;
            let values = (0..CELLS).map(|cell| bit(&before, plane, sender(cell)));
            wires.push((circuit.read(plane, shift), values.collect()));
            planes.extend((!planes.contains(&plane)).then_some(plane));
        }
        for _ in 0..250 {
            let [a, b, c] = [(); 3].map(|()| &wires[rng.usize(..wires.len())]);
            let (wire, truth): (_, fn(bool, bool, bool) -> bool) = match rng.u8(..5) {
                0 => (circuit.and(a.0, b.0), |a, b, _| a && b),
                1 => (circuit.or(a.0, b.0), |a, b, _| a || b),
                2 => (circuit.xor(a.0, b.0), |a, b, _| a != b),
                3 => (circuit.not(a.0), |a, _, _| !a),
                _ => (
                    circuit.select(a.0, b.0, c.0),
                    |a, b, c| if a { b } else { c },
                ),
            };
            let values = (0..CELLS).map(|cell| truth(a.1[cell], b.1[cell], c.1[cell]));
            wires.push((wire, values.collect()));
        }
        let written = Vec::from_iter(planes.into_iter().zip(wires.iter().rev()));
        let counted = &wires[wires.len() - 50..][..9];
        circuit.writes = written.iter().map(|(plane, it)| (*plane, it.0)).collect();
        circuit.counted = counted.iter().map(|it| it.0).collect();

        for simd in Vectors::ALL
            .into_iter()
            .filter_map(|it| Simd::new(Some(it)))
        {
            let (mut after, mut scratch) = (before.clone(), Scratch::default());
            let mut buffers = Buffers::from_iter(after.iter_mut().map(|it| &mut it[..]));
            let program = Program::new(&circuit, runs_inward, simd);
            let done = program.run(&mut buffers, 1..LANES - 1, &mut scratch);
            drop(buffers);
            match troubled {
                Some(lane) => assert!(!done.contains(&lane), "{simd:?}"),
                None => assert_eq!(done, 1..LANES - 1),
            }
            let cells = 512 * done.start..512 * done.end;
            for (plane, (_, values)) in &written {
                let expected = |cell| match cells.contains(&cell) {
                    true => values[cell],
                    false => bit(&before, *plane, cell),
                };
                let is_right = (0..CELLS).all(|cell| bit(&after, *plane, cell) == expected(cell));
                assert!(is_right, "seed {seed}, {simd:?}, {plane:?}");
            }
            for (counter, (_, values)) in counted.iter().enumerate() {
                let expected = values[cells.clone()].iter().filter(|&&it| it).count();
                assert_eq!(scratch.count(counter) as usize, expected, "{simd:?}");
            }
        }
    }
}
