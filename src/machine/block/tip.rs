//! The end of a ray, and the messages that have flown past it for good.
//!
//! A message is spent if out there it would only ever relay itself outward. It is then retired, and
//! kept as a ghost: a formula for where it is. The ray grows a cell at a time, and a ghost that the
//! ray catches up with becomes a message again, so that retiring hides no fault.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::firmware::cell_code::{CellAction, CellOperand, CellRegisterId, Neighbour};
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::{Channel, Firmware, SiteId};
use crate::machine::message::{Header, Message};
use crate::machine::rules::Rules;

/// Ghosts kept for each channel of a ray. Catching up with all of them ends the run.
pub(in crate::machine) const MOST_GHOSTS: usize = 4096;

#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Tip {
    /// Whether the last cell has ever been made non-blank.
    pub(super) was_written: bool,
    /// What `rv` holds out there, from `phase` on. Empty on a finite ray.
    cycle: Arc<[char]>,
    phase: usize,
    /// The distinct symbols of `cycle`.
    alphabet: Vec<Symbol>,
    /// By channel. Each is ahead of those after it, and no slower.
    ghosts: [VecDeque<Ghost>; 2],
    has_forgotten: [bool; 2],
    /// A ghost that empties an endless ray as it goes, which makes the ray finite.
    eraser: Option<Ghost>,
}

/// What becomes of a message that is sent past the last cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Fate {
    Gone,
    NeedsACell,
}

#[derive(Debug, Clone, Copy)]
struct Ghost {
    message: Message,
    /// The first cell that it did not reach as a message, and when it was due there.
    cell: u64,
    due: u64,
    relay: Relay,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Relay {
    grid: Grid,
    site: SiteId,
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
        cycle
            .iter()
            .copied()
            .cycle()
            .skip(self.phase + skipped % cycle.len().max(1))
    }

    /// Decides on a message that is `due` in `cell`, the one after the last.
    pub(in crate::machine) fn send_off(
        &mut self,
        message: Message,
        (cell, due): (u64, u64),
        rules: &Rules,
    ) -> Fate {
        let is_sealed = rules.is_settling && self.is_endless();
        let spent = self.spent(&message, &rules.firmware);
        if let Some((relay, erases)) = spent.filter(|_| !self.was_written || is_sealed)
            && self.retire(
                Ghost {
                    message,
                    cell,
                    due,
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

    /// The ray grows to `cell` at the end of the instant `now`. Gives that cell's `rv`, and calls
    /// `revive` for each ghost that has yet to arrive there. `None` if ghosts may have been missed.
    pub(in crate::machine) fn grow(
        &mut self,
        (cell, now): (u64, u64),
        mut revive: impl FnMut(u64, Message),
    ) -> Option<Symbol> {
        self.was_written = false;
        self.eraser.take_if(|ghost| ghost.due_in(cell) > now);
        for (ghosts, has_forgotten) in self.ghosts.iter_mut().zip(self.has_forgotten) {
            while let Some(ghost) = ghosts.pop_back_if(|ghost| ghost.due_in(cell) > now) {
                revive(ghost.due_in(cell), ghost.as_sent_to(cell));
            }
            if has_forgotten && ghosts.is_empty() {
                return None;
            }
        }
        let symbol = self.is_endless().then(|| self.cycle[self.phase]);
        self.phase = (self.phase + 1) % self.cycle.len().max(1);
        Some(symbol.into())
    }

    /// Says whether the message can meet no ghost, and if so makes it one.
    fn retire(&mut self, ghost: Ghost, erases: bool) -> bool {
        let channel = ghost.message.header.stage.channel() as usize;
        // What is spent on one side of an eraser need not be on the other.
        let other_channel = self.ghosts[1 - channel].back().filter(|_| erases);
        let ahead = [
            self.ghosts[channel].back(),
            other_channel,
            self.eraser.as_ref(),
        ];
        if !ahead
            .into_iter()
            .flatten()
            .all(|it| it.stays_ahead_of(&ghost))
        {
            return false;
        }
        if erases {
            self.eraser = Some(ghost);
        }
        if self.ghosts[channel].len() == MOST_GHOSTS {
            self.ghosts[channel].pop_front();
            self.has_forgotten[channel] = true;
        }
        self.ghosts[channel].push_back(ghost);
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
            (after == rv || after == Symbol::EMPTY).then_some((relay, after != rv))
        });
        let first = outcomes.next()??;
        outcomes
            .all(|outcome| outcome == Some(first))
            .then_some(first)
    }
}

impl Ghost {
    fn due_in(&self, cell: u64) -> u64 {
        match cell - self.cell {
            0 => self.due,
            hops => self.relay.grid.after(self.due) + ((hops - 1) << self.relay.grid.0),
        }
    }

    fn as_sent_to(&self, cell: u64) -> Message {
        let Header { kind, stage, .. } = self.message.header;
        let header = match cell == self.cell {
            true => self.message.header,
            false => Header::message(kind, stage.channel(), self.relay.site),
        };
        Message {
            header,
            ..self.message
        }
    }

    fn stays_ahead_of(&self, other: &Self) -> bool {
        let is_sooner = |cell| self.due_in(cell) < other.due_in(cell);
        self.relay.grid <= other.relay.grid && is_sooner(other.cell) && is_sooner(other.cell + 1)
    }
}

/// If a cell that is blank but for `rv` only relays the message outward, and changes at most `rv`:
/// how it relays it, and its `rv` afterwards.
fn relay_on_blank(
    message: &Message,
    mut rv: Symbol,
    firmware: &Firmware,
) -> Option<(Relay, Symbol)> {
    let blank = |register: CellRegisterId| firmware.cell_registers[register.index()].initial();
    let reader = |rv| {
        move |operand| match operand {
            CellOperand::Constant(symbol) => symbol,
            CellOperand::Register(CellRegisterId::RV) => rv,
            CellOperand::Register(register) => blank(register),
            CellOperand::Value => message.value,
            CellOperand::IsFirst => Symbol::of_digit(0),
        }
    };
    let (kind, channel) = (message.header.kind, message.header.stage.channel());
    let mut fitting = firmware.fitting(kind, channel, reader(rv));
    let handler = fitting.next().filter(|_| fitting.next().is_none())?;
    let mut relay = None;
    for statement in &firmware.cell_code[handler.entry..] {
        match &statement.action {
            CellAction::Assign(register, sum) => match (*register, sum.value(reader(rv)).ok()?) {
                (CellRegisterId::RV, value) if value == rv || value == Symbol::EMPTY => rv = value,
                (CellRegisterId::RV, _) => return None,
                (_, value) if value == blank(*register) => {}
                _ => return None,
            },
            CellAction::Send(send)
                if relay.is_none()
                    && (send.to, send.kind) == (Neighbour::Next, kind)
                    && (!send.shadow || channel == Channel::Shadow)
                    && send.value.value(reader(rv)).ok()? == message.value =>
            {
                let (grid, site) = (send.grid, statement.site);
                relay = Some(Relay { grid, site });
            }
            CellAction::End => break,
            _ => return None,
        }
    }
    Some((relay?, rv))
}
