//! The registers of a block as a plain array, with one record of bit fields for each cell.

use std::ops::Range;

use super::section::Column;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::Firmware;

/// A register is stored as its difference (XOR) from the initial word, in as many bits as that has
/// needed so far. So a blank cell is all zeros, and a cell of ASCII text with its shadow is 4 bytes.
#[derive(Debug, Clone)]
pub(in crate::machine) struct Records {
    /// By `CellRegisterId`.
    fields: Vec<BitField>,
    /// The words of one record.
    stride: usize,
    words: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
struct BitField {
    initial: u32,
    /// The bits of a difference that it can hold.
    mask: u32,
    /// Which word of the record it lies in, and where.
    word: u32,
    shift: u32,
}

impl Records {
    pub(super) fn new(columns: &[Column], cells: u32, firmware: &Firmware) -> Self {
        let declared = firmware.cell_registers.iter().zip(columns);
        let fields = declared.map(|(register, column)| {
            let initial = register.domain.initial_word();
            let differences = column.words().iter().map(|word| word ^ initial);
            (initial, differences.fold(0, |any, it| any | it))
        });
        let mut records = Self::blank(fields, cells as usize);
        for (field, column) in records.fields.iter().zip(columns) {
            let stored = records.words[field.word as usize..].iter_mut();
            let pairs = stored
                .step_by(records.stride)
                .zip(column.words().iter().cycle());
            if field.mask != 0 {
                pairs.for_each(|(stored, word)| *stored |= (word ^ field.initial) << field.shift);
            }
        }
        records
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32, register: CellRegisterId) -> u32 {
        let field = self.fields[register.index()];
        field.read(self.words[cell as usize * self.stride + field.word as usize])
    }

    #[inline(always)]
    pub(in crate::machine) fn set(&mut self, cell: u32, register: CellRegisterId, word: u32) {
        let mut field = self.fields[register.index()];
        let difference = word ^ field.initial;
        if difference & !field.mask != 0 {
            self.widen(register, difference);
            field = self.fields[register.index()];
        }
        let stored = &mut self.words[cell as usize * self.stride + field.word as usize];
        *stored = *stored & !(field.mask << field.shift) | difference << field.shift;
    }

    pub(super) fn initial(&self, register: CellRegisterId) -> u32 {
        self.fields[register.index()].initial
    }

    /// Adds a blank cell.
    pub(super) fn lengthen(&mut self) {
        self.words.resize(self.words.len() + self.stride, 0);
    }

    pub(super) fn column(&self, register: CellRegisterId, cells: Range<u32>) -> Column {
        let field = self.fields[register.index()];
        if field.mask == 0 {
            return Column::Same(field.initial);
        }
        let records =
            &self.words[cells.start as usize * self.stride..cells.end as usize * self.stride];
        let records = records.chunks_exact(self.stride);
        Column::Each(
            records
                .map(|it| field.read(it[field.word as usize]))
                .collect(),
        )
    }

    /// `registers` gives each one's initial word, and the bits in which others differ from it.
    fn blank(registers: impl Iterator<Item = (u32, u32)>, cells: usize) -> Self {
        let (mut word, mut used) = (0, 0);
        let fields = registers.map(|(initial, differences)| {
            let width = match u32::BITS - differences.leading_zeros() {
                // Rounded up, so that a register is seldom widened twice.
                width @ 0..=4 => width,
                width => width.next_multiple_of(4),
            };
            if used + width > u32::BITS {
                (word, used) = (word + 1, 0);
            }
            used += width;
            BitField {
                initial,
                mask: ((1_u64 << width) - 1) as u32,
                word,
                shift: (used - width) % u32::BITS,
            }
        });
        let fields = fields.collect();
        let stride = word as usize + 1;
        Self {
            fields,
            stride,
            words: vec![0; cells * stride],
        }
    }

    #[cold]
    fn widen(&mut self, register: CellRegisterId, difference: u32) {
        let mut fields = self.fields.clone();
        fields[register.index()].mask |= difference;
        let needs = fields.iter().map(|it| (it.initial, it.mask));
        let mut wider = Self::blank(needs, self.words.len() / self.stride);
        for (old, new) in self
            .fields
            .iter()
            .zip(&wider.fields)
            .filter(|it| it.0.mask != 0)
        {
            let records = self.words.chunks_exact(self.stride);
            for (from, to) in records.zip(wider.words.chunks_exact_mut(wider.stride)) {
                to[new.word as usize] |=
                    (from[old.word as usize] >> old.shift & old.mask) << new.shift;
            }
        }
        *self = wider;
    }
}

impl BitField {
    #[inline(always)]
    fn read(self, stored: u32) -> u32 {
        stored >> self.shift & self.mask ^ self.initial
    }
}
