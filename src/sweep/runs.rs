//! The runs of a sweep, side by side on a rayon pool.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::Row;
use super::inputs::Recipe;
use crate::{Config, Direct, Machine, Program, Report, SetupError};

/// All that the runs share.
#[derive(Debug)]
pub(crate) struct Runs<'a> {
    pub(crate) program: &'a Program,
    pub(crate) recipe: &'a Recipe,
    /// Its threads are those of the whole sweep.
    pub(crate) config: &'a Config,
    pub(crate) is_direct: bool,
}

impl Runs<'_> {
    /// A row for each size, in order. Now and then `go_on` is told how many runs are done.
    pub(crate) fn at(
        &self,
        sizes: &[u64],
        go_on: impl Fn(usize) -> bool + Sync,
    ) -> Result<Vec<Row>, SetupError> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = self.config.threads.unwrap_or(cores).min(cores);
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.min(sizes.len()))
            .build()
            .map_err(|error| SetupError::Setting(format!("cannot start threads: {error}")))?;
        let done = AtomicUsize::new(0);
        let row = |&size: &u64| {
            let report = self.run(size, || go_on(done.load(Ordering::Relaxed)))?;
            done.fetch_add(1, Ordering::Relaxed);
            Ok(Row { size, report })
        };
        // The bridge deals out sizes in order, so an interrupted sweep has its smaller ones.
        let rows: Result<Vec<Row>, _> =
            pool.install(|| sizes.iter().par_bridge().map(row).collect());
        let mut rows = rows?;
        rows.sort_by_key(|row| row.size);
        Ok(rows)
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
