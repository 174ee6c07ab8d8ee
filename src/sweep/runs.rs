//! The runs of a sweep, side by side on a rayon pool.

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::inputs::Recipe;
use crate::{Config, Direct, Machine, Program, Report, SetupError};

/// All that the runs share.
#[derive(Debug)]
pub(crate) struct Runs<'a> {
    pub(crate) program: &'a Program,
    pub(crate) recipe: &'a Recipe,
    pub(crate) config: &'a Config,
    pub(crate) is_direct: bool,
}

impl Runs<'_> {
    /// Does the runs on the current rayon pool, and gives `note` each report with its size's index.
    pub(crate) fn at(
        &self,
        sizes: &[u64],
        go_on: impl Fn() -> bool + Sync,
        note: impl Fn(usize, Report) + Sync,
    ) -> Result<(), SetupError> {
        // The bridge deals out sizes in order, so an interrupted sweep has its smaller ones.
        let sizes = sizes.iter().enumerate().par_bridge();
        sizes.try_for_each(|(index, &size)| {
            if let Some(report) = self.run(size, &go_on)? {
                note(index, report);
            }
            Ok(())
        })
    }

    fn run(&self, size: u64, go_on: impl Fn() -> bool) -> Result<Option<Report>, SetupError> {
        if !go_on() {
            return Ok(None);
        }
        let inputs = self.recipe.inputs(size, self.config.max_cells);
        // A machine's team would block at its barrier inside this pool's task.
        let config = Config {
            threads: Some(1),
            ..self.config.clone()
        };
        let report = match self.is_direct {
            true => Direct::new(self.program, &inputs, &config)?.run_while(|_| go_on()),
            false => Machine::new(self.program, &inputs, &config)?.run_while(|_| go_on()),
        };
        Ok(report.map(|report| Report {
            rays: None,
            ..report
        }))
    }
}
