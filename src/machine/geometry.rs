//! The sizes of an epoch and of its ghost zones.
//!
//! A message crosses one cell for each point of its grid, so the firmware's finest grids bound how
//! far any influence can travel. That holds whichever handlers turn out to run.

use super::wheel::CYCLE;
use crate::firmware::symbol::Grid;
use crate::firmware::tables::Firmware;
use crate::run::Tiling;

/// The two sides of a run of cells, as indices.
pub(super) const INNER: usize = 0;
pub(super) const OUTER: usize = 1;

/// Longer epochs gain nothing: transposing is by then a few percent of the work.
const LONGEST_EPOCH: u64 = 2048;
/// The cells of a tile that a block of the default size leaves for both ghost zones.
const MOST_GHOST_CELLS: usize = 2048;
/// Side exits are watched by whole columns of a tile, so a zone has a column and a bit to spare.
const SPARE_CELLS: usize = 96;

#[derive(Debug, Clone, Copy)]
pub(super) struct Geometry {
    /// A multiple of `CYCLE`.
    pub(super) instants: u64,
    /// The cells of the ghost zone on each side.
    pub(super) zones: [usize; 2],
    pub(super) most_tile_cells: usize,
    /// The finest grid on which influence arrives from each side.
    grids: [Grid; 2],
}

impl Geometry {
    pub(super) fn new(firmware: &Firmware, forced: Option<Tiling>) -> Self {
        let dispatch = firmware.dispatch();
        // The processor's `.Register` accesses move outward too, at a cell a moment.
        let grids = [
            dispatch.finest_outward.min(Grid::of_index(0)),
            dispatch.finest_inward,
        ];
        let of_length = |instants, zone: &dyn Fn(usize) -> usize| {
            let bare = Self {
                instants,
                zones: [0; 2],
                most_tile_cells: usize::MAX,
                grids,
            };
            Self {
                zones: bare.reach(instants).map(zone),
                ..bare
            }
        };
        if let Some(forced) = forced {
            let instants = forced
                .instants
                .next_multiple_of(CYCLE)
                .clamp(CYCLE, LONGEST_EPOCH);
            let zone = |reach: usize| {
                reach
                    .saturating_add_signed(forced.spare_cells.into())
                    .max(1)
            };
            return Self {
                most_tile_cells: forced.tile_cells.max(1),
                ..of_length(instants, &zone)
            };
        }
        let zone = |reach: usize| (reach + SPARE_CELLS).next_multiple_of(64);
        let mut lengths = (1..=LONGEST_EPOCH / CYCLE)
            .rev()
            .map(|it| of_length(it * CYCLE, &zone));
        let fitting = lengths.find(|it| it.zones[INNER] + it.zones[OUTER] <= MOST_GHOST_CELLS);
        fitting.expect("the zones of one cycle are small")
    }

    /// From how many cells away, on each side, a cell can be influenced within so many instants.
    #[inline]
    pub(super) fn reach(&self, instants: u64) -> [usize; 2] {
        self.grids
            .map(|grid| instants.div_ceil(1 << grid.0) as usize)
    }

    /// The fewest cells of a block that is tiled, or that lies beside one.
    pub(super) fn widest_zone(&self) -> u32 {
        self.zones[INNER].max(self.zones[OUTER]) as u32
    }
}
