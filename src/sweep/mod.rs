//! A program's cost against the size of its input: the runs, the fit, and their table and plot.

mod axis;
mod fit;
pub(crate) mod inputs;
mod json;
mod plot;
pub(crate) mod runs;
pub(crate) mod sizes;
mod table;

use crate::firmware::symbol::MOMENT;
use crate::{Report, Status};
use fit::Fit;

/// One run.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) size: u64,
    /// Less its rays. `None` if the run was interrupted, or never begun.
    pub(crate) report: Option<Report>,
}

impl Row {
    /// The report of a run that went to its end. Any other's figures are not the program's cost.
    pub(crate) fn halted(&self) -> Option<&Report> {
        (self.report.as_ref()).filter(|report| report.status() == Status::Halted)
    }
}

/// Something that a run spends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cost {
    Commands,
    Moments,
    Messages,
}

impl Cost {
    const ALL: [Self; 3] = [Self::Commands, Self::Moments, Self::Messages];

    fn name(self) -> &'static str {
        match self {
            Self::Commands => "commands",
            Self::Moments => "moments",
            Self::Messages => "messages",
        }
    }

    fn of(self, report: &Report) -> Option<f64> {
        match self {
            Self::Commands => Some(report.commands as f64),
            Self::Moments => Some(report.instants as f64 / MOMENT as f64),
            Self::Messages => report.messages.map(|messages| messages as f64),
        }
    }
}

/// One cost over the runs that halted.
#[derive(Debug)]
struct Series {
    cost: Cost,
    /// Size and cost, where both have a logarithm.
    points: Vec<(f64, f64)>,
    fit: Option<Fit>,
}

/// The runs in order of size, and what is fitted to them.
#[derive(Debug)]
pub(crate) struct Sweep {
    /// What the size is of, such as `length of Text`.
    measure: String,
    pub(crate) rows: Vec<Row>,
    /// Moments, and the other costs that some run has.
    series: Vec<Series>,
}

impl Sweep {
    pub(crate) fn new(measure: String, rows: Vec<Row>) -> Self {
        let is_spent = |cost: &Cost| {
            let mut reports = rows.iter().filter_map(|row| row.report.as_ref());
            *cost == Cost::Moments || reports.any(|report| cost.of(report) > Some(0.0))
        };
        let fitted = |cost: Cost| {
            let point = |row: &Row| Some((row.size as f64, cost.of(row.halted()?)?));
            let mut points: Vec<_> = rows.iter().filter_map(point).collect();
            points.retain(|&(size, spent)| size > 0.0 && spent > 0.0);
            let fit = fit::fit(&points);
            Series { cost, points, fit }
        };
        let series = Cost::ALL.into_iter().filter(is_spent).map(fitted).collect();
        Self {
            measure,
            rows,
            series,
        }
    }
}
