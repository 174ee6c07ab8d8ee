//! Many messages of one group, as bit planes.

use std::ops::{Deref, DerefMut, Range};

use super::layout::Form;
use super::planes::{MARGIN, Planes};
use crate::circuit::count_ones;
use crate::firmware::tables::SiteId;
use crate::machine::message::{Message, one_word};

/// The way from the cell at which a wave holds a message to the cell that it is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::machine) enum Shift {
    Inward = -1,
    None = 0,
    Outward = 1,
}

/// It changes lists several times an instant, so it is only a pointer.
#[derive(Debug, Clone)]
pub(in crate::machine) struct Wave(Box<Contents>);

impl Deref for Wave {
    type Target = Contents;

    #[inline(always)]
    fn deref(&self) -> &Contents {
        &self.0
    }
}

impl DerefMut for Wave {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Contents {
        &mut self.0
    }
}

#[derive(Debug, Clone)]
pub(in crate::machine) struct Contents {
    /// An index into the layout's forms.
    pub(in crate::machine) form: usize,
    pub(in crate::machine) shift: Shift,
    /// Outside these words, plane 0 is clear.
    pub(in crate::machine) span: Range<usize>,
    pub(in crate::machine) planes: Planes,
}

impl Wave {
    /// It has no planes yet.
    #[cold]
    pub(super) fn bare(cells: u32) -> Self {
        Self(Box::new(Contents {
            form: 0,
            shift: Shift::None,
            span: 0..0,
            planes: Planes::zeroed(0, cells),
        }))
    }
}

impl Contents {
    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.span.is_empty() {
            self.planes.plane_mut(0)[self.span.clone()].fill(0);
        }
        self.span = 0..0;
    }

    /// Where it holds the message for this cell.
    #[inline]
    pub(in crate::machine) fn position(&self, cell: u32) -> usize {
        (MARGIN + cell as usize).wrapping_add_signed(-(self.shift as isize))
    }

    #[inline]
    pub(in crate::machine) fn has(&self, position: usize) -> bool {
        self.planes.is_set(0, position)
    }

    #[inline]
    pub(in crate::machine) fn count(&self) -> u64 {
        count_ones(&self.planes.plane(0)[self.span.clone()])
    }

    /// Its messages for these cells.
    #[inline]
    pub(in crate::machine) fn count_within(&self, cells: Range<u32>) -> u64 {
        let from = self.position(cells.start).max(64 * self.span.start);
        let to = self.position(cells.end).min(64 * self.span.end).max(from);
        let words = &self.planes.plane(0)[from / 64..=to / 64];
        let outside = [
            words[0] & !(!0 << (from % 64)),
            words[words.len() - 1] >> (to % 64),
        ];
        count_ones(words) - count_ones(&outside)
    }

    /// Narrows the span to the words that have a message.
    #[inline]
    pub(in crate::machine) fn trim(&mut self) {
        let (mask, Range { mut start, mut end }) = (self.planes.plane(0), self.span.clone());
        while start < end && mask[end - 1] == 0 {
            end -= 1;
        }
        while start < end && mask[start] == 0 {
            start += 1;
        }
        self.span = start..end;
    }

    /// The cells that it has a message for.
    pub(super) fn receivers(&self) -> impl Iterator<Item = u32> {
        self.span.clone().flat_map(move |index| {
            let mut word = self.planes.plane(0)[index];
            std::iter::from_fn(move || {
                let position = (word != 0).then(|| 64 * index + word.trailing_zeros() as usize)?;
                word &= word - 1;
                Some((position.wrapping_add_signed(self.shift as isize) - MARGIN) as u32)
            })
        })
    }

    /// The message at this position. Its cell is left at 0.
    #[inline]
    pub(super) fn message(&self, position: usize, form: &Form, due: u64) -> Message {
        let word = |encoding| self.planes.get(encoding, position);
        let words = match &form.words[1..] {
            [only] => one_word(word(only)),
            several => several.iter().map(word).collect(),
        };
        Message {
            due,
            cell: 0,
            group: form.group,
            sender: SiteId(word(&form.words[0])),
            words,
        }
    }

    /// Takes out the message that this cell has sent, if there is one.
    #[inline]
    pub(in crate::machine) fn extract(
        &mut self,
        sender: u32,
        form: &Form,
        due: u64,
    ) -> Option<Message> {
        let position = MARGIN + sender as usize;
        self.has(position).then(|| {
            self.planes.put(0, position, false);
            self.message(position, form, due)
        })
    }

    /// The form must hold the message.
    #[inline]
    pub(super) fn insert(&mut self, message: &Message, form: &Form) {
        let position = self.position(message.cell);
        self.planes.put(0, position, true);
        self.planes.set(&form.words[0], position, message.sender.0);
        for (encoding, &word) in form.words[1..].iter().zip(&message.words) {
            self.planes.set(encoding, position, word);
        }
        self.span = hull(self.span.clone(), position / 64..position / 64 + 1);
    }
}

/// The least range that holds both.
#[inline]
pub(in crate::machine) fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}
