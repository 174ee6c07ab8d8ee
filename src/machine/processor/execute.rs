//! The processor's operations.

use std::mem;

use super::mail::{Fields, Mail};
use super::operand::Resolved;
use super::state::Mode;
use super::turn::{Break, Turn};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{
    Function, Operand, Place, ProcessorAction, ProcessorOp, RayName, RegisterId, SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, SiteId, TypeId};
use crate::machine::events::{Content, Deed};
use crate::machine::fault::{Exhibit, Fault};
use crate::machine::message::{Group, Message, Node, Payload, Purpose};
use crate::machine::wheel::{Bucket, NEVER};
use crate::run::ErrorKind;
use crate::run::functions::{count, too_wide, write_at};

/// Operations within one instant. One on long strings counts once more for every 16 symbols.
const MOST_EFFORT: u64 = 100_000_000;
/// After this many the processor breaks off, so that the run can be interrupted.
const EFFORT_AT_A_TIME: u64 = 1 << 16;
/// Messages sent within one instant.
const MOST_SENDS: u32 = 1 << 16;
/// Two are a conflict already, so no more are kept of those that it sends itself for one instant.
const MOST_OWN_MAIL: usize = 8;
/// The cost of an operation, in the units of `Output::work`.
const WORK: u64 = 15;

impl Turn<'_> {
    /// Runs until time must pass, a handler ends in SMAU mode, or it breaks off.
    pub(super) fn execute(&mut self) -> Result<(), Break> {
        let before = self.processor.spent.effort;
        while self.processor.resumes == self.now {
            let effort = self.processor.spent.effort;
            if effort > before + EFFORT_AT_A_TIME {
                break;
            }
            self.processor.spent.effort += 1;
            let op = &self.firmware.processor_code[self.processor.at];
            if self.processor.mode == Mode::Si {
                self.processor.rom_site = Some(op.site);
            }
            if let Some(begun) = &mut self.processor.begun
                && self.processor.access.is_none()
            {
                begun.insert(self.processor.at);
            }
            let outcome = match effort < MOST_EFFORT {
                true => self.perform(op),
                false => Err(limit(format!(
                    "it runs more than {MOST_EFFORT} operations while no time passes"
                ))),
            };
            match outcome {
                Ok(next) => self.processor.at = next,
                Err(Break::Abroad) => {
                    self.processor.spent.effort = effort;
                    return Err(Break::Abroad);
                }
                Err(Break::Fault(fault)) => {
                    return Err(fault
                        .showing([Exhibit::new("the statement", op.site)])
                        .into());
                }
            }
        }
        self.port.worker.output.work += WORK * (self.processor.spent.effort - before);
        Ok(())
    }

    /// Gives the operation to go on with.
    #[inline(always)]
    fn perform(&mut self, op: &ProcessorOp) -> Result<usize, Break> {
        let (at, now) = (self.processor.at, self.now);
        match op.action {
            ProcessorAction::Assign {
                to,
                place,
                function,
                ref arguments,
            } => {
                self.assign(to, place, function, arguments)?;
            }
            ProcessorAction::Load {
                to,
                ray,
                register,
                at_most,
            } => {
                return Ok(at + usize::from(self.load(to, (ray, register), at_most)?));
            }
            ProcessorAction::Store {
                ray,
                register,
                value,
            } => {
                return Ok(at + usize::from(self.store((ray, register), value)?));
            }
            ProcessorAction::SetFirstCell {
                ray,
                register,
                value,
            } => {
                self.set_first_cell(ray, register, value)?;
            }
            ProcessorAction::Send {
                grid,
                channel,
                to,
                kind,
                ref fields,
            } => {
                self.send((grid, channel, to), (kind, fields), op.site)?;
            }
            ProcessorAction::Wait(Some(grid)) => self.processor.resumes = grid.after(now),
            ProcessorAction::Wait(None) => {
                self.processor.resumes = self.processor.last_departure.max(now);
            }
            ProcessorAction::ReadNext { to, ray } => {
                return Ok(at + usize::from(self.read_next(to, ray)?));
            }
            ProcessorAction::WriteNext { ray, value } => {
                return Ok(at + usize::from(self.write_next(ray, value)?));
            }
            ProcessorAction::Branch(ref guard, otherwise) => {
                return Ok(if self.holds(guard)? {
                    at + 1
                } else {
                    otherwise
                });
            }
            ProcessorAction::Jump(target) => return Ok(target),
            ProcessorAction::Goto(label) => {
                let label = self.resolve(label)?;
                self.processor.spent.effort += self.text(&label).len() as u64 / 16;
                return Ok(*self
                    .firmware
                    .labels
                    .get(self.text(&label))
                    .unwrap_or(&(at + 1)));
            }
            ProcessorAction::SetmodeSmau => {
                self.processor.rom_at = at + 1;
                (self.processor.mode, self.processor.resumes) = (Mode::Smau, NEVER);
                self.record(|| Deed::Listens(true));
            }
            ProcessorAction::SetmodeSi => self.processor.mode = Mode::LeavingSmau,
            ProcessorAction::End if self.processor.mode == Mode::LeavingSmau => {
                self.processor.mode = Mode::Si;
                self.record(|| Deed::Listens(false));
                return Ok(self.processor.rom_at);
            }
            ProcessorAction::End => self.processor.resumes = NEVER,
            ProcessorAction::Stop => {
                (self.processor.mode, self.processor.resumes) = (Mode::Stopped, NEVER);
                return Ok(at);
            }
            ProcessorAction::Fetched => self.begin_command()?,
            ProcessorAction::Abort(ref why, ray) => {
                let mut fault = Fault::new(ErrorKind::Program, why);
                fault.quoted = ray.map(|ray| self.ray(ray)).transpose()?;
                return Err(fault.into());
            }
            ProcessorAction::Fault(ref why) => {
                return Err(Fault::new(ErrorKind::Firmware, why).into());
            }
            ProcessorAction::RanOff => {
                return Err(program(
                    "the program ran off its end without a stop command".to_owned(),
                ));
            }
        }
        Ok(at + 1)
    }

    pub(super) fn assign(
        &mut self,
        to: RegisterId,
        place: Place,
        function: Function,
        arguments: &[Operand],
    ) -> Result<(), Break> {
        let place = match place {
            Place::Replace => 0,
            Place::Append => usize::MAX,
            Place::At(place) => {
                let place = self.resolve(place)?;
                count(self.text(&place)).map_err(program)?
            }
        };
        match function {
            Function::LookUp(table) => self.call_table(table, arguments)?,
            _ => self.call(function, arguments)?,
        }
        let processor = &mut *self.processor;
        let result = &mut processor.result;
        let register = &mut processor.registers[to.0 as usize];
        processor.names[to.0 as usize] = None;
        match place {
            0 => mem::swap(register, result),
            _ => write_at(register, place, result),
        }
        match register.len() > processor.room {
            true => Err(program(too_wide("the result", processor.width))),
            false => Ok(()),
        }
    }

    /// Puts the function's value into `Processor::result`.
    #[inline(always)]
    fn call(&mut self, function: Function, arguments: &[Operand]) -> Result<(), Break> {
        let mut resolved = [Resolved::EMPTY; 3];
        for (resolved, &argument) in resolved.iter_mut().zip(arguments) {
            *resolved = self.resolve(argument)?;
        }
        let processor = &mut *self.processor;
        let texts = resolved
            .each_ref()
            .map(|it| it.text(self.firmware, &processor.registers));
        processor.spent.effort += texts.iter().map(|text| text.len() as u64 / 16).sum::<u64>();
        let texts = &texts[..arguments.len()];
        (processor
            .functions
            .apply(function, texts, &mut processor.result))
        .map_err(program)
    }

    /// The fields of a message, as its type's domains store them.
    #[inline(always)]
    fn words(&mut self, kind: TypeId, fields: &[Operand]) -> Result<Payload, Break> {
        let declared = &self.firmware.types[usize::from(kind.0)];
        if declared.fields.len() != fields.len() {
            let (name, wanted, given) = (&declared.name, declared.fields.len(), fields.len());
            let why = format!("the count of fields of `{name}` is {wanted}, not {given}");
            return Err(Fault::new(ErrorKind::Firmware, why).into());
        }
        let mut words = Payload::new();
        for (index, (&field, domain)) in fields.iter().zip(&declared.fields).enumerate() {
            let place = || format!("field {} of `{}`", index + 1, declared.name);
            words.push(self.word(field, domain, place)?);
        }
        Ok(words)
    }

    fn send(
        &mut self,
        (grid, channel, to): (Grid, Channel, Option<RayName>),
        (kind, fields): (SentType, &[Operand]),
        sender: SiteId,
    ) -> Result<(), Break> {
        self.processor.spent.sends += 1;
        if self.processor.spent.sends > MOST_SENDS {
            return Err(limit(format!(
                "it sends more than {MOST_SENDS} messages in one instant"
            )));
        }
        let kind = match kind {
            SentType::Fixed(kind) => kind,
            SentType::Held(number) => {
                let number = self.resolve(number)?;
                let known = self.firmware.type_of_number.get(self.text(&number));
                known.copied().unwrap_or(TypeId::UNKNOWN)
            }
        };
        let (firmware, due) = (self.firmware, grid.after(self.now));
        self.processor.last_departure = self.processor.last_departure.max(due);
        let Some(to) = to else {
            let fields = match *fields {
                [field] if !firmware.types[usize::from(kind.0)].is_declared => {
                    let field = self.resolve(field)?;
                    self.processor.spent.effort += self.text(&field).len() as u64 / 16;
                    Fields::String(self.text(&field).to_vec())
                }
                _ => Fields::Words(self.words(kind, fields)?),
            };
            let mail = Mail {
                kind,
                channel,
                sender,
                fields,
            };
            self.record(|| Deed::Sent {
                message: mail.content(firmware),
                to: None,
                due,
            });
            if self.processor.inbox[Bucket::of(due).index()].len() < MOST_OWN_MAIL {
                self.processor.enqueue(due, mail);
            }
            return Ok(());
        };
        let (ray, words) = (self.ray(to)?, self.words(kind, fields)?);
        let group = Group::new(channel, Purpose::Deliver(kind));
        let message = Message {
            due,
            cell: 0,
            group,
            sender,
            words,
        };
        let first = self.processor.rays.touch(ray, &mut self.port);
        self.record(|| Deed::Sent {
            message: Content::of(&message, firmware),
            to: Some(Node {
                ray,
                cell: 1,
                channel,
            }),
            due,
        });
        self.port.worker.post(first, message, self.port.rules);
        Ok(())
    }

    /// `Fetched`: the host looks at `iProgram`, which takes no time and touches no cell.
    fn begin_command(&mut self) -> Result<(), Break> {
        const DIGITS: usize = 20;
        let processor = &mut *self.processor;
        if let (Some(layout), Some(counter)) = (&processor.layout, processor.rays.counter) {
            let first = processor.rays.get(counter).first;
            if first.is_some_and(|first| !self.port.has_all_from(first)) {
                return Err(Break::Abroad);
            }
            let digits = processor
                .rays
                .symbols(counter, CellRegisterId::RV, self.port.worker);
            processor.result.clear();
            processor.result.extend(digits.take(DIGITS));
            let place = count(&processor.result).unwrap_or(0) as u64;
            let begun = layout
                .commands
                .partition_point(|command| command.place <= place);
            processor.command_line = layout.commands[..begun].last().map(|command| command.line);
        }
        if processor.commands == processor.max_commands {
            return Err(Fault::new(ErrorKind::MaxCommands, "").into());
        }
        processor.commands += 1;
        let (command, line) = (processor.commands, processor.line(self.firmware));
        self.record(|| Deed::Fetched { command, line });
        Ok(())
    }
}

fn program(why: String) -> Break {
    Fault::new(ErrorKind::Program, why).into()
}

fn limit(why: String) -> Break {
    Fault::new(ErrorKind::Limit, why).into()
}
