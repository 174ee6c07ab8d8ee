//! The processor in a checkpoint: its registers, its mail, and what it is doing.

mod waiting;

use std::collections::HashMap;

use super::mail::{Fields, Mail};
use super::state::{Mode, Processor, Spent};
use crate::checkpoint::schema::{self, Activity, Load, Step, Stop};
use crate::checkpoint::{Names, Result, damaged, is_live, name_declared, require};
use crate::firmware::cell_code::MOST_FIELDS;
use crate::firmware::processor_code::{ProcessorAction, RegisterId};
use crate::firmware::tables::{Channel, Firmware};
use crate::machine::wheel::{CYCLE, NEVER, is_next_point};

/// More than the limits of one instant, and far from overflow.
const MOST_SPENT: (u64, u32) = (1 << 40, 1 << 20);

impl Processor {
    /// `stop` is given if the ROM has stopped. `rays` has each ray's name.
    pub(in crate::machine) fn store(
        &self,
        (now, stop): (u64, Option<Stop>),
        rays: &[String],
        names: &Names<'_>,
    ) -> Result<schema::Processor> {
        let rom = || names.name_continuation(self.rom_at);
        let activity = match (stop, self.mode) {
            (Some(stop), _) => Activity::Settling(stop),
            (None, Mode::Si) => Activity::Rom(self.store_waiting(now, rays, names)?),
            (None, _) if self.resumes == NEVER => Activity::Listening(rom()),
            (None, mode) => Activity::Handling {
                rom: rom(),
                handler: self.store_waiting(now, rays, names)?,
                fields: self.live_fields(names.firmware),
                has_set_si_mode: mode == Mode::LeavingSmau,
            },
        };
        let declared = name_declared(names.firmware.registers.iter().cloned());
        let registers = (declared.into_iter().zip(&self.registers))
            .filter(|(name, string)| !name.text.is_empty() && !string.is_empty())
            .map(|(name, string)| (name, String::from_iter(string)));
        let spent = Some(self.spent).filter(|it| it.instant == now && self.resumes == now);
        Ok(schema::Processor {
            activity,
            registers: registers.collect(),
            mail: self.store_mail(now, names)?,
            last_departure: self.last_departure.saturating_sub(now) as u8,
            last_of_rom: self.rom_site.map(|site| names.name_site(site)),
            command_line: self.command_line,
            spent: spent.map_or((0, 0), |it| (it.effort, it.sends)),
        })
    }

    /// For a new processor whose rays have been restored.
    pub(in crate::machine) fn restore(
        &mut self,
        stored: &schema::Processor,
        now: u64,
        laid_cells: &[u64],
        names: &Names<'_>,
    ) -> Result<()> {
        let declared = name_declared(names.firmware.registers.iter().cloned());
        let indices: HashMap<_, _> = declared.iter().zip(0..).collect();
        for (name, string) in &stored.registers {
            let index: Option<&usize> = indices.get(name).filter(|_| !name.text.is_empty());
            let &index =
                index.ok_or_else(|| damaged("it names a register that is not declared"))?;
            self.registers[index] = string.chars().collect();
        }
        self.restore_activity(&stored.activity, now, laid_cells, names)?;
        for mail in &stored.mail {
            self.restore_mail(mail, now, names)?;
        }
        let (effort, sends) = stored.spent;
        let is_in_range = effort <= MOST_SPENT.0
            && sends <= MOST_SPENT.1
            && u64::from(stored.last_departure) <= CYCLE;
        require(is_in_range, "a count of the processor is out of range")?;
        self.spent = Spent {
            instant: now,
            effort,
            sends,
        };
        self.last_departure = now + u64::from(stored.last_departure);
        self.rom_site = stored
            .last_of_rom
            .map(|it| names.find_site(it))
            .transpose()?;
        self.command_line = stored.command_line;
        Ok(())
    }

    fn restore_activity(
        &mut self,
        activity: &Activity,
        now: u64,
        laid_cells: &[u64],
        names: &Names<'_>,
    ) -> Result<()> {
        let mut code = names.firmware.processor_code.iter();
        let rom_end = code.position(|it| matches!(it.action, ProcessorAction::RanOff));
        let find = |step: Step, is_of_rom: bool| {
            let at = names.find_step(step)?;
            let is_in_place = (Some(at) <= rom_end) == is_of_rom;
            require(is_in_place, "the processor's place does not suit its mode").map(|()| at)
        };
        self.resumes = NEVER;
        let waiting = match activity {
            Activity::Settling(stop) => {
                self.mode = if stop.abort.is_some() {
                    Mode::Aborted
                } else {
                    Mode::Stopped
                };
                return Ok(());
            }
            Activity::Listening(rom) => {
                (self.mode, self.rom_at) = (Mode::Smau, find(*rom, true)?);
                return Ok(());
            }
            Activity::Rom(waiting) => waiting,
            Activity::Handling {
                rom,
                handler,
                fields,
                has_set_si_mode,
            } => {
                self.mode = if *has_set_si_mode {
                    Mode::LeavingSmau
                } else {
                    Mode::Smau
                };
                self.rom_at = find(*rom, true)?;
                require(fields.len() <= MOST_FIELDS, "a message has too many fields")?;
                for (index, field) in (0..).zip(fields) {
                    self.registers[RegisterId::field(index).0 as usize] = field.chars().collect();
                }
                handler
            }
        };
        self.at = find(waiting.at, self.mode == Mode::Si)?;
        self.restore_waiting(waiting, now, laid_cells, names)
    }

    /// The fields of the message being handled. One that is not read again is empty or left off.
    fn live_fields(&self, firmware: &Firmware) -> Vec<String> {
        let registers = (0..MOST_FIELDS as u8).map(RegisterId::field);
        let mut fields = Vec::from_iter(registers.map(|it| match is_live(firmware, it, self.at) {
            true => String::from_iter(&self.registers[it.0 as usize]),
            false => String::new(),
        }));
        while fields.pop_if(|it| it.is_empty()).is_some() {}
        fields
    }

    fn store_mail(&self, now: u64, names: &Names<'_>) -> Result<Vec<schema::Mail>> {
        let mut stored = Vec::new();
        for bucket in self.occupied.iter() {
            for mail in &self.inbox[bucket.index()] {
                stored.push(schema::Mail {
                    sender: names.name_sender(mail.sender, mail.kind)?,
                    delay: (bucket.due_from(now) - now) as u8,
                    is_shadow: mail.channel == Channel::Shadow,
                    load: match &mail.fields {
                        Fields::String(string) => Load::Text(String::from_iter(string)),
                        Fields::Words(words) => Load::Fields(names.name_fields(mail.kind, words)),
                    },
                });
            }
        }
        stored.sort();
        Ok(stored)
    }

    fn restore_mail(&mut self, stored: &schema::Mail, now: u64, names: &Names<'_>) -> Result<()> {
        let (sender, kind) = names.find_sender(&stored.sender)?;
        let fields = match &stored.load {
            Load::Fields(values) => Fields::Words(names.find_fields(kind, values)?.into()),
            Load::Text(_) if names.firmware.types[usize::from(kind.0)].is_declared => {
                return Err(damaged("a message with declared fields carries a string"));
            }
            Load::Text(text) => Fields::String(text.chars().collect()),
        };
        let due = now + u64::from(stored.delay);
        let is_timely = is_next_point(due, now) || (due == now && self.resumes == now);
        require(is_timely, "a message is due at no point of a grid")?;
        let channel = Channel::of(stored.is_shadow);
        self.enqueue(
            due,
            Mail {
                kind,
                channel,
                sender,
                fields,
            },
        );
        Ok(())
    }
}
