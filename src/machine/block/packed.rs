//! The layout for the planes kernel: registers and messages as bit planes.

use std::iter::once;
use std::ops::Range;
use std::sync::Arc;

use super::layout::{Holder, Layout};
use super::planes::{MARGIN, Planes};
use super::section::{Column, Section};
use super::shape::Shape;
use super::wave::{Shift, Wave, hull};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::Firmware;
use crate::machine::message::{Message, Purpose};
use crate::machine::wheel::{BUCKETS, Bucket, Buckets};

/// It never has a ray's first cell or its last.
#[derive(Debug, Clone)]
pub(in crate::machine) struct Packed {
    pub(in crate::machine) layout: Arc<Layout>,
    pub(in crate::machine) cells: u32,
    pub(in crate::machine) registers: Planes,
    /// None is empty.
    pub(in crate::machine) waves: [Vec<Wave>; BUCKETS],
    spare: Spare,
}

/// Spent waves, with plane 0 clear, so that an instant allocates nothing.
#[derive(Debug, Default)]
struct Spare(Vec<Wave>);

impl Clone for Spare {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Packed {
    pub(in crate::machine) fn blank(layout: Arc<Layout>, cells: u32) -> Self {
        Self {
            registers: Planes::zeroed(layout.register_planes(), cells),
            layout,
            cells,
            waves: Default::default(),
            spare: Spare::default(),
        }
    }

    /// The section must be taken just before a multiple of `CYCLE`, when departures no longer
    /// matter. The layout is `least`, or as much wider as it has to be.
    pub(in crate::machine) fn new(
        section: &Section,
        least: &Arc<Layout>,
        firmware: &Firmware,
    ) -> Self {
        let mut needs = Vec::new();
        for (register, column) in (0..).map(CellRegisterId).zip(&section.registers) {
            let (holder, domain) = (Holder::Register(register), Some(firmware.domain(register)));
            let mut shape = least
                .encoding(holder)
                .map_or_else(Shape::nothing, |it| it.shape.clone());
            let mut is_wider = false;
            for &word in column.words() {
                if !shape.holds(word) {
                    (shape, is_wider) = (shape.widened(&Shape::of([word]), domain), true);
                }
            }
            needs.extend(is_wider.then_some((holder, shape)));
        }
        let is_new = !needs.is_empty();
        let layout = is_new.then(|| Arc::new(least.widened(needs, firmware)));
        let mut packed = Self::blank(layout.unwrap_or_else(|| Arc::clone(least)), section.cells);
        for (encoding, column) in packed.layout.registers.iter().zip(&section.registers) {
            match column {
                Column::Same(word) if *word == encoding.base => {}
                Column::Same(word) => packed
                    .registers
                    .set_all(encoding, &vec![*word; section.cells as usize]),
                Column::Each(words) => packed.registers.set_all(encoding, words),
            }
        }
        let pending = section.pending.iter();
        let pending = pending.filter(|it| !matches!(it.group.purpose(), Purpose::Depart(_)));
        pending.for_each(|message| packed.post(message, firmware));
        packed
    }

    /// These cells, and what is due at them after `now`.
    pub(super) fn section(&self, cells: Range<u32>, now: u64) -> Section {
        let mut pending = Vec::new();
        for bucket in self.occupied().iter() {
            for wave in &self.waves[bucket.index()] {
                pending.extend(
                    wave.receivers()
                        .filter(|it| cells.contains(it))
                        .map(|cell| Message {
                            cell: cell - cells.start,
                            ..wave.message(
                                wave.position(cell),
                                &self.layout.forms[wave.form],
                                bucket.due_from(now + 1),
                            )
                        }),
                );
            }
        }
        let registers = (0..self.layout.registers.len() as u8).map(CellRegisterId);
        Section {
            cells: cells.len() as u32,
            registers: registers.map(|it| self.column(it, cells.clone())).collect(),
            pending,
        }
    }

    pub(super) fn column(&self, register: CellRegisterId, cells: Range<u32>) -> Column {
        let encoding = &self.layout.registers[register.index()];
        let positions = MARGIN + cells.start as usize..MARGIN + cells.end as usize;
        match encoding.masks.is_empty() {
            true => Column::Same(encoding.base),
            false => Column::Each(self.registers.get_all(encoding, positions)),
        }
    }

    pub(in crate::machine) fn occupied(&self) -> Buckets {
        Bucket::all()
            .filter(|it| !self.waves[it.index()].is_empty())
            .collect()
    }

    /// How much is due.
    pub(in crate::machine) fn count(&self) -> u64 {
        self.waves.iter().flatten().map(|it| it.count()).sum()
    }

    /// A range that has every cell at which something is due.
    pub(in crate::machine) fn busy_cells(&self) -> Range<u32> {
        let words = self
            .waves
            .iter()
            .flatten()
            .fold(0..0, |all, wave| hull(all, wave.span.clone()));
        let cell = |position: usize| (position.saturating_sub(MARGIN) as u32).min(self.cells);
        cell((64 * words.start).saturating_sub(1))..cell(64 * words.end + 1)
    }

    pub(super) fn get(&self, cell: u32, register: CellRegisterId) -> u32 {
        self.registers.get(
            &self.layout.registers[register.index()],
            MARGIN + cell as usize,
        )
    }

    pub(super) fn set(
        &mut self,
        cell: u32,
        register: CellRegisterId,
        word: u32,
        firmware: &Firmware,
    ) {
        if !self.layout.registers[register.index()].shape.holds(word) {
            let need = (Holder::Register(register), Shape::of([word]));
            self.widen_to(Arc::new(self.layout.widened([need], firmware)));
        }
        (self.registers).set(
            &self.layout.registers[register.index()],
            MARGIN + cell as usize,
            word,
        );
    }

    /// Adds the message to a wave that has none for its cell yet.
    pub(super) fn post(&mut self, message: &Message, firmware: &Firmware) {
        let words = || once(message.sender.0).chain(message.words.iter().copied());
        let known = self.layout.form_of(message.group).filter(|&form| {
            let encodings = &self.layout.forms[form].words;
            let mut fields = encodings[1..].iter().zip(&message.words[..]);
            encodings[0].shape.holds(message.sender.0)
                && fields.all(|(it, &word)| it.shape.holds(word))
        });
        let Some(form) = known else {
            let holders = (0..).map(|index| Holder::Word(message.group, index));
            let needs = holders.zip(words().map(|word| Shape::of([word])));
            self.widen_to(Arc::new(self.layout.widened(needs, firmware)));
            return self.post(message, firmware);
        };
        let bucket = Bucket::of(message.due).index();
        let has_room = |wave: &Wave| wave.form == form && !wave.has(wave.position(message.cell));
        let index = self.waves[bucket]
            .iter()
            .position(has_room)
            .unwrap_or_else(|| {
                let wave = self.new_wave(form, Shift::None);
                self.waves[bucket].push(wave);
                self.waves[bucket].len() - 1
            });
        self.waves[bucket][index].insert(message, &self.layout.forms[form]);
    }

    /// A wave with no messages.
    #[inline]
    pub(in crate::machine) fn new_wave(&mut self, form: usize, shift: Shift) -> Wave {
        let mut wave = self.spare.0.pop().unwrap_or_else(|| Wave::bare(self.cells));
        wave.planes.reserve(self.layout.forms[form].planes);
        (wave.form, wave.shift) = (form, shift);
        wave
    }

    #[inline]
    pub(in crate::machine) fn recycle(&mut self, mut wave: Wave) {
        wave.clear();
        self.spare.0.push(wave);
    }

    /// `wider` must hold all that its layout does.
    #[cold]
    pub(in crate::machine) fn widen_to(&mut self, wider: Arc<Layout>) {
        if wider == self.layout {
            self.layout = wider;
            return;
        }
        if wider.registers != self.layout.registers {
            let mut registers = Planes::zeroed(wider.register_planes(), self.cells);
            for (encoding, narrower) in wider.registers.iter().zip(&self.layout.registers) {
                registers.recode(encoding, &self.registers, narrower);
            }
            self.registers = registers;
        }
        for wave in self.waves.iter_mut().flatten() {
            let narrower = &self.layout.forms[wave.form];
            wave.form = wider.form_of(narrower.group).expect("a layout only widens");
            let form = &wider.forms[wave.form];
            if form != narrower {
                let mut planes = Planes::zeroed(form.planes, self.cells);
                planes.plane_mut(0).copy_from_slice(wave.planes.plane(0));
                for (encoding, narrower) in form.words.iter().zip(&narrower.words) {
                    planes.recode(encoding, &wave.planes, narrower);
                }
                wave.planes = planes;
            }
        }
        self.layout = wider;
    }
}
