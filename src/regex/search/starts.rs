//! The match at every place of a text, left to right, for a pattern with atomic groups.
//!
//! The backward pass finds them right to left, and keeping all would take 16 bytes for each byte of
//! text. So a first pass only leaves a bookmark at the end of each block, and a block's matches are
//! worked out again when they are needed. Memory then grows as the square root of the text.

use std::ops::Range;

use super::backward::{Backward, Bookmark, Columns};

/// A text up to this long is one block, and takes one pass.
const SHORTEST_BLOCK: usize = 1 << 12;

#[derive(Debug, Default)]
pub(super) struct Starts {
    /// The first place of each block that is still to come, and its bookmark. The leftmost is last.
    blocks: Vec<(usize, Bookmark)>,
    /// The matches of the current block. The leftmost is last.
    found: Vec<Range<usize>>,
}

impl Starts {
    /// For the places from `from` on.
    pub(super) fn new(backward: &Backward, columns: &mut Columns, text: &str, from: usize) -> Self {
        // With this length, the bookmarks and one block's matches take about as much memory each.
        let balanced =
            (text.len() / size_of::<Range<usize>>()).saturating_mul(backward.bookmark_bytes());
        let length = balanced.isqrt().max(SHORTEST_BLOCK);
        let (mut starts, mut bookmark) = (Self::default(), backward.bookmark_at_end(text));
        loop {
            let first = text.floor_char_boundary(bookmark.at.saturating_sub(length));
            if first <= from {
                starts.blocks.push((from, bookmark));
                return starts;
            }
            let mut has_match = false;
            let next = backward.resume(columns, text, &bookmark, first, |_| has_match = true);
            let block = (first, std::mem::replace(&mut bookmark, next));
            starts.blocks.extend(has_match.then_some(block));
        }
    }

    /// The leftmost match that starts at `from` or later. `from` never decreases.
    pub(super) fn next(
        &mut self,
        backward: &Backward,
        columns: &mut Columns,
        text: &str,
        from: usize,
    ) -> Option<Range<usize>> {
        loop {
            match self.found.pop() {
                Some(bytes) if bytes.start >= from => return Some(bytes),
                Some(_) => continue,
                None => {}
            }
            let (first, bookmark) = self.blocks.pop()?;
            if bookmark.at >= from {
                let note = |bytes| self.found.push(bytes);
                backward.resume(columns, text, &bookmark, first.max(from), note);
            }
        }
    }
}
