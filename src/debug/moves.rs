//! Moving through the run, and saying why a move ended where it did.

use super::point::Point;
use super::request::{Move, Unit};
use super::timeline::Probe;
use super::{GoOn, Session, show};
use crate::firmware::symbol::MOMENT;

const INTERRUPTED: &str = "interrupted";

/// Where a move is to end.
#[derive(Debug, Clone, Copy)]
enum Goal {
    Tick(u64),
    Clock(u64),
    Beginning(u64),
    End,
}

impl Session {
    pub(super) fn make_move(&mut self, to: Move, go_on: GoOn<'_>) -> Result<Vec<String>, String> {
        let now = &self.timeline.now;
        let mut lines = match to {
            Move::To(instant) if instant < now.clock => self.go_back(Goal::Clock(instant), go_on),
            Move::Forward(..) | Move::Continue | Move::To(_) if now.report.is_some() => {
                return Err("the run is over; `back`, `goto` and `restart` go into it".to_owned());
            }
            Move::Back(..) if now.tick == 0 => return Err("this is the start".to_owned()),
            Move::Forward(count, unit) => {
                self.unit = unit;
                self.go_forward(Goal::ahead(now, count, unit), true, go_on)
            }
            Move::Back(count, unit) => {
                self.unit = unit.unwrap_or(self.unit);
                self.go_back(Goal::behind(now, count, self.unit), go_on)
            }
            Move::Continue => self.go_forward(Goal::End, true, go_on),
            Move::To(instant) => self.go_forward(Goal::Clock(instant), false, go_on),
            Move::Restart => self.go_back(Goal::Tick(0), go_on),
        };
        let now = &self.timeline.now;
        lines.push(show::place(now));
        if !matches!(to, Move::Forward(..) | Move::Back(..)) {
            self.unit = Unit::Instant;
        } else if self.unit == Unit::Instant && now.is_recorded {
            lines.extend(show::events(now, show::FEW_ROWS));
        }
        lines.extend(show::outcome(now, &self.results));
        Ok(lines)
    }

    /// Gives what stopped it short, other than a fault or the end.
    fn go_forward(&mut self, goal: Goal, may_break: bool, go_on: GoOn<'_>) -> Vec<String> {
        let timeline = &mut self.timeline;
        self.breakpoints.look_at_registers(&timeline.now.machine);
        let had_fault = timeline.now.machine.fault().is_some();
        let mut probe = Some(match may_break {
            true => self.breakpoints.probe(Probe::default()),
            false => Probe::default(),
        });
        while timeline.now.report.is_none() && goal.is_ahead_of(&timeline.now) {
            if matches!(goal, Goal::Tick(tick) if tick == timeline.now.tick + 1) {
                probe = Some(self.breakpoints.probe(Probe::whole()));
            }
            if let Some(probe) = probe.take() {
                timeline.set_probe(&probe);
            }
            let goes_on = timeline.advance(go_on);
            let mut causes = match may_break {
                true => self.breakpoints.hits(&timeline.now),
                false => Vec::new(),
            };
            causes.extend((!goes_on).then(|| INTERRUPTED.to_owned()));
            // After a fault of the SI program the machine would go on to settle.
            if !causes.is_empty()
                || (may_break && timeline.now.machine.fault().is_some() != had_fault)
            {
                return causes;
            }
        }
        goal.set_clock(&mut timeline.now);
        Vec::new()
    }

    fn go_back(&mut self, goal: Goal, go_on: GoOn<'_>) -> Vec<String> {
        let timeline = &mut self.timeline;
        let is_there = match goal {
            Goal::Tick(tick) => timeline.back_to(tick, go_on),
            _ => {
                timeline.rewind(|point| goal.is_ahead_of(point));
                timeline.replay(|point| goal.is_ahead_of(point), go_on)
            }
        };
        if !is_there {
            return vec![INTERRUPTED.to_owned()];
        }
        goal.set_clock(&mut timeline.now);
        Vec::new()
    }
}

impl Goal {
    fn ahead(now: &Point, count: u64, unit: Unit) -> Self {
        match unit {
            Unit::Instant => Self::Tick(now.tick.saturating_add(count)),
            Unit::Moment => {
                let moment = (now.clock / MOMENT).saturating_add(count);
                Self::Clock(moment.saturating_mul(MOMENT))
            }
            Unit::Command => Self::Beginning(now.beginnings.saturating_add(count)),
        }
    }

    /// From within a unit, the first step back is to its start.
    fn behind(now: &Point, count: u64, unit: Unit) -> Self {
        let less = |from: u64, is_within| (from + u64::from(is_within)).saturating_sub(count);
        match unit {
            Unit::Instant => Self::Tick(less(now.tick, now.is_idle())),
            Unit::Moment => match now.clock.div_ceil(MOMENT).checked_sub(count) {
                Some(moment) => Self::Clock(moment * MOMENT),
                None => Self::Tick(0),
            },
            Unit::Command => Self::Beginning(less(now.beginnings, !now.has_just_begun())),
        }
    }

    fn is_ahead_of(self, point: &Point) -> bool {
        match self {
            Self::Tick(tick) => point.tick < tick,
            Self::Clock(instant) => point.machine.upcoming().is_some_and(|due| due <= instant),
            Self::Beginning(count) => point.beginnings < count,
            Self::End => true,
        }
    }

    fn set_clock(self, point: &mut Point) {
        if let (Self::Clock(instant), None, 1..) = (self, &point.report, point.tick) {
            point.clock = instant;
        }
    }
}
