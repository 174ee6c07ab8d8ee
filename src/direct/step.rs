//! The main loop: shortcuts while they apply, and else one command by the general path.

use super::idioms::MOST_COMMANDS;
use super::labels::Search;
use super::plan::Action;
use super::ray::SHORT;
use super::rays::REPLACE;
use super::{Direct, Ending, Position, deadline};
use crate::firmware::symbol::MOMENT;

/// The work between two looks at the host's clock, in symbols handled; and a command's own.
const BATCH: u64 = 1 << 18;
const COMMAND_WORK: u64 = 16;

/// More symbols than the shortcuts of a batch can add. They never meet the limit on cells.
const SHORTCUT_ROOM: u64 = 2 * (BATCH / COMMAND_WORK) * SHORT as u64;

impl Direct {
    /// Runs for a fraction of a millisecond, or for one long command.
    pub(super) fn run_batch(&mut self) -> Result<(), Ending> {
        let deadline = deadline(&self.config);
        let max_commands = self.config.max_commands.unwrap_or(u64::MAX);
        let pause = self.position.commands + BATCH / COMMAND_WORK;
        let no_shortcuts = pause.min(max_commands.saturating_sub(MOST_COMMANDS - 1));
        self.store.work = 0;
        while self.position.commands < pause && self.store.work < BATCH {
            if self.store.rays.room() > SHORTCUT_ROOM {
                self.take_shortcuts(no_shortcuts)?;
            }
            self.step(deadline, max_commands)?;
        }
        Ok(())
    }

    /// Until the count of commands reaches `end`, or a shortcut gives way.
    #[inline(never)]
    fn take_shortcuts(&mut self, end: u64) -> Result<(), Ending> {
        let Position {
            mut next,
            current,
            mut commands,
            instant,
        } = self.position;
        let mut moment = instant / MOMENT;
        let (shortcuts, horizon) = (self.shortcuts.as_slice(), self.horizon);
        let (rays, mut deferred) = (&mut self.store.rays, None);
        let mut last = None;
        while commands < end
            && moment < horizon
            && let Some(taken) = shortcuts[next].take(rays, &self.labels, &mut deferred)
        {
            last = Some(taken.exit);
            next = taken.next;
            commands += taken.exit.commands;
            moment += taken.moments;
        }
        let instant = moment.saturating_mul(MOMENT);
        self.position = Position {
            next,
            current: last.map_or(current, |exit| exit.last),
            commands,
            instant,
        };
        match deferred {
            Some((to, name)) if rays.try_replace(to, name).is_none() => {
                rays.write(to, REPLACE, name.symbols())
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn step(&mut self, deadline: u64, max_commands: u64) -> Result<(), Ending> {
        let at = &mut self.position;
        let step = &mut self.steps[at.next];
        at.instant = at.instant.saturating_add(step.fetch_instants);
        if at.instant > deadline {
            return Err(Ending::Late);
        }
        if matches!(step.action, Action::RunOff) {
            return Err(Ending::RanOff);
        }
        at.current = at.next;
        if at.commands == max_commands {
            return Err(Ending::TooManyCommands);
        }
        at.commands += 1;
        step.runs += 1;
        let went = match &step.action {
            Action::Assign(command) => Search::Miss {
                moments: self.store.assign(command)?,
            },
            Action::Jump(search) => *search,
            Action::Goto(ray) => {
                let name = &self.store.rays.all[*ray];
                self.store.work += name.len();
                match &name.endless {
                    None => self.labels.search(name.symbols.iter().copied()),
                    Some(name) => self.labels.search(name.symbols_from(0)),
                }
            }
            Action::Stop | Action::RunOff => return Err(Ending::Stop),
        };
        let moments;
        (at.next, moments) = step.leave(at.next, went);
        step.spent += moments;
        at.instant = (at.instant / MOMENT + moments).saturating_mul(MOMENT);
        Ok(())
    }
}
