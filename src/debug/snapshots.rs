//! Earlier points of a run, kept within a budget: many of the recent past, few of the distant.

use super::point::Point;

const MOST_BYTES: usize = 256 << 20;
const MOST_SNAPSHOTS: usize = 64;
/// The least work between two, which makes their cost a small part of the run's.
const LEAST_GAP: u64 = 1 << 19;
const GAP_PER_BYTE: u64 = 8;

#[derive(Debug)]
pub(super) struct Snapshots {
    /// In order, each with its size. The first is the start, which shares its strings with the inputs.
    kept: Vec<(Point, usize)>,
    /// The work at which the next is to be taken.
    due: u64,
}

impl Snapshots {
    pub(super) fn new(start: &Point) -> Self {
        let (kept, due) = (vec![(start.snapshot(), 0)], LEAST_GAP);
        Self { kept, due }
    }

    /// Keeps `point` if it is time to.
    pub(super) fn offer(&mut self, point: &Point) {
        let work = point.work();
        if work >= self.due && point.report.is_none() {
            let bytes = point.machine.footprint();
            self.due = work + LEAST_GAP.max(bytes as u64 * GAP_PER_BYTE);
            self.keep(point, bytes);
        }
    }

    /// The last that `is_early` accepts, or else the start. Those after it are forgotten.
    pub(super) fn restore(&mut self, is_early: impl Fn(&Point) -> bool) -> Point {
        let count = self.kept.partition_point(|(point, _)| is_early(point));
        self.kept.truncate(count.max(1));
        let point = self.kept[self.kept.len() - 1].0.snapshot();
        self.due = point.work() + LEAST_GAP;
        point
    }

    fn keep(&mut self, point: &Point, bytes: usize) {
        if bytes > MOST_BYTES {
            return;
        }
        while self.kept.len() >= MOST_SNAPSHOTS || self.bytes() + bytes > MOST_BYTES {
            self.kept.remove(self.least_missed(point.work()));
        }
        self.kept.push((point.snapshot(), bytes));
    }

    fn bytes(&self) -> usize {
        self.kept.iter().map(|(_, bytes)| bytes).sum()
    }

    /// The one that would leave the smallest gap for its age.
    fn least_missed(&self, now: u64) -> usize {
        let work = |index: usize| self.kept.get(index).map_or(now, |(point, _)| point.work());
        let loss = |index: usize| {
            (work(index + 1) - work(index - 1)) as f64 / (now - work(index - 1)) as f64
        };
        let least = (1..self.kept.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        least.expect("the start alone is within the budget")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Config, Inputs, Machine, Program, Source};

    #[test]
    fn the_budget_holds_and_the_recent_past_stays_near() {
        let program = Program::load(&Source::new("p.si", ".;")).unwrap();
        let machine = Machine::new(&program, &Inputs::new(), &Config::default()).unwrap();
        let mut point = Point::start(machine);
        for (bytes, count) in [(1, MOST_SNAPSHOTS), (MOST_BYTES / 4, 5), (usize::MAX, 1)] {
            point.tick = 0;
            let mut snapshots = Snapshots::new(&point);
            for tick in 1..=1000 {
                point.tick = tick;
                snapshots.keep(&point, bytes);
            }
            assert_eq!(snapshots.kept.len(), count);
            if count == MOST_SNAPSHOTS {
                for age in [0, 3, 30, 300] {
                    let found = snapshots.restore(|it| it.tick <= 1000 - age).tick;
                    assert!((age..=age * 3 / 2).contains(&(1000 - found)), "{found}");
                }
            }
        }
    }
}
