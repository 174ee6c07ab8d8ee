//! A sweep as JSON.

use serde::{Serialize, Serializer};

use super::fit::Fit;
use super::table::status;
use super::{Series, Sweep};
use crate::Report;

#[derive(Serialize)]
struct SweepJson<'a, A> {
    runs: Vec<Run<A>>,
    #[serde(serialize_with = "fits_by_cost")]
    fits: &'a [Series],
}

#[derive(Serialize)]
struct Run<A> {
    size: u64,
    status: String,
    #[serde(flatten)]
    account: Option<A>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum FitJson {
    Power {
        exponent: f64,
        margin: Option<f64>,
        factor: f64,
        share: f64,
    },
    Exponential {
        base: f64,
    },
}

impl Sweep {
    /// `account` gives the fields of a run that ended.
    pub(crate) fn json<'a, A: Serialize>(
        &'a self,
        account: impl Fn(&'a Report) -> A,
    ) -> impl Serialize {
        let runs = self.rows.iter().map(|row| Run {
            size: row.size,
            status: status(row),
            account: row.report.as_ref().map(&account),
        });
        SweepJson {
            runs: runs.collect(),
            fits: &self.series,
        }
    }
}

fn fits_by_cost<S: Serializer>(series: &[Series], serializer: S) -> Result<S::Ok, S::Error> {
    let json = |fit| match fit {
        Fit::Power(power) => FitJson::Power {
            exponent: power.exponent,
            margin: power.margin,
            factor: power.factor,
            share: power.share,
        },
        Fit::Exponential { base } => FitJson::Exponential { base },
    };
    serializer.collect_map(series.iter().map(|it| (it.cost.name(), it.fit.map(json))))
}
