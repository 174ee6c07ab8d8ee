//! A ray's tip in a checkpoint.

use std::sync::Arc;

use super::{MOST_RETIRED, Retired, Tip};
use crate::checkpoint::schema::{self, Laid};
use crate::checkpoint::{Names, Result, damaged, require};
use crate::firmware::cell_code::CellAction;
use crate::firmware::tables::Channel;
use crate::machine::block::relay::Relay;
use crate::machine::message::{Group, Message, Purpose};
use crate::machine::wheel::is_next_point;

const MISPLACED: &str = "a retired message is where none can be";

impl Tip {
    /// The tip of a ray of so many cells.
    pub(in crate::machine) fn store(
        &self,
        (cells, last_was_written): (u64, bool),
        names: &Names<'_>,
    ) -> Result<Laid> {
        let store = |it: &Retired| it.store(names);
        let [real, shadow] = self.retired.each_ref().map(|it| it.iter().map(store));
        Ok(Laid {
            cells,
            last_was_written,
            phase: self.phase as u64,
            retired: [real.collect::<Result<_>>()?, shadow.collect::<Result<_>>()?],
            has_forgotten: self.has_forgotten,
            eraser: self.eraser.as_ref().map(store).transpose()?,
        })
    }

    /// The ray's cells must have been read, which bounds their count.
    pub(in crate::machine) fn restore(
        laid: &Laid,
        cycle: Arc<[char]>,
        now: u64,
        names: &Names<'_>,
    ) -> Result<Self> {
        require(
            laid.phase < cycle.len().max(1) as u64,
            "a ray's phase is outside its cycle",
        )?;
        let restore = |it| Retired::restore(it, (laid.cells, now), names);
        let mut tip = Self {
            phase: laid.phase as usize,
            has_forgotten: laid.has_forgotten,
            eraser: laid.eraser.as_ref().map(restore).transpose()?,
            ..Self::new(cycle)
        };
        for (channel, stored) in laid.retired.iter().enumerate() {
            let is_in_place = |it: &schema::Retired| usize::from(it.is_shadow) == channel;
            require(
                stored.len() <= MOST_RETIRED && stored.iter().all(is_in_place),
                MISPLACED,
            )?;
            tip.retired[channel] = stored.iter().map(restore).collect::<Result<_>>()?;
        }
        Ok(tip)
    }
}

impl Retired {
    fn store(&self, names: &Names<'_>) -> Result<schema::Retired> {
        let Message {
            due,
            group,
            sender,
            ref words,
            ..
        } = self.message;
        Ok(schema::Retired {
            sender: names.name_sender(sender, group.kind())?,
            is_shadow: group.channel() == Channel::Shadow,
            fields: names.name_fields(group.kind(), words),
            cell: self.cell,
            due,
            relay: names.name_site(self.relay.site),
        })
    }

    fn restore(
        stored: &schema::Retired,
        (cells, now): (u64, u64),
        names: &Names<'_>,
    ) -> Result<Self> {
        let (sender, kind) = names.find_sender(&stored.sender)?;
        let grid = match names.find_cell_statement(stored.relay)? {
            (_, CellAction::Send(send)) if send.kind == kind => send.grid,
            _ => {
                return Err(damaged(
                    "a retired message is relayed by what does not send it",
                ));
            }
        };
        let retired = Self {
            message: Message {
                due: stored.due,
                cell: 0,
                group: Group::new(Channel::of(stored.is_shadow), Purpose::Deliver(kind)),
                sender,
                words: names.find_fields(kind, &stored.fields)?.into(),
            },
            cell: stored.cell,
            relay: Relay {
                grid,
                site: names.find_site(stored.relay)?,
            },
        };
        // It has passed every cell that there is.
        let is_beyond = match stored.cell {
            0 => false,
            cell if cell <= cells => stored.due <= now && retired.due_in(cells) <= now,
            cell => cell == cells + 1 && (stored.due <= now || is_next_point(stored.due, now)),
        };
        require(is_beyond, MISPLACED).map(|()| retired)
    }
}
