//! A reference outside the emulator, which knows the right outputs for an input.

use std::fmt::Debug;

use super::Input;
use crate::{Program, Report, ValueKind};

/// It is asked one question at a time, in an order that does not depend on the threads.
pub(crate) trait Reference: Debug + Send + Sync {
    /// What a report calls it.
    fn name(&self) -> String;

    /// What rays of `program` must hold after a run on `inputs`.
    fn outputs(&self, program: &Program, inputs: &[Input]) -> Result<Vec<Input>, NoAnswer>;
}

/// Why a reference gave no outputs. It is not asked again.
#[derive(Debug, Clone)]
pub(crate) enum NoAnswer {
    /// It ended, or its answer cannot be used. With the whole message.
    Broken(String),
    TimedOut(String),
    Interrupted,
}

/// How `report` differs from one output that a reference gave, if it does.
pub(super) fn difference(report: &Report, right: &Input) -> Option<String> {
    let found = Input {
        text: report.ray(&right.ray).unwrap_or_default().chars().collect(),
        ..right.clone()
    };
    let shown = |value: &Input| match value.kind {
        ValueKind::Number => value.typed(),
        ValueKind::Text => format!("{:?}", value.typed()),
    };
    (found != *right).then(|| {
        let (ray, found, right) = (&right.ray, shown(&found), shown(right));
        format!("`{ray}` holds {found}, and should hold {right}")
    })
}
