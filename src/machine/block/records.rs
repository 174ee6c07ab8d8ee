//! The registers of a block as a plain array, with one record of bit fields for each cell.

use std::ops::Range;
use std::sync::Arc;

use super::section::Column;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::Firmware;

/// A register is stored as its difference (XOR) from the initial word, in as many bits as that has
/// needed so far. So a blank cell is all zeros, and a cell of ASCII text with its shadow is 4 bytes.
#[derive(Debug, Clone)]
pub(in crate::machine) struct Records {
    layout: RecordLayout,
    words: Vec<u32>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(in crate::machine) struct RecordLayout {
    /// By `CellRegisterId`.
    fields: Arc<[BitField]>,
    /// The words of one record.
    stride: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
        let layout = RecordLayout::new(declared.map(|(register, column)| {
            let initial = register.domain.initial_word();
            let differences = column.words().iter().map(|word| word ^ initial);
            (initial, differences.fold(0, |any, it| any | it))
        }));
        let mut words = vec![0; cells as usize * layout.stride];
        for (field, column) in layout.fields.iter().zip(columns) {
            let stored = words[field.word as usize..].iter_mut();
            let pairs = stored
                .step_by(layout.stride)
                .zip(column.words().iter().cycle());
            if field.mask != 0 {
                pairs.for_each(|(stored, word)| *stored |= (word ^ field.initial) << field.shift);
            }
        }
        Self { layout, words }
    }

    #[inline(always)]
    pub(in crate::machine) fn layout(&self) -> &RecordLayout {
        &self.layout
    }

    #[inline(always)]
    pub(in crate::machine) fn stride(&self) -> usize {
        self.layout.stride
    }

    /// `WORDS` must be the stride.
    #[inline(always)]
    pub(in crate::machine) fn as_chunks<const WORDS: usize>(&mut self) -> &mut [[u32; WORDS]] {
        self.words.as_chunks_mut().0
    }

    /// A whole record, in a layout that fits a key.
    pub(in crate::machine) fn record(&self, cell: u32) -> u64 {
        let words = &self.words[cell as usize * self.stride()..][..self.stride()];
        (words.iter().rev()).fold(0, |all, &word| all << 32 | u64::from(word))
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32, register: CellRegisterId) -> u32 {
        let field = self.layout.fields[register.index()];
        field.read(self.words[cell as usize * self.stride() + field.word as usize])
    }

    #[inline(always)]
    pub(in crate::machine) fn set(&mut self, cell: u32, register: CellRegisterId, word: u32) {
        let mut field = self.layout.fields[register.index()];
        let difference = word ^ field.initial;
        if difference & !field.mask != 0 {
            self.widen(register, difference);
            field = self.layout.fields[register.index()];
        }
        let stored = &mut self.words[cell as usize * self.layout.stride + field.word as usize];
        *stored = *stored & !(field.mask << field.shift) | difference << field.shift;
    }

    pub(super) fn initial(&self, register: CellRegisterId) -> u32 {
        self.layout.fields[register.index()].initial
    }

    /// Adds a blank cell.
    pub(super) fn lengthen(&mut self) {
        self.words.resize(self.words.len() + self.stride(), 0);
    }

    pub(super) fn column(&self, register: CellRegisterId, cells: Range<u32>) -> Column {
        let (field, stride) = (self.layout.fields[register.index()], self.stride());
        if field.mask == 0 {
            return Column::Same(field.initial);
        }
        let records = &self.words[cells.start as usize * stride..cells.end as usize * stride];
        let records = records.chunks_exact(stride);
        Column::Each(
            records
                .map(|it| field.read(it[field.word as usize]))
                .collect(),
        )
    }

    /// `wider` must hold all that its layout does.
    pub(in crate::machine) fn widen_to(&mut self, wider: &RecordLayout) {
        if *wider != self.layout {
            let mut words = vec![0; self.words.len() / self.stride() * wider.stride];
            let fields = self.layout.fields.iter().zip(&*wider.fields);
            for (old, new) in fields.filter(|it| it.0.mask != 0) {
                let records = self.words.chunks_exact(self.stride());
                for (from, to) in records.zip(words.chunks_exact_mut(wider.stride)) {
                    to[new.word as usize] |=
                        (from[old.word as usize] >> old.shift & old.mask) << new.shift;
                }
            }
            self.words = words;
        }
        self.layout = wider.clone();
    }

    #[cold]
    fn widen(&mut self, register: CellRegisterId, difference: u32) {
        let mut needs = Vec::from_iter(self.layout.fields.iter().map(|it| (it.initial, it.mask)));
        needs[register.index()].1 |= difference;
        self.widen_to(&RecordLayout::new(needs.into_iter()));
    }
}

impl RecordLayout {
    /// `registers` gives each one's initial word, and the bits in which others differ from it.
    fn new(registers: impl Iterator<Item = (u32, u32)>) -> Self {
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
        Self {
            fields: fields.collect(),
            stride: word as usize + 1,
        }
    }

    /// Whether the two are copies of one value. Equal layouts need not be.
    #[inline(always)]
    pub(in crate::machine) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.fields, &other.fields)
    }

    /// The least layout that holds all that both do. `self` may be the default, which holds nothing.
    pub(in crate::machine) fn joined(&self, other: &Self) -> Self {
        let own = |index: usize| self.fields.get(index).map_or(0, |it| it.mask);
        let fields = other.fields.iter().enumerate();
        Self::new(fields.map(|(index, it)| (it.initial, it.mask | own(index))))
    }

    /// Whether a record has at most 64 bits. The methods below take it as one such number.
    #[inline(always)]
    pub(in crate::machine) fn fits_a_key(&self) -> bool {
        self.stride <= 2
    }

    pub(in crate::machine) fn bits_of(&self, register: CellRegisterId) -> u64 {
        let field = self.fields[register.index()];
        u64::from(field.mask).unbounded_shl(field.position())
    }

    pub(in crate::machine) fn read(&self, record: u64, register: CellRegisterId) -> u32 {
        let field = self.fields[register.index()];
        field.read((record >> (u32::BITS * field.word)) as u32)
    }

    /// The record that is blank but for this word. `None` if it does not fit.
    pub(in crate::machine) fn place(&self, register: CellRegisterId, word: u32) -> Option<u64> {
        let field = self.fields[register.index()];
        let difference = word ^ field.initial;
        (difference & !field.mask == 0).then(|| u64::from(difference) << field.position())
    }
}

impl BitField {
    #[inline(always)]
    fn read(self, stored: u32) -> u32 {
        stored >> self.shift & self.mask ^ self.initial
    }

    fn position(self) -> u32 {
        u32::BITS * self.word + self.shift
    }
}
