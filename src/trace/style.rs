//! How the page and the drawing tell message types apart: by colour, and by the shape of the head.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::model::{Fate, Trace};
use crate::firmware::tables::TypeId;

/// For a light and a dark ground. The hues are Okabe and Ito's, which most colour-blind readers
/// tell apart, with an indigo and a grey.
pub(super) const COLOURS: [[&str; 2]; 7] = [
    ["#0072b2", "#56b4e9"],
    ["#d55e00", "#ff8a3d"],
    ["#009e73", "#2fd1a0"],
    ["#c2609c", "#f0a0d0"],
    ["#a88400", "#f0e442"],
    ["#332288", "#9a8cff"],
    ["#5c6370", "#d0d4da"],
];

/// SVG paths about the origin, with a radius near 1. Their count is prime to that of the colours,
/// so that 42 types each get a pair of their own.
pub(super) const HEADS: [&str; 6] = [
    "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0z",
    "M-.9-.9h1.8v1.8h-1.8z",
    "M0-1.3l1.25 2.15h-2.5z",
    "M0-1.35l1.35 1.35-1.35 1.35-1.35-1.35z",
    "M0 1.3l1.25-2.15h-2.5z",
    "M-.4-1.3h.8v.9h.9v.8h-.9v.9h-.8v-.9h-.9v-.8h.9z",
];

/// How far a cell's shadow node stands to the right of its real one, in columns.
pub(super) const SHADOW_OFFSET: f64 = 0.16;

/// The opacity of a register's colours: under messages, under symbols alone, and under nothing.
pub(super) const TINTS: [f64; 3] = [0.3, 0.6, 1.0];

/// The part of a column that marks each other register as set, and the opacity of that strip.
pub(super) const STRIP: (f64, f64) = (0.2, 0.45);

/// The types in a trace and their deliveries. The commonest come first, and so differ most.
pub(super) fn legend(trace: &Trace) -> IndexMap<TypeId, usize> {
    let mut counts = IndexMap::new();
    for message in &trace.history.messages {
        let is_delivered = matches!(message.fate, Fate::Delivered { .. });
        *counts.entry(message.content.kind).or_default() += usize::from(is_delivered);
    }
    counts.sort_by_cached_key(|_, &count| Reverse(count));
    counts
}
