//! How a cost grows: the exponent of its leading term.
//!
//! A command takes hundreds of moments to fetch, so at the sizes that people try, a quadratic
//! program's time is mostly its linear term, and a line through the log-log plot has a slope near 1.
//! The model is therefore `a·n^p` plus a polynomial of lower degree. Given p it is linear, so p is
//! found by trying every hundredth.

use std::fmt;

/// The highest exponent tried, in hundredths.
const HIGHEST: u32 = 800;

/// The most terms in the polynomial.
const LOWER_TERMS: u32 = 3;

/// How far p must be above the polynomial's degree, in hundredths. Nearer, it may be a logarithm.
const GAP: u32 = 20;

/// How many times smaller a richer model must make the error. Less may be a fit to noise.
const GAIN: f64 = 4.0;

/// The least part of the largest run's cost that a leading term must explain.
const LEAST_SHARE: f64 = 0.02;

/// An error this small is only rounding.
const EXACT: f64 = 1e-9;

/// How many times a cost must grow over the larger half of the sizes to be called exponential.
const EXPONENTIAL_RISE: f64 = 16.0;

#[derive(Debug, Clone, Copy)]
pub(super) enum Fit {
    Power(Power),
    /// The cost is multiplied by `base` for each unit of size.
    Exponential {
        base: f64,
    },
}

/// A leading term, `factor · n^exponent`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Power {
    pub(super) factor: f64,
    pub(super) exponent: f64,
    /// How far off the exponent may be: two standard errors. `None` with no point to spare.
    pub(super) margin: Option<f64>,
    /// Its part of the cost at the largest size.
    pub(super) share: f64,
    pub(super) has_lower_terms: bool,
    /// The root of the weighted sum of squared relative errors.
    error: f64,
}

/// `points` are positive, and in order of size. It takes two.
pub(super) fn fit(points: &[(f64, f64)]) -> Option<Fit> {
    if points.first()?.0 == points.last()?.0 {
        return None;
    }
    let mut best = power(points, 0)?;
    // A model has two unknowns besides its lower terms, and one point must be left to test it.
    for terms in (1..=LOWER_TERMS).filter(|&terms| points.len() >= terms as usize + 3) {
        let is_better = |richer: &Power| {
            best.error > EXACT && richer.error * GAIN < best.error && richer.share >= LEAST_SHARE
        };
        best = power(points, terms).filter(is_better).unwrap_or(best);
    }
    Some(exponential(points, best.error).unwrap_or(Fit::Power(best)))
}

/// The best model with so many lower terms. `None` if there are some, and p is at its bound.
fn power(points: &[(f64, f64)], lower_terms: u32) -> Option<Power> {
    let &(largest, last_cost) = points.last()?;
    // Errors are relative, and count for less at small sizes, where random inputs vary most.
    let weights: Vec<_> = (points.iter().map(|(size, _)| (size / largest).sqrt())).collect();
    let column = |exponent: f64| -> Vec<f64> {
        let weighted = points.iter().zip(&weights);
        let term = |(&(size, cost), weight): (&(f64, f64), _)| {
            (size / largest).powf(exponent) / cost * weight
        };
        weighted.map(term).collect()
    };
    let mut lower = Vec::new();
    for degree in 0..lower_terms {
        lower.push(unexplained(column(degree.into()), &lower));
    }
    let target = unexplained(weights.clone(), &lower);
    let model = |hundredths: u32| {
        let exponent = f64::from(hundredths) / 100.0;
        let leading = unexplained(column(exponent), &lower);
        let at_largest = dot(&target, &leading) / dot(&leading, &leading);
        let errors = unexplained(target.clone(), &[leading]);
        let power = Power {
            factor: at_largest / largest.powf(exponent),
            exponent,
            margin: None,
            share: at_largest / last_cost,
            has_lower_terms: lower_terms > 0,
            error: dot(&errors, &errors).sqrt(),
        };
        (hundredths, power)
    };
    let lowest = match lower_terms {
        0 => 0,
        terms => 100 * (terms - 1) + GAP,
    };
    let mut models: Vec<_> = (lowest..=HIGHEST).map(model).collect();
    models.retain(|(_, power)| power.error.is_finite());
    let &(hundredths, mut best) = models
        .iter()
        .min_by(|a, b| a.1.error.total_cmp(&b.1.error))?;
    if let Some(spare @ 1..) = points.len().checked_sub(lower_terms as usize + 2) {
        let plausible = best.error * (1.0 + 4.0 / spare as f64).sqrt();
        let rivals = models.iter().filter(|(_, power)| power.error <= plausible);
        let furthest = rivals.map(|rival| rival.0.abs_diff(hundredths)).max();
        best.margin = furthest.map(|hundredths| f64::from(hundredths) / 100.0);
    }
    (lower_terms == 0 || (lowest < hundredths && hundredths < HIGHEST)).then_some(best)
}

/// A straight line through the logarithms of the larger half of the costs, if it beats `to_beat`.
fn exponential(points: &[(f64, f64)], to_beat: f64) -> Option<Fit> {
    let larger = &points[points.len() / 2..];
    if larger.len() < 3 || larger.last()?.1 < EXPONENTIAL_RISE * larger[0].1 {
        return None;
    }
    let constant = [vec![1.0; larger.len()]];
    let sizes = unexplained(larger.iter().map(|point| point.0).collect(), &constant);
    let logs = unexplained(larger.iter().map(|point| point.1.ln()).collect(), &constant);
    let base = (dot(&logs, &sizes) / dot(&sizes, &sizes)).exp();
    let errors = unexplained(logs, &[sizes]);
    (dot(&errors, &errors).sqrt() * GAIN < to_beat).then_some(Fit::Exponential { base })
}

/// What least squares on the orthogonal `columns` leave of `vector`.
fn unexplained(mut vector: Vec<f64>, columns: &[Vec<f64>]) -> Vec<f64> {
    for column in columns {
        let amount = dot(&vector, column) / dot(column, column);
        for (element, part) in vector.iter_mut().zip(column) {
            *element -= amount * part;
        }
    }
    vector
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// As a formula in n.
impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = match self {
            Self::Exponential { base } => return write!(out, "a multiple of {base:.2}^n"),
            Self::Power(power) => power,
        };
        let Power {
            factor, exponent, ..
        } = power;
        // Three significant digits.
        match factor.log10().floor() as i32 {
            place @ -3..6 => write!(out, "{factor:.*}", (2 - place).max(0) as usize)?,
            _ => write!(out, "{factor:.2e}")?,
        }
        if *exponent > 0.0 {
            write!(out, " n^{exponent:.2}")?;
        }
        match power.has_lower_terms {
            true => out.write_str(" + lower terms"),
            false => Ok(()),
        }
    }
}
