//! Random firmware gives what the model gives, however the machine is set up.

use std::collections::BTreeMap;

use mka::Kernel;
use mka::internals::{Sharing, Tiling};

use crate::case::Case;
use crate::rounds::seeds;
use crate::{config, widths};

#[test]
fn short_rays_agree_with_the_model_on_every_kernel_and_block_size() {
    let (mut endings, mut packed, widths) = (BTreeMap::new(), 0, widths());
    for seed in seeds(120) {
        let case = Case::new(seed, 24, (seed % 23, 45));
        let expected = case.modelled();
        for (kernel, block_size) in [
            (Kernel::Scalar, 1 + seed as usize % 3),
            (Kernel::Planes, 1 + seed as usize % 7),
            (Kernel::Planes, 1000),
        ] {
            let mut config = config(kernel, block_size, 1);
            config.forced.vectors = Some(widths[seed as usize / 2 % widths.len()]);
            config.forced.forgets_code = seed % 5 == 1;
            packed += case.assert_same(&expected, &config).packed_instants;
        }
        let ending = expected.report.error.map(|it| it.kind.name());
        *endings.entry(ending).or_insert(0) += 1;
    }
    // A halt, the limit on moments, and the five faults that cells have.
    assert_eq!(endings.len(), 7, "{endings:?}");
    assert!(packed > 5_000, "the planes kernel ran {packed} instants");
}

#[test]
fn one_to_four_threads_agree() {
    for seed in seeds(24) {
        let case = Case::new(seed, 24, (seed % 23, 30));
        let kernel = [Kernel::Scalar, Kernel::Planes][seed as usize % 2];
        let mut shared = config(kernel, 1 + seed as usize % 5, 2 + seed as usize % 3);
        if seed % 4 < 2 {
            shared.forced.sharing = Sharing::Alternating(5);
        }
        case.assert_same(&case.expected(), &shared);
    }
}

#[test]
fn waves_over_several_vectors_agree_at_every_width() {
    let mut packed = BTreeMap::new();
    for seed in seeds(12) {
        let case = Case::new(seed, 1300, (2000, 700 + 8 * (seed % 24)));
        let expected = case.expected();
        for (index, vectors) in widths().into_iter().enumerate() {
            let turn = seed as usize + index;
            let kernel = [Kernel::Planes, Kernel::Auto][turn % 2];
            let mut config = config(kernel, [1 << 16, 512, 700, 1024, 1 << 16][turn % 5], 1);
            config.forced.vectors = Some(vectors);
            *packed.entry((vectors.name(), turn % 2)).or_insert(0) +=
                case.assert_same(&expected, &config).packed_instants;
        }
    }
    assert!(
        packed.values().all(|&instants| instants > 1000),
        "{packed:?}"
    );
}

#[test]
fn tiles_of_all_sizes_agree_with_the_model() {
    let (mut epochs, mut abandoned, widths) = (0, 0, widths());
    for seed in seeds(16) {
        let case = Case::new(seed, 700, (150 + 9 * seed % 300, 340));
        let expected = if seed % 2 == 0 {
            case.modelled()
        } else {
            case.expected()
        };
        let mut config = config(
            Kernel::Planes,
            [129, 150, 260][seed as usize % 3],
            [1, 1, 2, 3][seed as usize % 4],
        );
        config.forced.vectors = Some(widths[seed as usize / 4 % widths.len()]);
        config.forced.tiling = Some(Tiling {
            instants: [128, 128, 256][seed as usize % 3],
            tile_cells: [1000, 40, 7, 1000, 100][seed as usize % 5],
            spare_cells: [0, 1][seed as usize / 3 % 2],
        });
        let usage = case.assert_same(&expected, &config);
        (epochs, abandoned) = (epochs + usage.epochs, abandoned + usage.abandoned_epochs);
    }
    assert!(
        epochs > 60 && abandoned > 0,
        "{epochs} epochs, and {abandoned} abandoned"
    );
}
