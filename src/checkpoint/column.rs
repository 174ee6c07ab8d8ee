//! Columns of values: run-length coded, or bit-packed against a palette, whichever is smaller.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::error::{Result, damaged, require};
use super::schema::{Column, Value};

/// About what a run takes.
const BITS_OF_A_RUN: usize = 40;

const WRONG_LENGTH: &str = "a column has the wrong length";

impl Column {
    pub(crate) fn pack<T: Copy + Eq + Hash>(items: &[T], name: impl Fn(T) -> Value) -> Self {
        let runs = || items.chunk_by(|a, b| a == b);
        let (mut indices, mut palette, mut count) = (FxHashMap::default(), Vec::new(), 0);
        for run in runs() {
            count += 1;
            indices.entry(run[0]).or_insert_with(|| {
                palette.push(name(run[0]));
                palette.len() as u64 - 1
            });
        }
        let width = width(palette.len());
        if count == 1 || (count - palette.len()) * BITS_OF_A_RUN < items.len() * width {
            return Self::Runs(runs().map(|it| (name(it[0]), it.len() as u32)).collect());
        }
        let mut bits = Vec::with_capacity((items.len() * width).div_ceil(8));
        let (mut held, mut filled) = (0, 0);
        for item in items {
            (held, filled) = (held | indices[item] << filled, filled + width);
            while filled >= 8 {
                bits.push(held as u8);
                (held, filled) = (held >> 8, filled - 8);
            }
        }
        bits.extend((filled > 0).then_some(held as u8));
        Self::Packed { palette, bits }
    }

    /// The value that all of `count` items have, if it says so.
    pub(crate) fn constant(&self, count: usize) -> Option<&Value> {
        match self {
            Self::Runs(runs) if runs.len() == 1 && runs[0].1 as usize == count => Some(&runs[0].0),
            Self::Runs(_) | Self::Packed { .. } => None,
        }
    }

    /// The caller has bounded `count`. No length in the column decides what is allocated.
    pub(crate) fn unpack<T: Copy>(
        &self,
        count: usize,
        find: impl Fn(&Value) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::with_capacity(count);
        match self {
            Self::Runs(runs) => {
                for (value, length) in runs {
                    require(*length as usize <= count - items.len(), WRONG_LENGTH)?;
                    items.resize(items.len() + *length as usize, find(value)?);
                }
            }
            Self::Packed { palette, bits } => {
                let width = width(palette.len());
                require(bits.len() == (count * width).div_ceil(8), WRONG_LENGTH)?;
                let palette = palette.iter().map(find).collect::<Result<Vec<T>>>()?;
                let (mut bytes, mut held, mut filled) = (bits.iter(), 0_u64, 0);
                for _ in 0..count {
                    while filled < width {
                        held |= bytes.next().map_or(0, |&it| u64::from(it)) << filled;
                        filled += 8;
                    }
                    let item = palette.get((held & ((1 << width) - 1)) as usize);
                    items.push(*item.ok_or_else(|| damaged("an index is outside its palette"))?);
                    (held, filled) = (held >> width, filled - width);
                }
            }
        }
        require(items.len() == count, WRONG_LENGTH).map(|()| items)
    }
}

/// The bits that tell so many entries apart.
fn width(entries: usize) -> usize {
    entries.next_power_of_two().trailing_zeros() as usize
}
