//! A sweep's rows as they come in, and the places that they are written to.

use std::io;

use parking_lot::Mutex;

use super::Args;
use crate::cli::failure::Failure;
use crate::cli::json::{self, Account};
use crate::cli::output::{self, OutputFile};
use crate::sweep::{Row, Sweep};
use crate::{Program, Report};

#[derive(Debug)]
pub(super) struct Results {
    /// Nothing is allocated under this lock, so the rows can be taken when memory has run out.
    rows: Mutex<Vec<Row>>,
    measure: String,
    title: String,
    is_json: bool,
    csv: Option<OutputFile>,
    plot: Option<OutputFile>,
}

impl Results {
    pub(super) fn reserve(
        args: &Args,
        sizes: &[u64],
        program: &Program,
        measure: String,
    ) -> Result<Self, Failure> {
        let rows = sizes.iter().map(|&size| Row { size, report: None });
        let results = Self {
            rows: Mutex::new(rows.collect()),
            measure,
            title: program.source().name().to_owned(),
            is_json: args.json,
            csv: args.csv.as_deref().map(OutputFile::reserve).transpose()?,
            plot: args.plot.as_deref().map(OutputFile::reserve).transpose()?,
        };
        if (results.csv.as_ref().zip(results.plot.as_ref())).is_some_and(|(a, b)| a.clashes_with(b))
        {
            return Err(Failure::usage("--csv and --plot name the same file"));
        }
        if args.json && results.has_file_on_standard_output() {
            return Err(Failure::usage(
                "--json prints on standard output, so no file can be `-`",
            ));
        }
        Ok(results)
    }

    pub(super) fn note(&self, index: usize, report: Report) {
        self.rows.lock()[index].report = Some(report);
    }

    /// Writes the rows as they stand, and gives them. Each place gets them even if another cannot.
    pub(super) fn write(&self) -> (Vec<Row>, Result<(), Failure>) {
        let blank = vec![
            Row {
                size: 0,
                report: None
            };
            self.count()
        ];
        let rows = std::mem::replace(&mut *self.rows.lock(), blank);
        let sweep = Sweep::new(self.measure.clone(), rows);
        let printed = output::print(|out| match self.is_json {
            true => Ok(json::write_line(out, &sweep.json(Account::from))?),
            false if self.has_file_on_standard_output() => Ok(()),
            false => Ok(sweep.write_table(out)?),
        });
        // With no run finished there is nothing to put in place of an older file.
        let written = match sweep.rows.iter().any(|row| row.report.is_some()) {
            true => self.write_files(&sweep),
            false => Ok(()),
        };
        (sweep.rows, written.and(printed))
    }

    fn count(&self) -> usize {
        self.rows.lock().len()
    }

    fn write_files(&self, sweep: &Sweep) -> Result<(), Failure> {
        let csv = (self.csv.iter()).try_for_each(|file| file.commit(|out| sweep.write_csv(out)));
        let plot = self.plot.iter().try_for_each(|file| {
            let svg = sweep
                .svg(&self.title)
                .map_err(|error| io::Error::other(error.to_string()));
            file.commit(|out| out.write_all(svg?.as_bytes()))
        });
        csv.and(plot)
    }

    fn has_file_on_standard_output(&self) -> bool {
        (self.csv.iter().chain(&self.plot)).any(OutputFile::is_standard_output)
    }
}
