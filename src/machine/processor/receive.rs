//! How the processor takes a message.

use super::mail::{Fields, Mail};
use super::operand::Resolved;
use super::state::Mode;
use super::turn::{Break, Turn};
use crate::firmware::processor_code::{Operand, ProcessorHandler, RegisterId};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, Guard, Relation, SiteId};
use crate::firmware::value::Domain;
use crate::machine::events::Deed;
use crate::machine::fault::Fault;
use crate::machine::wheel::{Bucket, NEVER};
use crate::run::ErrorKind;
use crate::run::functions::{is_number, order};

impl Turn<'_> {
    pub(super) fn check_conflict(&mut self) -> Result<(), Break> {
        let inbox = &self.processor.inbox[Bucket::of(self.now).index()];
        if inbox.len() < 2 || self.processor.mode == Mode::Aborted {
            return Ok(());
        }
        let fault = Fault::conflict(inbox.iter().map(|mail| mail.exhibit(self.firmware)));
        self.drop_mail();
        Err(fault.into())
    }

    /// Counts this instant's messages as delivered, and runs no handler.
    pub(super) fn drop_mail(&mut self) {
        let bucket = Bucket::of(self.now);
        self.processor.occupied.remove(bucket);
        let mut inbox = std::mem::take(&mut self.processor.inbox[bucket.index()]);
        inbox.sort_by_key(|mail| (mail.sender, mail.fields.clone(), mail.channel));
        inbox.iter().for_each(|mail| self.note_arrival(mail, None));
    }

    /// Enters the handler of this instant's message, and says whether there is one.
    pub(super) fn receive(&mut self) -> Result<bool, Break> {
        if self.processor.mode == Mode::Aborted {
            self.drop_mail();
        }
        let bucket = Bucket::of(self.now);
        self.processor.occupied.remove(bucket);
        let Some(mail) = self.processor.inbox[bucket.index()].pop() else {
            return Ok(false);
        };
        let handler = self.choose_handler(&mail);
        self.note_arrival(&mail, handler.as_ref().ok().map(|&(head, _)| head));
        let (head, entry) = handler?;
        self.port.worker.output.fired[head.0 as usize] = true;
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
                .showing([mail.exhibit(self.firmware)])
                .into());
        }
        self.load_fields(mail);
        let firmware = self.firmware;
        let (mut first, mut others) = (None, Vec::new());
        let listeners = &firmware.dispatch().listeners[usize::from(mail.kind.0)];
        for &index in listeners.given(&self.processor.registers[listeners.key.0 as usize]) {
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
            Fault::unhandled(mail.exhibit(self.firmware), &heads).into()
        })
    }

    #[inline]
    fn load_fields(&mut self, mail: &Mail) {
        let firmware = self.firmware;
        if let (Fields::Words(words), [Domain::Symbols]) =
            (&mail.fields, firmware.fields(mail.kind))
        {
            let register = self.register_mut(RegisterId::VALUE);
            register.clear();
            return register.extend(Symbol(words[0]).char());
        }
        let mut load = |index: u32, string: &[char]| {
            let register = self.register_mut(RegisterId(RegisterId::VALUE.0 + index));
            register.clear();
            register.extend(string.iter().copied());
        };
        match &mail.fields {
            Fields::String(string) => load(0, string),
            Fields::Words(words) => {
                for (index, (domain, &word)) in
                    (0..).zip(firmware.fields(mail.kind).iter().zip(words))
                {
                    load(
                        index,
                        Resolved::from(domain.decode(word)).text(firmware, &[]),
                    );
                }
            }
        }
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
    pub(super) fn holds(&mut self, guard: &Guard<Operand>) -> Result<bool, Break> {
        if let Guard::Compare(a, relation, b) = *guard
            && let (Some(a), Some(b)) = (self.stored(a), self.stored(b))
        {
            return Ok(compare(a, relation, b));
        }
        self.holds_once_resolved(guard)
    }

    #[inline(never)]
    fn holds_once_resolved(&mut self, guard: &Guard<Operand>) -> Result<bool, Break> {
        Ok(match *guard {
            Guard::Compare(a, relation, b) => {
                let (a, b) = (self.resolve(a)?, self.resolve(b)?);
                compare(self.text(&a), relation, self.text(&b))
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
        self.port.worker.output.delivered += 1;
        let firmware = self.firmware;
        self.record(|| Deed::Took {
            message: mail.content(firmware),
            handler,
            registers: Vec::new(),
        });
    }
}

#[inline(always)]
fn compare(a: &[char], relation: Relation, b: &[char]) -> bool {
    // Most are a symbol or two, too short to be worth a call of `memcmp`.
    let are_equal = || a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b);
    match relation {
        Relation::Equal => are_equal(),
        Relation::NotEqual => !are_equal(),
        _ => relation.holds(order(a, b)),
    }
}
