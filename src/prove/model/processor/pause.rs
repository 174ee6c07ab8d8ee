//! The end of the processor's instant, where it forgets enough to have finitely many states.

use std::rc::Rc;

use super::sketches::Sketch;
use super::strings::{Held, ranks_of, string_of, value_of};
use super::{Case, Text, Turn};
use crate::prove::model::set::{HUGE, LAST, LONG, Rank, Set, value_at};

impl Turn<'_> {
    pub(super) fn end_instant(mut self, aborts: bool) -> Case {
        let (abstraction, now) = (&self.rules.abstraction, self.control.phase);
        let pauses = [self.control.paused, self.control.entered]
            .into_iter()
            .flatten();
        let live = Vec::from_iter(
            pauses
                .filter_map(|at| abstraction.live.get(&at))
                .flatten()
                .copied(),
        );
        self.forget_all_but(&live);
        self.store_registers();
        if aborts {
            self.control.abort();
        }
        // Cells act only on the finest grid, but a `.Register` access may keep the processor off it.
        let clock = abstraction.clock;
        let times = [clock.phase(clock.finest.after(now.into()))]
            .into_iter()
            .chain(self.control.resumes);
        self.control.phase = times.min_by_key(|&it| clock.until(now, it)).unwrap_or(now);
        let elapsed = clock.until(now, self.control.phase);
        self.control.heads.retain(|_, needs| {
            *needs = needs.map(|it| it.saturating_sub(elapsed));
            *needs != Some(0)
        });
        let routes = self.sort_rays();
        self.control.inbox.sort();
        Case::Done(routes, Ok(self.control))
    }

    pub(super) fn store_registers(&mut self) {
        self.control.registers = self
            .registers
            .iter()
            .map(|it| self.generalise(it))
            .collect();
    }

    pub(super) fn generalise(&self, held: &Held) -> Text {
        if let Some(Sketch::Ray(ray)) = self.sketch(held) {
            return Text::Name(Rc::clone(ray));
        }
        let set = match held {
            Held::Known(string)
                if self.is_name(string)
                    || (value_of(string).is_none() && self.is_written(string)) =>
            {
                return Text::Known(Rc::clone(string));
            }
            Held::Known(string) => &ranks_of(string),
            Held::Unknown(term) => self.terms.set(*term),
        };
        let set = self.widened_to_cuts(set);
        set.only().map_or(Text::Among(set), |value| {
            Text::Known(string_of(self.rules.firmware(), value))
        })
    }

    /// Whether it is part of a constant or a label, or the name of a state.
    fn is_written(&self, string: &[char]) -> bool {
        let firmware = self.rules.firmware();
        let mut written = firmware
            .constants
            .iter()
            .chain(firmware.labels.keys())
            .chain(&firmware.states);
        written.any(|it| it.windows(string.len()).any(|part| part == string))
    }

    fn widened_to_cuts(&self, set: &Set) -> Set {
        // A cut among the ranks that stand for no single value would mean nothing.
        let is_real = |&&cut: &&Rank| value_at(cut).or(value_at(cut.saturating_sub(1))).is_some();
        let cuts = || {
            self.rules
                .abstraction
                .cuts
                .iter()
                .filter(is_real)
                .chain(&[HUGE, LONG])
                .copied()
        };
        let strings = Set::strings();
        if *set == strings {
            return strings;
        }
        let widened = set.intervals().iter().map(|&(low, high)| {
            let end = cuts().filter(|&cut| cut > high).min();
            (
                cuts().filter(|&cut| cut <= low).max().unwrap_or(0),
                end.map_or(LAST, |end| end - 1),
            )
        });
        Set::new(widened).and(&strings)
    }
}
