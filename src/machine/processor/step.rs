//! One instant of the processor.

use super::mail::Mail;
use super::state::{Processor, Spent};
use super::turn::{Break, Turn};
use crate::machine::port::Port;
use crate::machine::rules::Rules;
use crate::machine::wheel::{Bucket, NEVER};
use crate::machine::worker::Worker;

impl Processor {
    /// Runs the instant `now`, after the cells. If `resumes` is still `now` afterwards, it has
    /// broken off, and must be stepped again.
    #[inline]
    pub(in crate::machine) fn step(&mut self, now: u64, worker: &mut Worker, rules: &Rules) {
        while let Some(message) = worker.output.for_processor.pop() {
            self.enqueue(message.due, Mail::from(message));
        }
        if self.resumes == now || self.occupied.contains(Bucket::of(now)) {
            let (port, firmware) = (Port { worker, rules }, &*rules.firmware);
            Turn {
                processor: self,
                port,
                firmware,
                now,
            }
            .run();
        }
    }
}

impl Turn<'_> {
    fn run(&mut self) {
        if self.processor.spent.instant != self.now {
            self.processor.spent = Spent {
                instant: self.now,
                ..Spent::default()
            };
        }
        match self.resume_and_receive() {
            Ok(()) | Err(Break::Abroad) => {}
            Err(Break::Fault(fault)) => {
                self.processor.resumes = NEVER;
                if fault.is_abort() {
                    self.processor.abort();
                    self.drop_mail();
                }
                self.port.worker.output.faults.push(*fault);
            }
        }
    }

    fn resume_and_receive(&mut self) -> Result<(), Break> {
        self.check_conflict()?;
        if self.processor.resumes == self.now {
            self.execute()?;
        }
        if self.processor.resumes != self.now && self.receive()? {
            self.execute()?;
        }
        Ok(())
    }
}
