//! The rays as plain strings, and the count of their symbols.

use super::Ending;
use super::endless::Endless;
use crate::machine::functions::{decrement, increment, is_number, push_number};

/// Stands for every number from here up. No run has the time to reach such a place.
pub(super) const FAR: u64 = 10_u64.pow(FAR_DIGITS as u32);
const FAR_DIGITS: usize = 18;
const UNKNOWN: u64 = u64::MAX;

/// The place that replaces.
pub(super) const REPLACE: u64 = 0;

/// Spare capacity, in symbols, that is never worth giving back.
const SLACK: usize = 1 << 20;

#[derive(Debug)]
pub(super) struct Ray {
    /// Empty on an endless ray.
    pub(super) symbols: Vec<char>,
    pub(super) endless: Option<Box<Endless>>,
    /// The number that `symbols` spell, up to [`FAR`]; or `UNKNOWN` if not read since a change.
    number: u64,
}

impl Ray {
    pub(super) fn finite(symbols: Vec<char>) -> Self {
        Self {
            symbols,
            endless: None,
            number: UNKNOWN,
        }
    }

    pub(super) fn endless(string: Endless) -> Self {
        Self {
            endless: Some(Box::new(string)),
            ..Self::finite(Vec::new())
        }
    }

    /// The length of a finite ray.
    pub(super) fn len(&self) -> u64 {
        self.symbols.len() as u64
    }

    /// Its number up to [`FAR`], if it holds one.
    #[inline]
    pub(super) fn number(&mut self) -> Option<u64> {
        match self.number {
            UNKNOWN => self.read_number(),
            known => Some(known),
        }
    }

    /// At most `count` symbols from its start.
    pub(super) fn head(&self, count: usize) -> Vec<char> {
        match &self.endless {
            Some(string) => string.symbols_from(0).take(count).collect(),
            None => self.symbols.iter().copied().take(count).collect(),
        }
    }

    fn read_number(&mut self) -> Option<u64> {
        if !is_number(&self.symbols) {
            return None;
        }
        let digits = self
            .symbols
            .iter()
            .rev()
            .map(|&digit| u64::from(digit as u8 - b'0'));
        self.number = match self.symbols.len() {
            ..=FAR_DIGITS => digits.fold(0, |sum, digit| 10 * sum + digit),
            _ => FAR,
        };
        Some(self.number)
    }
}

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

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    /// `to(place) = symbol`.
    #[inline(always)]
    pub(super) fn write_symbol(
        &mut self,
        to: usize,
        place: u64,
        symbol: char,
    ) -> Result<(), Ending> {
        let ray = &mut self.all[to];
        let length = ray.len();
        ray.number = UNKNOWN;
        if place == REPLACE && length != 0 {
            self.room += length - 1;
            ray.symbols.truncate(1);
            ray.symbols[0] = symbol;
        } else if place.wrapping_sub(1) < length {
            ray.symbols[place as usize - 1] = symbol;
        } else if ray.symbols.len() < ray.symbols.capacity() && self.room != 0 {
            // An endless ray has no capacity.
            self.room -= 1;
            ray.symbols.push(symbol);
        } else {
            return self.write(to, place, &[symbol]);
        }
        Ok(())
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
        let held = &mut self.all[ray];
        match (up, &mut held.symbols[0]) {
            (true, units @ '0'..='8') => *units = char::from(*units as u8 + 1),
            (false, units @ '1'..='9') => *units = char::from(*units as u8 - 1),
            _ => return self.carry(ray, up),
        }
        if held.number != FAR {
            held.number = if up { held.number + 1 } else { held.number - 1 };
        }
        Ok(())
    }

    fn carry(&mut self, ray: usize, up: bool) -> Result<(), Ending> {
        let ray = &mut self.all[ray];
        let before = ray.len();
        match up {
            true => increment(&mut ray.symbols),
            false => decrement(&mut ray.symbols),
        }
        self.room = (self.room + before)
            .checked_sub(ray.len())
            .ok_or(Ending::Full)?;
        ray.number = match up {
            _ if ray.symbols.len() > FAR_DIGITS => FAR,
            true => ray.number + 1,
            false => ray.number.saturating_sub(1),
        };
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
        let spare = usize::try_from(self.limit / 8)
            .unwrap_or(usize::MAX)
            .max(SLACK);
        let capacity = length + length.min(spare);
        self.reserved += capacity - self.all[to].symbols.capacity();
        if self.reserved > spare {
            self.reserved = 0;
            for ray in &mut self.all {
                ray.symbols.shrink_to_fit();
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
