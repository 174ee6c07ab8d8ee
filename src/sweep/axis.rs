//! The plot's log scales.

use std::ops::Range;

use indicatif::HumanCount;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

/// A log scale whose ends and labels are round numbers, however narrow or wide it is.
pub(super) struct LogAxis(pub(super) Range<f64>);

impl LogAxis {
    /// `20,000` on an axis that ends by a million. On a longer one, `2×10⁴`.
    pub(super) fn labeller(&self) -> fn(&f64) -> String {
        match self.0.start >= 1.0 && self.0.end <= 1e6 {
            true => |value| HumanCount(*value as u64).to_string(),
            false => scientific,
        }
    }

    /// The narrowest that holds the positive `values` and ends at 1, 2 or 5 times a power of ten.
    pub(super) fn round(values: impl Iterator<Item = f64>) -> Self {
        let positive = values.filter(|&value| value > 0.0);
        let bounds = positive.map(|value| (value, value));
        let bounds = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (least, most) = bounds.unwrap_or((1.0, 10.0));
        let round = multiples(&[1, 2, 5], 1);
        let start = round.iter().rfind(|&&end| end <= least).unwrap_or(&least);
        let end = round.iter().find(|&end| *end >= most && end > start);
        Self(*start..*end.unwrap_or(&most))
    }
}

/// Of every `step`th power of ten, from a sixteenth of a moment to the largest count.
fn multiples(digits: &[u8], step: usize) -> Vec<f64> {
    let powers = (-2..20).step_by(step).map(|power| 10_f64.powi(power));
    let times = |power: f64| digits.iter().map(move |&digit| f64::from(digit) * power);
    powers.flat_map(times).collect()
}

impl Ranged for LogAxis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let part = (value / self.0.start).ln() / (self.0.end / self.0.start).ln();
        from + (part * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let decades = (self.0.end / self.0.start).log10();
        let mut points = match (hint.weight().allow_light_points(), decades) {
            (true, ..8.0) => multiples(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1),
            (false, ..3.5) => multiples(&[1, 2, 5], 1),
            (false, 11.0..) => multiples(&[1], 2),
            _ => multiples(&[1], 1),
        };
        points.retain(|point| (self.0.start..=self.0.end).contains(point));
        points
    }

    fn range(&self) -> Range<f64> {
        self.0.clone()
    }
}

fn scientific(value: &f64) -> String {
    let scientific = format!("{value:.0e}");
    let (digit, power) = scientific.split_once('e').unwrap_or_default();
    let raise = |sign: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(sign.to_digit(10)? as usize);
    let power: String = power
        .chars()
        .map(|sign| raise(sign).unwrap_or('⁻'))
        .collect();
    match digit {
        "1" => format!("10{power}"),
        _ => format!("{digit}×10{power}"),
    }
}
