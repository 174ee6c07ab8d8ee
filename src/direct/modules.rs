//! The functions of the processor's two modules, whose arguments are loaded into registers.

use super::assign::{Store, Target};
use super::plan::Assignment;
use super::ray::FAR;
use super::{Cause, Ending, cost};
use crate::firmware::processor_code::Function;
use crate::firmware::symbol::MOMENT;

/// The digits of the largest `u64`.
const WORD_DIGITS: u64 = 20;

impl Store {
    pub(super) fn module(
        &mut self,
        mut target: Target,
        command: &Assignment,
    ) -> Result<u64, Ending> {
        let function = command.function;
        let arguments = &command.arguments[..command.arity.into()];
        let is_arithmetic = !matches!(
            function,
            Function::Match | Function::Find | Function::Extract
        );
        let mut numbers = [FAR; 3];
        for (&argument, number) in arguments.iter().zip(&mut numbers) {
            let ray = &mut self.rays.all[argument];
            if ray.endless.is_some() || ray.len() > self.register_room {
                let moments = target.moments.saturating_add(self.register_room);
                return Err(Ending::fault(
                    Cause::TooWide(argument),
                    moments.saturating_mul(MOMENT),
                ));
            }
            target = target.after(ray.len());
            if is_arithmetic {
                target = target.after(cost::CALL);
                let not_a_number =
                    || Ending::fault(Cause::NotANumber(argument), target.moments * MOMENT);
                *number = ray.number().ok_or_else(not_a_number)?;
            }
        }
        let in_words = on_words(function, &numbers[..arguments.len()]);
        if let Some(result) = in_words.filter(|_| self.width >= WORD_DIGITS) {
            let digits =
                self.rays
                    .write_number(target.ray, target.place, result, &mut self.scratch)?;
            return Ok(target.after(cost::answer(digits)).written(digits));
        }
        let strings = command
            .arguments
            .map(|ray| self.rays.all[ray].symbols.as_slice());
        let strings = &strings[..arguments.len()];
        // Neither module is linear in its arguments.
        let size: u64 = strings.iter().map(|string| string.len() as u64).sum();
        self.work += size.saturating_mul(size).min(FAR);
        if let Err(why) = self.functions.apply(function, strings, &mut self.scratch) {
            return Err(Ending::fault(Cause::Function(why), target.moments * MOMENT));
        }
        self.write_scratch(target.after(cost::answer(self.scratch.len() as u64)))
    }
}

/// Arithmetic without the bignum module, which allocates. `None` leaves the case to it.
fn on_words(function: Function, numbers: &[u64]) -> Option<u64> {
    if numbers.contains(&FAR) {
        return None;
    }
    let (a, b, states) = match *numbers {
        [a, b, states] => (a.checked_rem(states)?, b % states, Some(states)),
        _ => (numbers[0], numbers[1], None),
    };
    match (function, states) {
        (Function::Add, None) => Some(a + b),
        (Function::Sub, None) => Some(a.saturating_sub(b)),
        (Function::Mul, None) => a.checked_mul(b),
        (Function::Add, Some(states)) => Some((a + b) % states),
        (Function::Sub, Some(states)) => Some((a + states - b) % states),
        (Function::Mul, Some(states)) => {
            Some((u128::from(a) * u128::from(b) % u128::from(states)) as u64)
        }
        (Function::Div, _) => a.checked_div(b),
        (Function::Rem, _) => a.checked_rem(b),
        _ => None,
    }
}
