//! An endless string that can be overwritten at any place.

use std::collections::BTreeMap;
use std::sync::Arc;

/// The symbols in a page.
pub(super) const PAGE: u64 = 64;

/// Offsets count from 0.
#[derive(Debug)]
pub(super) struct Endless {
    text: Vec<char>,
    /// Repeats after `text`. Not empty.
    cycle: Arc<[char]>,
    /// The stretches that have been written to, by their first offset. They hide the other two.
    pages: BTreeMap<u64, Box<[char; PAGE as usize]>>,
}

impl Endless {
    pub(super) fn new(text: Vec<char>, cycle: Arc<[char]>) -> Self {
        let pages = BTreeMap::new();
        Self { text, cycle, pages }
    }

    pub(super) fn text(&self) -> &[char] {
        &self.text
    }

    pub(super) fn cycle(&self) -> &[char] {
        &self.cycle
    }

    /// Each page, after its first offset.
    pub(super) fn patches(&self) -> impl Iterator<Item = (u64, String)> {
        (self.pages.iter()).map(|(&first, page)| (first, page.iter().collect()))
    }

    /// The symbols that it keeps in memory.
    pub(super) fn size(&self) -> u64 {
        (self.text.len() + self.cycle.len()) as u64 + self.pages.len() as u64 * PAGE
    }

    pub(super) fn at(&self, offset: u64) -> char {
        if let Some(page) = self.pages.get(&(offset - offset % PAGE)) {
            return page[(offset % PAGE) as usize];
        }
        match offset.checked_sub(self.text.len() as u64) {
            Some(beyond) => self.cycle[(beyond % self.cycle.len() as u64) as usize],
            None => self.text[offset as usize],
        }
    }

    pub(super) fn symbols_from(&self, offset: u64) -> impl Iterator<Item = char> {
        (offset..).map(|offset| self.at(offset))
    }

    pub(super) fn set(&mut self, offset: u64, symbol: char) {
        let first = offset - offset % PAGE;
        if !self.pages.contains_key(&first) {
            let page = std::array::from_fn(|index| self.at(first + index as u64));
            self.pages.insert(first, Box::new(page));
        }
        if let Some(page) = self.pages.get_mut(&first) {
            page[(offset % PAGE) as usize] = symbol;
        }
    }

    /// The first offset from `offset` on whose symbol may not be the cycle's.
    fn next_irregular(&self, offset: u64) -> Option<u64> {
        if offset < self.text.len() as u64 {
            return Some(offset);
        }
        let page = self.pages.range(offset - offset % PAGE..).next();
        page.map(|(&first, _)| first.max(offset))
    }
}

/// The first offset that passes `test`, which asks either whether one string's symbol is of some
/// kind or whether two strings differ. Where the strings only repeat, the sum of their periods
/// settles the question (Fine and Wilf), and the rest of the stretch is skipped.
pub(super) fn first_offset(strings: &[&Endless], test: impl Fn(u64) -> bool) -> Option<u64> {
    let periods: u64 = strings.iter().map(|string| string.cycle.len() as u64).sum();
    let mut offset = 0;
    loop {
        let irregular = strings
            .iter()
            .filter_map(|string| string.next_irregular(offset))
            .min();
        let enough = offset + periods + PAGE;
        if let Some(found) = (offset..enough).find(|&offset| test(offset)) {
            return Some(found);
        }
        offset = irregular?.max(enough);
    }
}
