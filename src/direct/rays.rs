//! The rays as plain strings, and the count of their symbols.

use super::Ending;
use super::ray::{FAR, Ray, SHORT, Short, UNKNOWN};
use crate::run::functions::push_number;

/// The place that replaces.
pub(super) const REPLACE: u64 = 0;

/// Spare capacity, in symbols, that is never worth giving back.
const SLACK: usize = 1 << 20;

/// Every write goes through here, and fails with [`Ending::Full`] before memory is asked for.
#[derive(Debug)]
pub(super) struct Rays {
    pub(super) all: Vec<Ray>,
    /// How many more symbols the limit allows.
    room: u64,
    limit: u64,
    /// The capacity added since spare capacity was last given back.
    reserved: usize,
}

impl Rays {
    /// `all` hold `size` symbols, which is at most `limit`.
    pub(super) fn new(all: Vec<Ray>, size: u64, limit: u64) -> Self {
        Self {
            all,
            room: limit - size,
            limit,
            reserved: 0,
        }
    }

    pub(super) fn room(&self) -> u64 {
        self.room
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    /// `to(place) = symbol`, where that needs no more memory.
    #[inline(always)]
    pub(super) fn try_symbol(&mut self, to: usize, place: u64, symbol: char) -> Option<()> {
        let ray = &mut self.all[to];
        let length = ray.len();
        if place == REPLACE && length != 0 {
            self.room += length - 1;
            ray.symbols.truncate(1);
            ray.symbols[0] = symbol;
        } else if place.wrapping_sub(1) < length {
            ray.symbols[place as usize - 1] = symbol;
        } else if ray.symbols.len() < ray.symbols.capacity() {
            self.room = self.room.checked_sub(1)?;
            ray.symbols.push(symbol);
        } else {
            return None;
        }
        ray.number = UNKNOWN;
        Some(())
    }

    /// `to = text`, where that needs no more memory.
    #[inline(always)]
    pub(super) fn try_replace(&mut self, to: usize, text: &Short) -> Option<()> {
        let ray = Some(&mut self.all[to]).filter(|ray| ray.symbols.capacity() >= SHORT)?;
        self.room = (self.room + ray.len()).checked_sub(text.length as u64)?;
        ray.symbols.clear();
        ray.symbols.extend_from_slice(&text.padded);
        ray.symbols.truncate(text.length);
        ray.number = text.number;
        Some(())
    }

    /// `to(place) = symbol`.
    #[inline(always)]
    pub(super) fn write_symbol(
        &mut self,
        to: usize,
        place: u64,
        symbol: char,
    ) -> Result<(), Ending> {
        match self.try_symbol(to, place, symbol) {
            Some(()) => Ok(()),
            None => self.write(to, place, &[symbol]),
        }
    }

    /// `to(place) = value`.
    pub(super) fn write(&mut self, to: usize, place: u64, value: &[char]) -> Result<(), Ending> {
        match self.open(to, place, value.len())? {
            Some(start) => put(&mut self.all[to].symbols, place, start, value),
            None => return patch(&mut self.all[to], place, value, &mut self.room),
        }
        Ok(())
    }

    /// `to(place) = number`. Gives its digits.
    pub(super) fn write_number(
        &mut self,
        to: usize,
        place: u64,
        number: u64,
        scratch: &mut Vec<char>,
    ) -> Result<u64, Ending> {
        scratch.clear();
        push_number(scratch, number);
        self.write(to, place, scratch)?;
        if place == REPLACE {
            self.all[to].number = number.min(FAR);
        }
        Ok(scratch.len() as u64)
    }

    /// `to(place) =` the `count` symbols of the finite ray `from` after its first `skip`.
    #[inline(always)]
    pub(super) fn copy(
        &mut self,
        to: usize,
        place: u64,
        from: usize,
        skip: usize,
        count: usize,
    ) -> Result<(), Ending> {
        match count {
            1 => self.write_symbol(to, place, self.all[from].symbols[skip]),
            _ => self.copy_many(to, place, from, skip..skip + count),
        }
    }

    /// Adds one to the number on `ray`, which has been read, or else subtracts one.
    #[inline(always)]
    pub(super) fn count(&mut self, ray: usize, up: bool) -> Result<(), Ending> {
        let ray = &mut self.all[ray];
        let room = self.room + ray.len();
        ray.count(up);
        self.room = room.checked_sub(ray.len()).ok_or(Ending::Full)?;
        Ok(())
    }

    fn copy_many(
        &mut self,
        to: usize,
        place: u64,
        from: usize,
        part: std::ops::Range<usize>,
    ) -> Result<(), Ending> {
        let start = self.open(to, place, part.len())?;
        if let Ok([target, source]) = self.all.get_disjoint_mut([to, from]) {
            let is_whole = place == REPLACE && part.len() == source.symbols.len();
            let value = &source.symbols[part];
            let Some(start) = start else {
                return patch(target, place, value, &mut self.room);
            };
            put(&mut target.symbols, place, start, value);
            if is_whole {
                target.number = source.number;
            }
        } else if let Some(start) = start {
            let (symbols, end) = (&mut self.all[to].symbols, start + part.len());
            if end > symbols.len() {
                symbols.resize(end, '\0');
            }
            symbols.copy_within(part, start);
            if place == REPLACE {
                symbols.truncate(end);
            }
        }
        Ok(())
    }

    /// Makes room for `count` symbols at `place`, and gives the offset at which they start.
    /// `None` is a ray that stays endless.
    #[inline]
    fn open(&mut self, to: usize, place: u64, count: usize) -> Result<Option<usize>, Ending> {
        let ray = &mut self.all[to];
        if ray.endless.is_some() {
            match ray.endless.take_if(|_| place == REPLACE) {
                Some(replaced) => self.room += replaced.size(),
                None => return Ok(None),
            }
        }
        ray.number = UNKNOWN;
        let before = ray.symbols.len();
        let start = place.saturating_sub(1).min(before as u64) as usize;
        let after = match place {
            REPLACE => count,
            _ => before.max(start + count),
        };
        let room = (self.room + before as u64).checked_sub(after as u64);
        self.room = room.ok_or(Ending::Full)?;
        if after > ray.symbols.capacity() {
            self.reserve(to, after)?;
        }
        Ok(Some(start))
    }

    /// Rays keep their capacity when they shrink, so that a loop allocates nothing. It is given
    /// back once much has been added, which keeps all of it under one and a half times the limit.
    #[cold]
    fn reserve(&mut self, to: usize, length: usize) -> Result<(), Ending> {
        // Trimming leaves as much as growing gives, or rays that grow in turn would trim each other.
        let roomy = |length: usize| (length + length / 4).max(SHORT);
        let spare = usize::try_from(self.limit / 4)
            .unwrap_or(usize::MAX)
            .max(SLACK);
        let capacity = roomy(length);
        self.reserved += capacity - self.all[to].symbols.capacity();
        if self.reserved > spare {
            self.reserved = 0;
            for ray in &mut self.all {
                ray.symbols.shrink_to(roomy(ray.symbols.len()));
            }
        }
        let symbols = &mut self.all[to].symbols;
        let reserved = symbols.try_reserve_exact(capacity - symbols.len());
        reserved.map_err(|_| Ending::OutOfMemory)
    }
}

#[inline]
fn put(symbols: &mut Vec<char>, place: u64, start: usize, value: &[char]) {
    if place == REPLACE {
        symbols.clear();
    }
    let (over, beyond) = value.split_at(value.len().min(symbols.len() - start));
    if !over.is_empty() {
        symbols[start..start + over.len()].copy_from_slice(over);
    }
    match beyond.len() {
        // A call of memcpy costs more than a few symbols do.
        ..=4 => beyond.iter().for_each(|&symbol| symbols.push(symbol)),
        _ => symbols.extend_from_slice(beyond),
    }
}

/// Overwrites an endless ray. What is appended to one never lands.
fn patch(ray: &mut Ray, place: u64, value: &[char], room: &mut u64) -> Result<(), Ending> {
    let Some(string) = ray.endless.as_mut().filter(|_| place != FAR) else {
        return Ok(());
    };
    for (offset, &symbol) in (place - 1..).zip(value) {
        let before = string.size();
        string.set(offset, symbol);
        *room = room
            .checked_sub(string.size() - before)
            .ok_or(Ending::Full)?;
    }
    Ok(())
}
