//! The end of a ray, and the messages that have flown past it for good.
//!
//! A message is spent if out there it would only ever relay itself outward. It is then retired, and
//! kept as a formula for where it is. The ray grows a cell at a time, and a retired message that the
//! ray catches up with becomes a message again, so that retiring hides no fault.

mod stored;

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::relay::{Relay, relay_on_blank};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Firmware;
use crate::machine::message::Message;

/// Retired messages kept for each channel of a ray. Catching up with all of them ends the run.
pub(in crate::machine) const MOST_RETIRED: usize = 4096;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::machine) struct Tip {
    /// What `rv` holds out there, from `phase` on. Empty on a finite ray.
    #[serde(with = "crate::machine::as_list")]
    cycle: Arc<[char]>,
    phase: usize,
    /// The distinct symbols of `cycle`.
    alphabet: Vec<Symbol>,
    /// By channel. Each is ahead of those after it, and no slower.
    retired: [VecDeque<Retired>; 2],
    has_forgotten: [bool; 2],
    /// One that empties an endless ray as it goes, which makes the ray finite.
    eraser: Option<Retired>,
}

/// What becomes of a message that is sent past the last cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Fate {
    Gone,
    NeedsACell,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Retired {
    /// As it was due in `cell`, the first that it did not reach.
    message: Message,
    cell: u64,
    relay: Relay,
}

impl Tip {
    /// The tip after a last cell that holds the first symbol of `cycle`, if there is one.
    pub(in crate::machine) fn new(cycle: Arc<[char]>) -> Self {
        let mut alphabet: Vec<_> = cycle.iter().copied().map(Symbol::of).collect();
        alphabet.sort_unstable();
        alphabet.dedup();
        Self {
            phase: 1 % cycle.len().max(1),
            cycle,
            alphabet,
            ..Self::default()
        }
    }

    pub(in crate::machine) fn is_endless(&self) -> bool {
        !self.cycle.is_empty() && self.eraser.is_none()
    }

    /// What `rv` holds in the cells to come after the next `skipped`, up to the first empty one.
    pub(in crate::machine) fn beyond(&self, skipped: usize) -> impl Iterator<Item = char> {
        let cycle = if self.is_endless() {
            &self.cycle[..]
        } else {
            &[]
        };
        let skipped = self.phase + skipped % cycle.len().max(1);
        cycle.iter().copied().cycle().skip(skipped)
    }

    /// Decides on a message that is due in `cell`, the one after the last.
    pub(in crate::machine) fn send_off(
        &mut self,
        (message, cell): (&Message, u64),
        last_was_written: bool,
        is_settling: bool,
        firmware: &Firmware,
    ) -> Fate {
        let is_sealed = is_settling && self.is_endless();
        if (!last_was_written || is_sealed)
            && let Some((relay, erases)) = self.spent(message, firmware)
            && self.retire(
                Retired {
                    message: message.clone(),
                    cell,
                    relay,
                },
                erases,
            )
        {
            return Fate::Gone;
        }
        if is_sealed {
            Fate::Gone
        } else {
            Fate::NeedsACell
        }
    }

    /// The ray grows to `cell` at the end of the instant `now`. Gives that cell's `rv`, and adds to
    /// `revived` each retired message that has yet to arrive there. `None` if some may be missing.
    pub(in crate::machine) fn grow(
        &mut self,
        (cell, now): (u64, u64),
        revived: &mut Vec<Message>,
    ) -> Option<Symbol> {
        self.eraser.take_if(|it| it.due_in(cell) > now);
        for (retired, has_forgotten) in self.retired.iter_mut().zip(self.has_forgotten) {
            while let Some(caught) = retired.pop_back_if(|it| it.due_in(cell) > now) {
                revived.push(caught.into_message_to(cell));
            }
            if has_forgotten && retired.is_empty() {
                return None;
            }
        }
        let symbol = self.is_endless().then(|| self.cycle[self.phase]);
        self.phase = (self.phase + 1) % self.cycle.len().max(1);
        Some(symbol.into())
    }

    /// Says whether the message can meet no retired one, and if so retires it.
    fn retire(&mut self, new: Retired, erases: bool) -> bool {
        let channel = new.message.group.channel() as usize;
        // What is spent on one side of an eraser need not be on the other.
        let other_channel = self.retired[1 - channel].back().filter(|_| erases);
        let ahead = [
            self.retired[channel].back(),
            other_channel,
            self.eraser.as_ref(),
        ];
        if !ahead
            .into_iter()
            .flatten()
            .all(|it| it.stays_ahead_of(&new))
        {
            return false;
        }
        if erases {
            self.eraser = Some(new.clone());
        }
        if self.retired[channel].len() == MOST_RETIRED {
            self.retired[channel].pop_front();
            self.has_forgotten[channel] = true;
        }
        self.retired[channel].push_back(new);
        true
    }

    /// How the cells to come relay the message, if all do so alike, and whether it empties them.
    fn spent(&self, message: &Message, firmware: &Firmware) -> Option<(Relay, bool)> {
        let symbols = if self.is_endless() {
            &self.alphabet[..]
        } else {
            &[Symbol::EMPTY]
        };
        let mut outcomes = symbols.iter().map(|&rv| {
            let (relay, after) = relay_on_blank(message, rv, firmware)?;
            Some((relay, after != rv))
        });
        let first = outcomes.next()??;
        outcomes
            .all(|outcome| outcome == Some(first))
            .then_some(first)
    }
}

impl Retired {
    fn due_in(&self, cell: u64) -> u64 {
        match cell - self.cell {
            0 => self.message.due,
            hops => self.relay.grid.after(self.message.due) + ((hops - 1) << self.relay.grid.0),
        }
    }

    fn into_message_to(mut self, cell: u64) -> Message {
        if cell != self.cell {
            (self.message.due, self.message.sender) = (self.due_in(cell), self.relay.site);
        }
        self.message
    }

    fn stays_ahead_of(&self, other: &Self) -> bool {
        let is_sooner = |cell| self.due_in(cell) < other.due_in(cell);
        self.relay.grid <= other.relay.grid && is_sooner(other.cell) && is_sooner(other.cell + 1)
    }
}
