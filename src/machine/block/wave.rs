//! Many messages that differ only in their cells, values and senders.

use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::dispatch::Dispatch;
use crate::firmware::symbol::Symbol;
use crate::machine::bits::{Field, Mask, Shift, Sliced, Spot};
use crate::machine::message::{Group, Header, Message};

/// Everything in it lies at the senders' cells, and moves as it is read.
#[derive(Debug, Clone)]
pub(super) struct Wave {
    pub(super) form: Form,
    /// The senders. Their cargo is the planes of `origin`, and then of any values of its own.
    pub(super) mask: Mask,
}

/// All that compiled code needs to know of a wave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Form {
    pub(super) group: Group,
    pub(super) shift: Shift,
    /// Which of the statements that send its type sent each message.
    pub(super) origin: Field,
    pub(super) values: Values,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    Own(Field),
    /// Read in place from the senders' register, which has not changed since.
    Lent(CellRegisterId),
}

/// Boxed, as a wave moves five times in an instant.
pub(super) type Waves = Vec<Box<Wave>>;

/// Spare waves, so that an instant allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Pool([Waves; 8]);

impl Clone for Pool {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Pool {
    /// A wave with no messages.
    #[inline(always)]
    pub(super) fn wave(&mut self, form: &Form) -> Box<Wave> {
        let stride = form.stride();
        let Some(mut wave) = self.of_stride(stride).pop() else {
            let (form, mask) = (*form, Mask::new(stride));
            return Box::new(Wave { form, mask });
        };
        wave.form = *form;
        wave.mask.reset(stride);
        wave
    }

    #[inline(always)]
    pub(super) fn take_back(&mut self, wave: Box<Wave>) {
        self.of_stride(wave.mask.stride()).push(wave);
    }

    /// Kept apart, or every buffer would grow as wide as the widest wave.
    #[inline(always)]
    fn of_stride(&mut self, stride: usize) -> &mut Waves {
        &mut self.0[(stride.ilog2() as usize).min(7)]
    }
}

impl Form {
    /// Planes in a lane.
    #[inline(always)]
    pub(super) fn stride(self) -> usize {
        let values = match self.values {
            Values::Own(field) => field.planes(),
            Values::Lent(_) => 0,
        };
        1 + self.origin.planes() + values
    }

    /// The bit of the register that it reads, if any.
    #[inline(always)]
    pub(super) fn lender(self) -> u64 {
        match self.values {
            Values::Own(_) => 0,
            Values::Lent(register) => register.bit(),
        }
    }
}

impl Wave {
    /// The cells that its messages reach.
    #[inline(always)]
    pub(super) fn receivers(&self) -> (&Mask, Shift) {
        (&self.mask, self.form.shift)
    }

    #[inline(always)]
    pub(super) fn reaches(&self, cell: u32) -> bool {
        self.mask.contains(self.form.shift.sender(cell))
    }

    pub(super) fn messages<'a>(
        &'a self,
        registers: &'a [Sliced],
        dispatch: &'a Dispatch,
    ) -> impl Iterator<Item = Message> {
        (self.mask.cells()).map(|sender| self.message_from(sender, registers, dispatch))
    }

    /// Takes out the message of this sender, if there is one.
    #[inline(always)]
    pub(super) fn extract(
        &mut self,
        sender: u32,
        registers: &[Sliced],
        dispatch: &Dispatch,
    ) -> Option<Message> {
        if !self.mask.contains(sender) {
            return None;
        }
        let message = self.message_from(sender, registers, dispatch);
        self.mask.remove(sender);
        Some(message)
    }

    /// Whether it has the planes for this message, apart from a lent value.
    #[inline(always)]
    pub(super) fn has_room_for(&self, origin: u32, value: Symbol) -> bool {
        self.form.origin.holds(origin)
            && !matches!(self.form.values, Values::Own(field) if !field.holds(value.0))
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, sender: u32, origin: u32, value: Symbol) {
        self.mask.insert(sender);
        let spot = Spot::of(sender);
        let cargo = self.mask.cargo_mut(spot.lane);
        self.form.origin.set(cargo, spot, origin);
        if let Values::Own(field) = self.form.values {
            field.set(&mut cargo[self.form.origin.planes()..], spot, value.0);
        }
    }

    /// Copies lent values, so that their register may change.
    pub(super) fn own_values(&mut self, registers: &[Sliced], pool: &mut Pool) {
        if let Values::Lent(register) = self.form.values {
            let register = &registers[register.index()];
            let values = Values::Own(register.field);
            let mut other = pool.wave(&Form {
                values,
                ..self.form
            });
            other.mask.load(&self.mask, |lane| register.row(lane));
            std::mem::swap(self, &mut other);
            pool.take_back(other);
        }
    }

    #[inline]
    fn message_from(&self, sender: u32, registers: &[Sliced], dispatch: &Dispatch) -> Message {
        let (form, spot) = (&self.form, Spot::of(sender));
        let cargo = self.mask.cargo(spot.lane);
        Message {
            cell: form.shift.receiver(sender),
            value: match form.values {
                Values::Own(field) => Symbol(field.get(&cargo[form.origin.planes()..], spot)),
                Values::Lent(register) => registers[register.index()].get(sender),
            },
            header: Header::in_group(form.group, form.origin.get(cargo, spot), dispatch),
        }
    }
}
