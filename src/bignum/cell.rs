//! Number cells: arithmetic that wraps at a chosen count of states.

use super::{Error, Natural};

/// The arithmetic of a cell that holds the numbers from 0 to one less than its count of states.
///
/// Every operation first reduces both operands modulo that count, and then its result.
/// Results are in the base of the count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NumberCell {
    /// Never 0.
    states: Natural,
}

impl NumberCell {
    /// A cell of `states` states.
    ///
    /// # Errors
    /// [`Error::NoStates`] for 0.
    pub fn new(states: Natural) -> Result<Self, Error> {
        if states.is_zero() {
            return Err(Error::NoStates);
        }
        Ok(Self { states })
    }

    /// The count of states.
    pub fn states(&self) -> &Natural {
        &self.states
    }

    /// What the cell holds once it is given `value`.
    pub fn reduce(&self, value: &Natural) -> Natural {
        let (_, rest) = value.div_rem_nonzero(&self.states);
        let radix = self.states.radix;
        Natural::new(radix, rest.limbs_in(radix).into_owned())
    }

    /// The sum.
    pub fn add(&self, a: &Natural, b: &Natural) -> Natural {
        self.reduce(&(&self.reduce(a) + &self.reduce(b)))
    }

    /// The difference, which wraps below 0.
    pub fn sub(&self, a: &Natural, b: &Natural) -> Natural {
        let lifted = &self.reduce(a) + &self.states;
        self.reduce(&lifted.saturating_sub(&self.reduce(b)))
    }

    /// The product.
    pub fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        self.reduce(&(&self.reduce(a) * &self.reduce(b)))
    }

    /// The whole quotient and the remainder of the reduced operands; no modular inverse is taken.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] where `b` is a multiple of the count of states.
    pub fn div_rem(&self, a: &Natural, b: &Natural) -> Result<(Natural, Natural), Error> {
        self.reduce(a).div_rem(&self.reduce(b))
    }
}
