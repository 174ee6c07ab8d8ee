//! Many messages that differ only in their cells and values.

use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::symbol::Symbol;
use crate::machine::bits::{Mask, Pool, Shift, Sliced, View};
use crate::machine::message::{Header, Message};

#[derive(Debug, Clone)]
pub(super) struct Wave {
    pub(super) header: Header,
    /// The cells that the messages reach. Never empty.
    pub(super) mask: Mask,
    pub(super) values: Values,
}

#[derive(Debug, Clone)]
pub(super) enum Values {
    Constant(Symbol),
    /// Read in place from the senders' register, which has not changed since.
    Lent(CellRegisterId, Shift),
    Own(Sliced),
}

impl Wave {
    pub(super) fn messages<'a>(&'a self, registers: &'a [Sliced]) -> impl Iterator<Item = Message> {
        let (header, values) = (self.header, self.values.view(registers));
        self.mask.cells().map(move |cell| Message {
            cell,
            value: values.get(cell),
            header,
        })
    }

    pub(super) fn recycle(self, pool: &mut Pool) {
        pool.take_back(self.mask);
        self.values.recycle(pool);
    }
}

impl Values {
    #[inline(always)]
    pub(super) fn view<'a>(&'a self, registers: &'a [Sliced]) -> View<'a> {
        match self {
            Self::Constant(symbol) => View::constant(*symbol),
            Self::Lent(register, shift) => registers[register.index()].view(*shift),
            Self::Own(planes) => planes.view(Shift::None),
        }
    }

    pub(super) fn reads(&self, register: CellRegisterId) -> bool {
        matches!(self, Self::Lent(lender, _) if *lender == register)
    }

    /// Whether the two give any cell the same value, and so need no merging.
    pub(super) fn is_same_source(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) => a == b,
            (Self::Lent(a, this_way), Self::Lent(b, that_way)) => a == b && this_way == that_way,
            _ => false,
        }
    }

    #[inline]
    pub(super) fn recycle(self, pool: &mut Pool) {
        if let Self::Own(planes) = self {
            pool.take_back_planes(planes);
        }
    }
}
