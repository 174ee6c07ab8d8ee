//! A run of cells on its way to another rank, in the layout that it had.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::firmware::processor_code::RayId;
use crate::firmware::tables::Firmware;
use crate::machine::block::{Block, Body, Packed, Place, Section, Tip};
use crate::machine::message::BlockId;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Piece {
    pub(super) ray: RayId,
    pub(super) before: u64,
    cells: Cells,
    /// With a ray's last cell: its tip, and whether that cell was ever written.
    tip: Option<(Box<Tip>, bool)>,
    load: u64,
}

#[derive(Debug, Serialize, Deserialize)]
enum Cells {
    Plain(Section),
    Packed(#[serde(with = "as_planes")] Box<Packed>),
}

impl Piece {
    /// Those of these cells of the ray that the block has, which must be some. Unless nothing is
    /// due at them, `now` must lie just before a multiple of `CYCLE`.
    pub(super) fn of(block: &Block, cells: &Range<u64>, now: u64, firmware: &Firmware) -> Self {
        let place = block.place;
        let offset = |cell: u64| (cell.clamp(place.before, place.end()) - place.before) as u32;
        let part = offset(cells.start)..offset(cells.end);
        let tip = match &block.body {
            Body::Sparse(sparse) if part.end == place.cells => {
                block.tip.clone().map(|tip| (tip, sparse.last_was_written))
            }
            _ => None,
        };
        Self {
            ray: place.ray,
            before: place.before + u64::from(part.start),
            tip,
            load: block.load.saturating_mul(part.len() as u64) / u64::from(place.cells),
            cells: match &block.body {
                Body::Sparse(_) => Cells::Plain(block.section(part, now, firmware)),
                Body::Packed(it) => Cells::Packed(Packed::splice(&[(it, part)], firmware).into()),
            },
        }
    }

    /// Pieces that follow each other, as one. It is packed if any of them is.
    pub(super) fn joined(mut pieces: Vec<Self>, firmware: &Firmware) -> Self {
        if pieces.len() == 1 {
            return pieces.remove(0);
        }
        pieces.sort_unstable_by_key(|it| it.before);
        let (ray, before) = (pieces[0].ray, pieces[0].before);
        let load = pieces.iter().map(|it| it.load).sum();
        let layout = pieces.iter().find_map(|piece| match &piece.cells {
            Cells::Packed(packed) => Some(packed.layout.clone()),
            Cells::Plain(_) => None,
        });
        let (mut planes, mut whole) = (Vec::new(), None::<Section>);
        for piece in pieces {
            match (piece.cells, &layout, &mut whole) {
                (Cells::Packed(packed), ..) => planes.push(*packed),
                (Cells::Plain(it), Some(layout), _) => {
                    planes.push(Packed::new(&it, layout, firmware));
                }
                (Cells::Plain(it), None, Some(whole)) => whole.append(it),
                (Cells::Plain(it), None, None) => whole = Some(it),
            }
        }
        let parts = Vec::from_iter(planes.iter().map(|it| (it, 0..it.cells)));
        let spliced = || Cells::Packed(Packed::splice(&parts, firmware).into());
        Self {
            ray,
            before,
            cells: whole.map_or_else(spliced, Cells::Plain),
            tip: None,
            load,
        }
    }

    /// It has no neighbours yet, and no id.
    pub(super) fn into_block(self, firmware: &Firmware) -> Box<Block> {
        let (cells, body) = match self.cells {
            Cells::Plain(section) => (section.cells, Body::sparse(&section, firmware)),
            Cells::Packed(packed) => (packed.cells, Body::Packed(*packed)),
        };
        let place = Place {
            id: BlockId(u32::MAX),
            ray: self.ray,
            before: self.before,
            cells,
            previous: None,
            next: None,
        };
        let mut block = Box::new(Block::new(place, body));
        block.load = self.load;
        if let Some((tip, last_was_written)) = self.tip {
            (block.tip, block.at_tip().last_was_written) = (Some(tip), last_was_written);
        }
        block
    }
}

/// Serde's `with` for freshly spliced cells, in which every message lies at its receiver.
mod as_planes {
    use std::ops::Range;
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::machine::block::{Layout, Packed, Shift};

    #[derive(Serialize, Deserialize)]
    struct Image<L, Plane> {
        layout: L,
        cells: u32,
        registers: Vec<Plane>,
        /// Each one's bucket, form and span, and that span of its planes.
        waves: Vec<(usize, usize, Range<usize>, Vec<Plane>)>,
    }

    pub(super) fn serialize<S: Serializer>(packed: &Packed, to: S) -> Result<S::Ok, S::Error> {
        let layout = &*packed.layout;
        let registers = (0..layout.register_planes()).map(|it| packed.registers.plane(it));
        let waves = packed.waves.iter().enumerate().flat_map(|(bucket, waves)| {
            waves.iter().map(move |wave| {
                let planes = 0..layout.forms[wave.form].planes;
                let planes = planes.map(|it| &wave.planes.plane(it)[wave.span.clone()]);
                (bucket, wave.form, wave.span.clone(), planes.collect())
            })
        });
        let image = Image {
            layout,
            cells: packed.cells,
            registers: registers.collect(),
            waves: waves.collect(),
        };
        image.serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Box<Packed>, D::Error> {
        let image = Image::<Layout, Vec<u64>>::deserialize(from)?;
        let mut packed = Packed::blank(Arc::new(image.layout), image.cells);
        for (index, words) in image.registers.iter().enumerate() {
            packed.registers.plane_mut(index).copy_from_slice(words);
        }
        for (bucket, form, span, planes) in image.waves {
            let mut wave = packed.new_wave(form, Shift::None);
            for (index, words) in planes.iter().enumerate() {
                wave.planes.plane_mut(index)[span.clone()].copy_from_slice(words);
            }
            wave.span = span;
            packed.waves[bucket].push(wave);
        }
        Ok(Box::new(packed))
    }
}
