//! Cutting and joining packed cells. It is done only just before a multiple of `CYCLE`.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::packed::Packed;
use super::planes::{MARGIN, bits_at, copy_bits};
use super::wave::{Shift, Wave, hull};
use crate::firmware::tables::Firmware;
use crate::machine::message::Purpose;
use crate::machine::wheel::Bucket;

impl Packed {
    /// These cells, one part after another. Every message of the result lies at its receiver, and
    /// a group has a second wave only where two of its messages meet.
    pub(in crate::machine) fn splice(parts: &[(&Self, Range<u32>)], firmware: &Firmware) -> Self {
        let mut layout = Arc::clone(&parts[0].0.layout);
        for (part, _) in parts {
            if part.layout != layout {
                layout = Arc::new(layout.joined(&part.layout, firmware));
            }
        }
        let mut whole = Self::blank(layout, parts.iter().map(|it| it.1.len() as u32).sum());
        let mut at = 0;
        for (part, cells) in parts {
            let mut part = Cow::Borrowed(*part);
            if part.layout != whole.layout {
                part.to_mut().widen_to(Arc::clone(&whole.layout));
            }
            whole.copy_registers(at, &part, cells.clone());
            for bucket in part.occupied().iter() {
                for wave in &part.waves[bucket.index()] {
                    whole.copy_wave((bucket, at), wave, cells.clone());
                }
            }
            at += cells.len() as u32;
        }
        whole
    }

    /// `source` must have the same layout.
    pub(in crate::machine) fn copy_registers(&mut self, at: u32, source: &Self, cells: Range<u32>) {
        let from = MARGIN + cells.start as usize..MARGIN + cells.end as usize;
        for plane in 0..self.layout.register_planes() {
            let (target, source) = (
                self.registers.plane_mut(plane),
                source.registers.plane(plane),
            );
            copy_bits(target, MARGIN + at as usize, source, from.clone());
        }
    }

    fn copy_wave(&mut self, (bucket, at): (Bucket, u32), source: &Wave, cells: Range<u32>) {
        let form = &self.layout.forms[source.form];
        let (planes, purpose) = (form.planes, form.group.purpose());
        let start = source.position(cells.start);
        let from =
            start.max(64 * source.span.start)..source.position(cells.end).min(64 * source.span.end);
        // For each word of the target: its index, the source's position there, and its messages.
        let to = MARGIN + at as usize + (from.start - start);
        let words = to / 64..(to + from.len()).div_ceil(64);
        let pieces = || {
            words.clone().map(|index| {
                let (skipped, position) =
                    (to.saturating_sub(64 * index), from.start + 64 * index - to);
                let inside =
                    u64::MAX << skipped & u64::MAX >> (position + 64).saturating_sub(from.end);
                (
                    index,
                    position,
                    bits_at(source.planes.plane(0), position) & inside,
                )
            })
        };
        if from.is_empty() || matches!(purpose, Purpose::Depart(_)) || pieces().all(|it| it.2 == 0)
        {
            return;
        }
        let is_apart = |wave: &Wave| wave.span.end <= words.start || wave.span.is_empty();
        let has_room = |wave: &Wave| {
            let mut near = pieces().take_while(|it| it.0 < wave.span.end);
            wave.form == source.form
                && near.all(|(index, _, mask)| wave.planes.plane(0)[index] & mask == 0)
        };
        let index = self.waves[bucket.index()]
            .iter()
            .position(has_room)
            .unwrap_or_else(|| {
                let wave = self.new_wave(source.form, Shift::None);
                self.waves[bucket.index()].push(wave);
                self.waves[bucket.index()].len() - 1
            });
        let wave = &mut self.waves[bucket.index()][index];
        let follows = is_apart(wave)
            || wave.span.end == words.start + 1
                && wave.planes.plane(0)[words.start] >> (to % 64) == 0;
        for plane in 0..planes {
            let (target, source) = (wave.planes.plane_mut(plane), source.planes.plane(plane));
            if follows {
                copy_bits(target, to, source, from.clone());
                continue;
            }
            for (index, position, mask) in pieces() {
                target[index] = target[index] & !mask | bits_at(source, position) & mask;
            }
        }
        wave.span = hull(wave.span.clone(), words);
        wave.trim();
    }
}
