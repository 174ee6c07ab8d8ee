//! The time of each stock protocol, as `docs/cost.md` derives it.
//!
//! Every protocol begins by waiting for a whole moment, so the fraction left by the one before is
//! lost and times add up in whole moments. Only a fault and the stop need the fraction.

use crate::firmware::symbol::MOMENT;

/// From the ROM's `wait_0` until the message that it then sends has arrived.
pub(super) const CALL: u64 = 2;

/// `iProgram.Register = 1`, with which the ROM starts.
pub(super) const START: u64 = 1;

/// Setting the pointer for an append.
pub(super) const APPEND: u64 = 2;

/// What `Next` and `Previous` spend on the copy of their argument.
pub(super) const INCREMENT: u64 = 1;
pub(super) const DECREMENT: u64 = 1 + CALL + 5;

/// The cells that `Chr` reads.
pub(super) const CHR_CELLS: u64 = 8;

/// What the label search spends on each label besides a moment a symbol, and besides a moment
/// for each symbol that agrees with the wanted name.
pub(super) const LABEL: u64 = 2;

/// Out over `cells` cells at one a moment, and back from the next at four.
pub(super) const fn trip(cells: u64) -> u64 {
    cells + (cells + 1) / 4
}

/// The same in instants, with its fraction.
pub(super) const fn trip_instants(cells: u64) -> u64 {
    (cells + 1)
        .saturating_mul(MOMENT / 4)
        .saturating_add(cells.saturating_mul(MOMENT))
}

pub(super) fn digits(number: u64) -> u64 {
    number.checked_ilog10().map_or(1, |log| u64::from(log) + 1)
}

/// Casting the shadow of a string, or checking a number.
pub(super) const fn cast(length: u64) -> u64 {
    CALL + trip(length)
}

/// Checking a number and sending it along a ray.
pub(super) const fn packet(digits: u64) -> u64 {
    CALL + 4 + trip(digits) + digits
}

pub(super) const fn add_length(length: u64) -> u64 {
    CALL + 2 + trip(length) + length
}

/// Bringing the tail of a string that ends at `end`.
pub(super) const fn tail(end: u64) -> u64 {
    CALL + 2 + trip(end)
}

/// Comparing two rays that agree in their first `common` symbols.
pub(super) const fn compare(common: u64) -> u64 {
    CALL + 3 + 2 * common
}

/// Taking a value from a processor register into a shadow.
pub(super) const fn answer(length: u64) -> u64 {
    length + cast(length)
}

/// Moving a shadow to the writing pointer.
pub(super) const fn write(length: u64, replaces: bool) -> u64 {
    CALL + 1 + length + (replaces && length == 0) as u64
}

/// Adding a command's length to `iProgram`.
pub(super) const fn advance(length: u64) -> u64 {
    length + add_length(length)
}

/// The instants until the command at `place` is in its register. Past the end, `length` is 0.
pub(super) fn fetch_instants(place: u64, length: u64) -> u64 {
    let end = place + length.saturating_sub(1);
    (packet(digits(place)) + CALL + 2 + length) * MOMENT + trip_instants(end)
}

/// Reading `read` symbols of a program of `size`, the labels aside.
pub(super) const fn search(size: u64, read: u64) -> u64 {
    1 + CALL + 2 + trip(size) + read
}

/// Putting the `place` that a search found on `iProgram`.
pub(super) fn land(place: u64) -> u64 {
    cast(digits(place)) + write(digits(place), true)
}
