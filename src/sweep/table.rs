//! A sweep as a table for people, and as CSV.

use std::io::{self, Write};

use super::fit::Fit;
use super::{Cost, Row, Series, Sweep};
use crate::Report;

/// Below this share of the largest run, the table says how much a leading term explains.
const MOST_OF_THE_COST: f64 = 0.9;

/// From this margin up, the table says that an exponent is unsure.
const WIDE_MARGIN: f64 = 0.05;

/// The sizes that it takes to tell a quadratic from its linear term.
const ENOUGH_SIZES: usize = 5;

impl Sweep {
    pub(crate) fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut columns = vec![self.column("n", "exponent", |row| Some(row.size.to_string()))];
        for series in &self.series {
            let exponent = match series.fit {
                Some(Fit::Power(power)) => format!("{:.2}", power.exponent),
                _ => "-".to_owned(),
            };
            let figure = |row: &Row| exact(series.cost, row.halted()?);
            columns.push(self.column(series.cost.name(), &exponent, figure));
        }
        for line in 0..self.rows.len() + 2 {
            let mut cells: Vec<_> = columns.iter().map(|column| column[line].clone()).collect();
            let row = line.checked_sub(1).and_then(|index| self.rows.get(index));
            cells.extend(row.and_then(mark));
            writeln!(out, "{}", cells.join("  ").trim_end())?;
        }
        writeln!(out, "\nn is the {}", self.measure)?;
        for series in &self.series {
            write_fit(out, series)?;
        }
        let is_short = |series: &Series| series.fit.is_some() && series.points.len() < ENOUGH_SIZES;
        if self.series.iter().any(is_short) {
            writeln!(
                out,
                "with under {ENOUGH_SIZES} sizes, lower terms can hide a higher power"
            )?;
        }
        Ok(())
    }

    /// A heading, a figure for each row and a footing, all of one width.
    fn column(
        &self,
        head: &str,
        foot: &str,
        figure: impl Fn(&Row) -> Option<String>,
    ) -> Vec<String> {
        let figures: Vec<_> = self.rows.iter().map(figure).collect();
        let fraction = |figure: &str| figure.find('.').map_or(0, |point| figure.len() - point);
        let widest = figures
            .iter()
            .flatten()
            .map(|figure| fraction(figure))
            .max();
        let widest = widest.unwrap_or(0);
        let mut cells = vec![head.to_owned()];
        cells.extend(figures.iter().map(|figure| {
            let figure = figure.as_deref().unwrap_or("-");
            figure.to_owned() + &" ".repeat(widest - fraction(figure))
        }));
        cells.push(foot.to_owned());
        let width = cells.iter().map(String::len).max().unwrap_or(0);
        cells.iter().map(|cell| format!("{cell:>width$}")).collect()
    }

    /// No field holds a user's text, so none needs quotes.
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "size,commands,moments,messages,status,error")?;
        for row in &self.rows {
            let [commands, moments, messages] = Cost::ALL.map(|cost| {
                let figure = row.halted().and_then(|report| exact(cost, report));
                figure.unwrap_or_default()
            });
            let error = row.report.as_ref().and_then(|report| report.error.as_ref());
            let kind = error.map_or("", |error| error.kind.name());
            let (size, status) = (row.size, status(row));
            writeln!(
                out,
                "{size},{commands},{moments},{messages},{status},{kind}"
            )?;
        }
        Ok(())
    }
}

fn write_fit(out: &mut dyn Write, series: &Series) -> io::Result<()> {
    let name = series.cost.name();
    let (Some(fit), Some((size, _))) = (series.fit, series.points.last()) else {
        return writeln!(
            out,
            "{name}: a fit needs two runs that halt, with n above 0"
        );
    };
    write!(out, "{name} ≈ {fit}")?;
    if let Fit::Power(power) = fit {
        if power.has_lower_terms && power.share < MOST_OF_THE_COST {
            let rest = 100.0 * (1.0 - power.share);
            write!(out, ", which are {rest:.0}% at n = {size}")?;
        }
        if let Some(margin) = power.margin.filter(|&margin| margin >= WIDE_MARGIN) {
            write!(out, " (exponent ± {margin:.2})")?;
        }
    }
    writeln!(out)
}

/// The figure with all its digits, which a float would not keep.
fn exact(cost: Cost, report: &Report) -> Option<String> {
    match cost {
        Cost::Commands => Some(report.commands.to_string()),
        Cost::Messages => report.messages.map(|messages| messages.to_string()),
        Cost::Moments => Some(report.exact_moments()),
    }
}

pub(super) fn status(row: &Row) -> String {
    let status = row.report.as_ref().map(Report::status);
    status.map_or("interrupted".to_owned(), |status| status.to_string())
}

/// What follows the row of a run that did not halt.
fn mark(row: &Row) -> Option<String> {
    let Some(report) = &row.report else {
        return Some(status(row));
    };
    let cause = report.error.as_ref()?.message.lines().next()?;
    Some(format!("{}: {cause}", report.status()))
}
