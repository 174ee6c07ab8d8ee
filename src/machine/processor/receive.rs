//! How the processor takes a message.

use super::{Break, Mode, Turn};
use crate::firmware::processor_code::{Operand, ProcessorHandler, RegisterId};
use crate::firmware::tables::{Channel, Guard, Relation, SiteId, TypeId};
use crate::machine::calendar::{NEVER, Slot};
use crate::machine::events::{Content, Deed};
use crate::machine::fault::{Exhibit, Fault};
use crate::machine::message::Message;
use crate::run::ErrorKind;
use crate::run::functions::{is_number, order};

/// A message to the processor.
#[derive(Debug, Clone)]
pub(in crate::machine) struct Mail {
    pub(super) kind: TypeId,
    pub(super) channel: Channel,
    pub(super) sender: SiteId,
    /// The value of a cell's message, which so needs no allocation.
    pub(super) symbol: Option<char>,
    /// The value of one that the processor sent to itself.
    pub(super) string: Vec<char>,
}

impl From<Message> for Mail {
    fn from(message: Message) -> Self {
        Self {
            kind: message.header.kind,
            channel: message.header.stage.channel(),
            sender: message.header.sender(),
            symbol: message.value.char(),
            string: Vec::new(),
        }
    }
}

impl Mail {
    pub(in crate::machine) fn content(&self) -> Content {
        Content {
            kind: self.kind,
            value: self.value().to_vec(),
            channel: self.channel,
            sender: self.sender,
        }
    }

    fn value(&self) -> &[char] {
        match self.symbol {
            Some(_) => self.symbol.as_slice(),
            None => &self.string,
        }
    }
}

impl Turn<'_> {
    pub(super) fn check_conflict(&mut self) -> Result<(), Break> {
        let inbox = &self.processor.inbox[Slot::of(self.now).index()];
        if inbox.len() < 2 || self.processor.mode == Mode::Aborted {
            return Ok(());
        }
        let fault = Fault::conflict(inbox.iter().map(|mail| self.exhibit(mail)));
        self.drop_mail();
        Err(fault.into())
    }

    /// Counts this instant's messages as delivered, and runs no handler.
    pub(super) fn drop_mail(&mut self) {
        let slot = Slot::of(self.now);
        self.processor.occupied.remove(slot);
        let mut inbox = std::mem::take(&mut self.processor.inbox[slot.index()]);
        inbox.sort_by_key(|mail| (mail.sender, mail.symbol, mail.channel));
        inbox.iter().for_each(|mail| self.note_arrival(mail, None));
    }

    /// Enters the handler of this instant's message, and says whether there is one.
    pub(super) fn receive(&mut self) -> Result<bool, Break> {
        if self.processor.mode == Mode::Aborted {
            self.drop_mail();
        }
        let slot = Slot::of(self.now);
        self.processor.occupied.remove(slot);
        let Some(mail) = self.processor.inbox[slot.index()].pop() else {
            return Ok(false);
        };
        let handler = self.choose_handler(&mail);
        self.note_arrival(&mail, handler.as_ref().ok().map(|&(head, _)| head));
        let (head, entry) = handler?;
        self.worker.desk.fired[head.0 as usize] = true;
        (self.processor.at, self.processor.resumes) = (entry, self.now);
        Ok(true)
    }

    fn choose_handler(&mut self, mail: &Mail) -> Result<(SiteId, usize), Break> {
        let busy = match self.processor.mode {
            Mode::Si => Some("a message arrives in SI mode"),
            Mode::Stopped => Some("a message arrives in SI mode, after the stop"),
            _ if self.processor.resumes != NEVER => Some("a message arrives while a handler waits"),
            _ => None,
        };
        if let Some(why) = busy {
            return Err(Fault::new(ErrorKind::Busy, why)
                .showing([self.exhibit(mail)])
                .into());
        }
        let value = self.register_mut(RegisterId::VALUE);
        value.clear();
        value.extend_from_slice(mail.value());
        let firmware = self.firmware;
        let (mut first, mut others) = (None, Vec::new());
        for &index in &firmware.types[usize::from(mail.kind.0)].processor_handlers {
            let handler = &firmware.processor_handlers[index];
            if self.fits(handler, mail.channel)? {
                match first {
                    None => first = Some((handler.site, handler.entry)),
                    Some(_) => others.push(handler.site),
                }
            }
        }
        first.filter(|_| others.is_empty()).ok_or_else(|| {
            let heads: Vec<_> = first
                .map(|(head, _)| head)
                .into_iter()
                .chain(others)
                .collect();
            Fault::unhandled(self.exhibit(mail), &heads).into()
        })
    }

    #[inline]
    fn fits(&mut self, handler: &ProcessorHandler, channel: Channel) -> Result<bool, Break> {
        if handler.channel.is_some_and(|only| only != channel) {
            return Ok(false);
        }
        for guard in &handler.guards {
            if !self.holds(guard)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn holds(&mut self, guard: &Guard<Operand>) -> Result<bool, Break> {
        Ok(match *guard {
            Guard::Compare(a, relation, b) => {
                let (a, b) = (self.resolve(a)?, self.resolve(b)?);
                let (a, b) = (self.text(&a), self.text(&b));
                // Most are a symbol or two, too short to be worth a call of `memcmp`.
                let are_equal = || a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b);
                match relation {
                    Relation::Equal => are_equal(),
                    Relation::NotEqual => !are_equal(),
                    _ => relation.holds(order(a, b)),
                }
            }
            Guard::Number(a, wanted) => {
                let a = self.resolve(a)?;
                is_number(self.text(&a)) == wanted
            }
            Guard::Flag(a, wanted) => {
                let a = self.resolve(a)?;
                matches!(self.text(&a), ['0' | '1']) == wanted
            }
        })
    }

    fn note_arrival(&mut self, mail: &Mail, handler: Option<SiteId>) {
        self.worker.desk.delivered += 1;
        self.record(|| Deed::Took {
            message: mail.content(),
            handler,
            registers: Vec::new(),
        });
    }

    fn exhibit(&self, mail: &Mail) -> Exhibit {
        Exhibit::sent(self.firmware, mail.kind, mail.value(), mail.sender)
    }
}
