//! The sizes at which a program is run.

/// The most runs in a sweep.
pub(crate) const MOST_SIZES: u64 = 10_000;

/// `count` sizes from `from` to `to`, about evenly spaced on a log scale; or all, if no more exist.
pub(crate) fn spread(from: u64, to: u64, count: u64) -> Vec<u64> {
    if to - from < count {
        return (from..=to).collect();
    }
    let first = from.max(1) as f64;
    let ratio = (to as f64 / first).powf(1.0 / (count - 1) as f64);
    let mut sizes = vec![from];
    for index in 1..count - 1 {
        let ideal = first * ratio.powi(index as i32);
        // Round figures read better, so long as they move a size by little of its step.
        let leeway = (ideal - ideal / ratio).max(1.0);
        let unit = 10_f64.powf((leeway / 2.0).log10().floor().max(0.0));
        let round = ((ideal / unit).round() as u64).saturating_mul(unit as u64);
        let (least, most) = (sizes[sizes.len() - 1] + 1, to - (count - 1 - index));
        sizes.push(round.clamp(least, most));
    }
    sizes.push(to);
    sizes
}
